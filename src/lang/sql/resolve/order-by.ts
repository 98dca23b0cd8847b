/** ORDER BY, where it decides which rows are kept: with LIMIT, OFFSET or DISTINCT ON. */
import type { Node, SelectStmt, SortBy } from "libpg-query";
import type { Span } from "../../../base/diagnostics/source.js";
import type { SortKey } from "../../../model/sorting.js";
import { NULL } from "../../../model/values.js";
import {
  and,
  negation,
  or,
  type Condition,
  type Ordering,
  type Scalar,
  type SelectQuery,
  type Window,
} from "../algebra.js";
import { unsupported } from "../parse.js";
import { folded } from "./collations.js";
import { call, constantValue, INTEGER, integer } from "./expressions.js";
import { lengthOf } from "./moments.js";
import type { Names, Resolution } from "./names.js";
import { scalarOf } from "./scalars.js";
import { valuesOf } from "./set-operations.js";

type SortedValue = Omit<SortKey, "locale"> & { value: Scalar };

export function isLimited({ limitCount, limitOffset }: SelectStmt): boolean {
  return [limitCount, limitOffset].some((node) => node && !("A_Const" in node && node.A_Const.isnull));
}

export function sortedBy(
  { sortClause = [] }: SelectStmt,
  valueOf: (node: Node) => Scalar,
  { shared }: Names,
): SortedValue[] {
  return sortClause.map((item) => {
    const { node, sortby_dir, sortby_nulls } = (item as { SortBy: SortBy }).SortBy;
    if (sortby_dir === "SORTBY_USING")
      throw unsupported("ORDER BY with USING", shared.text.startOf(node), "write ASC or DESC");
    const isDescending = sortby_dir === "SORTBY_DESC";
    const usual = { smallest: !isDescending, largest: isDescending, last: false }[shared.meaning.nulls];
    const nullsFirst = sortby_nulls === "SORTBY_NULLS_DEFAULT" ? usual : sortby_nulls === "SORTBY_NULLS_FIRST";
    return { value: valueOf(node!), isDescending, nullsFirst };
  });
}

export function orderingOf(sorted: SortedValue[], shared: Resolution): Ordering {
  const { typing } = shared;
  const values = sorted.map(({ value }) => (value.months ? lengthOf(value) : folded(value, typing.collationOf(value))));
  const order = sorted.map(({ value, isDescending, nullsFirst }) => ({
    isDescending,
    nullsFirst,
    locale: typing.localeOf(value),
  }));
  if (!values.some(({ isTotal }) => isTotal)) return { values, order };

  const [own, other] = [0, 1].map(() =>
    sorted.map(({ value }) => {
      const collation = typing.collationOf(value);
      const unfolded = collation && { ...collation, folds: [], caveat: undefined };
      return shared.newColumn("", { type: value.type, whole: value.whole, collation: unfolded }, value.span);
    }),
  );
  const isNull = (operand: Scalar): Condition => ({ kind: "null", operand });
  const before = order.reduceRight<Condition | undefined>((later, { isDescending, nullsFirst }, at) => {
    const [a, b] = [other[at], own[at]];
    const [operator, mixed] = [isDescending ? ">" : "<", call("totalOrder", INTEGER, a, b)] as const;
    return or([
      a.type === "any" ? typing.compared(operator, mixed, integer(0, a)) : typing.compared(operator, a, b),
      nullsFirst ? and([isNull(a), negation(isNull(b))]) : and([negation(isNull(a)), isNull(b)]),
      ...(later ? [and([{ kind: "same", left: a, right: b }, later])] : []),
    ]);
  }, undefined)!;
  return { values, order, pair: { own, other, before } };
}

function windowed(
  query: SelectQuery,
  sorted: SortedValue[],
  own: Pick<Window, "partition" | "from" | "to" | "withTies" | "span">,
  shared: Resolution,
): SelectQuery {
  const { source, identity } = query;
  const shown = valuesOf(query).filter(({ kind, isTotal }) => kind === "column" && !isTotal);
  return {
    ...query,
    source: { kind: "window", source, identity, shown, ordering: orderingOf(sorted, shared), ...own },
  };
}

/** Undefined for no limit, which SQLite writes as a negative one. */
function countOf(node: Node | undefined, names: Names): bigint | undefined {
  if (!node) return undefined;
  const { values } = names.shared.typing;
  const scalar = names.shared.typing.asNumber(scalarOf(node, names));
  const value = constantValue(scalar, values);
  if (value === NULL) return undefined;
  const number = value === undefined ? undefined : values.rational(value);
  if (!number || number[1] !== 1n) throw unsupported("a LIMIT or OFFSET that is no constant whole number", scalar.span);
  return number[0] < 0n ? undefined : number[0];
}

export function limited(query: SelectQuery, sorted: SortedValue[], statement: SelectStmt, names: Names): SelectQuery {
  const { shared } = names;
  const { limitCount, limitOffset, limitOption } = statement;
  const [count, from = 0n] = [countOf(limitCount, names), countOf(limitOffset, names)];
  if (count === undefined && from === 0n) return query;
  const { text } = shared;
  const numbers = text.extentOf([limitCount, limitOffset]);
  const keyword = /^(?:limit|offset|fetch)$/i;
  // FETCH FIRST ROW ONLY has no number.
  const span =
    numbers === text.span
      ? text.keywordAfter(query.span, /^fetch$/i)
      : { ...numbers, start: text.keywordBefore({ ...numbers, end: numbers.start }, keyword).start };
  const to = count === undefined ? undefined : from + count;
  const withTies = limitOption === "LIMIT_OPTION_WITH_TIES";
  const rows = query.rows ? "at most one" : count === 1n && !withTies ? "the first" : undefined;
  return { ...windowed(query, sorted, { partition: [], from, to, withTies, span }, shared), rows };
}

/** DISTINCT ON. */
export function firstOfEach(
  query: SelectQuery,
  keys: Scalar[],
  sorted: SortedValue[],
  at: Span,
  shared: Resolution,
): SelectQuery {
  const partition = keys.map((key) => folded(key, shared.typing.collationOf(key)));
  const span = { ...shared.text.keywordBefore(at, /^distinct$/i), end: shared.text.keywordBefore(at, /^on$/i).end };
  return windowed(query, sorted, { partition, from: 0n, to: 1n, span }, shared);
}
