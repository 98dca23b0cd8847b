/** Bounds on sums and counts, beside HiGHS on a plain integer program. A sample of the sizes is checked against it. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { Random } from "../../src/base/random.js";
import type { AnswersResult, CausesResult, SetsResult } from "../../src/base/types.js";
import { rounded, timeWhydl } from "../measure.js";
import { sizeByHighs, smallestByHighs } from "../plain-program.js";
import { firmOf, KINDS, writeFirm, type PlainRow } from "../staff.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Workload", "Task", "Result", "whydl", "HiGHS"];

const [SAMPLE, CAP] = [4, 20];
const JSON_OUTPUT = ["--format", "json"];

function* ranking(
  name: string,
  file: string,
  program: PlainRow[],
  tuples: number,
  scratch: string,
): Generator<string[]> {
  const { seconds, output } = timeWhydl(["causes", file, ...JSON_OUTPUT], scratch, 2);
  const [{ causes }] = (JSON.parse(output()) as CausesResult).results;
  const isMonotone = program.every(({ terms }) => terms.every(([, coefficient]) => coefficient > 0));
  let spent = 0;
  for (const at of range(SAMPLE)) {
    const { id, size } = causes[Math.round((at * (causes.length - 1)) / (SAMPLE - 1))];
    const peer = sizeByHighs(program, tuples, Number(id.split("#")[1]) - 1, CAP);
    if (peer.size !== undefined && (isMonotone ? peer.size !== size : peer.size > size!))
      throw new Error(`${name}: whydl gives ${id} the size ${size}, and HiGHS ${peer.size}`);
    spent += peer.seconds;
  }
  const perTuple = `about ${rounded((spent / SAMPLE) * causes.length)} s`;
  yield [name, "every cause", `${causes.length.toLocaleString("en")} causes`, `${rounded(seconds)} s`, perTuple];
}

export function* rows({ scratch, only }: Bench): Generator<string[]> {
  const random = new Random(1);
  const write = (name: string, lines: unknown[]): string => {
    writeFileSync(join(scratch, name), `${lines.join("\n")}\n`);
    return join(scratch, name);
  };
  const isWanted = (name: string): boolean => only?.test(name) ?? true;

  for (const count of [35, 200, 2000])
    for (const [terms, cents, least] of [
      ["whole", 1, 3500],
      ["decimal", 100, 3500],
      ["signed", 100, -2000],
    ] as const) {
      const name = `one bound, ${count.toLocaleString("en")} ${terms} terms`;
      const amounts = range(count).map(() => least * cents + random.below((7000 - least) * cents));
      const excess = Math.floor(amounts.reduce((sum, amount) => sum + amount) / 5);
      const budget = amounts.reduce((sum, amount) => sum + amount, -excess) / cents;
      write("pay.csv", ["id,amount", ...amounts.map((amount, id) => [id, amount / cents])]);
      const file = write("pay.dl", ['#input pay from "pay.csv".', `:- #sum{S, I : pay(I, S)} > ${budget}.`]);
      // No minimal repair deletes a negative term.
      const program = [{ terms: [...amounts.entries()].filter(([, amount]) => amount > 0), bound: excess }];
      if (isWanted(name)) yield* ranking(name, file, program, count, scratch);
    }

  const firm = firmOf(10_000, 1);
  for (const kinds of [["budget"], ["budget", "fd"], ["headcount", "fd"], ["bosses", "fd"]]) {
    const name = kinds.join("-");
    if (!isWanted(name)) continue;
    const file = writeFirm(firm, kinds, join(scratch, "sums"));
    const program = kinds.flatMap((kind) => KINDS[kind].rows(firm));
    const peer = smallestByHighs(program, firm.staff.length, CAP);
    const smallest = ["repairs", file, "--semantics", "cardinality", "--limit", "1", ...JSON_OUTPUT];
    const { seconds, output } = timeWhydl(smallest, scratch, 2);
    const [{ length }] = (JSON.parse(output()) as SetsResult).sets;
    if (length !== peer.size) throw new Error(`${name}: whydl deletes ${length}, and HiGHS ${peer.size}`);
    yield [name, "a smallest repair", `${length} rows`, `${rounded(seconds)} s`, `${rounded(peer.seconds)} s`];
    yield* ranking(name, file, program, firm.staff.length, scratch);
  }

  const sales = write("sale.csv", [
    "id,promo,cents",
    ...range(400).map((id) => [id, id % 2, 1 + random.below(1_000_000)]),
  ]);
  const pairs = write("pair.csv", [
    "name,pay",
    ...range(16).map((at) => [`e${at >> 1}`, 30_000 + random.below(60_000)]),
  ]);
  for (const [name, task, ...args] of [
    [
      "400 rows, those above the average",
      "causes",
      sales,
      "--sql",
      "SELECT id FROM sale WHERE cents > (SELECT avg(cents) FROM sale)",
      "--top",
      "3",
    ],
    [
      "400 rows, a ratio of two sums",
      "causes",
      sales,
      "--sql",
      "SELECT 100.0 * sum(promo * cents) / sum(cents) FROM sale",
    ],
    [
      "16 rows, every possible total",
      "answers",
      pairs,
      "--key",
      "pair: name",
      "--sql",
      "SELECT sum(pay) FROM pair",
      "--possible",
    ],
  ].filter(([own]) => isWanted(own))) {
    const { seconds, output } = timeWhydl([task, ...args, ...JSON_OUTPUT], scratch, 2);
    const { results, answers } = JSON.parse(output()) as Partial<CausesResult & AnswersResult>;
    yield [name, `\`${task}\``, `answers: ${(results ?? answers)!.length}`, `${rounded(seconds)} s`, ""];
  }
}
