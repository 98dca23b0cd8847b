/** The speed of `fix` and `discover`. Their quality is measured in ../evidence. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DiscoverResult, FixResult } from "../../src/base/api/fix.js";
import { Random } from "../../src/base/random.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Task", "Found", "Result"];

/** 3,000 rows of four entities, each in 20 columns that determine each other. One cell in 100 is swapped, empty or mistyped. */
function wideTable(): string {
  const random = new Random(1);
  const columns = [...Array(80).keys()];
  const word = (column: number, entity: number): string => `v${(entity * 7919 + column * 104729) % 99991}z`;
  const lines = Array.from({ length: 3000 }, () => {
    const entities = [0, 1, 2, 3].map(() => random.below(200));
    return columns.map((column) => {
      const right = word(column, entities[column % 4]);
      return [word(column, random.below(200)), "", `${right}q`][random.below(300)] ?? right;
    });
  });
  return [columns.map((column) => `c${column}`), ...lines].join("\n");
}

export function* rows({ fileOf, scratch, data }: Bench): Generator<string[]> {
  const timed = (command: "fix" | "discover", name: string, ...files: string[]): string[] => {
    const { seconds, megabytes, output } = timeWhydl([command, ...files, "--format", "json", "--stats"], scratch, 3);
    const result = JSON.parse(output()) as FixResult | DiscoverResult;
    const [found, what] = "rules" in result ? [result.rules, "rules"] : [result.changes, "corrections"];
    return [
      `\`${command}\` on ${name}`,
      `${found.length.toLocaleString("en")} ${what}`,
      `${rounded(seconds)} s, ${megabytes} MiB`,
    ];
  };
  const [wide, rules] = ["wide.csv", "wide.dl"].map((name) => join(scratch, name));
  writeFileSync(wide, wideTable());
  writeFileSync(rules, timeWhydl(["discover", wide, "--stats"], scratch, 1).output());
  yield timed("discover", "3,000 rows of 80 columns", wide);
  yield timed("fix", "the same, with those rules", wide, rules);
  for (const command of ["fix", "discover"] as const) yield timed(command, "fd-1m", fileOf("fd-1m"));
  if (data === undefined) return;
  const tables = {
    hospital: ["holoclean/hospital.csv", "holoclean/hospital_constraints.txt"],
    tax: ["dirty/tax/dirty.csv", "dirty/tax/constraints.txt"],
  };
  for (const [name, paths] of Object.entries(tables)) {
    const [table, constraints] = paths.map((path) => join(data, path));
    yield timed("fix", name, table, constraints);
    yield timed("discover", name, table);
  }
}
