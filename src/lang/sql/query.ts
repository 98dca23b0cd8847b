/** From a parsed query to checked rules: resolve its names, lower it to branches, and tidy the rules. */
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import type { Lowering } from "../check/lowering.js";
import { atomsOf, headOf, ruleOf, type Rule, type Term } from "../../model/rules.js";
import { ANSWER } from "../../model/sql-wording.js";
import { strata, usedBy } from "../../model/strata.js";
import type { Scalar, SelectQuery } from "./algebra.js";
import type { SqlQuery } from "./declaration.js";
import { zeroChecks } from "./lower/divisions.js";
import type { DataCheck, SqlLowering } from "./lower/lowering.js";
import { branchesOf } from "./lower/rows.js";
import { prunedViews } from "./lower/tidy.js";
import { computedAsTerms, scalarName, rowsOf } from "./lower/values.js";
import { atomOf, Views, type LoweredRow } from "./lower/views.js";
import { unsupported } from "./parse.js";
import { call, isText, TEXT } from "./resolve/expressions.js";
import { Names, Resolution } from "./resolve/names.js";
import { selectQueryOf } from "./resolve/select.js";
import { valuesOf } from "./resolve/set-operations.js";
import { entryOf } from "./resolve/tables.js";

export interface LoweredSql {
  /** Its head holds an answer's values. It is not yet among the rules, as its views are. */
  rule: Rule;
  columns: string[];
  /** Those in which "13" is no number. */
  textColumns: Set<number>;
  ambiguities: DataCheck[];
}

export function lowerQuery(declared: SqlQuery, lowering: Lowering): LoweredSql {
  const { text, tables } = declared;
  const { catalog, problems } = lowering;
  const entries = tables.map(({ name }) => entryOf(name, catalog));
  const shared = new Resolution(text, entries, catalog, problems, selectQueryOf);
  if (text.bareJoin && !shared.meaning.looseJoins)
    throw refusal("this JOIN has no ON or USING", "add one, or write CROSS JOIN", text.bareJoin);
  const resolved = selectQueryOf(text.statement, new Names(shared));
  const query = { ...resolved, columns: resolved.columns.map(({ name, value }) => ({ name, value: asShown(value) })) };
  const lowered = lowerResolved(query, lowering, shared.meaning.byZero);
  declared.isVerbatim = shared.typing.isVerbatim;
  declared.original = {
    text: text.forDatabase([...shared.quotedTexts.values()]),
    tables: entries,
    columns: valuesOf(resolved),
    rule: lowered.rule,
  };
  return lowered;
}

function asShown(value: Scalar): Scalar {
  if (value.type !== "interval") return value;
  if (value.isDifference) return { ...call("duration", TEXT, value), written: value.written };
  throw unsupported("this interval in an answer", value.span, "take extract(epoch FROM ...), which gives seconds");
}

/** Adds the views to the specification's rules. */
function lowerOnce(query: SelectQuery, sql: SqlLowering, lowering: Lowering): { rule: Rule; checks: DataCheck[] } {
  const { views } = sql;
  const branches = computedAsTerms(branchesOf(query.source, undefined, sql), valuesOf(query), sql);
  const goal = goalOf(rowsOf(branches, valuesOf(query), sql), query, views);
  const wanted = sql.isPairwise ? [] : sql.checks;
  const { rules, kept } = prunedViews([goal, ...wanted], views.rules);
  for (const [{ name, span, columns }, { predicate }] of sql.uncounted)
    if (kept.get(predicate)?.has(columns.length - 1))
      throw unsupported(
        `counting, summing or limiting the rows of ${name}, a recursion with UNION ALL,`,
        span,
        "write UNION, or aggregate DISTINCT values",
      );
  checkRules(rules);
  if (!sql.isPairwise) mention(rules, sql, lowering);
  const checks = rules.splice(1, wanted.length).map((rule, at) => ({ ...rule, finding: wanted[at].finding }));
  if (sql.byZero) checks.push(...rules.flatMap((rule) => zeroChecks(rule, sql)));
  for (const rule of rules.slice(1)) lowering.rules.push(rule);
  return { rule: rules[0], checks };
}

export function lowerResolved(query: SelectQuery, lowering: Lowering, byZero?: string): LoweredSql {
  const fresh = (isPairwise: boolean): SqlLowering => ({
    views: new Views(lowering.catalog.db.values, lowering.context),
    named: new Map(),
    members: new Map(),
    uncounted: [],
    checks: [],
    constants: new Map(),
    isPairwise,
  });
  const sql = { ...fresh(false), byZero };
  const { rule, checks } = lowerOnce(query, sql, lowering);
  const columns = query.columns.map(({ name }) => name);
  const textColumns = new Set(valuesOf(query).flatMap(({ type }, at) => (isText(type) ? at : [])));
  if (!sql.ordersTotals) return { rule, columns, textColumns, ambiguities: checks };

  // The goal only names a view, so that a plan can put the other lowering in its place.
  const forms = [rule, lowerOnce(query, fresh(true), lowering).rule];
  const [predicate, underChanges] = forms.map((form) => {
    const { predicate } = sql.views.declare("select", [], columns.length, ANSWER);
    predicate.sql!.columns = valuesOf(query).map(scalarName);
    lowering.rules.push({ ...form, head: { predicate, args: form.head.args } });
    return predicate;
  });
  predicate.underChanges = underChanges;
  const args = rule.head.args.map((term, at) => (typeof term === "number" ? term : sql.views.variable(columns[at])));
  const goal = ruleOf(headOf("answer", args), [{ predicate, args }], query.span);
  return { rule: goal, columns, textColumns, ambiguities: checks };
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
  const atom = atomOf(views.viewOf("select", own, varying(args).length, ANSWER), varying(args));
  return ruleOf(headOf("answer", args), [atom], span);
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
    const rule = stratum.find((own) => usedBy({ ...own, atoms: [] }).some((used) => heads.has(used)));
    if (rule)
      throw unsupported(
        "a recursion through NOT EXISTS, NOT IN, EXCEPT, an outer join, LIMIT or an aggregate",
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
