import type { AnswersOptions, AnswersResult } from "../../base/types.js";
import type { Task } from "../../tasks/pipeline/task.js";
import { closestOf } from "../../tasks/explain/closest.js";
import { queryTask } from "../../tasks/query.js";
import { closestMatchLines } from "../story/closest-matches.js";
import { cutToLimit, type Printer, type Show } from "./printer.js";
import { noRepairWords } from "./sets-table.js";
import { counted, heading, notShown, wrap } from "../text/text.js";

const SHOWN_ANSWERS = 50;

/** The table or, where there is no repair, the reason. Beside any other format that goes to standard error. */
export function orNoRepair(
  result: Pick<AnswersResult, "exogenousConflict">,
  table: () => Iterable<string>,
  printer: Printer,
): () => Iterable<string> {
  if (!result.exogenousConflict) return table;
  if (printer.flags.format !== "table") printer.note(noRepairWords(result));
  return () => wrap(noRepairWords(result), printer.screen);
}

export const showAnswers =
  (task: Task<AnswersOptions, AnswersResult>): Show =>
  (spec, options, printer, context) => {
    const { flags, screen } = printer;
    const found = task.solve(spec, options, context);
    const total = found.answers.length;
    const result = cutToLimit(found, "answers", flags.limit);
    const table = (): string[] => {
      const shown = flags.all || flags.limit ? result.answers : result.answers.slice(0, SHOWN_ANSWERS);
      const title = `${found.stopped ? "At least " : ""}${task === queryTask || spec.constraints.length === 0 ? counted(total, "answer") : `${counted(total, "answer holds", "answers hold")} in ${options.possible ? "some" : "every"} repair`}.`;
      const rest = notShown(total - shown.length, "answer", "--all or --format csv", screen);
      const isOutput = spec.outputs?.includes(spec.query!);
      const label = isOutput ? spec.query!.name : total === 0 && spec.queryLabel;
      if (total === 0 && found.complete && task === queryTask && (!isOutput || spec.outputs!.length === 1))
        rest.push(...closestMatchLines(spec.db, closestOf(spec, context), screen));
      return [
        ...heading(label ? `${label}: ${title}` : title, screen),
        ...shown.flatMap((answer) => wrap(answer, screen, "  ", "    ")),
        ...rest,
      ];
    };
    return printer.result(result, {
      table: orNoRepair(result, table, printer),
      csv: () => ["answer", ...result.answers].map((answer) => [answer]),
      jsonl: () => result.answers,
    });
  };
