/**
 * The kinds of constraint, alone and in pairs, beside one plain integer program for a smallest repair. A row is named like
 * `budget+fd 1000`, for `--only`. whydl runs in this process, so neither side pays for starting Node.
 */
import { join } from "node:path";
import { Context } from "../../src/base/context.js";
import type { CausesResult, SetsResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { rounded } from "../measure.js";
import { smallestByHighs } from "../plain-program.js";
import { firmOf, KINDS, writeFirm } from "../staff.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Constraints", "Rows", "Smallest", "HiGHS", "A smallest repair", "Ten repairs", "Every cause"];

/** Seconds for one task. */
const CAP = 10;

export function* rows({ scratch, only }: Bench): Generator<string[]> {
  const names = Object.keys(KINDS);
  const mixtures = [
    ...names.map((name) => [name]),
    ...names.flatMap((name, at) => names.slice(0, at).map((other) => [name, other])),
  ];
  for (const size of [100, 1000, 10_000]) {
    const firm = firmOf(size, 1);
    for (const kinds of mixtures.filter((own) => only?.test(`${own.join("+")} ${size}`) ?? true)) {
      const files = [writeFirm(firm, kinds, join(scratch, "crossed"))];
      const peer = smallestByHighs(
        kinds.flatMap((kind) => KINDS[kind].rows(firm)),
        size + firm.sites.length,
        CAP,
      );
      const timed = <Result>(command: "repairs" | "causes", options: object): [Result, string] => {
        const [started, context] = [performance.now(), new Context({ deadline: Date.now() + 1000 * CAP })];
        let result = {} as Result & { stopped?: string };
        const stopped = context.untilStopped(
          () => (result = run(command, { files }, options, context) as typeof result),
        );
        context.close();
        return [
          result,
          (stopped ?? result.stopped) ? `over ${CAP} s` : `${rounded((performance.now() - started) / 1000)} s`,
        ];
      };
      const [{ sets }, smallest] = timed<Partial<SetsResult>>("repairs", { semantics: "cardinality", limit: 1 });
      const [, listed] = timed("repairs", { limit: 10 });
      const [{ results }, ranked] = timed<Partial<CausesResult>>("causes", {});
      for (const own of [sets?.[0]?.length, results?.[0]?.smallest])
        if (own !== undefined && peer.size !== undefined && own !== peer.size)
          throw new Error(`${kinds.join("+")} ${size}: whydl deletes ${own}, and HiGHS ${peer.size}`);
      const theirs = peer.size === undefined ? `over ${CAP} s` : `${rounded(peer.seconds)} s`;
      yield [kinds.join("+"), size.toLocaleString("en"), String(peer.size ?? "?"), theirs, smallest, listed, ranked];
    }
  }
}
