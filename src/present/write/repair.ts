/** The files of one repair: its tables, its specification with the inline facts repaired, and a list of the changes. */
import { basename } from "node:path";
import { groupBy } from "../../base/collections/group-by.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Item, Unit } from "../../spec/data/database.js";
import type { Relation } from "../../spec/data/relation.js";
import { NULL } from "../../spec/data/values.js";
import type { Spec } from "../../spec/model.js";
import { csvLine } from "../output/csv.js";
import { cellsOf } from "../output/rows.js";

interface Edit extends Span {
  text: string;
}

export function repairFiles(spec: Spec, items: Item[], unit: Unit): Map<string, Uint8Array | string> {
  const { db, inputs } = spec;
  const files = new Map<string, Uint8Array | string>();
  const add = (wanted: string, content: Uint8Array | string): string => {
    let name = wanted;
    while ([...files.keys()].some((taken) => taken.toLowerCase() === name.toLowerCase())) name = `_${name}`;
    files.set(name, content);
    return name;
  };
  const changed = groupBy(items, (item) => db.tupleOf(item, unit));
  const byRelation = groupBy(changed, ([tuple]) => db.relationOf[tuple]);
  const edits: Edit[] = [];
  for (const relation of db.relations.values()) {
    const rows = new Map(
      byRelation.get(relation)?.map(([tuple, own]) => [db.rowOf[tuple], own.map((cell) => db.columnOf(cell))]),
    );
    if (relation.table?.path !== undefined) {
      const inTable = new Map([...rows].filter(([row]) => row < relation.tableRows));
      const emptied = (columns: number[]): Map<number, string> => new Map(columns.map((column) => [column, ""]));
      const content = relation.table.rewrite(
        unit === "cell"
          ? { changed: new Map([...inTable].map(([row, columns]) => [row, emptied(columns)])) }
          : { removed: new Set(inTable.keys()) },
      );
      const name = add(basename(relation.table.path), content);
      for (const input of inputs.declarations)
        if (input.kind === "table" && input.name === relation.name && input.pathSpan)
          edits.push({ ...input.pathSpan, text: `"${name}"` });
    }
    for (const edit of factEdits(spec, relation, rows, unit)) edits.push(edit);
  }
  for (const { source, path, format, encode } of inputs.files) {
    if (format !== "dl" || path === undefined) continue;
    const own = edits.filter((edit) => edit.source === source).sort((a, b) => a.start - b.start);
    const pieces = own.map(({ start, text }, at) => source.text.slice(own[at - 1]?.end ?? 0, start) + text);
    add(basename(path), encode(pieces.join("") + source.text.slice(own.at(-1)?.end ?? 0)));
  }
  add("changes.csv", changeList(spec, items, unit));
  return files;
}

function* factEdits({ db }: Spec, relation: Relation, rows: Map<number, number[]>, unit: Unit): Generator<Edit> {
  const { name, columnNames, uses, facts, factSpans, tableRows } = relation;
  // A relation that loses its last fact must stay known, or a query or directive that names it would be an error.
  let declaration = "";
  if (unit === "tuple" && !relation.table && !columnNames && rows.size === facts.length) {
    declaration =
      uses.length === 0
        ? `${name} :- 0 = 1.`
        : `#relation ${name}(${uses.map((_, column) => `c${column + 1}`).join(", ")}).`;
  }
  for (const [row, columns] of rows) {
    for (const span of factSpans[row - tableRows] ?? []) {
      const nulled = facts[row - tableRows].map((value, column) => (columns.includes(column) ? NULL : value));
      yield { ...span, text: unit === "cell" ? `${db.values.showAtom(name, nulled)}.` : declaration };
      declaration = "";
    }
  }
}

function changeList({ db }: Spec, items: Item[], unit: Unit): string {
  const rows = items.map((item) => {
    const tuple = db.tupleOf(item, unit);
    const cells = cellsOf(db, tuple);
    const column = db.columnOf(item);
    return unit === "cell"
      ? ["nulled", db.id(item, unit), db.relationOf[tuple].columnName(column), cells[column]]
      : ["removed", db.id(item), ...cells];
  });
  const relations = [...new Set(items.map((item) => db.relationOf[db.tupleOf(item, unit)]))];
  const width = Math.max(0, ...relations.map(({ arity }) => arity));
  const names =
    unit === "cell"
      ? ["column", "value"]
      : Array.from(
          { length: width },
          (_, at) => (relations.length === 1 && relations[0].columnNames?.[at]) || `value ${at + 1}`,
        );
  return [["change", "id", ...names], ...rows]
    .map((row) => csvLine([...row, ...new Array<string>(names.length + 2 - row.length).fill("")]))
    .join("");
}
