/**
 * What is checked of a SQL query on the data as given: that its answers are settled and, with `--check`, that its own
 * database gives the same, in the snapshot that was read.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { partitionPoint } from "../../base/collections/halving.js";
import type { Context } from "../../base/context.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { Evaluator } from "../../engines/eval/evaluator.js";
import { STOP } from "../../engines/eval/join.js";
import { nativeQuery } from "../../engines/native/query.js";
import { fixedPlan } from "../../engines/plan/plan.js";
import { cellIn, NUMBER_CELL, textOf, type StoredCell } from "../../io/sources/batch.js";
import type { ColumnKind } from "../../io/sources/schema.js";
import type { Declaration } from "../../lang/declarations.js";
import type { SqlQuery } from "../../lang/sql/declaration.js";
import type { DataCheck } from "../../lang/sql/lower/lowering.js";
import { ofNumeral, toFloat } from "../../model/implementations.js";
import type { Spec } from "../../model/rules.js";
import { NULL, type Value, type Values } from "../../model/values.js";

/** Relative. A double keeps 16 digits and a single 7, of which a long sum or a difference of Julian days loses several. */
const TOLERANCE = { double: 1e-8, single: 1e-4 };

const AGREES = "the same answers as";

export interface DatabaseAnswers {
  query: SqlQuery;
  database: string;
  rows: StoredCell[][];
}

/** Pre: the query is lowered, and all tables are fetched, since a query that fails ends its connection. */
export function askDatabase(declarations: Declaration[], { problems }: Context): DatabaseAnswers | undefined {
  const query = declarations.find((one) => one.kind === "sql");
  const { text, tables = [], columns = [] } = query?.original ?? {};
  const sources = new Set(tables.map(({ table }) => table?.origin?.source));
  const [source] = sources;
  if (!query || !source || sources.size > 1 || source.isParquet || problems.any) return undefined;
  const database = source.dialect.name;
  const skip = (reason: string): undefined =>
    void problems.warn(
      query.span,
      `--check cannot compare the answers with ${database}'s: ${reason}`,
      "the engines are still compared",
    );
  const isChanged = tables.some(({ name, table, stored, textColumns }) => {
    const { options, columns: own, origin } = table!;
    const hasOwnText = [...textColumns].some((at) => own![at].kind !== "text" && own![at].kind !== "opaque");
    const isRenamed = source.lookUp(name) !== undefined && source.lookUp(name)!.from !== origin!.schema.from;
    return (
      stored!.relation!.facts.length > 0 ||
      options.nulls?.length ||
      options.case === "ignore" ||
      hasOwnText ||
      isRenamed
    );
  });
  if (!query.isVerbatim || isChanged) return skip("options, facts or rules change its tables");
  const kinds = columns.map(({ type }): ColumnKind => (type === "number" || type === "instant" ? type : "text"));
  try {
    const rows = source.connection
      .batches(text!, kinds)
      .flatMap((batch) =>
        Array.from({ length: batch.size }, (_, row) => batch.columns.map((_, at) => cellIn(batch, row, at))),
      );
    return { query, database, rows };
  } catch (error) {
    if (!(error instanceof WhydlError) || error.kind !== "input") throw error;
    return skip(error.diagnostics[0].message.replace(`cannot read ${source.label}: `, "it says "));
  }
}

/** Rows that may be equal share a key. It has their texts, and the numbers are compared within each. */
function split(row: Value[], values: Values): { key: string; numbers: number[] } {
  return {
    key: row.map((value) => (values.isNumber(value) ? "n" : value)).join(),
    numbers: row.filter((value) => values.isNumber(value)).map((value) => toFloat(values.rational(value)!)),
  };
}

/** The first of `rows` that `others` lack. Whole numbers on both sides must be equal, and any others close. */
function firstExtra(rows: Value[][], others: Value[][], tolerance: number, values: Values): Value[] | undefined {
  const exact = new Set(others.map(String));
  const byKey = new Map<string, number[][]>();
  for (const { key, numbers } of others.map((row) => split(row, values)))
    getOrInsert(byKey, key, () => []).push(numbers);
  for (const lists of byKey.values()) lists.sort((a, b) => a[0] - b[0]);
  const isClose = (a: number, b: number): boolean =>
    Number.isSafeInteger(a) && Number.isSafeInteger(b)
      ? a === b
      : Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a));
  return rows.find((row) => {
    if (exact.has(String(row))) return false;
    const { key, numbers } = split(row, values);
    const lists = byKey.get(key) ?? [];
    const margin = tolerance * Math.max(1, Math.abs(numbers[0]));
    const first = partitionPoint(lists.length, (at) => lists[at][0] < numbers[0] - margin);
    for (let at = first; at < lists.length && lists[at][0] <= numbers[0] + margin; at++)
      if (numbers.every((number, column) => isClose(number, lists[at][column]))) return false;
    return true;
  });
}

/** With `hasTies`, the database was free to choose among rows that we keep together, so a difference only draws a warning. */
function compareWithDatabase(
  { query, database, rows }: DatabaseAnswers,
  spec: Spec,
  hasTies: boolean,
  context: Context,
): void {
  const { values } = spec.db;
  const { rule, columns, tables } = query.original!;
  const valueOf = (cell: StoredCell, at: number): Value => {
    if (cell === "") return NULL;
    const number = cell[0] === NUMBER_CELL ? ofNumeral(textOf(cell)) : undefined;
    if (number) return values.ofRational(number);
    const [text, { type, foreignType }] = [textOf(cell), columns[at]];
    if (type === "boolean") return values.text(String(text[0] === "t"));
    return values.text(
      foreignType === "bpchar"
        ? text.replace(/(?<! ) +$/, "")
        : text.replace(/^-1 day\b/, type === "interval" ? "-1 days" : "$&"),
    );
  };
  const sorted = (lists: Value[][]): Value[][] => lists.sort((a, b) => values.compareLists(a, b));
  const theirs = sorted(rows.map((row) => row.map(valueOf)));
  const ours = sorted(nativeQuery(fixedPlan(spec.db, [rule], spec.rules), context));
  const hasSingles = tables.some(({ table }) =>
    table!.columns!.some(({ type }) => /^(?:float4|FLOAT)$/.test(type) && database !== "SQLite"),
  );
  const tolerance = hasSingles ? TOLERANCE.single : TOLERANCE.double;
  const [missing, extra] = [firstExtra(theirs, ours, tolerance, values), firstExtra(ours, theirs, tolerance, values)];
  const show = (row: Value[]): string => values.showAtom("answer", row);
  const parts = [missing && `only ${database} gives ${show(missing)}`, extra && `only whydl gives ${show(extra)}`];
  const message = `the answers differ from ${database}'s: ${parts.filter(Boolean).join(", and ")}`;
  if (!missing && !extra) return context.choose(`${AGREES} ${database}`);
  if (hasTies) return context.problems.warn(query.span, message, "rows that tie may be the reason");
  throw failure(
    "mismatch",
    message,
    "docs/sql.md lists the known differences; any other is a bug in whydl, so please report it",
    query.span,
  );
}

export function checkSql(
  spec: Spec,
  checks: DataCheck[],
  expected: DatabaseAnswers | undefined,
  context: Context,
): void {
  const { db, rules } = spec;
  const evaluator = new Evaluator(db, rules, context);
  let hasTies = false;
  for (const check of checks) {
    evaluator.heads(check, (head) => {
      const { kind, message, hint } = check.finding(Array.from(head, (value) => db.values.show(value)));
      if (kind === "error") throw refusal(message, hint, check.span);
      context.problems.warn(check.span, message, hint);
      hasTies ||= kind === "tie";
      return STOP;
    });
  }
  if (expected) compareWithDatabase(expected, spec, hasTies, context);
}

/** To end the sentence that says that a check has passed. Empty unless a database took part, and agreed. */
export function databaseVerdict({ stats }: Context): string {
  const verdict = stats.flatMap(({ choices }) => [...choices]).find((choice) => choice.startsWith(AGREES));
  return verdict ? `, and the query has ${verdict.replace(AGREES, `${AGREES} in`)}` : "";
}
