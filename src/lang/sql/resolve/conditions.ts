/** The parser's expressions that are true, false or unknown. */
import type { A_Expr, BooleanTest, Node, SubLink } from "libpg-query";
import type { Operator } from "../../../../grammar/syntax.js";
import { refusal } from "../../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../../base/diagnostics/source.js";
import {
  NO_CONDITION,
  and,
  keyOf,
  negation,
  or,
  type Condition,
  type NamedQuery,
  type Rows,
  type Scalar,
} from "../algebra.js";
import { itemsOf, namesIn, unsupported } from "../parse.js";
import { truthCondition, withoutAffinity } from "./expressions.js";
import { likeOf } from "./like.js";
import type { Names } from "./names.js";
import { scalarOf } from "./scalars.js";
import { valuesOf } from "./set-operations.js";
import type { Typing } from "./typing.js";

const OPERATORS = new Map<string, Operator>([
  ...(["=", "<", "<=", ">", ">="] as const).map((same): [string, Operator] => [same, same]),
  ["<>", "!="],
]);
/** A longer list of constants is joined as a table, instead of making a rule for each. */
const SHORT_LIST = 3;

export function conditionOf(node: Node | undefined, names: Names): Condition {
  if (!node) return NO_CONDITION;
  const part = asCondition(node, names) ?? names.shared.typing.isTrue(scalarOf(node, names));
  // NOT IN is a NOT to the parser.
  const joinsSeveral = (own: Node): boolean =>
    "BoolExpr" in own && (own.BoolExpr.boolop !== "NOT_EXPR" || joinsSeveral(own.BoolExpr.args![0]));
  return joinsSeveral(node) ? part : { kind: "written", part, span: names.shared.text.extentOf(node) };
}

/** Undefined for an expression that is no condition by its form. */
export function asCondition(node: Node, names: Names): Condition | undefined {
  if ("BoolExpr" in node) {
    const { boolop, args } = node.BoolExpr;
    const parts = args!.map((part) => conditionOf(part, names));
    return boolop === "AND_EXPR" ? and(parts) : boolop === "OR_EXPR" ? or(parts) : negation(parts[0]);
  }
  if ("NullTest" in node) {
    const tests = rowOf(node.NullTest.arg!, names).map((operand): Condition => ({ kind: "null", operand }));
    return and(node.NullTest.nulltesttype === "IS_NULL" ? tests : tests.map(negation));
  }
  if ("BooleanTest" in node) return truthTest(node.BooleanTest, names);
  if ("SubLink" in node) return quantified(node.SubLink, names);
  return "A_Expr" in node ? predicate(node.A_Expr, names) : undefined;
}

function rowOf(node: Node, names: Names): Scalar[] {
  return ("RowExpr" in node ? (node.RowExpr.args ?? []) : [node]).map((part) => scalarOf(part, names));
}

function pairs(left: Scalar[], right: Scalar[], span: Span): [Scalar, Scalar][] {
  if (left.length === right.length) return left.map((own, at) => [own, right[at]]);
  throw refusal(`the two sides have ${left.length} and ${right.length} columns`, "give each as many", span);
}

/** Rows are ordered by their first column that differs. */
function rowsCompared(operator: Operator, [first, ...rest]: [Scalar, Scalar][], typing: Typing): Condition {
  if (rest.length === 0) return typing.compared(operator, ...first);
  const [same, further] = [typing.compared("=", ...first), rowsCompared(operator, rest, typing)];
  if (operator === "=" || operator === "!=")
    return operator === "=" ? and([same, further]) : or([negation(same), further]);
  return or([typing.compared(operator[0] as Operator, ...first), and([same, further])]);
}

function truthTest({ arg, booltesttype = "IS_TRUE" }: BooleanTest, names: Names): Condition {
  const part = conditionOf(arg, names);
  const [yes, no] = [part, negation(part)].map((own): Condition => ({ kind: "certain", part: own }));
  const test = booltesttype.endsWith("TRUE") ? yes : booltesttype.endsWith("FALSE") ? no : negation(or([yes, no]));
  return booltesttype.includes("NOT") ? negation(test) : test;
}

function quantified(
  { subLinkType, testexpr, operName, subselect, location }: SubLink,
  names: Names,
): Condition | undefined {
  const { shared } = names;
  const { meaning, typing } = shared;
  if (!/^(?:EXISTS|ANY|ALL)_/.test(subLinkType!) || !("SelectStmt" in subselect!)) return undefined;
  const [id, span, statement] = [shared.newId(), shared.text.at(location), subselect.SelectStmt];
  if (subLinkType === "EXISTS_SUBLINK") {
    const { limitCount, limitOffset } = statement;
    const keepsARow =
      !limitOffset && limitCount && "A_Const" in limitCount && Number(limitCount.A_Const.ival?.ival) > 0;
    const { source } = shared.query(keepsARow ? { ...statement, limitCount: undefined } : statement, names);
    return { kind: "some", id, source, condition: NO_CONDITION, operands: [] };
  }
  const [written = "="] = namesIn(operName);
  const operator = OPERATORS.get(written);
  if (!operator) throw unsupported(`this operator before ${subLinkType!.slice(0, 3)}`, span, "use EXISTS");
  const operands = rowOf(testexpr!, names);
  const query = shared.query(statement, names);
  const { source } = query;
  const test = rowsCompared(operator, pairs(operands, valuesOf(query), span), typing);
  const onUnknown = (): void => {
    if (meaning.blursRows && operands.length > 1)
      typing.mayDiffer(
        span,
        `rows that differ in one column are unequal here, but with a null in another, ${meaning.name} may find that unknown`,
        "write NOT EXISTS",
      );
  };
  const some = (condition: Condition): Condition => ({ kind: "some", id, source, condition, operands, onUnknown });
  return subLinkType === "ANY_SUBLINK" ? some(test) : negation(some(negation(test)));
}

function predicate(
  { kind, name, lexpr, rexpr, location, rexpr_list_end }: A_Expr,
  names: Names,
): Condition | undefined {
  const { typing, text, problems } = names.shared;
  const [written] = namesIn(name).slice(-1);
  const span = text.at(location);
  const sides = (): [Scalar, Scalar][] => pairs(rowOf(lexpr!, names), rowOf(rexpr!, names), span);
  const unless = (isNegated: boolean, test: Condition): Condition => (isNegated ? negation(test) : test);
  switch (kind) {
    case "AEXPR_OP":
      if (!lexpr || !OPERATORS.has(written)) return undefined;
      if ([lexpr, rexpr!].some((side) => "A_Const" in side && side.A_Const.isnull))
        problems.warn(span, "a comparison with NULL is neither true nor false", "write IS NULL or IS NOT NULL");
      return rowsCompared(OPERATORS.get(written)!, sides(), typing);
    case "AEXPR_DISTINCT":
    case "AEXPR_NOT_DISTINCT":
      return unless(
        kind === "AEXPR_DISTINCT",
        and(sides().map((pair) => ({ kind: "same", ...typing.alike(...pair) }))),
      );
    case "AEXPR_IN": {
      const list = { ...span, end: text.at(rexpr_list_end).end };
      return unless(written !== "=", among(rowOf(lexpr!, names), itemsOf(rexpr!), list, names));
    }
    case "AEXPR_OP_ANY":
    case "AEXPR_OP_ALL": {
      if (!("A_ArrayExpr" in rexpr!) || !OPERATORS.has(written)) return undefined;
      const value = scalarOf(lexpr!, names);
      const tests = (rexpr.A_ArrayExpr.elements ?? []).map((item) =>
        typing.compared(OPERATORS.get(written)!, value, scalarOf(item, names)),
      );
      return kind === "AEXPR_OP_ANY" ? or(tests) : and(tests);
    }
    case "AEXPR_LIKE":
    case "AEXPR_ILIKE":
      return unless(
        written.startsWith("!"),
        truthCondition(likeOf(lexpr!, rexpr!, kind === "AEXPR_ILIKE", span, names)),
      );
    case "AEXPR_BETWEEN":
    case "AEXPR_NOT_BETWEEN":
    case "AEXPR_BETWEEN_SYM":
    case "AEXPR_NOT_BETWEEN_SYM": {
      const [value, a, b] = [lexpr!, ...itemsOf(rexpr!)].map((part) => scalarOf(part, names));
      const between = (low: Scalar, high: Scalar): Condition =>
        and([typing.compared(">=", value, low), typing.compared("<=", value, high)]);
      return unless(kind.includes("NOT"), kind.endsWith("SYM") ? or([between(a, b), between(b, a)]) : between(a, b));
    }
  }
}

function among(row: Scalar[], items: Node[], span: Span, names: Names): Condition {
  const { shared } = names;
  const { typing } = shared;
  const choices = items.map((item) => pairs(row, rowOf(item, names).map(withoutAffinity), span));
  const isLong = row.length === 1 && items.length > SHORT_LIST && choices.every(([[, { kind }]]) => kind === "literal");
  const sides = isLong ? choices.map(([pair]) => typing.alike(...pair)) : [];
  if (!isLong || sides.some(({ left }) => keyOf(left) !== keyOf(sides[0].left)))
    return or(choices.map((choice) => rowsCompared("=", choice, typing)));
  const [{ left }] = sides;
  const name = row[0].kind === "column" ? row[0].name : quoteOf(row[0].written ?? row[0].span);
  const [column, member] = [0, 1].map(() => shared.newColumn(name, { ...left, isTotal: false }, span));
  const arms = sides.map(({ right }) => ({ source: { kind: "one" as const, span }, values: [right] }));
  const query: NamedQuery = {
    name: "list",
    columns: [column],
    source: { kind: "union", arms, columns: [column] },
    isList: true,
    span,
  };
  const source: Rows = { kind: "with", query, source: { kind: "named", query, columns: [member], span } };
  const condition: Condition = { kind: "compare", operator: "=", left, right: member };
  return { kind: "some", id: shared.newId(), source, condition, operands: [left] };
}
