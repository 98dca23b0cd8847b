/** Where our rules cannot mirror a schema's constraint, the database's own word on it becomes a table. */
import { aliasFor, identifier, reference } from "./dialects/dialect.js";
import type { SchemaColumn } from "./schema.js";
import { SourceTable } from "./source.js";

const [CHILD, PARENT] = ["child", "parent"].map(aliasFor);

function verdicts(name: string, { source, options }: SourceTable, query: string, columns: SchemaColumn[]): SourceTable {
  const schema = { name, from: `(${query})`, columns, key: [], uniques: [], checks: [], isVerdict: true };
  return new SourceTable(name, source, schema, options);
}

/** The columns whose names stand in the condition. One too many does no harm. */
export function mentionedIn(condition: string, columns: SchemaColumn[]): number[] {
  const text = condition.toLowerCase();
  const words = new Set(text.split(/[^\w$\u0080-\uffff]+/));
  const isMentioned = (name: string): boolean =>
    /^\w+$/.test(name) ? words.has(name) : name.split(/["'`]/).every((piece) => text.includes(piece));
  const found = [...columns.keys()].filter((at) => isMentioned(columns[at].name.toLowerCase()));
  return found.length > 0 ? found : [...columns.keys()];
}

/** The values in these columns of the rows that fail a CHECK. */
export function failingValues(name: string, table: SourceTable, positions: number[], condition: string): SourceTable {
  const columns = positions.map((at) => table.schema.columns[at]);
  const selected = columns.map((column) => identifier(column.name)).join(", ");
  return verdicts(name, table, `SELECT ${selected} FROM ${table.schema.from} WHERE NOT (${condition})`, columns);
}

/**
 * The values that a foreign key takes as equal although they differ, as 'a' and 'A' may be: each of the child's columns,
 * followed by the parent's. Undefined if there are none.
 */
export function looseMatches(
  name: string,
  child: SourceTable,
  parent: SourceTable,
  pairs: SchemaColumn[][],
): SourceTable | undefined {
  const { dialect } = child.source;
  const isPlain = ([own, other]: SchemaColumn[]): boolean =>
    !other.collated && (other.type === own.type || (other.kind === own.kind && !["any", "opaque"].includes(own.kind)));
  if (pairs.every(isPlain)) return undefined;
  const sides = pairs.map(([own, other]) => [reference(CHILD, own), reference(PARENT, other)]);
  // The parent's type and collation decide. In SQLite, + takes the child's type away.
  const equal = sides.map(([own, other]) => `${other} = ${dialect.name === "SQLite" ? "+" : ""}${own}`);
  const differ = sides.map((pair) => pair.map(dialect.bytewise).join(" <> "));
  const selected = sides.flat().map((cell, at) => `${cell} AS "${at + 1}"`);
  const query = `SELECT ${selected.join(", ")} FROM ${child.schema.from} AS ${CHILD}
    JOIN ${parent.schema.from} AS ${PARENT} ON ${equal.join(" AND ")} WHERE ${differ.join(" OR ")}`;
  const columns = pairs.flat().map((column, at) => ({ ...column, name: String(at + 1) }));
  const table = verdicts(name, child, query, columns);
  return table.allRows().size > 0 ? table : undefined;
}
