/** A SQL query as one of the inputs: parsed, with the names that decide which tables are read, and how. */
import type { ColumnRef, RangeVar, WithClause } from "libpg-query";
import type { Name } from "../../../grammar/syntax.js";
import type { Context } from "../../base/context.js";
import { quoteOf, type Source, type Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import type { Rule } from "../../model/rules.js";
import type { Entry } from "../check/catalog.js";
import type { Typed } from "./algebra.js";
import { namesIn, SqlText, tooDeep } from "./parse.js";

export interface SqlQuery {
  kind: "sql";
  span: Span;
  text: SqlText;
  /** Those in FROM, but for the ones that WITH defines. */
  tables: { name: Name }[];
  /** Of whatever table. */
  columns: string[];
  /** Another query is asked, so this one is the view `answer`. */
  isView?: boolean;
  /** Set by lowering: the query has given its columns and constants their types, so cells are read as they are stored. */
  isVerbatim?: boolean;
  /** Set by lowering. */
  original?: OriginalQuery;
}

/** What it takes to run the query on its database, and to compare the answers. */
export interface OriginalQuery {
  text: string;
  tables: Entry[];
  columns: Typed[];
  /** Its head holds our answers. */
  rule: Rule;
}

/** As it is written, since the parser puts a name without quotes in lower case. */
export function tableNameOf({ schemaname, relname = "", location }: RangeVar, text: SqlText): Name {
  const span = text.at(location);
  if (schemaname) return { text: `${schemaname}.${relname}`, span };
  return { text: quoteOf(span).toLowerCase() === relname.toLowerCase() ? quoteOf(span) : relname, span };
}

export function readSql(source: Source, context: Context): SqlQuery {
  const text = new SqlText({ source, start: 0, end: source.text.length }, context);
  const query: SqlQuery = { kind: "sql", span: text.span, text, tables: [], columns: [] };
  const visit = (node: unknown, outer: string[], depth: number): void => {
    if (typeof node !== "object" || node === null) return;
    if (depth > LIMITS.sqlNesting) throw tooDeep(text.span);
    const { withClause, ...parts } = node as { withClause?: WithClause; RangeVar?: RangeVar; ColumnRef?: ColumnRef };
    const defined = withClause ? [...outer] : outer;
    for (const entry of withClause?.ctes ?? []) {
      const name = "CommonTableExpr" in entry ? [entry.CommonTableExpr.ctename!.toLowerCase()] : [];
      visit(entry, withClause!.recursive ? [...defined, ...name] : defined, depth + 1);
      defined.push(...name);
    }
    const name = parts.RangeVar && tableNameOf(parts.RangeVar, text);
    if (name && !defined.includes(name.text.toLowerCase())) query.tables.push({ name });
    if (parts.ColumnRef) query.columns.push(...namesIn(parts.ColumnRef.fields?.slice(-1)));
    for (const part of Object.values(parts)) visit(part, defined, depth + 1);
  };
  visit(text.statement, [], 0);
  return query;
}
