/** UNION, INTERSECT and EXCEPT. In all three, null equals null. */
import { refusal } from "../../../base/diagnostics/problems.js";
import { and, negation, type Condition, type SelectQuery, type Scalar } from "../algebra.js";
import { INTEGER, literal, withoutAffinity } from "./expressions.js";
import type { Resolution } from "./names.js";

export function valuesOf({ columns }: SelectQuery): Scalar[] {
  return columns.map(({ value }) => value);
}

export function checkWidths([first, ...others]: SelectQuery[]): void {
  const odd = others.find(({ columns }) => columns.length !== first.columns.length);
  if (odd)
    throw refusal(
      `this has ${odd.columns.length} columns, but the first has ${first.columns.length}`,
      "give each as many",
      odd.span,
    );
}

/**
 * Post: its values and its identity are new columns. With `all`, each query's identity has columns of its own, so that
 * values which the SQL never compares do not meet.
 */
export function unionOf(queries: SelectQuery[], all: boolean, shared: Resolution): SelectQuery {
  checkWidths(queries);
  const [{ columns: named, span }] = queries;
  const columns = named.map(({ name }, at) =>
    shared.newColumn(name, shared.typing.common(queries.map((query) => query.columns[at].value)), span),
  );
  const parts = all ? queries.flatMap((query) => query.identity.map((value) => ({ query, value }))) : [];
  const tags = all && queries.length > 1 ? [shared.newColumn("", INTEGER, span)] : [];
  const identity = [...tags, ...parts.map(({ value }) => shared.newColumn("", value, span))];
  const arms = queries.map((query, at) => ({
    source: query.source,
    values: [
      ...valuesOf(query).map((value, column) => shared.typing.fitted(value, columns[column].type)),
      ...tags.map(() => literal(String(at + 1), span, "number")),
      ...parts.map((part) => (part.query === query ? part.value : literal(undefined, span))),
    ],
  }));
  return {
    source: { kind: "union", arms, columns: [...columns, ...identity] },
    columns: columns.map((value) => ({ name: value.name, value })),
    identity: all ? identity : columns,
    span,
  };
}

/** INTERSECT keeps the rows of `left` that are `inRight`, and EXCEPT the others. */
export function sifted(left: SelectQuery, right: SelectQuery, inRight: boolean, shared: Resolution): SelectQuery {
  checkWidths([left, right]);
  const [own, other] = [left, right].map((query) => valuesOf(query).map(withoutAffinity));
  const pairs = own.map((value, at) => shared.typing.alike(value, other[at]));
  const some: Condition = {
    kind: "some",
    id: shared.newId(),
    source: right.source,
    condition: and(pairs.map((pair) => ({ kind: "same", ...pair }))),
    operands: pairs.map((pair) => pair.left),
  };
  const source = { kind: "filter" as const, source: left.source, condition: inRight ? some : negation(some) };
  return { source, columns: left.columns, identity: valuesOf(left), span: left.span };
}
