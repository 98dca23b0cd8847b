/**
 * Three-valued logic. NOT only turns round what is asked of a condition, so negation is needed for nothing but a
 * subquery that must have no row.
 *   NOT (a < 1 OR b = c)   becomes   A >= 1, B != C   with none of the three null
 */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import { OPPOSITE } from "../../../model/operators.js";
import type { WrittenTest } from "../../../model/sql-wording.js";
import { NULL } from "../../../model/values.js";
import { termsIn, type Term } from "../../../model/rules.js";
import { nodesIn, type Condition, type Scalar } from "../algebra.js";
import { withoutAverages, withoutNeedlessCount } from "./aggregate-tests.js";
import { extended, tested, whereNotNull, whereNull, type Branch } from "./branch.js";
import { boundaryCheck } from "./float-sums.js";
import type { SqlLowering } from "./lowering.js";
import { branchesOf } from "./rows.js";
import { computed, computedAsTerms, rowsOf, termsFor } from "./values.js";

type Of<Kind> = Extract<Condition, { kind: Kind }>;

export interface WantedTruth {
  is: boolean;
  orUnknown?: boolean;
  /** The condition of the query that this is a part of. */
  written?: WrittenTest;
}

/** The branches, restricted to where the condition is as wanted. Those that come back may overlap. */
export function where(branches: Branch[], condition: Condition, wanted: WantedTruth, sql: SqlLowering): Branch[] {
  return branches.length === 0
    ? []
    : sql.views.few(restricted(prepared(branches, condition, sql), condition, wanted, sql));
}

/** Computes what a plain test reads, ahead of asking it in several ways, each of which would compute that anew. */
export function prepared(branches: Branch[], condition: Condition, sql: SqlLowering): Branch[] {
  if ("part" in condition) return prepared(branches, condition.part, sql);
  const operands =
    "left" in condition ? [condition.left, condition.right] : "operand" in condition ? [condition.operand] : [];
  return computed(branches, operands, sql);
}

function restricted(branches: Branch[], condition: Condition, wanted: WantedTruth, sql: SqlLowering): Branch[] {
  const { is } = wanted;
  switch (condition.kind) {
    case "not":
      return where(branches, condition.part, { ...wanted, is: !is }, sql);
    case "written": {
      const { written = { span: condition.span, isNegated: !is } } = wanted;
      return where(branches, condition.part, { ...wanted, written }, sql);
    }
    case "certain":
      return where(branches, condition.part, { ...wanted, orUnknown: !is }, sql);
    case "and":
      return is
        ? inOrder(condition.parts).reduce((left, part) => where(left, part, wanted, sql), branches)
        : condition.parts.flatMap((part) => where(branches, part, wanted, sql));
    case "null":
      return nullTest(branches, condition.operand, wanted, sql);
    case "same":
      return sameTest(branches, condition, wanted, sql);
    case "compare":
      return [
        ...comparison(branches, condition, wanted, sql),
        ...(wanted.orUnknown ? undecided(branches, condition, sql) : []),
      ];
    case "some":
      return computedAsTerms(branches, condition.operands, sql).flatMap((branch) =>
        someRow(branch, condition, wanted, sql),
      );
  }
}

function weightOf(node: object, known: Map<object, number>): number {
  const { kind } = node as Condition | Scalar;
  if (kind === "subquery" || kind === "some") return kind === "some" ? 2 : 3;
  const own = Number(kind === "and" || kind === "case");
  return getOrInsert(known, node, () =>
    nodesIn(node).reduce((most, part) => Math.max(most, weightOf(part, known)), own),
  );
}

/** Plain conditions go first, so that the joins are in place before branches are folded or a subquery borrows them. */
function inOrder(parts: Condition[]): Condition[] {
  const known = new Map<object, number>();
  return parts.toSorted((a, b) => weightOf(a, known) - weightOf(b, known));
}

function termsOf(branches: Branch[], scalars: Scalar[], sql: SqlLowering): [Branch, ...Term[]][] {
  return computedAsTerms(branches, scalars, sql).map((branch) => [branch, ...termsFor(branch, scalars, sql)]);
}

function nullTest(
  branches: Branch[],
  operand: Scalar,
  { is: isNull, written }: WantedTruth,
  sql: SqlLowering,
): Branch[] {
  return termsOf(branches, [operand], sql).flatMap(([branch, term]) => {
    if (sql.views.hasValue(term)) return isNull ? [] : [branch];
    return isNull ? whereNull(branch, term, written) : whereNotNull(branch, [term]);
  });
}

function sameTest(
  branches: Branch[],
  condition: Of<"same">,
  { is: isSame, written }: WantedTruth,
  sql: SqlLowering,
): Branch[] {
  return termsOf(branches, [condition.left, condition.right], sql).flatMap(([branch, left, right]) => {
    if (left !== NULL && right !== NULL)
      return extended(branch, { comparisons: [{ operator: isSame ? "=" : "!=", left, right, written }] });
    const other = left === NULL ? right : left;
    return isSame ? whereNull(branch, other, written) : whereNotNull(branch, [other]);
  });
}

function comparison(
  branches: Branch[],
  condition: Of<"compare">,
  { is, written }: WantedTruth,
  sql: SqlLowering,
): Branch[] {
  const operator = is ? condition.operator : OPPOSITE[condition.operator];
  return rowsOf(branches, [condition.left, condition.right], sql).flatMap(({ branch, values }) => {
    const sum = [condition.left, condition.right].find(({ isFloatSum }) => isFloatSum);
    if (sum)
      for (const valued of whereNotNull(branch, values.flatMap(termsIn)))
        sql.checks.push(boundaryCheck({ branch: valued, values }, sum, written?.span));
    // A text differs from an average, but cannot be multiplied.
    const [left, right] = operator === "!=" ? values : withoutAverages(values[0], values[1], sql.views.positive);
    const test = { operator, left, right, written };
    return whereNotNull(tested(withoutNeedlessCount(branch, test, sql.views), test), termsIn(test));
  });
}

/** A comparison is unknown with a null, and so is the order between a number and a text. */
function undecided(branches: Branch[], { operator, left, right }: Of<"compare">, sql: SqlLowering): Branch[] {
  const mayDiffer = left.type !== right.type || left.type === "any";
  const operands: Scalar[] =
    operator !== "=" && operator !== "!=" && mayDiffer
      ? [{ kind: "operation", operation: "order", left, right, type: "number", whole: left.whole, span: left.span }]
      : [left, right];
  return operands.flatMap((operand) => nullTest(branches, operand, { is: true }, sql));
}

/** It is false where no row makes the condition true or unknown. */
function someRow(
  branch: Branch,
  { source, condition, onUnknown }: Of<"some">,
  { is, orUnknown, written }: WantedTruth,
  sql: SqlLowering,
): Branch[] {
  if (is === Boolean(orUnknown)) onUnknown?.();
  const ofRows = { is: true, orUnknown: is ? orUnknown : !orUnknown };
  const rows = where(branchesOf(source, branch, sql), condition, ofRows, sql);
  // The rows of a list say nothing, but the condition that it stands in does.
  if (is && source.kind === "with" && source.query.isList && written)
    sql.named.get(source.query)!.predicate.sql!.test = written;
  return is ? rows.map(({ body }) => extended(branch, body)) : [sql.views.without(branch, rows, written)];
}
