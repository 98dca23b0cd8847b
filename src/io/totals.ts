/** Lints for last rows that are no data. */
import type { Problems } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import type { Table } from "../model/table.js";
import { quote } from "../model/values.js";
import { parseAmount } from "./cells/amounts.js";
import { tidy } from "./table.js";

/** More lines than this at the end of a table are data, however they look. */
export const MOST_NOTES = 5;
const TOTAL =
  /^(?:(?:grand |sub-?)?totals?(?: général| general| geral)?|sum(?:me|ma)?|gesamt(?:summe|ergebnis)?|totale|totaal|totaux|итого|合計|合计|总计)\s?:?$/iu;

/** Totals would count twice in a sum, and exceed any limit. Only a guess shows them, so they stay unless dropped. */
export function warnOfTotals(table: Table, problems: Problems): void {
  if (table.size < 2) return;
  const [label = "", ...others] = table
    .row(table.size - 1)
    .map(tidy)
    .filter(Boolean);
  if (TOTAL.test(label) && others.length > 0 && others.every(parseAmount))
    warnOfFooter(table.spanOf(table.size - 1), `${quote(label)} looks like the label of totals`, 1, problems);
}

export function warnOfFooter(at: Span | undefined, cause: string, lines: number, problems: Problems): void {
  const hint = `drop it with --footer ${lines} (in #input: with footer = ${lines}), or keep it with --footer 0`;
  problems.warn(at, `this row is taken as data, but ${cause}`, hint);
}
