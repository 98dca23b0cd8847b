import { repairCount } from "../../tasks/repair-count.js";
import { csvRows } from "../text/csv.js";
import type { Show } from "./printer.js";
import { noRepairWords } from "./sets-table.js";

export const showCount: Show = (spec, options, printer, context) => {
  const result = repairCount.solve(spec, options, context);
  const { count, countAtLeast, exogenousConflict } = result;
  if (exogenousConflict) printer.note(noRepairWords(result));
  return printer.result(result, {
    table: () => [count ?? `at least ${countAtLeast}`],
    csv: () => csvRows(["count", "countAtLeast"], [result]),
  });
};
