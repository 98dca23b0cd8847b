/**
 * LIMIT, OFFSET and DISTINCT ON. A row's place is a count of the rows strictly before it, which the evaluator gets by sorting.
 *   SELECT a FROM t ORDER BY b LIMIT 3   becomes   answer(A) :- t(A, B), #count{Row : t(_, B2, Row), B2 < B} < 3.
 * That needs each row's values, and under changes a total has too many. So where totals are ordered, a second lowering
 * compares them in pairs, each comparison being one linear test. It is quadratic, and is used only to search for changes.
 */
import { quoteOf, type Span } from "../../../base/diagnostics/source.js";
import { headOf, type Aggregate, type Comparison, type Term } from "../../../model/rules.js";
import { keyOf, type Window } from "../algebra.js";
import { emptyBranch, extended, wholeBody, withValues, type Branch } from "./branch.js";
import { where } from "./conditions.js";
import { lastDigitsDecide } from "./float-sums.js";
import type { DataCheck, SqlLowering } from "./lowering.js";
import { branchesOf } from "./rows.js";
import { computed, computedAsTerms, rowsOf, termsFor, valueIn } from "./values.js";
import { aggregateOver, type View } from "./views.js";

type Ranking = Pick<Window, "ordering" | "partition" | "identity" | "shown" | "span">;

interface Placed {
  branch: Branch;
  place: Term;
}

const PLACE = "the number of rows before it";

function countIn(view: View, keys: Term[], span: Span, { views }: SqlLowering): Aggregate {
  return aggregateOver(view, keys, { name: "count", result: views.number(PLACE), span });
}

function placedBy(branch: Branch, count: Aggregate): Placed {
  return { branch: extended(branch, { aggregates: [count], nonNull: [count.result] }), place: count.result };
}

/** `elements` holds the partition, a 1, the values to sort by, and the identity. */
function bySorting(rows: Branch[], ranking: Ranking, sql: SqlLowering): { placed: Placed[]; elements: View } {
  const { ordering, partition, identity, span } = ranking;
  const { views } = sql;
  const scalars = [...partition, ...ordering.values, ...identity];
  const own = rowsOf(computedAsTerms(rows, scalars, sql), scalars, sql);
  const marked = own.map(({ branch, values }) => ({
    branch,
    values: values.toSpliced(partition.length, 0, views.values.of("1")),
  }));
  const elements = views.viewOf("ordered", marked, scalars.length + 1, "row to sort");
  const placed = own.map(({ branch }) => {
    const [keys, terms] = [partition, ordering.values].map((some) => termsFor(branch, some, sql));
    return placedBy(branch, { ...countIn(elements, keys, span, sql), before: { terms, order: ordering.order } });
  });
  return { placed, elements };
}

/** What an answer shows of a row is among the keys, so that asking for one answer leaves only its own pairs. */
function byPairs(
  lower: () => Branch[],
  { ordering, partition, identity, shown, span }: Ranking,
  sql: SqlLowering,
): Placed[] {
  const { views } = sql;
  const { own, other, before } = ordering.pair!;
  const keys = [...partition, ...identity, ...shown];
  const [rows, rivals] = [keys, [...partition, ...identity]].map((scalars) =>
    computed(computedAsTerms(lower(), scalars, sql), ordering.values, sql),
  );
  const pairs = rows.flatMap((row) =>
    rivals.flatMap((rival) => {
      const [left, right] = [termsFor(row, partition, sql), termsFor(rival, partition, sql)];
      const comparisons = left.map((term, at): Comparison => ({ operator: "=", left: term, right: right[at] }));
      const both = withValues(
        extended(extended(row, rival.body), { comparisons }),
        ordering.values.flatMap((value, at) => [
          [keyOf(own[at]), valueIn(row, value, sql)] as const,
          [keyOf(other[at]), valueIn(rival, value, sql)] as const,
        ]),
      );
      const values = [...termsFor(row, keys, sql), views.values.of("1"), ...termsFor(rival, identity, sql)];
      return where([both], before, { is: true }, sql).map((branch) => ({ branch, values }));
    }),
  );
  const elements = views.viewOf("before", pairs, keys.length + 1 + identity.length, "row before it");
  return rows.map((row) => placedBy(row, countIn(elements, termsFor(row, keys, sql), span, sql)));
}

/** `lower` gives the rows, with new variables each time. */
export function withPlaces(
  lower: () => Branch[],
  ranking: Ranking,
  sql: SqlLowering,
): { placed: Placed[]; elements?: View } {
  sql.ordersTotals ||= ranking.ordering.pair !== undefined;
  return ranking.ordering.pair && sql.isPairwise
    ? { placed: byPairs(lower, ranking, sql) }
    : bySorting(lower(), ranking, sql);
}

/** It has a match where rows that tie lie on both sides of the cut. Without ORDER BY, all rows tie. */
function tieCheck(
  { ordering, partition, span }: Window,
  cut: Term,
  elements: View,
  outer: Branch | undefined,
  sql: SqlLowering,
): DataCheck {
  const [keys, terms] = [partition, ordering.values].map((scalars) => scalars.map(() => sql.views.variable("")));
  const [first, last] = [false, true].map((withTies) => ({
    ...countIn(elements, keys, span, sql),
    before: { terms, order: ordering.order, withTies },
  }));
  const args = first.elements.args.toSpliced(first.keys + 1, terms.length, ...terms);
  const body = wholeBody(
    extended(emptyBranch(span, outer), {
      atoms: [{ predicate: elements.predicate, args }],
      aggregates: [first, last],
      comparisons: [
        { operator: "<", left: first.result, right: cut },
        { operator: ">", left: last.result, right: cut },
      ],
    }),
  );
  const finding: DataCheck["finding"] = ([from, to, ...values]) =>
    terms.length === 0
      ? {
          kind: "error",
          message: `${quoteOf(span)} without ORDER BY leaves open which of ${to} rows it keeps`,
          hint: "add ORDER BY, or leave it out",
        }
      : {
          kind: "tie",
          message: `${quoteOf(span)} falls among ${+to - +from} rows that tie at ${values.join(", ")}, and they share one place`,
          hint: "a database would choose among them; to settle it, add a column to ORDER BY",
        };
  return { ...body, head: headOf("tie", [first.result, last.result, ...terms]), finding };
}

/** Later columns of ORDER BY settle a tie between floating-point sums here, but the database may see no tie. */
function floatTieChecks(
  window: Window,
  cut: Term,
  elements: View,
  outer: Branch | undefined,
  sql: SqlLowering,
): DataCheck[] {
  const { ordering, withTies, span } = window;
  const count = ordering.values.findIndex(({ isFloatSum }) => isFloatSum) + 1;
  if (count === 0 || (count === ordering.values.length && !withTies)) return [];
  const upToSum = { values: ordering.values.slice(0, count), order: ordering.order.slice(0, count) };
  const check = tieCheck({ ...window, ordering: upToSum }, cut, sql.views.copyOf(elements, span), outer, sql);
  const finding: DataCheck["finding"] = ([from, to, ...values]) =>
    lastDigitsDecide(`${quoteOf(span)} falls among ${+to - +from} rows whose exact total is ${values.at(-1)}`);
  return [{ ...check, finding }];
}

export function windowOf(window: Window, outer: Branch | undefined, sql: SqlLowering): Branch[] {
  const { from, to, withTies, span } = window;
  const [start, end] = [from > 0n ? from : undefined, to].map((cut) =>
    cut === undefined ? cut : sql.views.values.of(String(cut)),
  );
  const { placed, elements } = withPlaces(() => branchesOf(window.source, outer, sql), window, sql);
  for (const cut of elements && from !== to ? [start, withTies ? undefined : end] : [])
    if (cut !== undefined) sql.checks.push(tieCheck(window, cut, elements!, outer, sql));
  for (const cut of elements && from !== to ? [start, end] : [])
    if (cut !== undefined) sql.checks.push(...floatTieChecks(window, cut, elements!, outer, sql));
  const written = { span, isNegated: false };
  return placed.map(({ branch, place: left }) => {
    const comparisons: Comparison[] = [];
    if (start !== undefined) comparisons.push({ operator: ">=", left, right: start, written });
    if (end !== undefined) comparisons.push({ operator: "<", left, right: end, written });
    return extended(branch, { comparisons });
  });
}
