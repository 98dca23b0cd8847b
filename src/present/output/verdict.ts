import { verify } from "../../tasks/verify.js";
import { csvLine } from "../text/csv.js";
import { printResult, type Show } from "./printer.js";
import { some, wrap } from "../text/text.js";

export const showVerdict: Show = (spec, options, printer, context) => {
  const result = verify.solve(spec, options, context);
  const { valid, reason, counterexample } = result;
  const { screen } = printer;
  const table = (): string[] => [
    ...wrap(`${valid ? "Yes" : "No"}: ${reason}.`, screen),
    ...(counterexample ? wrap(`Counterexample: {${some(counterexample, 30)}}`, screen) : []),
  ];
  return printResult(
    result,
    {
      table,
      csv: () => [csvLine(["valid", "reason", "counterexample"]), csvLine([valid, reason, counterexample?.join(" ")])],
    },
    printer,
    context,
  );
};
