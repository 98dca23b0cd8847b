/**
 * GROUP BY. An aggregate ranges over a view that holds each value with its row's identity, so equal rows each count.
 *   SELECT k, SUM(v) FROM t GROUP BY k   becomes, where v has a value in the group,
 *   answer(K, S) :- groups(K), S = #sum{V, Row : sum(K, V, Row)}.
 */
import type { AggregateName } from "../../../../grammar/syntax.js";
import { NULL } from "../../../model/values.js";
import { ANY, type Aggregate, type Atom, type Expression, type Term } from "../../../model/rules.js";
import { ALWAYS, keyOf, type Aggregation, type Rows, type Scalar } from "../algebra.js";
import { emptyBranch, extended, isNeverNull, whereNotNull, withValues, type Branch } from "./branch.js";
import { where } from "./conditions.js";
import type { SqlLowering } from "./lowering.js";
import { branchesOf } from "./rows.js";
import { computedAsTerms, giving, rowsOf, valueIn } from "./values.js";
import { atomOf, type View } from "./views.js";

type Group = Extract<Rows, { kind: "group" }>;

export function groupsOf(group: Group, outer: Branch | undefined, sql: SqlLowering): Branch[] {
  const { views } = sql;
  const keys = (group.keys ?? []).filter(({ kind }) => kind !== "literal");
  const members = computedAsTerms(branchesOf(group.source, outer, sql), keys, sql);
  let start = emptyBranch(group.span, outer);
  if (group.keys) {
    const args = keys.map((key) => views.variable(key.kind === "column" ? key.name : "key"));
    const atoms = [atomOf(views.viewOf("groups", rowsOf(members, keys, sql), keys.length), args)];
    start = withValues(
      extended(start, { atoms }),
      keys.map((key, at) => [keyOf(key), args[at]]),
    );
  }
  return group.aggregations.reduce(
    (groups, aggregation) => views.few(groups.flatMap(aggregator(aggregation, members, keys, group, sql))),
    [start],
  );
}

/** Returns the step that gives a branch of groups the aggregate's value. Over no value, all but COUNT are null. */
function aggregator(
  aggregation: Aggregation,
  members: Branch[],
  keys: Scalar[],
  group: Group,
  sql: SqlLowering,
): (branch: Branch) => Branch[] {
  const { views } = sql;
  const { name, argument, isDistinct, filter, result } = aggregation;
  const chosen = computedAsTerms(where(members, filter, { is: true }, sql), [argument], sql);
  const termOf = (branch: Branch, scalar: Scalar): Term => valueIn(branch, scalar, sql) as Term;
  const mayBeEmpty =
    !group.keys || filter !== ALWAYS || chosen.some((branch) => !isNeverNull(branch, termOf(branch, argument)));
  const columns = [...keys, argument, ...(isDistinct ? [] : group.identity)];
  const valued = chosen.flatMap((branch) => whereNotNull(branch, [termOf(branch, argument)]));
  const elements = views.viewOf(name, rowsOf(valued, columns, sql), columns.length);
  const needsCount = name === "avg" || (name === "sum" && mayBeEmpty);
  const counted = needsCount ? views.copyOf(elements, group.span) : undefined;

  return (branch) => {
    const atom = (view: View): Atom =>
      atomOf(
        view,
        columns.map((key, at) => (at < keys.length ? termOf(branch, key) : ANY)),
      );
    const over = (view: View, own: AggregateName): Aggregate => ({
      name: own,
      elements: atom(view),
      keys: view.keys.length + keys.length,
      result: own === "min" || own === "max" ? views.variable(own) : views.number(own),
      span: result.span,
    });
    const main = over(elements, name === "avg" ? "sum" : name);
    let filled = extended(branch, { aggregates: [main], nonNull: [main.result] });
    let value: Expression = main.result;
    if (counted) {
      const count = over(counted, "count");
      const comparisons = [{ operator: ">" as const, left: count.result, right: views.values.of("0") }];
      filled = extended(filled, { aggregates: [count], comparisons, nonNull: [count.result] });
      views.positive.add(count.result);
      if (name === "avg") value = { operation: "/", left: main.result, right: count.result };
      else views.countOf.set(main.result, count.result);
    }
    const empty = name !== "count" && mayBeEmpty ? [extended(branch, { negated: [atom(elements)] })] : [];
    return [giving(result, filled, value), ...empty.map((own) => giving(result, own, NULL))];
  };
}
