/** Whole queries: WITH, SELECT, VALUES and their combinations. */
import type { CommonTableExpr, Node, ResTarget, SelectStmt } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { keyOf, type Aggregation, type NamedQuery, type SelectQuery, type Rows, type Scalar } from "../algebra.js";
import { itemsOf, namesIn, unsupported, type SqlText } from "../parse.js";
import { conditionOf } from "./conditions.js";
import { fromOf } from "./from.js";
import type { NamedColumn, Names } from "./names.js";
import { scalarOf } from "./scalars.js";
import { sifted, unionOf, valuesOf } from "./set-operations.js";
import { define } from "./with.js";

/** ORDER BY alone changes nothing, since the answers are a set. */
export function refuseUnsupportedClauses(statement: SelectStmt, text: SqlText): void {
  const { limitCount, limitOffset, distinctClause = [], intoClause, lockingClause, groupClause = [] } = statement;
  const place = (node: unknown, keyword: RegExp): Span => text.keywordBefore(text.startOf(node), keyword);
  const hint = "the answers are a set, with no order; for the first or the last row, compare with MIN or MAX";
  if (limitCount && !("A_Const" in limitCount && limitCount.A_Const.isnull))
    throw unsupported("LIMIT or FETCH", place(limitCount, /^(?:limit|fetch)$/i), hint);
  if (limitOffset) throw unsupported("OFFSET", place(limitOffset, /^offset$/i), hint);
  // A plain DISTINCT is a list of one empty node.
  if (Object.keys(distinctClause[0] ?? {}).length > 0)
    throw unsupported("DISTINCT ON", place(distinctClause, /^distinct$/i), hint);
  if (intoClause) throw unsupported("SELECT INTO", place(intoClause, /^into$/i), "whydl never writes to a database");
  if (lockingClause) throw unsupported("FOR UPDATE or FOR SHARE", place(lockingClause, /^for$/i), "leave it out");
  const sets = groupClause.find((node) => "GroupingSet" in node);
  if (sets)
    throw unsupported("ROLLUP, CUBE or GROUPING SETS", text.startOf(sets), "write a UNION ALL of plain groupings");
}

export function selectQueryOf(statement: SelectStmt, outer: Names): SelectQuery {
  refuseUnsupportedClauses(statement, outer.shared.text);
  const { withClause, op, valuesLists } = statement;
  const names = withClause ? outer.inside() : outer;
  const defined = (withClause?.ctes ?? []).map((node): NamedQuery =>
    define((node as { CommonTableExpr: CommonTableExpr }).CommonTableExpr, Boolean(withClause!.recursive), names),
  );
  const query = (op !== "SETOP_NONE" ? combinationOf : valuesLists ? constantsOf : selectOf)(statement, names);
  return {
    ...query,
    source: defined.reduceRight((source, own): Rows => ({ kind: "with", query: own, source }), query.source),
  };
}

/** The parts of a chain of UNIONs of one kind, which the parser nests to the left. */
function unitedParts({ larg, rarg, all }: SelectStmt, names: Names): SelectQuery[] {
  const goesOn = larg!.op === "SETOP_UNION" && larg!.all === all && !larg!.withClause;
  if (goesOn) refuseUnsupportedClauses(larg!, names.shared.text);
  return [...(goesOn ? unitedParts(larg!, names) : [selectQueryOf(larg!, names)]), selectQueryOf(rarg!, names)];
}

function combinationOf(statement: SelectStmt, names: Names): SelectQuery {
  const { shared } = names;
  const { op, all = false, larg, rarg } = statement;
  if (op === "SETOP_UNION") return unionOf(unitedParts(statement, names), all, shared);
  const [left, right] = [selectQueryOf(larg!, names), selectQueryOf(rarg!, names)];
  const name = op === "SETOP_INTERSECT" ? "INTERSECT" : "EXCEPT";
  if (all)
    throw unsupported(
      `${name} ALL`,
      shared.text.keywordBefore({ ...right.span, end: right.span.start }, new RegExp(`^${name}$`, "i")),
      "leave out ALL",
    );
  return sifted(left, right, name === "INTERSECT", shared);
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

function groupKeysOf(node: Node, targets: NamedColumn[], names: Names): Scalar[] {
  if ("RowExpr" in node) return (node.RowExpr.args ?? []).flatMap((part) => groupKeysOf(part, targets, names));
  if (!("A_Const" in node) || !node.A_Const.ival) return [scalarOf(node, names)];
  const { ival = 0 } = node.A_Const.ival;
  if (targets[ival - 1]) return [targets[ival - 1].value];
  throw refusal(
    `SELECT has no column number ${ival}`,
    "they count from 1",
    names.shared.text.at(node.A_Const.location),
  );
}

function selectOf(statement: SelectStmt, outer: Names): SelectQuery {
  const { fromClause = [], whereClause, targetList = [], groupClause, havingClause, distinctClause } = statement;
  const span = outer.shared.text.spanOfSelect(statement);
  const from = fromOf(fromClause, span, outer);
  const names = outer.inside(from.fields);
  let source: Rows = { kind: "filter", source: from.source, condition: conditionOf(whereClause, names) };

  const aggregations: Aggregation[] = (names.aggregations = []);
  const columns = targetList.flatMap((node) => targetsOf((node as { ResTarget: ResTarget }).ResTarget, names));
  names.aliases = columns;
  const having = conditionOf(havingClause, names);
  names.aggregations = undefined;
  const keys = groupClause?.flatMap((node) => groupKeysOf(node, columns, names));
  const aggregated = keys?.find((key) => aggregations.some(({ result }) => keyOf(result) === keyOf(key)));
  if (aggregated) throw refusal("GROUP BY names this aggregate", "group by the other columns", aggregated.span);

  const isGrouped = Boolean(keys ?? havingClause) || aggregations.length > 0;
  if (isGrouped) {
    source = { kind: "group", source, identity: from.identity, keys, aggregations, span };
    source = { kind: "filter", source, condition: having };
  }
  const isSingle = !keys && (isGrouped || fromClause.length === 0);
  const mayLose = isGrouped ? havingClause : whereClause;
  const query: SelectQuery = {
    source: { kind: "union", arms: [{ source, values: [], span }], columns: [] },
    columns,
    identity: isGrouped ? (keys ?? []) : from.identity,
    rows: !isSingle ? undefined : mayLose ? "at most one" : "one",
    span,
  };
  return distinctClause ? { ...query, identity: valuesOf(query) } : query;
}
