/** The speed of `fix` and `discover`. Their quality is measured in ../evidence. */
import { join } from "node:path";
import type { DiscoverResult, FixResult } from "../../src/base/api/fix.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Task", "Found", "Result"];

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
