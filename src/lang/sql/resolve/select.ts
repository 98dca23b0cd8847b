/** Whole queries: WITH, SELECT, VALUES and their combinations. */
import type { CommonTableExpr, Node, ResTarget, SelectStmt } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import {
  keyOf,
  type Aggregation,
  type Grouping,
  type NamedQuery,
  type SelectQuery,
  type Rows,
  type Scalar,
} from "../algebra.js";
import { itemsOf, namesIn, unsupported, type SqlText } from "../parse.js";
import { ALL_COLUMNS } from "../respell.js";
import { conditionOf } from "./conditions.js";
import { fromOf } from "./from.js";
import { columnsOutside, distinctRows, groupingOf } from "./grouping.js";
import { called, type Alias, type NamedColumn, type Names, type Resolution } from "./names.js";
import { firstOfEach, isLimited, limited, sortedBy } from "./order-by.js";
import { scalarOf } from "./scalars.js";
import { sifted, unionOf } from "./set-operations.js";
import { define } from "./with.js";

export function refuseUnsupportedClauses(statement: SelectStmt, text: SqlText): void {
  const { intoClause, lockingClause, groupClause = [] } = statement;
  const place = (node: unknown, keyword: RegExp): Span => text.keywordBefore(text.startOf(node), keyword);
  if (intoClause) throw unsupported("SELECT INTO", place(intoClause, /^into$/i), "whydl never writes to a database");
  if (lockingClause) throw unsupported("FOR UPDATE or FOR SHARE", place(lockingClause, /^for$/i), "leave it out");
  const sets = groupClause.find((node) => "GroupingSet" in node);
  if (sets)
    throw unsupported("ROLLUP, CUBE or GROUPING SETS", text.startOf(sets), "write a UNION ALL of plain groupings");
}

/** `a UNION b INTERSECT c` as `(a UNION b) INTERSECT c`, for a database that goes from left to right. */
function regrouped(statement: SelectStmt, { meaning, text }: Resolution): SelectStmt {
  const { op, all, larg, rarg } = statement;
  if (meaning.intersectsFirst || rarg?.op !== "SETOP_INTERSECT" || text.followsParenthesis(rarg)) return statement;
  return { ...statement, op: rarg.op, all: rarg.all, larg: { op, all, larg, rarg: rarg.larg }, rarg: rarg.rarg };
}

export function selectQueryOf(written: SelectStmt, outer: Names): SelectQuery {
  const statement = regrouped(written, outer.shared);
  refuseUnsupportedClauses(statement, outer.shared.text);
  const { withClause, op, valuesLists } = statement;
  const names = withClause ? outer.inside() : outer;
  const defined = (withClause?.ctes ?? []).map((node): NamedQuery =>
    define((node as { CommonTableExpr: CommonTableExpr }).CommonTableExpr, Boolean(withClause!.recursive), names),
  );
  const query =
    op === "SETOP_NONE" && !valuesLists
      ? selectOf(statement, names)
      : limitedResult((valuesLists ? constantsOf : combinationOf)(statement, names), statement, names);
  return {
    ...query,
    source: defined.reduceRight((source, own): Rows => ({ kind: "with", query: own, source }), query.source),
  };
}

/** After VALUES or a set operation, ORDER BY can only name the result's columns. */
function limitedResult(query: SelectQuery, statement: SelectStmt, outer: Names): SelectQuery {
  if (!isLimited(statement)) return query;
  const names = outer.inside(query.columns);
  const unqualified = (node: Node): Node =>
    "ColumnRef" in node ? { ColumnRef: { ...node.ColumnRef, fields: node.ColumnRef.fields!.slice(-1) } } : node;
  const sorted = sortedBy(statement, (node) => outputOrInput(unqualified(node), query.columns, names), names);
  return limited(query, sorted, statement, names);
}

/** The parts of a chain of UNIONs of one kind, which the parser nests to the left. */
function unitedParts({ larg, rarg, all }: SelectStmt, names: Names): SelectQuery[] {
  const goesOn =
    regrouped(larg!, names.shared).op === "SETOP_UNION" && larg!.all === all && !larg!.withClause && !isLimited(larg!);
  if (goesOn) refuseUnsupportedClauses(larg!, names.shared.text);
  return [...(goesOn ? unitedParts(larg!, names) : [selectQueryOf(larg!, names)]), selectQueryOf(rarg!, names)];
}

function combinationOf(statement: SelectStmt, names: Names): SelectQuery {
  const { shared } = names;
  const { op, all = false, larg, rarg } = statement;
  if (op === "SETOP_UNION") {
    const united = unionOf(unitedParts(statement, names), all, shared);
    return all ? united : distinctRows(united, [], shared).query;
  }
  const [left, right] = [selectQueryOf(larg!, names), selectQueryOf(rarg!, names)];
  const name = op === "SETOP_INTERSECT" ? "INTERSECT" : "EXCEPT";
  if (all)
    throw unsupported(
      `${name} ALL`,
      shared.text.keywordBefore({ ...right.span, end: right.span.start }, new RegExp(`^${name}$`, "i")),
      "leave out ALL",
    );
  return distinctRows(sifted(left, right, name === "INTERSECT", shared), [], shared).query;
}

function constantsOf(statement: SelectStmt, outer: Names): SelectQuery {
  const [names, span] = [outer.inside(), outer.shared.text.spanOfSelect(statement)];
  const rows = statement.valuesLists!.map((row): SelectQuery => {
    const columns = itemsOf(row).map((node, at) => ({ name: `column${at + 1}`, value: scalarOf(node, names) }));
    return { source: { kind: "one", span }, columns, identity: [], span };
  });
  return unionOf(rows, true, outer.shared);
}

function targetsOf({ name, val, location }: ResTarget, names: Names): NamedColumn[] {
  const span = names.shared.text.at(location);
  const path = "ColumnRef" in val! ? val.ColumnRef.fields! : "FuncCall" in val! ? val.FuncCall.funcname! : [];
  const last = namesIn(path).at(-1);
  if (!path.some((part) => "A_Star" in part))
    return [{ name: name ?? last ?? "?column?", value: scalarOf(val!, names) }];
  const fields = names.fieldsOf(last);
  if (fields.length === 0 && last !== undefined) throw names.noTable(last, span);
  if (fields.length === 0) throw refusal("* stands for no column here", "add a FROM", span);
  return fields.map((field) => ({ name: field.name, value: { ...field.value, span } }));
}

function numbered(node: Node, targets: NamedColumn[], names: Names): Scalar | undefined {
  if (!("A_Const" in node) || !node.A_Const.ival) return undefined;
  const { ival = 0 } = node.A_Const.ival;
  if (targets[ival - 1]) return targets[ival - 1].value;
  throw refusal(
    `SELECT has no column number ${ival}`,
    "they count from 1",
    names.shared.text.at(node.A_Const.location),
  );
}

function plainName(node: Node): string | undefined {
  return "ColumnRef" in node && node.ColumnRef.fields!.length === 1 ? namesIn(node.ColumnRef.fields)[0] : undefined;
}

/** In ORDER BY, a name that stands alone is first one of the result's. */
function outputOrInput(node: Node, targets: NamedColumn[], names: Names): Scalar {
  const name = plainName(node);
  const [target] = name === undefined ? [] : called(targets, name, (own) => own.name);
  return target?.value ?? numbered(node, targets, names) ?? scalarOf(node, names);
}

function groupKeysOf(node: Node, targets: NamedColumn[], names: Names): Scalar[] {
  if ("RowExpr" in node) return (node.RowExpr.args ?? []).flatMap((part) => groupKeysOf(part, targets, names));
  return [numbered(node, targets, names) ?? scalarOf(node, names)];
}

/** The names from SELECT, for WHERE, which is read before it. None may use another. */
function earlyAliases(targets: ResTarget[], names: Names): Alias[] {
  return targets.flatMap(({ name, val }) => (name === undefined ? [] : { name, value: () => scalarOf(val!, names) }));
}

function determined(query: SelectQuery, grouping: Grouping | undefined): SelectQuery {
  return grouping ? { ...query, source: { kind: "determined", source: query.source, grouping } } : query;
}

function selectOf(statement: SelectStmt, outer: Names): SelectQuery {
  const { fromClause = [], whereClause, targetList = [], groupClause, havingClause, distinctClause } = statement;
  const { shared } = outer;
  const span = shared.text.spanOfSelect(statement);
  const from = fromOf(fromClause, span, outer);
  const names = outer.inside(from.fields);
  const targets = targetList.map((node) => (node as { ResTarget: ResTarget }).ResTarget);
  // An alias must not hide a column of an outer query, which is what the standard finds.
  names.aliases = earlyAliases(targets, outer.inside(from.fields)).filter(({ name }) => !outer.knows(name));
  let source: Rows = { kind: "filter", source: from.source, condition: conditionOf(whereClause, names) };

  names.aliases = [];
  const aggregations: Aggregation[] = (names.aggregations = []);
  const columns: NamedColumn[] = [];
  const plain: Scalar[] = [];
  for (const target of targets) {
    const before = names.uses.aggregates;
    const own = targetsOf(target, names);
    columns.push(...own);
    if (names.uses.aggregates === before && !own[0].value.isTotal) plain.push(...own.map(({ value }) => value));
    if (target.name !== undefined && !outer.knows(target.name))
      names.aliases.push({ name: target.name, value: () => own[0].value });
  }
  const aliases = columns.map(({ name, value }): Alias => ({ name, value: () => value }));
  const grouped = groupClause?.map((node) => ("ColumnRef" in node ? namesIn(node.ColumnRef.fields).at(-1) : undefined));
  names.aliases = aliases.map((alias) => ({
    ...alias,
    comesFirst: shared.meaning.havingPrefersAliases && !grouped?.includes(alias.name),
  }));
  const having = conditionOf(havingClause, names);
  names.aliases = aliases;
  // A plain DISTINCT is a list of one empty node.
  const partition =
    distinctClause?.filter((node) => Object.keys(node).length > 0).map((node) => outputOrInput(node, columns, names)) ??
    [];
  // Otherwise the order changes nothing, since the answers are a set.
  const isOrdered = isLimited(statement) || partition.length > 0;
  const sorted = isOrdered ? sortedBy(statement, (node) => outputOrInput(node, columns, names), names) : [];
  names.aggregations = undefined;
  const byAll = groupClause?.length === 1 && plainName(groupClause[0]) === ALL_COLUMNS;
  const keys = byAll
    ? plain.length > 0
      ? plain
      : undefined
    : groupClause?.flatMap((node) => groupKeysOf(node, columns, names));
  const aggregated = keys?.find((key) => aggregations.some(({ result }) => keyOf(result) === keyOf(key)));
  if (aggregated) throw refusal("GROUP BY names this aggregate", "group by the other columns", aggregated.span);

  let grouping: Grouping | undefined;
  const sortedValues = sorted.map(({ value }) => value);
  let { identity } = from;
  if (keys ?? havingClause ?? aggregations[0]) {
    const read = [...columns.map(({ value }) => value), having, ...partition, ...sortedValues];
    const bare = columnsOutside(read, keys ?? [], from.columns);
    grouping = groupingOf({ kind: "group", source, identity, keys, aggregations, bare, span }, shared);
    source = { kind: "filter", source: grouping, condition: having };
    identity = grouping.keys ?? [];
  }
  const isSingle = !keys && (grouping || fromClause.length === 0);
  const mayLose = grouping ? havingClause : whereClause;
  let query: SelectQuery = {
    source: { kind: "union", arms: [{ source, values: [], span }], columns: [] },
    columns,
    identity,
    rows: !isSingle ? undefined : mayLose ? "at most one" : "one",
    span,
  };
  if (partition.length > 0) query = firstOfEach(query, partition, sorted, shared.text.startOf(distinctClause), shared);
  else if (distinctClause) ({ query, grouping } = distinctRows(determined(query, grouping), sortedValues, shared));
  // A group that the limit leaves out may have any values.
  if (isLimited(statement)) query = limited(query, sorted, statement, names);
  return determined(query, grouping);
}
