/** One statement for each change. It matches its row only while that is as it was read. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { textOf, type StoredCell } from "../../io/sources/batch.js";
import { aliasFor, chained, identifier, qualified, reference } from "../../io/sources/dialects/dialect.js";
import { isSameTable, type ForeignKey } from "../../io/sources/schema.js";
import type { SourceTable } from "../../io/sources/source.js";
import { actionOn, keysLosingParent, referrersAmong } from "./key-order.js";
import { homeOf, type RowChange } from "./row-changes.js";
import { equals, holdsCell, cellLiteral } from "./sql-cells.js";

export interface SqlStatement {
  change: RowChange;
  /** What picks the row. Empty for an insertion. */
  finds: string[];
  /** What else must hold for the change to be the one that was meant. */
  demands: string[];
  /** Whether `demands` keep a cascade from children that have come since. */
  mayCascade: boolean;
  /** The statement, for the rows that meet these conditions. */
  sql(conditions: string[]): string;
}

const CHILD = aliasFor("child");

export const allOf = (conditions: string[]): string => chained(conditions, "AND");

export class StatementWriter {
  /** How many rows have each list of cells, in the tables where only their cells tell rows apart. */
  private readonly copies = new Map<SourceTable, Map<string, number>>();

  /** No row should be left that refers to a changed one by a `covered` key. */
  constructor(private readonly covered: Set<ForeignKey>) {}

  /** Call in the order in which they are run. The changes of a group refer to each other. */
  write(group: RowChange[]): SqlStatement[] {
    const referrers = referrersAmong(group);
    return group.map((change) => {
      const { finds, demands } = change.before ? this.rowTests(change) : { finds: [], demands: [] };
      // A child that has come since would be taken along.
      const cascading = keysLosingParent(change).filter((key) => this.covered.has(key) && actionOn(key, change));
      for (const key of cascading) demands.push(childless(change, key, referrers(key, change)));
      return { change, finds, demands, mayCascade: cascading.length > 0, sql: sqlOf(change) };
    });
  }

  /** Returns how many there were before. */
  private addCopies(table: SourceTable, row: StoredCell[], more: number): number {
    const [counts, text] = [getOrInsert(this.copies, table, () => new Map()), JSON.stringify(row)];
    const [first, end] = table.allRows().rangeOf(table.identity, row);
    const count = counts.get(text) ?? end - first;
    counts.set(text, count + more);
    return count;
  }

  private rowTests(change: RowChange): Pick<SqlStatement, "finds" | "demands"> {
    const { table, after } = change;
    const { columns, key, rowNumber, hasPlaces, from, name } = table.schema;
    const { dialect } = table.source;
    const row = change.before!;
    const hasKey = key.length > 0 && key.every((at) => row[at] !== "");
    const same = columns.map((column, at) => holdsCell(row[at], column, dialect, !hasKey && !rowNumber));
    const picked = (finds: string[]): Pick<SqlStatement, "finds" | "demands"> => ({
      finds,
      demands: same.filter((test) => !finds.includes(test)),
    });
    // A literal cannot be compared with every type of PostgreSQL's, such as a composite one.
    const byKey = (at: number): string =>
      columns[at].kind === "opaque" ? same[at] : equals(row[at], columns[at], dialect);
    if (hasKey) return picked(key.map(byKey));
    if (rowNumber) return picked([`${rowNumber} = ${textOf(row[columns.length])}`]);
    if (dialect.name !== "PostgreSQL")
      throw refusal(`the rows of ${name} cannot be told apart in SQL`, "give the table a primary key");
    if (hasPlaces) {
      const home = dialect.literal(qualified(homeOf(change).schema!, homeOf(change).name));
      return picked([`tableoid = ${home}::regclass`, `ctid = '${row[columns.length].split(" ")[1]}'`]);
    }
    const count = this.addCopies(table, row, -1);
    if (after) this.addCopies(table, after, 1);
    if (count === 1) return picked(same);
    const copies = `FROM ${from} WHERE ${allOf(same)}`;
    return picked([
      ...same,
      `(tableoid, ctid) = (SELECT tableoid, ctid ${copies} LIMIT 1)`,
      `(SELECT count(*) ${copies}) = ${count}`,
    ]);
  }
}

/** That at most so many rows refer to the changed one. */
function childless({ table }: RowChange, key: ForeignKey, most: number): string {
  const names =
    key.parentColumns.length > 0 ? key.parentColumns : table.schema.key.map((at) => table.schema.columns[at].name);
  const equal = key.matches.map(({ parent, operator, child }, at) =>
    [
      parent(reference(identifier(table.schema.name), { name: names[at] })),
      operator,
      child(reference(CHILD, { name: key.columns[at] })),
    ].join(" "),
  );
  // The key may refer to one partition, and the row lie in another.
  if (key.parent!.isPart && !isSameTable(table.schema, key.parent))
    equal.push(
      `${identifier(table.schema.name)}.tableoid IN (SELECT relid FROM pg_partition_tree(${table.source.dialect.literal(key.parent!.from)}))`,
    );
  const children = `FROM ${key.child.only ?? key.child.from} AS ${CHILD} WHERE ${allOf(equal)}`;
  return most === 0 ? `NOT EXISTS (SELECT 1 ${children})` : `(SELECT count(*) ${children}) <= ${most}`;
}

function sqlOf({ table, before, after }: RowChange): SqlStatement["sql"] {
  const { columns, from, name, resolvesConflicts } = table.schema;
  if (!after) return (conditions) => `DELETE FROM ${from} WHERE ${allOf(conditions)}`;
  const changed = [...columns.keys()].filter((at) => after[at] !== before?.[at]);
  const settable = changed.filter((at) => !columns[at].generated);
  if (settable.length === 0)
    throw refusal(
      `the column ${columns[changed[0]].name} of ${name} must change, but the database works it out`,
      "change what it is made from",
    );
  const names = settable.map((at) => identifier(columns[at].name));
  const values = settable.map((at) => cellLiteral(after[at], columns[at], table.source.dialect));
  // ON CONFLICT REPLACE would delete the row that is in the way.
  const strictly = resolvesConflicts ? " OR ABORT" : "";
  const assigned = names.map((own, at) => `${own} = ${values[at]}`).join(", ");
  if (before) return (conditions) => `UPDATE${strictly} ${from} SET ${assigned} WHERE ${allOf(conditions)}`;
  const overriding = columns.some(({ identity }) => identity) ? " OVERRIDING SYSTEM VALUE" : "";
  const start = `INSERT${strictly} INTO ${from.replace(/^ONLY /, "")} (${names.join(", ")})${overriding}`;
  return (conditions) =>
    conditions.length > 0
      ? `${start} SELECT ${values.join(", ")} WHERE ${allOf(conditions)}`
      : `${start} VALUES (${values.join(", ")})`;
}
