/** The speed of everything other than a full ranking. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/base/package.js";
import type { CausesResult } from "../../src/base/types.js";
import { rounded, timeNode, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Task", "Result"];

export function* rows({ fileOf, scratch }: Bench): Generator<string[]> {
  const timed = (workload: string, command: string, ...flags: string[]): string[] => {
    const { seconds, megabytes } = timeWhydl(
      [command, fileOf(workload), ...flags, "--format", "json", "--stats"],
      scratch,
      3,
    );
    return [
      `\`${[command, ...flags.filter((flag) => !flag.endsWith(".dl"))].join(" ")}\` on ${workload}`,
      `${rounded(seconds)} s, ${megabytes} MiB`,
    ];
  };
  const rules = (name: string, text: string): string => {
    writeFileSync(join(scratch, name), text);
    return join(scratch, name);
  };
  const bare = timeNode(["-e", "0"], scratch).seconds;
  const first = timeWhydl(["causes", packagePath("examples", "paper", "example-01.dl")], scratch).seconds;
  yield ["`causes` on the paper's first example", `${rounded(first)} s, ${rounded(first / bare)}x \`node -e 0\``];
  yield timed("keys", "repairs", "--count");
  for (const workload of ["sparse-hypergraph", "dense-hypergraph"]) {
    const { seconds, megabytes } = timeWhydl(
      ["repairs", fileOf(workload), "--limit", "1000000", "--format", "jsonl", "--stats"],
      scratch,
      0,
    );
    yield [`listing a million repairs of ${workload}`, `${rounded(1e6 / seconds)} a second, ${megabytes} MiB`];
  }
  for (const flags of [
    ["--most-responsible"],
    ["--top", "10"],
    ["--tuple", "s#1"],
    ["--above", "1/5"],
    ["--no-responsibility"],
    ["--approximate"],
  ])
    yield timed("chain-10k", "causes", ...flags);
  yield timed("chain-10k", "causes", rules("open.dl", "from(X) :- r(X,Y), s(Y,Z), t(Z,W)."), "--query", "from(X)");
  yield timed("fd-1m", "answers", rules("lives.dl", "lives(N,C) :- address(N,_,C,_)."), "--query", "lives(N,C)");
  yield timed("reachability", "repairs", "--semantics", "cardinality", "--limit", "1");
  const { results } = JSON.parse(
    timeWhydl(["causes", fileOf("star"), "--timeout", "10", "--format", "json"], scratch, 0).output(),
  ) as CausesResult;
  const gap = Math.max(...results[0].causes.map(({ size, sizeAtLeast }) => size! / (sizeAtLeast ?? size!) - 1));
  yield ["`causes --timeout 10` on star", `all bounds within ${rounded(100 * gap)}%`];
}
