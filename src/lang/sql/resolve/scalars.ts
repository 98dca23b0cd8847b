/** The parser's expressions that have a value. */
import type { A_Const, A_Expr, CaseExpr, ColumnRef, Node, SubLink } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../../base/diagnostics/source.js";
import { withoutExponent } from "../../../io/cells/numbers.js";
import type { Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { asCondition, conditionOf } from "./conditions.js";
import { castOf, functionOf } from "./functions.js";
import type { Names } from "./names.js";
import {
  arithmetic,
  asNumber,
  asText,
  asValue,
  call,
  caseOf,
  coalesced,
  commonType,
  compared,
  DECIMAL,
  fitted,
  literal,
  TEXT,
} from "./typing.js";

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
  const [[kind, { location }]] = Object.entries(node) as [string, { location?: number }][];
  const span = names.shared.text.at(location);
  const condition = asCondition(node, names);
  if (condition) return asValue(condition, span);
  if ("ColumnRef" in node) return columnOf(node.ColumnRef, span, names);
  if ("A_Const" in node) return constantOf(node.A_Const, span);
  if ("A_Expr" in node) return operationOf(node.A_Expr, span, names);
  if ("FuncCall" in node) return functionOf(node.FuncCall, span, names);
  if ("TypeCast" in node) return castOf(node.TypeCast, names);
  if ("CaseExpr" in node) return choiceOf(node.CaseExpr, span, names);
  if ("CoalesceExpr" in node)
    return coalesced(
      node.CoalesceExpr.args!.map((part) => scalarOf(part, names)),
      span,
    );
  if ("SubLink" in node && node.SubLink.subLinkType === "EXPR_SUBLINK") return subqueryOf(node.SubLink, span, names);
  throw unsupported(UNSUPPORTED[kind] ?? quoteOf(span).slice(0, 40).toUpperCase(), span);
}

function columnOf({ fields = [] }: ColumnRef, span: Span, names: Names): Scalar {
  const [name, table] = namesIn(fields).reverse();
  if ("A_Star" in fields.at(-1)!) throw unsupported("* inside an expression", span, "name a column");
  return names.column(table, name, span);
}

/** The parser leaves out a field that is zero, false or empty. */
function constantOf({ ival, fval, sval, boolval, isnull }: A_Const, span: Span): Scalar {
  if (isnull || sval) return literal(sval && (sval.sval ?? ""), span);
  if (boolval) return literal(String(Boolean(boolval.boolval)), span, "boolean");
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
  const { problems } = names.shared;
  if (!left && operator === "+") return asNumber(right);
  if (!left && operator === "-") return arithmetic("-", literal("0", span, "number"), right, span, problems);
  if (left && kind === "AEXPR_NULLIF")
    return caseOf([{ when: compared("=", left, right), then: literal(undefined, span) }], left, span);
  if (left && operator === "||") return call("concat", TEXT, asText(left), asText(right));
  if (left && (operator === "+" || operator === "-" || operator === "*" || operator === "/" || operator === "%"))
    return arithmetic(operator, left, right, span, problems);
  throw unsupported(`the operator ${operator}`, span, operator === "==" ? "write =" : undefined);
}

function choiceOf({ arg, args = [], defresult }: CaseExpr, span: Span, names: Names): Scalar {
  const subject = arg && scalarOf(arg, names);
  const arms = args
    .flatMap((arm) => ("CaseWhen" in arm ? [arm.CaseWhen] : []))
    .map(({ expr, result }) => ({
      when: subject ? compared("=", subject, scalarOf(expr!, names)) : conditionOf(expr, names),
      then: scalarOf(result!, names),
    }));
  return caseOf(arms, defresult ? scalarOf(defresult, names) : literal(undefined, span), span);
}

function subqueryOf({ subselect }: SubLink, span: Span, names: Names): Scalar {
  const { shared } = names;
  const { source, columns, rows } = shared.query(
    (subselect as Extract<Node, { SelectStmt: unknown }>).SelectStmt,
    names,
  );
  if (columns.length !== 1)
    throw refusal(`this subquery stands for one value, but has ${columns.length} columns`, "select one", span);
  const typed = commonType([columns[0].value]);
  return {
    kind: "subquery",
    id: shared.newId(),
    source,
    value: fitted(columns[0].value, typed.type),
    rows,
    ...typed,
    span,
  };
}
