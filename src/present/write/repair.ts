/** The files of one repair: its tables, its specification with the inline facts repaired, and a list of the changes. */
import { basename, resolve } from "node:path";
import { groupBy } from "../../base/collections/group-by.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Item, Unit } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import type { Spec } from "../../model/rules.js";
import { csvLine } from "../text/csv.js";
import { cellsOf } from "../text/rows.js";
import { checkSouffleEdits } from "./souffle-edits.js";

interface Edit extends Span {
  text: string;
}

/** What is to be carried out. */
export interface Changes {
  /** The tuples to remove, or the cells to change. */
  items: Item[];
  unit: Unit;
  /** By cell, the value that it takes instead of null. */
  corrected?: ReadonlyMap<Item, Value>;
  inserted?: readonly { relation: Relation; values: Value[] }[];
}

/** By row, then by column. A removed row has no columns. */
type NewCells = Map<number, Map<number, Value>>;

export function repairFiles(spec: Spec, changes: Changes): Map<string, Uint8Array | string> {
  const { db, inputs } = spec;
  const { items, unit } = changes;
  const files = new Map<string, Uint8Array | string>();
  const add = (wanted: string, content: Uint8Array | string): string => {
    let name = wanted;
    while ([...files.keys()].some((taken) => taken.toLowerCase() === name.toLowerCase())) name = `_${name}`;
    files.set(name, content);
    return name;
  };
  const cellsFor = (own: Item[]): Map<number, Value> =>
    new Map(unit === "cell" ? own.map((cell) => [db.columnOf(cell), changes.corrected?.get(cell) ?? NULL]) : []);
  const changed = groupBy(items, (item) => db.tupleOf(item, unit));
  const byRelation = groupBy(changed, ([tuple]) => db.relationOf[tuple]);
  const inserted = groupBy(changes.inserted ?? [], ({ relation }) => relation);
  const edits: Edit[] = [];
  let newFacts = "";
  for (const relation of db.relations.values()) {
    const rows: NewCells = new Map(byRelation.get(relation)?.map(([tuple, own]) => [db.rowOf[tuple], cellsFor(own)]));
    const added = inserted.get(relation)?.map(({ values }) => values) ?? [];
    const { table } = relation;
    // A database, a Parquet file or a workbook stays where it is, and refuses any change.
    if (table?.isReadOnly && (added.length > 0 || [...rows.keys()].some((row) => row < table.size))) table.rewrite({});
    if (table?.path !== undefined) {
      const name = table.isReadOnly
        ? resolve(table.path)
        : add(basename(table.path), rewritten(relation, rows, added, unit));
      for (const input of inputs.tables)
        if (input.name === relation.name && input.pathSpan) edits.push({ ...input.pathSpan, text: `"${name}"` });
    } else for (const values of added) newFacts += `${db.values.showAtom(relation.name, values)}.\n`;
    for (const edit of factEdits(spec, relation, rows, unit)) edits.push(edit);
  }
  checkSouffleEdits(spec, edits, unit);
  for (const { source, path, format, encode } of inputs.files) {
    if ((format !== "dl" && format !== "souffle") || path === undefined) continue;
    const own = edits.filter((edit) => edit.source === source).sort((a, b) => a.start - b.start);
    const pieces = own.map(({ start, text }, at) => source.text.slice(own[at - 1]?.end ?? 0, start) + text);
    add(
      basename(path),
      encode(withLines(pieces.join("") + source.text.slice(own.at(-1)?.end ?? 0), format === "dl" ? newFacts : "")),
    );
    if (format === "dl") newFacts = "";
  }
  if (newFacts) add("inserted.dl", newFacts);
  add("changes.csv", changeList(spec, changes));
  return files;
}

/** The last line of `text` may be a comment without a line break. */
function withLines(text: string, lines: string): string {
  const more = lines === "" || /(^|[\r\n])$/.test(text.slice(-1)) ? lines : `\n${lines}`;
  return text + (text.includes("\r\n") ? more.replaceAll("\n", "\r\n") : more);
}

function rewritten(relation: Relation, rows: NewCells, added: Value[][], unit: Unit): Uint8Array {
  const inTable = [...rows].filter(([row]) => row < relation.tableRows);
  const spelled = (cells: Map<number, Value>): Map<number, string> =>
    new Map([...cells].map(([column, value]) => [column, relation.spell(column, value)]));
  return relation.table!.rewrite({
    removed: new Set(unit === "tuple" ? inTable.map(([row]) => row) : []),
    changed: new Map(unit === "cell" ? inTable.map(([row, cells]) => [row, spelled(cells)]) : []),
    added: added.map((values) => values.map((value, column) => relation.spell(column, value))),
  });
}

function* factEdits({ db }: Spec, relation: Relation, rows: NewCells, unit: Unit): Generator<Edit> {
  const { name, columnNames, uses, facts, factSpans, tableRows } = relation;
  // A relation that loses its last fact must stay known, or a query or directive that names it would be an error.
  let declaration = "";
  if (unit === "tuple" && !relation.table && !columnNames && rows.size === facts.length) {
    declaration =
      uses.length === 0
        ? `${name} :- 0 = 1.`
        : `#relation ${name}(${uses.map((_, column) => `c${column + 1}`).join(", ")}).`;
  }
  for (const [row, cells] of rows) {
    for (const span of factSpans[row - tableRows] ?? []) {
      const values = facts[row - tableRows].map((value, column) => cells.get(column) ?? value);
      yield { ...span, text: unit === "cell" ? `${db.values.showAtom(name, values)}.` : declaration };
      declaration = "";
    }
  }
}

function changeList({ db }: Spec, { items, unit, corrected, inserted = [] }: Changes): string {
  const rows = items.map((item) => {
    const tuple = db.tupleOf(item, unit);
    const cells = cellsOf(db, tuple);
    if (unit === "tuple") return ["removed", db.id(item), ...cells];
    const [relation, column] = [db.relationOf[tuple], db.columnOf(item)];
    const place = [db.id(item, unit), relation.columnName(column), cells[column]];
    const value = corrected?.get(item);
    return value === undefined
      ? ["nulled", ...place]
      : [cells[column] === "" ? "filled" : "corrected", ...place, relation.spell(column, value)];
  });
  for (const { relation, values } of inserted) {
    const cells = values.map((value, column) => relation.spell(column, value));
    rows.push(["inserted", `+${db.values.showAtom(relation.name, values)}`, ...cells]);
  }
  const relations = [
    ...new Set([
      ...items.map((item) => db.relationOf[db.tupleOf(item, unit)]),
      ...inserted.map(({ relation }) => relation),
    ]),
  ];
  const width = Math.max(0, ...relations.map(({ arity }) => arity));
  const names =
    unit === "cell"
      ? ["column", "value", ...(corrected ? ["new value"] : [])]
      : Array.from(
          { length: width },
          (_, at) => (relations.length === 1 && relations[0].columnNames?.[at]) || `value ${at + 1}`,
        );
  return [["change", "id", ...names], ...rows]
    .map((row) => csvLine([...row, ...new Array<string>(Math.max(0, names.length + 2 - row.length)).fill("")]))
    .join("");
}
