/** What stands below a table: notes, a count of rows, or totals. */
import type { Problems } from "../../base/diagnostics/problems.js";
import { quote } from "../../model/values.js";
import { ByteSource, LINE_FEED, RETURN } from "../bytes/byte-source.js";
import type { Utf8File } from "../bytes/decode.js";
import { parseAmount } from "../cells/amounts.js";
import { tidy } from "../table.js";
import type { Table } from "../../model/table.js";

const SPACE = 32;
const MOST_NOTES = 5;
const TOTAL =
  /^(?:(?:grand |sub-?)?totals?(?: général| general| geral)?|sum(?:me|ma)?|gesamt(?:summe|ergebnis)?|totale|totaal|totaux|итого|合計|合计|总计)\s?:?$/iu;

/** Where the last `count` lines start. Blank lines do not count. */
function startOfLast({ bytes }: ByteSource, count: number): number {
  let at = bytes.length;
  for (let line = 0; line < count && at > 0; line++) {
    while (at > 0 && bytes[at - 1] <= SPACE) at--;
    while (at > 0 && bytes[at - 1] !== LINE_FEED && bytes[at - 1] !== RETURN) at--;
  }
  return at;
}

/** The file without its last lines. They come back when it is written. */
export function withoutFooter({ source, restore }: Utf8File, lines: number): Utf8File {
  const end = startOfLast(source, lines);
  return {
    source: new ByteSource(source.name, source.bytes.subarray(0, end)),
    restore: (table) => restore(Buffer.concat([table, source.bytes.subarray(end)])),
  };
}

/** The footer that would drop all from `start` on, if that is only a few lines and none has a delimiter. */
export function footerFrom(source: ByteSource, start: number, delimiter: string): number | undefined {
  if (source.bytes.includes(delimiter, start)) return undefined;
  for (let lines = 1; lines <= MOST_NOTES; lines++) if (startOfLast(source, lines) <= start) return lines;
  return undefined;
}

/** Totals would count twice in a sum, and exceed any limit. Only a guess shows them, so they stay unless dropped. */
export function warnOfTotals(table: Table, problems: Problems): void {
  if (table.size < 2) return;
  const [label = "", ...others] = table
    .row(table.size - 1)
    .map(tidy)
    .filter(Boolean);
  if (!TOTAL.test(label) || others.length === 0 || !others.every(parseAmount)) return;
  problems.warn(
    table.spanOf(table.size - 1),
    `this row is taken as data, but ${quote(label)} looks like the label of totals`,
    "drop it with --footer 1 (in #input: with footer = 1), or keep it with --footer 0",
  );
}
