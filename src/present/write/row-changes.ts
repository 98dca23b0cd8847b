/** A repair or a fix as changes to the rows of one database, in an order that its keys allow. */
import { groupBy } from "../../base/collections/group-by.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Database, Item, Unit } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import { BYTES, NUMBER_CELL, TEXT_CELL, textOf, type StoredCell } from "../../io/sources/batch.js";
import { holdsText, positionsIn, referredTo, type ForeignKey } from "../../io/sources/schema.js";
import type { SourceTable } from "../../io/sources/source.js";
import type { Additions } from "./repair.js";

/** An insertion has no row before it, and a deletion none after. `before` ends with the row's number, if it has one. */
export interface RowChange {
  table: SourceTable;
  before?: StoredCell[];
  after?: StoredCell[];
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
function keyIn(row: StoredCell[] | undefined, columns: number[]): string | undefined {
  const cells = columns.map((column) => row?.[column] ?? "");
  const plain = (cell: StoredCell): string =>
    cell[0] === NUMBER_CELL ? textOf(cell).replace(/(?:\.|(\.\d*[1-9]))0*$/, "$1") : textOf(cell);
  return cells.includes("") ? undefined : JSON.stringify(cells.map(plain));
}

/** `items` are the tuples to delete or the cells to change. */
export function rowChanges(
  db: Database,
  items: Item[],
  unit: Unit,
  { corrected, inserted = [] }: Additions,
): RowChange[] {
  const changes = [...groupBy(items, (item) => db.tupleOf(item, unit))].map(([tuple, own]): RowChange => {
    const [relation, row] = [db.relationOf[tuple], db.rowOf[tuple]];
    const table = tableOf(relation, db.id(tuple), row < relation.tableRows);
    const before = table.allRows().row(row);
    if (unit === "tuple") return { table, before };
    const after = [...before];
    for (const cell of own)
      after[db.columnOf(cell)] = cellFor(db, relation, db.columnOf(cell), corrected?.get(cell) ?? NULL);
    return { table, before, after };
  });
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

/** The changes after which a row no longer has its key in these columns, or newly has it, each with that key. */
function moving(changes: RowChange[], columns: number[], side: "before" | "after"): [string, RowChange][] {
  return changes.flatMap((change): [string, RowChange][] => {
    const key = keyIn(change[side], columns);
    return key === undefined || keyIn(change.before, columns) === keyIn(change.after, columns) ? [] : [[key, change]];
  });
}

/** The foreign keys whose parent loses a key. */
export function endangeredKeys(changes: RowChange[]): ForeignKey[] {
  return [...groupBy(changes, ({ table }) => table)].flatMap(([{ source, schema }, own]) =>
    source.foreignKeys.filter(
      (key) => key.parent?.from === schema.from && moving(own, referredTo(key, schema), "before").length > 0,
    ),
  );
}

/** Groups of changes, each after those that it waits for. The changes in one group wait for each other. */
export function inKeyOrder(changes: RowChange[]): RowChange[][] {
  const awaited = new Map(changes.map((change) => [change, [] as RowChange[]]));
  const precede = (earlier: [string, RowChange][], later: [string, RowChange][]): void => {
    const byKey = groupBy(earlier, ([key]) => key);
    for (const [key, change] of later) for (const [, other] of byKey.get(key) ?? []) awaited.get(change)!.push(other);
  };
  const byTable = groupBy(changes, ({ table }) => table.schema.from);
  for (const own of byTable.values()) {
    const { schema, source } = own[0].table;
    for (const { columns: unique } of schema.uniques)
      precede(moving(own, unique, "before"), moving(own, unique, "after"));
    for (const key of source.foreignKeys.filter(({ child }) => child.from === schema.from)) {
      const parents = key.parent && byTable.get(key.parent.from);
      if (!parents) continue;
      const [columns, parentColumns] = [positionsIn(schema, key.columns), referredTo(key, parents[0].table.schema)];
      precede(moving(own, columns, "before"), moving(parents, parentColumns, "before"));
      precede(moving(parents, parentColumns, "after"), moving(own, columns, "after"));
    }
  }
  return strongComponents(changes, (change) => awaited.get(change)!);
}
