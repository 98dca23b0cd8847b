/**
 * GROUP BY. An aggregate ranges over a view that holds each value with its row's identity, so equal rows each count.
 *   SELECT k, SUM(v) FROM t GROUP BY k   becomes, where v has a value in the group,
 *   answer(K, S) :- groups(K), S = #sum{V, Row : sum(K, V, Row)}.
 */
import type { AggregateName } from "../../../../grammar/syntax.js";
import { NULL } from "../../../model/values.js";
import {
  ANY,
  headOf,
  united,
  type Aggregate,
  type Atom,
  type Comparison,
  type Expression,
  type Term,
} from "../../../model/rules.js";
import { averagePart, VALUE_FOR } from "../../../model/sql-wording.js";
import { NO_CONDITION, type Aggregation, type Grouping, type Scalar } from "../algebra.js";
import { emptyBranch, extended, isNeverNull, whereNotNull, wholeBody, type Branch } from "./branch.js";
import { where } from "./conditions.js";
import type { DataCheck, SqlLowering } from "./lowering.js";
import { withPlaces } from "./places.js";
import { branchesOf } from "./rows.js";
import { assigned, computedAsTerms, giving, rowsOf, scalarName, termsFor, valueIn, viewOver } from "./values.js";
import { aggregateOver, atomOf, type View } from "./views.js";

function keysIn({ keys = [] }: Grouping): Scalar[] {
  return keys.filter(({ kind }) => kind !== "literal");
}

/** Unfolded, a rule would test a group's aggregates once for each of its rows. */
function staysView({ aggregations }: Grouping, { isPairwise }: SqlLowering): boolean {
  return isPairwise || aggregations.length > 0;
}

export function groupsOf(group: Grouping, outer: Branch | undefined, sql: SqlLowering): Branch[] {
  const { views } = sql;
  const keys = keysIn(group);
  const lower = (): Branch[] => computedAsTerms(branchesOf(group.source, outer, sql), keys, sql);
  const members = lower();
  let start = emptyBranch(group.span, outer);
  if (group.keys) {
    const args = keys.map((key) => views.variable(scalarName(key)));
    const atoms = [atomOf(viewOver(members, keys, "groups", "group", sql), args)];
    atoms[0].predicate.staysView = staysView(group, sql);
    start = assigned(extended(start, { atoms }), keys, args);
  }
  const groups = group.aggregations.reduce(
    (before, aggregation) => {
      const { ordering } = aggregation;
      sql.ordersTotals ||= ordering?.pair !== undefined;
      // Only a collation adds a second value to the order.
      const step =
        ordering && (sql.isPairwise || ordering.values.length > 1)
          ? firstInOrder(aggregation, lower, group, sql)
          : aggregator(aggregation, members, group, sql);
      return views.few(before.flatMap(step));
    },
    [start],
  );
  return group.bare.length > 0 ? withBareColumns(groups, members, group, start.body.atoms[0], sql) : groups;
}

/** A row's keys, and its value for the extreme if the bare columns follow one, say whether it speaks for a group. */
function withBareColumns(
  groups: Branch[],
  members: Branch[],
  group: Grouping,
  implied: Atom | undefined,
  sql: SqlLowering,
): Branch[] {
  const { views } = sql;
  const { bare, extreme } = group;
  const columns = [...keysIn(group), ...(extreme ? [extreme.argument] : []), ...bare];
  const view = viewOver(members, columns, "members", "group", sql);
  view.predicate.staysView = staysView(group, sql);
  sql.members.set(group, view);
  const args = bare.map((column) => views.variable(scalarName(column)));
  return groups.flatMap((given) => {
    const [branch] = computedAsTerms([given], extreme ? [extreme.result] : [], sql);
    // The atom of the groups says no more than this one.
    const atoms = [...branch.body.atoms.filter((atom) => atom !== implied), membersAtom(branch, group, args, sql)];
    const filled = assigned({ ...branch, body: { ...branch.body, atoms } }, bare, args);
    return group.keys ? filled : [filled, assigned(extended(branch, { negated: [atomOf(view)] }), bare)];
  });
}

function membersAtom(branch: Branch, group: Grouping, bare: Term[], sql: SqlLowering): Atom {
  const known = [...keysIn(group), ...(group.extreme ? [group.extreme.result] : [])];
  return atomOf(sql.members.get(group)!, [...termsFor(branch, known, sql), ...bare]);
}

/** Gives the branches back. Their groups must have one value for each bare column, on the data as given. */
export function checkDetermined(branches: Branch[], group: Grouping, sql: SqlLowering): Branch[] {
  const { bare, extreme, isDistinct } = group;
  bare.forEach((column, at) => {
    const name = scalarName(column);
    const finding: DataCheck["finding"] = (shown) => {
      const values = `such as ${shown.join(" and ")}`;
      if (extreme)
        return {
          kind: "tie",
          message: `rows that tie for ${scalarName(extreme.result)} differ in ${name}, ${values}, and all are kept`,
          hint: "a database would choose among them",
        };
      return isDistinct
        ? {
            kind: "error",
            message: `ORDER BY reads ${name}, of which a DISTINCT row has several values, ${values}`,
            hint: "use GROUP BY, and order by its MIN or MAX",
          }
        : {
            kind: "error",
            message: `${name} is neither in GROUP BY nor inside an aggregate, and a group has several values of it, ${values}`,
            hint: "add it to GROUP BY, or take its MIN or MAX",
          };
    };
    for (const branch of branches) {
      const [left, right] = [valueIn(branch, column, sql) as Term, sql.views.variable("")];
      const others = bare.map((_, own) => (own === at ? right : ANY));
      const atoms = [membersAtom(branch, group, others, sql)];
      const body = united(wholeBody(branch), { atoms, comparisons: [{ operator: "!=", left, right }] });
      sql.checks.push({ ...body, head: headOf("values", [left, right]), span: column.span, finding });
    }
  });
  return branches;
}

/** Like `aggregator`, for a MIN or MAX that is the value of a row with none before it. */
function firstInOrder(
  { argument, filter, ordering, result }: Aggregation,
  lower: () => Branch[],
  group: Grouping,
  sql: SqlLowering,
): (branch: Branch) => Branch[] {
  const { views } = sql;
  const partition = keysIn(group);
  const valued = (): Branch[] =>
    where(where(lower(), filter, { is: true }, sql), { kind: "null", operand: argument }, { is: false }, sql);
  const ranking = { ordering: ordering!, partition, identity: group.identity, shown: [], span: result.span };
  const { placed } = withPlaces(valued, ranking, sql);
  const any = viewOver(placed.length > 0 ? valued() : [], partition, "groups", "group", sql);
  return (branch) => {
    const keys = termsFor(branch, partition, sql);
    const firsts = placed.flatMap(({ branch: own, place }) =>
      rowsOf([own], [argument, ...partition], sql).map(({ branch: row, values: [value, ...terms] }) => {
        const comparisons = keys.map((left, at): Comparison => ({ operator: "=", left, right: terms[at] as Term }));
        comparisons.push({ operator: "<", left: place, right: views.values.of("1") });
        return giving(result, extended(extended(branch, row.body), { comparisons }), value);
      }),
    );
    return [...firsts, giving(result, extended(branch, { negated: [atomOf(any, keys)] }), NULL)];
  };
}

/** Whether every row has a value, so that no group's sum is null. */
function isRequired(term: Term, branch: Branch, { views }: SqlLowering): boolean {
  const isNumber = (part: Expression): boolean => {
    if (typeof part !== "object") return views.hasValue(part) || views.required.has(part);
    const { operation, left, right } = part;
    if (operation === "value" || operation === "onlyNumber") return isNumber(left);
    return /^[-+*]$/.test(operation) && isNumber(left) && isNumber(right);
  };
  return isNeverNull(branch, term) || isNumber(branch.body.formulas.find(({ left }) => left === term)?.right ?? term);
}

/** Returns the step that gives a branch of groups the aggregate's value. Over no value, all but COUNT are null. */
function aggregator(
  { name, argument, isDistinct, filter, result }: Aggregation,
  members: Branch[],
  group: Grouping,
  sql: SqlLowering,
): (branch: Branch) => Branch[] {
  const { views } = sql;
  const keys = keysIn(group);
  const chosen = computedAsTerms(where(members, filter, { is: true }, sql), [argument], sql);
  const termOf = (branch: Branch): Term => valueIn(branch, argument, sql) as Term;
  const mayBeEmpty =
    !group.keys || filter !== NO_CONDITION || chosen.some((branch) => !isRequired(termOf(branch), branch, sql));
  const columns = [...keys, argument, ...(isDistinct ? [] : group.identity)];
  const valued = chosen.flatMap((branch) => whereNotNull(branch, [termOf(branch)]));
  const shown = scalarName(result);
  const elements = viewOver(valued, columns, name, `${VALUE_FOR} ${shown}`, sql);
  const needsCount = name === "avg" || (name === "sum" && mayBeEmpty);
  const counted = needsCount ? views.copyOf(elements, group.span) : undefined;
  const variableFor = (own: AggregateName): string => {
    if (own === "min" || own === "max") return views.variable(shown);
    return views.number(own === name ? shown : name === "avg" ? averagePart(own, shown) : "");
  };
  return (branch) => {
    const terms = termsFor(branch, keys, sql);
    const over = (view: View, own: AggregateName): Aggregate =>
      aggregateOver(view, terms, { name: own, result: variableFor(own), span: result.written ?? result.span });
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
    const empty = name !== "count" && mayBeEmpty ? [extended(branch, { negated: [atomOf(elements, terms)] })] : [];
    return [giving(result, filled, value), ...empty.map((own) => giving(result, own, NULL))];
  };
}
