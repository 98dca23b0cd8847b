/** Ranges of aggregates over the repairs, and the scores of their values. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { Random } from "../../src/base/random.js";
import type { RangesResult, ScoresResult } from "../../src/base/types.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Input", "Query", "Time", "Result"];

const ALL_FIVE = "sum(x), count(*), avg(x), min(x), max(x)";

export function* rows({ scratch, only }: Bench): Generator<string[]> {
  const random = new Random(1);
  const table = (name: string, header: string, size: number, rowsOf: (at: number) => unknown[][]): string => {
    writeFileSync(join(scratch, `${name}.csv`), `${[header, ...range(size).flatMap(rowsOf)].join("\n")}\n`);
    return join(scratch, `${name}.csv`);
  };
  /** One key in 19 has two rows, so a tenth of the rows are in conflicts. */
  const facts = (name: string, keys: number): string =>
    table(name, "id,shop,item,x", keys, (id) =>
      range(id % 19 === 0 ? 2 : 1).map(() => [id, random.below(100), random.below(2000), random.below(100_000) / 100]),
    );
  const [big, sale] = [facts("big", 950_000), facts("sale", 95_000)];
  const shop = table("shop", "shop,city", 100, (at) => range(at % 10 === 0 ? 2 : 1).map(() => [at, random.below(5)]));
  const item = table("item", "item,kind", 2000, (at) => [[at, at % 7]]);
  const pairs = (name: string, size: number, values: number): string[] => [
    table(name, "a,b,x", size, () => [[random.below(values), random.below(values), random.below(100)]]),
    ...["--key", `${name}: a`, "--key", `${name}: b`],
  ];

  const ranges: [string, string[], string][] = [
    ["1,000,000 rows, one key", [big, "--key", "big: id"], `SELECT shop, ${ALL_FIVE} FROM big GROUP BY shop`],
    ["100,000 rows, one key", [sale, "--key", "sale: id"], "SELECT sum(x) FROM sale HAVING sum(x) > 47500000"],
    [
      "100,000 rows joined, a key on each side",
      [sale, shop, "--key", "sale: id", "--key", "shop: shop"],
      `SELECT city, ${ALL_FIVE} FROM sale JOIN shop USING (shop) GROUP BY city`,
    ],
    ["800 rows, two keys", pairs("sparse", 800, 700), `SELECT ${ALL_FIVE} FROM sparse`],
    ["120 rows, two keys that tangle them all", pairs("dense", 120, 30), "SELECT sum(x) FROM dense"],
  ];
  const joined = "sale JOIN shop USING (shop) JOIN item USING (item)";
  const values: [string, string[], string][] = [
    ["110,000 matches of three tables", [sale, shop, item], `SELECT sum(x) FROM ${joined}`],
    ["100,000 rows", [sale], "SELECT avg(x) FROM sale"],
    ["100,000 rows", [sale], "SELECT max(x) FROM sale"],
  ];
  const run = <Result>(args: string[], sql: string): [string, Result] => {
    const { seconds, megabytes, output } = timeWhydl(
      [...args, "--sql", sql, "--format", "json", "--stats"],
      scratch,
      3,
    );
    return [`${rounded(seconds)} s, ${megabytes} MiB`, JSON.parse(output()) as Result];
  };
  for (const [name, args, sql] of ranges.filter(([own]) => only?.test(own) ?? true)) {
    const [time, result] = run<RangesResult>(["answers", ...args, "--range"], sql);
    const [{ least, greatest }] = result.ranges;
    yield [name, `\`${sql}\``, time, `${result.ranges.length} ranges; the first sum is ${least[0]} to ${greatest[0]}`];
  }
  for (const [name, files, sql] of values.filter(([own]) => only?.test(own) ?? true)) {
    const [time, { results }] = run<ScoresResult>(["causes", ...files, "--score", "shapley", "--value"], sql);
    const [{ value, causes }] = results;
    const [top, bottom = 1] = value!.split("/").map(Number);
    if (!(Math.abs(causes.reduce((sum, { score }) => sum + score, 0) / (top / bottom) - 1) < 1e-9))
      throw new Error(`the Shapley values of ${sql} do not add up to its value`);
    const kind = causes.every(({ exact }) => exact) ? "exact values" : "estimates";
    yield [name, `\`${sql}\``, time, `${causes.length.toLocaleString("en")} ${kind}, which add up to the value`];
  }
}
