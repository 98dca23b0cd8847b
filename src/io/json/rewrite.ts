/** Edits a JSON table in place, whatever its shape. */
import { refusal } from "../../base/diagnostics/problems.js";
import type { Splice } from "../bytes/splice.js";
import { MISSING } from "../rows.js";
import { foldName, freshNumerals } from "../table.js";
import type { TableEdits } from "../../model/table.js";
import type { JsonItem, JsonScanner } from "./scanner.js";
import { eachRow, type Shape, type JsonGrid } from "./shape.js";

const BARE = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false)$/;

export function jsonSplices(json: JsonScanner, shape: Shape, grid: JsonGrid, edits: TableEdits): Splice[] {
  const { removed = new Set(), changed = new Map(), added = [] } = edits;
  const { header, cells, rows, skipped } = grid;
  // In a column of strings, 42 is a string too.
  const ofStrings = cells.map((places) => {
    const first = places.find((at) => at !== MISSING && json.text(at) !== "");
    return first !== undefined && json.isString(first);
  });
  const literal = (cell: string, column: number): string =>
    cell === "" ? "null" : BARE.test(cell) && !ofStrings[column] ? cell : JSON.stringify(cell);
  const member = (key: string | undefined, value: string): string =>
    key === undefined ? value : `${JSON.stringify(key)}: ${value}`;
  const freshLabels = (labels: string[]): string[] => freshNumerals(labels, labels.length, added.length);

  const splices: Splice[] = [];
  /** By the place of an object, the members that it lacks. */
  const missing = new Map<number, string[]>();
  const holderOf = (column: number): number | undefined =>
    shape.kind === "columns"
      ? shape.columns.find(({ name }) => foldName(name) === foldName(header![column]))?.holder
      : undefined;
  for (const [row, changes] of changed) {
    for (const [column, cell] of removed.has(row) ? [] : changes) {
      const [start, text] = [cells[column][row], literal(cell, column)];
      if (start !== MISSING) splices.push({ start, end: json.end(start), text });
      else if (cell !== "") {
        const holder = shape.kind === "rows" ? rows[row] : holderOf(column);
        if (holder === undefined) throw refusal(`${json.source.name} has no column ${header![column]} to write to`);
        const key = shape.kind === "rows" ? header![column] : grid.labels![row];
        missing.set(holder, [...(missing.get(holder) ?? []), member(key, text)]);
      }
    }
  }
  const edit = (holder: number | undefined, isGone: (item: JsonItem, at: number) => boolean, more: string[]): void => {
    for (const splice of listSplices(json, holder, isGone, more)) splices.push(splice);
  };

  if (shape.kind === "columns") {
    const labels = grid.labels && freshLabels(grid.labels);
    cells.forEach((places, column) => {
      const holder = holderOf(column);
      if (holder === undefined) return;
      const gone = new Set([...removed].map((row) => places[row]));
      const more = added.map((row, at) => member(labels?.[at], literal(row[column], column)));
      edit(holder, ({ value }) => gone.has(value), [...(missing.get(holder) ?? []), ...more]);
    });
    return splices;
  }
  for (const [row, members] of missing) edit(row, () => false, members);
  const asObjects = rows.length > 0 ? json.isObject(rows[0]) : header && skipped === 0 && shape.names === undefined;
  const rowText = (row: readonly string[]): string => {
    const parts = row.map((cell, column) => member(asObjects ? header![column] : undefined, literal(cell, column)));
    return asObjects ? `{${parts.join(", ")}}` : `[${parts.join(", ")}]`;
  };
  const labelsIn = (holder: number): string[] => freshLabels(json.items(holder).map(({ start }) => json.text(start)));
  const keys = shape.holder !== undefined && json.isObject(shape.holder) ? labelsIn(shape.holder) : undefined;
  const more = added.map((row, at) => member(keys?.[at], rowText(row)));
  edit(shape.holder, (_, at) => removed.has(at - skipped), more);
  if (shape.labels !== undefined) edit(shape.labels, (_, at) => removed.has(at), labelsIn(shape.labels));
  return splices;
}

/** Drops items with their commas, and appends `more` with the spacing of the others. */
function listSplices(
  json: JsonScanner,
  holder: number | undefined,
  isGone: (item: JsonItem, at: number) => boolean,
  more: string[],
): Splice[] {
  const items: JsonItem[] = [];
  eachRow(json, holder, (value, start) => items[items.push({ start, value, end: json.end(value) }) - 1].end);
  const lastKept = items.findLastIndex((item, at) => !isGone(item, at));
  const splices = items
    .slice(0, Math.max(0, lastKept))
    .flatMap((item, at) => (isGone(item, at) ? { start: item.start, end: items[at + 1].start, text: "" } : []));
  const inside = holder === undefined ? 0 : holder + 1;
  const indent = /\s*$/.exec(json.raw(inside, items[0]?.start ?? inside))![0];
  const separator = holder === undefined ? json.source.lineBreak : `,${indent || " "}`;
  const end = items.at(-1)?.end ?? inside;
  if (lastKept >= 0)
    return [...splices, { start: items[lastKept].end, end, text: more.map((item) => separator + item).join("") }];
  // A trailing comma cannot stand alone.
  const closing = holder === undefined ? end : json.end(holder) - 1;
  return [{ start: inside, end: closing, text: more.join(separator) }];
}
