/** The gate on a million rows. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { Random } from "../../src/base/random.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["On a million rows", "Time", "Memory"];

const GATES = [
  ["#fd staff: zip -> city."],
  ["#fd staff: zip -> city.", "--allow", "5000"],
  ["#key staff: id."],
  ["#foreign staff: dept -> dept: id."],
  [":- dept(D, C), #count{I : staff{id: I, dept: D}} > C."],
];

/** One city in 500 is wrong, and one department in 50 is unknown. */
function writeTables(folder: string): string[] {
  const random = new Random(1);
  const staff = range(1_000_000).map((id) => {
    const zip = random.below(5000);
    return `${id},${10_000 + zip},c${random.below(500) ? zip : random.below(5000)},d${random.below(50)}`;
  });
  const tables = { staff: ["id,zip,city,dept", ...staff], dept: ["id,cap", ...range(49).map((id) => `d${id},20100`)] };
  return Object.entries(tables).map(([name, lines]) => {
    writeFileSync(join(folder, `${name}.csv`), lines.join("\n"));
    return join(folder, `${name}.csv`);
  });
}

export function* rows({ scratch }: Bench): Generator<string[]> {
  const [tables, rules] = [writeTables(scratch), join(scratch, "gate.dl")];
  for (const [rule, ...flags] of GATES) {
    writeFileSync(rules, rule);
    const { seconds, megabytes } = timeWhydl(["validate", ...tables, rules, ...flags, "--stats"], scratch);
    yield [`\`${["validate", ...flags].join(" ")}\` with \`${rule}\``, `${rounded(seconds)} s`, `${megabytes} MiB`];
  }
}
