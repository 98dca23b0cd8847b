/** Finds the table in a JSON file: a list of rows, one row a line, or one of the layouts of pandas. */
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { namesFound } from "../header.js";
import type { Expectation } from "../table.js";
import { SHAPE, type JsonScanner } from "./scanner.js";

/** Each number is the place where a list or an object opens. */
export type Shape =
  | {
      kind: "rows";
      /** What holds the rows. Absent where they follow each other with nothing around them. */
      holder?: number;
      /** A list of the column names, and one of the rows' labels, as in `orient="split"`. */
      names?: number;
      labels?: number;
    }
  | { kind: "columns"; columns: { name: string; holder: number }[] };

/** `lines` says that the file's name promises one row a line. */
export function findShape(json: JsonScanner, lines: boolean, expected: Expectation, problems: Problems): Shape {
  const start = json.pastSpace(0);
  if (start === json.bytes.length && lines) return { kind: "rows" };
  if (!json.isNested(start)) throw refusal("this is not a list of rows", SHAPE, json.source.at(start));
  if (json.isList(start)) {
    const first = json.firstValue(start);
    const holdsRows = json.isObject(first) || (!lines && (json.isList(first) || isAlone(json, start)));
    return { kind: "rows", holder: holdsRows ? start : undefined };
  }
  if (lines || !isAlone(json, start)) return { kind: "rows" };

  const members = json.items(start).map(({ start: key, value }) => ({ name: json.text(key), holder: value }));
  const list = (wanted: string): number | undefined =>
    members.find(({ name, holder }) => name === wanted && json.isList(holder))?.holder;
  if (list("data") !== undefined && list("columns") !== undefined)
    return { kind: "rows", holder: list("data"), names: list("columns"), labels: list("index") };
  const wanted = expected.declared ?? expected.mentioned;
  const outer = members.map(({ name }) => name);
  if (members.length > 0 && members.every(({ holder }) => json.isObject(holder))) {
    const inner = json.items(members[0].holder).map((item) => json.text(item.start));
    const labels = (keys: string[]): number => Number(keys.every((key) => /^\d/.test(key)));
    const lead = namesFound(outer, wanted) - namesFound(inner, wanted) || labels(inner) - labels(outer);
    if (lead === 0) {
      const hint = "if they name rows, name the columns with #relation";
      problems.warn(json.source.at(start), "the outer keys are taken as the names of columns", hint);
    }
    return lead < 0 ? { kind: "rows", holder: start } : { kind: "columns", columns: members };
  }
  const isNamed = namesFound(outer, wanted) > 0 && namesFound(outer, wanted) === namesFound(wanted, wanted);
  const lists = members.filter(({ holder }) => json.isList(holder));
  const tables = lists.filter(({ holder }) => json.isNested(json.firstValue(holder)));
  if (!isNamed && tables.length > 1) {
    const message = `there are several lists of rows: ${tables.map(({ name }) => name).join(", ")}`;
    throw refusal(message, "give each table a file of its own", json.source.at(start));
  }
  const wrapped = tables[0]?.holder ?? list("data");
  if (!isNamed && wrapped !== undefined) return { kind: "rows", holder: wrapped };
  return lists.length > 0 && lists.length === members.length ? { kind: "columns", columns: members } : { kind: "rows" };
}

function isAlone(json: JsonScanner, start: number): boolean {
  return json.pastSpace(json.end(start)) === json.bytes.length;
}

/** Visits the rows of `holder`, or without one, all the values of the file. */
export function eachRow(
  json: JsonScanner,
  holder: number | undefined,
  visit: (value: number, start: number) => number,
): void {
  const { length } = json.bytes;
  if (holder === undefined) {
    for (let at = json.pastSpace(0); at < length;) at = json.pastSpace(visit(at, at));
    return;
  }
  const after = json.pastSpace(json.each(holder, visit));
  if (holder === json.pastSpace(0) && after < length)
    throw refusal("invalid JSON: more follows the list of rows", SHAPE, json.source.at(after));
}

/** Where the table's parts stand in the file. */
export interface JsonGrid {
  header?: string[];
  /** By column, then by row. A missing key is `MISSING`. */
  cells: Int32Array[];
  rows: Int32Array;
  /** How many lists at the top are no rows: 1 for a header. */
  skipped: number;
  /** The rows' keys, where each column is an object. */
  labels?: string[];
}
