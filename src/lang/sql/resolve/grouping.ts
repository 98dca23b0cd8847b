/** GROUP BY and DISTINCT: which values are one, and which columns a group must determine. */
import {
  keyOf,
  NO_CONDITION,
  nodesIn,
  type ColumnReference,
  type Grouping,
  type Scalar,
  type SelectQuery,
} from "../algebra.js";
import { folded, merges } from "./collations.js";
import type { Resolution } from "./names.js";
import { valuesOf } from "./set-operations.js";

/** Those of the `own` columns that the `expressions` read other than through a key. A subquery may read them too. */
export function columnsOutside(expressions: object[], keys: Scalar[], own: ColumnReference[]): Scalar[] {
  const [covered, wanted] = [keys, own].map((scalars) => new Set(scalars.map(keyOf)));
  const found = new Map<string, Scalar>();
  const pending = new Set(expressions);
  for (const node of pending) {
    const { kind } = node as { kind?: string };
    const isScalar = kind === "column" || kind === "operation" || kind === "case" || kind === "subquery";
    if (kind === "table" || (isScalar && covered.has(keyOf(node)))) continue;
    if (kind !== "column") nodesIn(node).forEach((part) => pending.add(part));
    else if (wanted.has(keyOf(node)) && !found.has(keyOf(node))) found.set(keyOf(node), node as Scalar);
  }
  return [...found.values()];
}

/** Where a collation takes different texts as one key, the group shows the least of them. */
export function groupingOf(plain: Grouping, { typing, meaning }: Resolution): Grouping {
  const { aggregations } = plain;
  const [extreme, other] = aggregations.filter(({ name }) => name === "min" || name === "max");
  const keys = plain.keys?.map((key) => {
    const collation = typing.collationOf(key);
    if (key.type === "number" || !merges(collation)) return key;
    typing.mayDiffer(
      key.span,
      `where the collation takes several texts as one, the least is shown, and ${meaning.name} may show another`,
    );
    aggregations.push({ name: "min", argument: key, isDistinct: true, filter: NO_CONDITION, result: key });
    return folded(key, collation);
  });
  return { ...plain, keys, extreme: meaning.followsExtremes && !other ? extreme : undefined };
}

/** Rules derive sets, so it takes a grouping only for a collation, or for `sorted` values that are not among the columns. */
export function distinctRows(
  query: SelectQuery,
  sorted: Scalar[],
  shared: Resolution,
): { query: SelectQuery; grouping?: Grouping } {
  const { source, identity, span } = query;
  const keys = valuesOf(query);
  const shown = new Set(keys.map(keyOf));
  const rests = (value: Scalar): boolean =>
    shown.has(keyOf(value)) ||
    value.kind === "literal" ||
    (value.kind === "operation" && rests(value.left) && rests(value.right));
  const bare = sorted.filter((value) => !rests(value));
  if (bare.length === 0 && !keys.some((key) => merges(shared.typing.collationOf(key))))
    return { query: { ...query, identity: keys } };
  const grouping = groupingOf(
    { kind: "group", source, identity, keys, aggregations: [], bare, isDistinct: true, span },
    shared,
  );
  return { query: { ...query, source: grouping, identity: grouping.keys! }, grouping };
}
