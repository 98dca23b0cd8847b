/** The parser's expressions that have a value. */
import type { A_Const, A_Expr, CaseExpr, CollateClause, ColumnRef, Node, SubLink } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../../base/diagnostics/source.js";
import { withoutExponent } from "../../../io/cells/numbers.js";
import type { Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { castOf } from "./casts.js";
import { collationNamed } from "./collations.js";
import { asCondition, conditionOf } from "./conditions.js";
import { presentMoment } from "./date-functions.js";
import { call, DECIMAL, integer, literal, TEXT, withoutAffinity } from "./expressions.js";
import { extremeOf, functionOf, power } from "./functions.js";
import { momentArithmetic } from "./moments.js";
import type { Names } from "./names.js";

const ARITHMETIC = ["+", "-", "*", "/", "%"] as const;

/** By the parser's name, where the first word of the construct does not name it. */
const UNSUPPORTED: Record<string, string> = {
  A_ArrayExpr: "an array",
  A_Indirection: "a subscript or a field of a value",
  ParamRef: "a parameter",
  RowExpr: "a row as a value",
  AEXPR_OP_ANY: "ANY over an array",
  AEXPR_OP_ALL: "ALL over an array",
  AEXPR_SIMILAR: "SIMILAR TO",
};

export function scalarOf(node: Node, names: Names): Scalar {
  const scalar = anyScalarOf(node, names);
  return scalar.kind === "column" || scalar.kind === "literal"
    ? scalar
    : { ...scalar, written: names.shared.text.extentOf(node) };
}

function anyScalarOf(node: Node, names: Names): Scalar {
  const [[kind, { location }]] = Object.entries(node) as [string, { location?: number }][];
  const { text, typing } = names.shared;
  const span = text.at(location);
  const all = (parts: Node[] = []): Scalar[] => parts.map((part) => scalarOf(part, names));
  const condition = asCondition(node, names);
  if (condition) return typing.asValue(condition, span);
  if ("ColumnRef" in node) return columnOf(node.ColumnRef, span, names);
  if ("A_Const" in node) return constantOf(node.A_Const, span, names);
  if ("A_Expr" in node) return operationOf(node.A_Expr, span, names);
  if ("FuncCall" in node) return functionOf(node.FuncCall, span, names);
  if ("TypeCast" in node) return castOf(node.TypeCast, names);
  if ("CaseExpr" in node) return choiceOf(node.CaseExpr, span, names);
  if ("CollateClause" in node) return collated(node.CollateClause, span, names);
  if ("CoalesceExpr" in node) return typing.coalesced(all(node.CoalesceExpr.args), span);
  if ("MinMaxExpr" in node)
    return extremeOf(node.MinMaxExpr.op === "IS_GREATEST", true, all(node.MinMaxExpr.args), typing);
  if ("SubLink" in node && node.SubLink.subLinkType === "EXPR_SUBLINK") return subqueryOf(node.SubLink, span, names);
  const present = "SQLValueFunction" in node && presentMoment(quoteOf(span).toLowerCase(), span, names.shared);
  if (present) return present;
  throw unsupported(UNSUPPORTED[kind] ?? quoteOf(span).slice(0, 40).toUpperCase(), span);
}

function collated({ arg, collname }: CollateClause, span: Span, names: Names): Scalar {
  const [value, name] = [
    scalarOf(arg!, names),
    namesIn(collname)
      .join(".")
      .replace(/^pg_catalog\./, ""),
  ];
  if (name === "default") return value;
  return { ...value, collation: { ...collationNamed(name, names.shared.meaning, span), isExplicit: true } };
}

function columnOf({ fields = [] }: ColumnRef, span: Span, names: Names): Scalar {
  const [name, table] = namesIn(fields).reverse();
  if ("A_Star" in fields.at(-1)!) throw unsupported("* inside an expression", span, "name a column");
  return names.column(table, name, span);
}

/** The parser leaves out a field that is zero, false or empty. */
function constantOf({ ival, fval, sval, boolval, isnull }: A_Const, span: Span, { shared }: Names): Scalar {
  if (isnull) return literal(undefined, span);
  if (sval) return shared.typing.text(sval.sval ?? "", span);
  if (boolval) return shared.typing.truth(Boolean(boolval.boolval), span);
  if (ival) return literal(String(ival.ival ?? 0), span, "number");
  const written = fval?.fval?.replaceAll("_", "") ?? "";
  const [, sign, whole, fraction, exponent = ""] =
    /^(-?)(?=[.\d])0*(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i.exec(written) ?? [];
  const text =
    sign === undefined
      ? undefined
      : withoutExponent(`${sign}${whole || 0}${fraction ? `.${fraction}` : ""}${exponent}`);
  if (text === undefined)
    throw unsupported(`the constant ${quoteOf(span).slice(0, 40)}`, span, "write it as a decimal");
  return { ...literal(text, span, "number"), ...(/[.e]/i.test(written) && DECIMAL) };
}

function operationOf({ kind = "AEXPR_OP", name, lexpr, rexpr }: A_Expr, span: Span, names: Names): Scalar {
  if (kind in UNSUPPORTED) throw unsupported(UNSUPPORTED[kind], span);
  const [operator] = namesIn(name).slice(-1);
  const [left, right] = [lexpr && scalarOf(lexpr, names), scalarOf(rexpr!, names)];
  const { typing, meaning, text } = names.shared;
  if (!left && operator === "+") return withoutAffinity(right);
  if (!left && operator === "-")
    return (
      momentArithmetic("*", right, integer(-1, right), span, typing.values) ??
      typing.arithmetic("-", integer(0, { span }), right, span)
    );
  if (left && kind === "AEXPR_NULLIF") {
    const when = typing.compared("=", withoutAffinity(left), withoutAffinity(right));
    return typing.caseOf([{ when, then: literal(undefined, span) }], left, span);
  }
  if (left && operator === "||") {
    const isArithmetic = (side: Node): boolean =>
      "A_Expr" in side && Boolean(side.A_Expr.lexpr) && ARITHMETIC.some((own) => own === namesIn(side.A_Expr.name)[0]);
    if (meaning.concatenatesFirst && [lexpr!, rexpr!].some((side) => isArithmetic(side) && !text.isParenthesised(side)))
      throw unsupported(
        "|| beside arithmetic without parentheses",
        span,
        `add them; ${meaning.name} would join the texts first`,
      );
    return call("concat", TEXT, typing.asText(left), typing.asText(right));
  }
  if (left && operator === "^") return power(names.shared, left, right);
  const sign = ARITHMETIC.find((own) => own === operator);
  if (!left || !sign) throw unsupported(`the operator ${operator}`, span);
  const ofMoments = sign === "%" ? undefined : momentArithmetic(sign, left, right, span, typing.values);
  return ofMoments ?? typing.arithmetic(quoteOf(span) === "//" ? "//" : sign, left, right, span);
}

function choiceOf({ arg, args = [], defresult }: CaseExpr, span: Span, names: Names): Scalar {
  const { typing } = names.shared;
  const subject = arg && scalarOf(arg, names);
  const arms = args
    .flatMap((arm) => ("CaseWhen" in arm ? [arm.CaseWhen] : []))
    .map(({ expr, result }) => ({
      when: subject ? typing.compared("=", subject, scalarOf(expr!, names)) : conditionOf(expr, names),
      then: scalarOf(result!, names),
    }));
  return typing.caseOf(arms, defresult ? scalarOf(defresult, names) : literal(undefined, span), span);
}

function subqueryOf({ subselect }: SubLink, span: Span, names: Names): Scalar {
  const { shared } = names;
  const { source, columns, rows } = shared.query(
    (subselect as Extract<Node, { SelectStmt: unknown }>).SelectStmt,
    names,
  );
  if (columns.length !== 1)
    throw refusal(`this subquery stands for one value, but has ${columns.length} columns`, "select one", span);
  const typed = shared.typing.common([columns[0].value]);
  return {
    kind: "subquery",
    id: shared.newId(),
    source,
    value: shared.typing.fitted(columns[0].value, typed.type),
    rows,
    ...typed,
    ...(!shared.meaning.collationSpreads && { collation: undefined }),
    span,
  };
}
