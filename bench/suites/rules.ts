/** Foreign keys, capacities and totals. */
import type { CausesResult, CountResult } from "../../src/base/types.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Workload", "Task", "Result", "Time", "Memory"];

export function* rows({ fileOf, scratch }: Bench): Generator<string[]> {
  for (const workload of ["orders", "courses", "invoices"]) {
    for (const task of [["causes"], ["repairs", "--count"]]) {
      const { seconds, megabytes, output } = timeWhydl(
        [...task, fileOf(workload), "--format", "json", "--stats"],
        scratch,
      );
      const { results, count = "" } = JSON.parse(output()) as Partial<CausesResult> & CountResult;
      const result = results
        ? `${results[0].causes.length.toLocaleString("en")} causes`
        : `a count of length ${count.length.toLocaleString("en")}`;
      yield [workload, `\`${task.join(" ")}\``, result, `${rounded(seconds)} s`, `${megabytes} MiB`];
    }
  }
}
