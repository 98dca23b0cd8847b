/** `--format sql`: changes as one transaction, in the SQL of their database. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Item, Unit } from "../../model/database.js";
import type { Spec } from "../../model/rules.js";
import { BYTES, NUMBER_CELL, textOf, type StoredCell } from "../../io/sources/batch.js";
import { identifier, type Dialect } from "../../io/sources/dialects/dialect.js";
import type { SchemaColumn } from "../../io/sources/schema.js";
import type { SourceTable } from "../../io/sources/source.js";
import type { Additions } from "./repair.js";
import { endangeredKeys, inKeyOrder, rowChanges, type RowChange } from "./row-changes.js";

const DEFERRALS: Partial<Record<Dialect["name"], string>> = {
  SQLite: "PRAGMA defer_foreign_keys = ON;",
  PostgreSQL: "SET CONSTRAINTS ALL DEFERRED;",
};

/** But for SQLite, the databases give a quoted value its column's type, and so round it as they did the cell. */
function literal(cell: StoredCell, { type }: SchemaColumn, dialect: Dialect): string {
  const text = textOf(cell);
  if (cell === "") return "NULL";
  if (cell[0] === BYTES) return `X'${text.slice(2)}'`;
  const isBare = dialect.name === "SQLite" || /^(?:int\d|numeric|U?[A-Z]*INT(?:EGER)?|DECIMAL.*)$/.test(type);
  return cell[0] === NUMBER_CELL && isBare ? text : dialect.literal(text);
}

/** The condition that picks this row and no other. */
function rowTest({ schema, source }: SourceTable, row: StoredCell[]): string {
  const { columns, key, rowNumber, from } = schema;
  const { dialect } = source;
  const equals = (at: number, cell = identifier(columns[at].name)): string =>
    row[at] === "" ? `${cell} IS NULL` : `${cell} = ${literal(row[at], columns[at], dialect)}`;
  if (key.length > 0 && key.every((at) => row[at] !== "")) return key.map((at) => equals(at)).join(" AND ");
  if (rowNumber) return `${rowNumber} = ${textOf(row[columns.length])}`;
  if (dialect.name !== "PostgreSQL")
    throw refusal(`the rows of ${schema.name} cannot be told apart in SQL`, "give the table a primary key");
  const same = columns
    .map(({ name, kind, collated }, at) =>
      kind === "opaque" || collated ? equals(at, dialect.bytewise(identifier(name))) : equals(at),
    )
    .join(" AND ");
  return `${same} AND (tableoid, ctid) = (SELECT tableoid, ctid FROM ${from} WHERE ${same} LIMIT 1)`;
}

function statement({ table, before, after }: RowChange): string {
  const { columns, from, name } = table.schema;
  if (!after) return `DELETE FROM ${from} WHERE ${rowTest(table, before!)}`;
  const changed = [...columns.keys()].filter((at) => after[at] !== before?.[at]);
  const settable = changed.filter((at) => !columns[at].generated);
  if (settable.length === 0)
    throw refusal(
      `the column ${columns[changed[0]].name} of ${name} must change, but the database works it out`,
      "change what it is made from",
    );
  const names = settable.map((at) => identifier(columns[at].name));
  const values = settable.map((at) => literal(after[at], columns[at], table.source.dialect));
  if (before)
    return `UPDATE ${from} SET ${names.map((own, at) => `${own} = ${values[at]}`).join(", ")} WHERE ${rowTest(table, before)}`;
  const overriding = columns.some(({ identity }) => identity) ? " OVERRIDING SYSTEM VALUE" : "";
  return `INSERT INTO ${from} (${names.join(", ")})${overriding} VALUES (${values.join(", ")})`;
}

/** PostgreSQL checks even a key that cannot be deferred only at the end of a statement, so a cycle goes into one. */
function statements(group: RowChange[]): string[] {
  const own = group.map(statement);
  if (own.length === 1 || group[0].table.source.dialect.name !== "PostgreSQL") return own.map((text) => `${text};`);
  return [
    `WITH ${own
      .slice(1)
      .map((text, at) => `change${at + 1} AS (${text})`)
      .join(",\n  ")}\n${own[0]};`,
  ];
}

function warnOfForeignKeys({ constraints }: Spec, changes: RowChange[], { problems }: Context): void {
  const fromOf = ({ predicate }: Spec["constraints"][number]["head"]): string | undefined =>
    predicate.relation?.table?.origin?.schema.from;
  for (const { child, parent } of endangeredKeys(changes)) {
    const isKept = constraints.some(
      ({ atoms, negated }) => atoms.map(fromOf).includes(child.from) && negated.map(fromOf).includes(parent!.from),
    );
    if (!isKept)
      problems.warn(
        undefined,
        `rows of ${child.name} may refer to the changed rows of ${parent!.name}, and no rule covers that`,
        "the transaction may fail, cascade or leave orphans; --declared adds the schema's foreign keys",
      );
    else if (
      changes[0].table.source.dialect.name === "DuckDB" &&
      changes.some(({ table }) => table.schema.from === child.from)
    )
      problems.warn(
        undefined,
        `DuckDB may refuse to change ${child.name} and its parent ${parent!.name} in one transaction`,
        "then run the statements without BEGIN and COMMIT, in the same order",
      );
  }
}

/** `items` are the tuples to delete or the cells to change. */
export function transaction(spec: Spec, items: Item[], unit: Unit, additions: Additions, context: Context): string[] {
  const changes = rowChanges(spec.db, items, unit, additions);
  const source = changes.at(0)?.table.source;
  const deferral = source?.foreignKeys.length ? DEFERRALS[source.dialect.name] : undefined;
  const lines = ["BEGIN;", ...(deferral ? [deferral] : []), ...inKeyOrder(changes).flatMap(statements), "COMMIT;"];
  warnOfForeignKeys(spec, changes, context);
  return lines;
}

export function refuseWithoutDatabase({ db }: Spec): void {
  if (![...db.relations.values()].some(({ table }) => table?.origin && !table.origin.source.isParquet))
    throw refusal("--format sql needs the tables of a database", "for files, use --write or --format csv");
}
