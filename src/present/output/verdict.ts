import { verifyTask } from "../../tasks/verify.js";
import { csvRows } from "../text/csv.js";
import type { Show } from "./printer.js";
import { NAMED, some, wrap } from "../text/text.js";

export const showVerdict: Show = (spec, options, printer, context) => {
  const result = verifyTask.solve(spec, options, context);
  const { valid, reason, counterexample } = result;
  const { screen } = printer;
  const table = (): string[] => [
    ...wrap(`${valid ? "Yes" : "No"}: ${reason}.`, screen),
    ...(counterexample ? wrap(`Counterexample: {${some(counterexample, NAMED.ofSet)}}`, screen) : []),
  ];
  return printer.result(result, {
    table,
    csv: () => csvRows(["valid", "reason", "counterexample"], [result]),
  });
};
