/** A repair or a fix as changes to the rows of one database. */
import { groupBy } from "../../base/collections/group-by.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Database } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import { BYTES, NUMBER_CELL, TEXT_CELL, textOf, type StoredCell } from "../../io/sources/batch.js";
import { holdsText, type ListedTable } from "../../io/sources/schema.js";
import type { SourceTable } from "../../io/sources/source.js";
import type { Changes } from "./repair.js";

/** An insertion has no row before it, and a deletion none after. `before` ends with the row's number or place, if it has one. */
export interface RowChange {
  table: SourceTable;
  before?: StoredCell[];
  after?: StoredCell[];
}

/** The table that the row lies in, or whose partition does. */
export function homeOf({ table: { schema, source }, before }: RowChange): ListedTable {
  const oid = schema.hasPlaces && before && textOf(before[schema.columns.length]).split(" ")[0];
  return (oid && source.tables.find((table) => table.oid === oid)) || schema;
}

function tableOf({ table }: Relation, id: string, isInTable = true): SourceTable {
  const origin = isInTable ? table?.origin : undefined;
  if (!origin || origin.source.isParquet)
    throw refusal(`${id} must change, but is not in a database`, "make it #exogenous, or choose another --format");
  if (origin.schema.isView)
    throw refusal(`${id} must change, but ${origin.schema.name} is a view`, "state the rules on the tables beneath it");
  return origin;
}

function cellFor({ values }: Database, relation: Relation, index: number, value: Value): StoredCell {
  if (value === NULL) return "";
  const column = relation.table!.columns![index];
  const text = relation.spell(index, value);
  if (values.isNumber(value) && !holdsText(column)) {
    if (text.includes("/")) throw refusal(`the value ${text} for ${column.name} has no exact form in SQL`);
    return NUMBER_CELL + text;
  }
  return (column.kind === "any" && /^\\x(?:[\da-f]{2})*$/.test(text) ? BYTES : TEXT_CELL) + text;
}

/** The cells in these columns, as one text. Undefined if one is null, since such a key refers to nothing. */
export function keyIn(row: StoredCell[] | undefined, columns: number[]): string | undefined {
  const cells = columns.map((column) => row?.[column] ?? "");
  const plain = (cell: StoredCell): string =>
    cell[0] === NUMBER_CELL ? textOf(cell).replace(/(?:\.|(\.\d*[1-9]))0*$/, "$1") : textOf(cell);
  return cells.includes("") ? undefined : JSON.stringify(cells.map(plain));
}

export function rowChanges(db: Database, { items, unit, corrected, inserted = [] }: Changes): RowChange[] {
  const stored = [...groupBy(items, (item) => db.tupleOf(item, unit))].map(([tuple, own]): RowChange => {
    const [relation, row] = [db.relationOf[tuple], db.rowOf[tuple]];
    const table = tableOf(relation, db.id(tuple), row < relation.tableRows);
    const before = table.allRows().row(row);
    if (unit === "tuple") return { table, before };
    const after = [...before];
    for (const cell of own)
      after[db.columnOf(cell)] = cellFor(db, relation, db.columnOf(cell), corrected?.get(cell) ?? NULL);
    return { table, before, after };
  });
  // Two predicates may read one table.
  const nameOf = ({ table: { name, schema }, before, after }: RowChange): string =>
    JSON.stringify([schema.from, schema.key.length > 0 || schema.rowNumber ? "" : name, before, after]);
  const changes = [...groupBy(stored, nameOf).values()].flatMap((own) =>
    own.filter(({ table }) => table === own[0].table),
  );
  // A row that is replaced under the same key is updated, so that the rows that refer to it are never without it.
  const identity = ({ schema }: SourceTable, row?: StoredCell[]): string => schema.from + keyIn(row, schema.key);
  const deleted = new Map(
    changes
      .filter(({ table }) => table.schema.key.length > 0)
      .map((change) => [identity(change.table, change.before), change]),
  );
  for (const { relation, values } of inserted) {
    const table = tableOf(relation, `+${db.values.showAtom(relation.name, values)}`);
    const after = values.map((value, column) => cellFor(db, relation, column, value));
    const replaced = deleted.get(identity(table, after));
    if (replaced && !replaced.after) replaced.after = after;
    else changes.push({ table, after });
  }
  const [first, second] = new Set(changes.map(({ table }) => table.source));
  if (second)
    throw refusal(
      `one transaction cannot change both ${first.label} and ${second.label}`,
      "make the tables of one #exogenous",
    );
  return changes;
}
