/** JSON and JSON Lines tables. Only the place of each cell is kept. */
import { IntList, range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import type { TableOptions } from "../../base/types.js";
import { ByteDictionary } from "../bytes/byte-dictionary.js";
import type { Utf8File } from "../bytes/decode.js";
import { spliced } from "../bytes/splice.js";
import { withoutExponent } from "../cells/numbers.js";
import { SAMPLED_ROWS, startsWithHeader, warnOfSplitColumns } from "../header.js";
import { MISSING, RowCollector } from "../rows.js";
import { tidy, type Expectation } from "../table.js";
import type { ColumnCells, Table } from "../../model/table.js";
import { jsonSplices } from "./rewrite.js";
import { JsonScanner, SHAPE } from "./scanner.js";
import { eachRow, findShape, type JsonGrid, type Shape } from "./shape.js";

export function readJson(
  file: Utf8File,
  lines: boolean,
  options: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const { source } = file;
  const json = new JsonScanner(source);
  const shape = findShape(json, lines, expected, context.problems);
  const grid =
    shape.kind === "rows" ? byRows(json, shape, options, expected, context) : byColumns(json, shape, expected, context);
  const { header, cells, rows } = grid;
  const column = (index: number): ColumnCells => {
    const dictionary = new ByteDictionary(source.bytes);
    const found: ColumnCells = { texts: [], codes: new Int32Array(rows.length), exact: [] };
    cells[index].forEach((at, row) => {
      context.poll(2);
      const code = (found.codes[row] = at === MISSING ? dictionary.code(0, 0) : dictionary.code(at, json.end(at)));
      if (code < found.texts.length) return;
      const text = at === MISSING ? "" : json.text(at);
      const isNumber = !json.isString(at) && /^-?\d/.test(text);
      const plain = isNumber ? withoutExponent(text) : text;
      if (plain === undefined)
        throw failure("limit", `an exponent is beyond ${LIMITS.exponent}`, "write the value as text", source.at(at));
      if (json.isNested(at)) found.nested ??= code;
      found.texts.push(plain);
      found.exact!.push(isNumber);
    });
    return found;
  };
  const table: Table = {
    header,
    width: cells.length,
    size: rows.length,
    options,
    typed: true,
    column,
    row: (row) => cells.map((places) => (places[row] === MISSING ? "" : json.text(places[row]))),
    mayHold: (word) => source.bytes.includes(word) || /[^\w ]/.test(word),
    spanOf: (row) => source.at(rows[row]),
    rewrite: (edits) => file.restore(spliced(source.bytes, jsonSplices(json, shape, grid, edits))),
  };
  if (options.header === false && header)
    context.problems.warn(
      source.line(1),
      "the option header has no effect on JSON that names its columns",
      "leave it out",
    );
  warnOfSplitColumns(table, context.problems);
  return table;
}

function byRows(
  json: JsonScanner,
  { holder, names }: Extract<Shape, { kind: "rows" }>,
  options: TableOptions,
  expected: Expectation,
  context: Context,
): JsonGrid {
  const { source } = json;
  const collector = new RowCollector(expected);
  const rows = new IntList();
  const keys = new ByteDictionary(source.bytes);
  const columnOfKey: number[] = [];
  eachRow(json, holder, (row) => {
    const span = source.at(row);
    if (!json.isNested(row) && json.end(row)) throw refusal("a row must be an object or a list", SHAPE, span);
    let position = 0;
    collector.startRow(json.isObject(row), span);
    const end = json.each(row, (value, start) => {
      const column = json.isList(row)
        ? collector.column(position, span)
        : (columnOfKey[keys.code(start, value)] ??= collector.column(json.text(start), source.at(start)));
      if (!collector.set(column, value))
        throw refusal(`the key "${json.text(start)}" stands twice in this row`, "rename one of them", source.at(start));
      position++;
      return json.end(value);
    });
    collector.endRow(span);
    context.poll(4 * position + 1);
    rows.push(row);
    return end;
  });
  const grid = { ...collector.finish(), rows: rows.view(), skipped: 0 };
  const { cells } = grid;
  if (names !== undefined) {
    const header = json.items(names).map(({ value }) => tidy(json.text(value)));
    if (rows.length === 0) return { ...grid, header, cells: header.map(() => new Int32Array(0)) };
    if (header.length === cells.length) return grid.header ? grid : { ...grid, header };
    throw refusal(`these are ${header.length} names for ${cells.length} columns`, "name each once", source.at(names));
  }
  if (grid.header || rows.length === 0) return grid;
  const [first, ...below] = range(Math.min(rows.length, SAMPLED_ROWS)).map((row) =>
    cells.map((at) => json.text(at[row])),
  );
  const opening = {
    first,
    below,
    span: source.at(rows.data[0]),
    recurs: (text: string) => below.flat().includes(text),
  };
  if (!(options.header ?? startsWithHeader(opening, expected, false, context.problems))) return grid;
  return { header: first.map(tidy), cells: cells.map((at) => at.subarray(1)), rows: grid.rows.subarray(1), skipped: 1 };
}

function byColumns(
  json: JsonScanner,
  { columns }: Extract<Shape, { kind: "columns" }>,
  expected: Expectation,
  context: Context,
): JsonGrid {
  const labelled = json.isObject(columns[0].holder);
  const collector = new RowCollector(expected);
  collector.startRow(true);
  const indexes = columns.map(({ name, holder }) => collector.column(name, json.source.at(holder)));
  const { header, cells: unfilled } = collector.finish();
  const places = unfilled.map((): number[] => []);
  const rowOfLabel = new Map<string, number>();
  const rows = new IntList();
  columns.forEach(({ name, holder }, at) => {
    const own = places[indexes[at]];
    json.each(holder, (value, start) => {
      context.poll(4);
      const label = labelled ? json.text(start) : undefined;
      const row = label === undefined ? own.length : (rowOfLabel.get(label) ?? rows.length);
      if (own[row] !== undefined)
        throw refusal(`the key "${label}" stands twice in ${name}`, "rename one of them", json.source.at(start));
      if (row === rows.length) rows.push(value);
      if (label !== undefined) rowOfLabel.set(label, row);
      own[row] = value;
      return json.end(value);
    });
    if (!labelled && own.length !== places[indexes[0]].length)
      throw refusal(
        `${name} is not as long as ${columns[0].name}`,
        "give every column the same length",
        json.source.at(holder),
      );
  });
  const cells = places.map((own) => rows.view().map((_, row) => own[row] ?? MISSING));
  return { header, cells, rows: rows.view(), skipped: 0, labels: labelled ? [...rowOfLabel.keys()] : undefined };
}
