/** The column that `report --score` adds. */
import type { Context, StopReason } from "../../base/context.js";
import type { ScoresOptions } from "../../base/types.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { scoreCauses } from "../../tasks/scores.js";
import { ESTIMATE_LEGEND, SCORE_TITLES, scoreLabel } from "../output/scores.js";
import { counted } from "../text/text.js";
import type { PageItem, PageView } from "./data.js";

/** Pre: the views explain the goal that `options` ask about. Scores that resist are estimated. */
export function addScores(
  spec: Loaded,
  options: ScoresOptions,
  views: PageView[],
  items: PageItem[],
  context: Context,
): StopReason | undefined {
  const { score } = options;
  const estimated = { ...options, approximate: true };
  const { results, complete, stopped } = scoreCauses(spec, estimated, [score], context).results[score];
  const byQuery = new Map(results.map(({ query, causes }) => [query, causes]));
  for (const view of views) {
    const causes = byQuery.get(view.isQuery ? view.title : "violations");
    if (!causes) continue;
    const cells = new Map(causes.map((cause, place) => [cause.id, { text: scoreLabel(cause), place }]));
    // The tuples that score 0 stand where the sign changes.
    const turn = causes.findIndex((cause) => cause.score > 0 !== causes[0].score > 0);
    const absent = { text: complete ? "0" : "?", place: (turn < 0 ? causes.length : turn) - 0.5 };
    view.scores.push(SCORE_TITLES[score]);
    for (const cause of view.causes) (cause.scores ??= []).push(cells.get(items[cause.item].id) ?? absent);
    if (causes.some(({ exact }) => !exact)) view.notes.push(ESTIMATE_LEGEND);
    const shown = new Set(view.causes.map(({ item }) => items[item].id));
    const others = causes.filter(({ id }) => !shown.has(id)).length;
    if (others > 0)
      view.notes.push(
        `${counted(others, "more tuple has", "more tuples have")} a score; whydl causes --score ${score} lists all.`,
      );
  }
  return stopped;
}
