/** Decides which rows of the databases and Parquet files are fetched, and says so in the statistics. */
import type { Context } from "../../base/context.js";
import { pushDown, type Interest } from "../../engines/pushdown/pushdown.js";
import { isQueryable } from "../../engines/pushdown/selection.js";
import type { Directives } from "../../lang/lower/lower.js";
import type { Spec } from "../../model/rules.js";
import type { Declaration } from "../../lang/declarations.js";
import { StoredRows } from "../../io/sources/rows.js";
import type { SourceTable } from "../../io/sources/source.js";

function whyWhole(table: SourceTable, interest: Interest | undefined, context: Context): string | undefined {
  const { source, schema } = table;
  const least = context.shortcuts.pushdownRows;
  if (!isQueryable(table)) return source.dialect.name === "SQLite" ? "SQLite takes no pushdown" : "the option null";
  if (!interest || least === Infinity) return "the command reads every row";
  const [[rows]] = source.connection.list(`SELECT count(*) FROM (SELECT 1 FROM ${schema.from} LIMIT ${least}) AS t`);
  return Number(rows) < least ? "small" : undefined;
}

/**
 * Without an `interest`, all rows are fetched. `preview` lowers the specification; it is called with the large tables
 * empty, since which of their rows matter follows from the lowered rules.
 */
export function fetchRows(
  declarations: Declaration[],
  interest: Interest | undefined,
  preview: (context: Context) => { spec: Spec; directives: Directives },
  context: Context,
): void {
  const { problems } = context;
  const tables = declarations.flatMap(
    (input) => (input.kind === "table" && input.origin && problems.attempt(input.origin)) || [],
  );
  if (tables.length === 0) return;
  if (interest && tables.some(isQueryable)) context.stage("push down");
  const large = new Set(tables.filter((table) => !(table.whyWhole = whyWhole(table, interest, context))));
  for (const table of large) Object.assign(table, { rows: StoredRows.NONE, isPartial: true });
  if (large.size > 0) {
    const quiet = context.quiet();
    const { spec, directives } = preview(quiet);
    // After an error nothing is solved, so the large tables may stay empty.
    problems.attempt(() => quiet.problems.throwIfAny());
    if (!problems.any) pushDown(spec, directives, large, interest!, context);
  }
  for (const table of tables) {
    context.stage(`fetch ${table.name}`);
    context.choose(table.isPartial ? "pushed down" : `fetched whole (${table.whyWhole})`);
    context.count(`rows of ${table.name}`, table.allRows().size);
  }
  for (const source of new Set(tables.map(({ source }) => source))) source.confirmSnapshot();
  context.stage("read");
}
