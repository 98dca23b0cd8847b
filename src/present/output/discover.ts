/** `discover`: for people, a `.dl` file that is ready to edit. Its lines are never wrapped. */
import type { DiscoverOptions, DiscoverResult, NearMiss } from "../../base/api/fix.js";
import { discover } from "../../tasks/discover/discover.js";
import { csvRows } from "../text/csv.js";
import { cutToLimit, type Show } from "./printer.js";
import { counted, harmless, number, paint, widthOf, type Screen } from "../text/text.js";

/** Comments line up, unless a rule is wider than this. */
const ALIGNED = 60;

const SHOWN_MISSES = 5;

function nearMissLines(misses: NearMiss[], screen: Screen): string[] {
  if (misses.length === 0) return [];
  return [
    `% ${counted(misses.length, "rule lies", "rules lie")} just past --max-error:`,
    ...misses.slice(0, SHOWN_MISSES).map(({ rule, maxError }) => `% ${harmless(rule)}  needs --max-error ${maxError}`),
    ...(misses.length > SHOWN_MISSES ? [`% and ${number(misses.length - SHOWN_MISSES)} more`] : []),
  ].map((line) => paint(line, "dim", screen));
}

function ruleLines({ rules, complete }: DiscoverResult, screen: Screen): string[] {
  if (rules.length === 0) return [complete ? "% No rule nearly holds." : "% No rule was found before the stop."];
  const texts = rules.map(({ rule }) => harmless(rule));
  const width = texts.reduce((widest, text) => Math.min(ALIGNED, Math.max(widest, widthOf(text))), 0);
  return [
    paint(
      `% ${complete ? "" : "At least "}${counted(rules.length, "rule")} that the data suggests, the best first. Delete those that hold by accident.`,
      "dim",
      screen,
    ),
    ...rules.map(({ smallest, score }, at) => {
      const state = smallest === 0 ? "holds" : `smallest repair ${number(smallest)}`;
      const gap = " ".repeat(2 + Math.max(0, width - widthOf(texts[at])));
      return texts[at] + gap + paint(`% score ${score.toFixed(2)}, ${state}`, "dim", screen);
    }),
  ];
}

export const showDiscovered: Show<DiscoverOptions> = (spec, options, printer, context) => {
  const found = discover.solve(spec, options, context);
  const result = cutToLimit(found, "rules", printer.flags.limit);
  if (printer.flags.format === "csv" || printer.flags.format === "jsonl")
    printer.noteLines(nearMissLines(found.nearMisses ?? [], printer.errorScreen));
  return printer.result(result, {
    table: () => [...ruleLines(result, printer.screen), ...nearMissLines(found.nearMisses ?? [], printer.screen)],
    csv: () => csvRows(["rule", "smallest", "score"], result.rules),
    jsonl: () => result.rules,
  });
};
