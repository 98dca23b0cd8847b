/** `fix`: the corrections with their evidence, the conflicts that remain, and with `--write` the corrected files. */
import type { FixOptions, FixResult } from "../../base/api/fix.js";
import { Stopped } from "../../base/context.js";
import { cellOf, findFixes, fixResult, type Fixes } from "../../tasks/fix/fix.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { remainingLines } from "../story/remaining.js";
import { excerpt, firstDifference } from "../text/clip.js";
import { csvRows } from "../text/csv.js";
import type { Changes } from "../write/repair.js";
import { carriesOut, carryOut, wroteText } from "./carry-out.js";
import type { Show } from "./printer.js";
import { counted, harmless, heading, notShown, paint, table, widthOf, wrap, type Screen } from "../text/text.js";

const SHOWN_CHANGES = 30;
const SHOWN_ROWS = 10;

function changesIn({ db }: Loaded, { corrections, stopped }: Fixes): Changes {
  if (stopped) throw new Stopped(stopped);
  const corrected = new Map(corrections.map((correction) => [cellOf(db, correction), correction.to]));
  return { items: [...corrected.keys()], unit: "cell", corrected };
}

function summary({ corrections, remaining, cut, stopped }: Fixes): string {
  const rows = new Set(corrections.map(({ relation, row }) => relation.tuples[row])).size;
  const found = `${counted(corrections.length, "correction")} in ${counted(rows, "row")}.`;
  if (stopped) return rows === 0 ? "No correction was found before the stop." : `At least ${found}`;
  const changes = rows === 0 ? "No corrections." : found;
  const left = counted(remaining.length, "conflict remains", "conflicts remain");
  return `${changes} ${cut ? `More than ${left}` : remaining.length === 0 ? "No conflict remains" : left}.`;
}

function* changeLines({ changes }: FixResult, most: number, screen: Screen): Generator<string> {
  if (changes.length === 0) return;
  const shown = changes.slice(0, most);
  const taken = shown.reduce((widest, { cell, column }) => Math.max(widest, widthOf(cell + column)), 10) + 18;
  const short = (text: string, rival: string): string =>
    excerpt(
      harmless(text),
      Math.max(10, (screen.width - taken) >> 1),
      firstDifference(harmless(text), harmless(rival)),
    );
  const body = shown.map(({ cell, column, from, to, confidence }) => [
    confidence.toFixed(2),
    cell,
    column,
    short(from, to) || "(empty)",
    short(to, from),
  ]);
  const [header, ...lines] = table(["confidence", "cell", "column", "from", "to"], body, screen, 3);
  yield* ["", header];
  for (const [at, { evidence }] of shown.entries()) {
    yield lines[at];
    for (const line of wrap(evidence.join("; "), screen, " ".repeat(12))) yield paint(line, "dim", screen);
  }
  yield* notShown(changes.length - shown.length, "correction", "--all or --format csv", screen);
}

export const showFix: Show<FixOptions> = (spec, options, printer, context) => {
  const { flags, screen } = printer;
  const isCarriedOut = carriesOut(spec, flags);
  const fixes = findFixes(spec, options, context);
  const written = isCarriedOut ? carryOut(spec, changesIn(spec, fixes), printer, context) : undefined;
  if (flags.format === "sql") {
    printer.note(summary(fixes));
    return { complete: true };
  }

  const result = { ...fixResult(spec.db, fixes), written };
  const { changes, remaining } = result;
  if (flags.format === "csv" && remaining.length > 0) printer.note(summary(fixes));
  const withheld = counted(fixes.withheld, "likely correction is", "likely corrections are");
  function* lines(): Generator<string> {
    yield* heading(summary(fixes), screen);
    yield* changeLines(result, flags.all ? Infinity : SHOWN_CHANGES, screen);
    yield* remainingLines(spec, fixes, flags.all ? Infinity : SHOWN_ROWS, screen, context);
    if (fixes.withheld > 0) yield* ["", ...wrap(`${withheld} left out, so as to add no conflicts.`, screen)];
    if (written) yield* ["", ...wrap(wroteText(written, flags), screen)];
  }
  printer.result(result, {
    table: lines,
    csv: () =>
      csvRows(
        ["cell", "column", "from", "to", "confidence", "evidence"],
        changes.map((change) => ({ ...change, evidence: change.evidence.join("; ") })),
      ),
    jsonl: () => [...changes, ...remaining.map((conflict) => ({ remaining: conflict }))],
  });
  // A CSV file lists only the changes, and the limit never cuts those.
  return flags.format === "csv" && !fixes.stopped ? { complete: true } : result;
};
