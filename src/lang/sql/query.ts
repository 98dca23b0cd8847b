/** From a parsed query to checked rules: resolve its names, lower it to branches, and tidy the rules. */
import { failure } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import type { Lowering } from "../check/lowering.js";
import { atomsOf, bodyOf, headOf, type Rule, type Term } from "../../model/rules.js";
import { strata } from "../../model/strata.js";
import type { SelectQuery } from "./algebra.js";
import type { SqlQuery } from "./declaration.js";
import type { SqlLowering } from "./lower/lowering.js";
import { branchesOf } from "./lower/rows.js";
import { prunedViews } from "./lower/tidy.js";
import { computedAsTerms, rowsOf } from "./lower/values.js";
import { atomOf, Views, type LoweredRow } from "./lower/views.js";
import { unsupported } from "./parse.js";
import { Names, Resolution } from "./resolve/names.js";
import { selectQueryOf } from "./resolve/select.js";
import { valuesOf } from "./resolve/set-operations.js";
import { entryOf } from "./resolve/tables.js";

export interface LoweredSql {
  /** Its head holds an answer's values. It is not yet among the rules, as its views are. */
  rule: Rule;
  columns: string[];
  /** Each has a match if a subquery that stands for one value has two, which its head holds. */
  ambiguities: Rule[];
}

export function lowerQuery({ text, tables }: SqlQuery, lowering: Lowering): LoweredSql {
  const { catalog, problems } = lowering;
  const entries = tables.map(({ name }) => entryOf(name, catalog));
  const names = new Names(new Resolution(text, entries, catalog, problems, selectQueryOf));
  return lowerResolved(selectQueryOf(text.statement, names), lowering);
}

export function lowerResolved(query: SelectQuery, lowering: Lowering): LoweredSql {
  const views = new Views(lowering.catalog.db.values, lowering.context);
  const sql: SqlLowering = { views, named: new Map(), uncounted: [], ambiguities: [], constants: new Map() };
  const branches = computedAsTerms(branchesOf(query.source, undefined, sql), valuesOf(query), sql);
  const goal = goalOf(rowsOf(branches, valuesOf(query), sql), query, views);
  const { rules, kept } = prunedViews([goal, ...sql.ambiguities], views.rules);
  for (const [{ name, span, columns }, { predicate }] of sql.uncounted)
    if (kept.get(predicate)?.has(columns.length - 1))
      throw unsupported(
        `counting or summing the rows of ${name}, a recursion with UNION ALL,`,
        span,
        "write UNION, or aggregate DISTINCT values",
      );
  checkRules(rules);
  mention(rules, sql, lowering);
  const ambiguities = rules.splice(1, sql.ambiguities.length);
  for (const rule of rules.slice(1)) lowering.rules.push(rule);
  return { rule: rules[0], columns: query.columns.map(({ name }) => name), ambiguities };
}

/** A value that all answers share stays a constant, so that a query with no other can be explained where it is false. */
function goalOf(rows: LoweredRow[], { columns, span }: SelectQuery, views: Views): Rule {
  if (rows.length === 1) return { ...rows[0].branch.body, head: headOf("answer", rows[0].values as Term[]) };
  const args = columns.map(({ name }, at): Term => {
    const value = rows.at(0)?.values[at];
    return typeof value === "number" && rows.every(({ values }) => values[at] === value) ? value : views.variable(name);
  });
  const varying = <Thing>(things: Thing[]): Thing[] => things.filter((_, at) => typeof args[at] === "string");
  const own = rows.map((row) => ({ ...row, values: varying(row.values) }));
  const atom = atomOf(views.viewOf("select", own, varying(args).length), varying(args));
  return { ...bodyOf([atom], span), head: headOf("answer", args) };
}

function checkRules(rules: Rule[]): void {
  const long = rules.find(
    (rule) => atomsOf(rule).length + rule.comparisons.length + rule.formulas.length > LIMITS.sqlConditions,
  );
  if (long)
    throw failure(
      "limit",
      `this SELECT has over ${LIMITS.sqlConditions} tables and conditions, which is the limit`,
      "split it with a WITH",
      long.span,
    );
  for (const stratum of strata(rules)) {
    const heads = new Set(stratum.map(({ head }) => head.predicate));
    const rule = stratum.find((own) =>
      atomsOf(own)
        .slice(own.atoms.length)
        .some(({ predicate }) => heads.has(predicate)),
    );
    if (rule)
      throw unsupported(
        "a recursion through NOT EXISTS, NOT IN, EXCEPT, an outer join or an aggregate",
        rule.span,
        "apply that to the finished result; inside the recursion, tie such a subquery to its rows by = alone",
      );
  }
}

/** Lets the warning about a constant that can match nothing point at it. */
function mention(rules: Rule[], { constants }: SqlLowering, { mentions }: Lowering): void {
  for (const body of new Map(rules.map((rule) => [rule.span, rule])).values()) {
    for (const { node, value } of constants.values()) {
      if (node.span.start >= body.span.start && node.span.end <= body.span.end)
        mentions.push({ node, term: value, body, against: value, occurrences: () => 1 });
    }
  }
}
