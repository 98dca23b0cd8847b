import type { AnswersOptions, AnswersResult } from "../../base/types.js";
import type { Task } from "../../tasks/pipeline/task.js";
import { closestOf } from "../../tasks/explain/closest.js";
import { query } from "../../tasks/query.js";
import { closestMatchLines } from "../story/closest-matches.js";
import { csvLine } from "../text/csv.js";
import { printResult, type Show } from "./printer.js";
import { noRepairLines } from "./sets-table.js";
import { counted, heading, wrap } from "../text/text.js";

const SHOWN_ANSWERS = 50;

export const showAnswers =
  (task: Task<AnswersOptions, AnswersResult>): Show =>
  (spec, options, printer, context) => {
    const { flags } = printer;
    const { screen } = printer;
    const found = task.solve(spec, options, context);
    const total = found.answers.length;
    const result = {
      ...found,
      answers: found.answers.slice(0, flags.limit),
      complete: found.complete && total <= (flags.limit ?? Infinity),
    };
    const table = (): string[] => {
      if (result.exogenousConflict) return noRepairLines(result, screen);
      const shown = flags.all || flags.limit ? result.answers : result.answers.slice(0, SHOWN_ANSWERS);
      const title = `${found.stopped ? "At least " : ""}${task === query || spec.constraints.length === 0 ? counted(total, "answer") : `${counted(total, "answer holds", "answers hold")} in ${options.possible ? "some" : "every"} repair`}.`;
      const rest =
        shown.length < total
          ? wrap(`${counted(total - shown.length, "more answer")} not shown: use --all or --format csv.`, screen)
          : [];
      const output = spec.outputs?.includes(spec.query!) ? `${spec.query!.name}: ` : "";
      if (total === 0 && found.complete && task === query && (!output || spec.outputs!.length === 1))
        rest.push(...closestMatchLines(spec.db, closestOf(spec, context), screen));
      return [
        ...heading(output + title, screen),
        ...shown.flatMap((answer) => wrap(answer, screen, "  ", "    ")),
        ...rest,
      ];
    };
    if (result.exogenousConflict && flags.format !== "table")
      printer.noteLines(noRepairLines(result, printer.errorScreen));
    return printResult(
      result,
      {
        table,
        csv: () => ["answer", ...result.answers].map((answer) => csvLine([answer])),
        jsonl: () => result.answers,
      },
      printer,
      context,
    );
  };
