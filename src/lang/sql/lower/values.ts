/** Gives branches the values of expressions. Where a value depends on a condition, the branch splits. */
import { refusal } from "../../../base/diagnostics/problems.js";
import { quoteOf } from "../../../base/diagnostics/source.js";
import { isFunction, operated } from "../../../model/functions.js";
import { NULL } from "../../../model/values.js";
import { headOf, termsIn, united, type Expression, type Term } from "../../../model/rules.js";
import { keyOf, type Scalar } from "../algebra.js";
import { valueOfLiteral } from "../resolve/expressions.js";
import { extended, lookUp, wholeBody, withValues, type Branch } from "./branch.js";
import { prepared, where } from "./conditions.js";
import { zeroCheck } from "./divisions.js";
import type { DataCheck, SqlLowering } from "./lowering.js";
import { branchesOf } from "./rows.js";
import { atomOf, defining, nameFor, type LoweredRow, type View } from "./views.js";

type Of<Kind> = Extract<Scalar, { kind: Kind }>;

/** A column may stand twice in an expression, so without a variable in between, nested subqueries would double its size. */
const LONGEST_ARITHMETIC = 32;

const LONGEST_NAME = 60;

/** Its SQL, or nothing for a step that the query does not spell out. */
export function scalarName(scalar: Scalar): string {
  const name = scalar.written ? quoteOf(scalar.written) : scalar.kind === "column" ? scalar.name : "";
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

/** Pre: it is computed. */
export function valueIn(branch: Branch, scalar: Scalar, { views, constants }: SqlLowering): Expression {
  if (scalar.kind !== "literal") return lookUp(branch, keyOf(scalar))!;
  const { text, type, span } = scalar;
  const value = valueOfLiteral(scalar, views.values);
  if (text !== undefined && type !== "boolean") constants.set(span, { node: { kind: "literal", text, span }, value });
  return value;
}

/** Pre: they are computed as terms. */
export function termsFor(branch: Branch, scalars: Scalar[], sql: SqlLowering): Term[] {
  return scalars.map((scalar) => valueIn(branch, scalar, sql) as Term);
}

/** Post: every branch has these values. */
export function computed(branches: Branch[], scalars: Scalar[], sql: SqlLowering): Branch[] {
  return scalars.reduce((before, scalar) => {
    const has = (branch: Branch): boolean => scalar.kind === "literal" || lookUp(branch, keyOf(scalar)) !== undefined;
    const lacking = before.filter((branch) => !has(branch));
    return lacking.length === 0 ? before : sql.views.few([...before.filter(has), ...compute(lacking, scalar, sql)]);
  }, branches);
}

/** Post: every branch has these values, and as terms. */
export function computedAsTerms(branches: Branch[], scalars: Scalar[], sql: SqlLowering): Branch[] {
  const withTerm = (branch: Branch, scalar: Scalar): Branch => {
    const value = valueIn(branch, scalar, sql);
    return typeof value === "object" ? giving(scalar, ...sql.views.termFor(branch, value, scalarName(scalar))) : branch;
  };
  return computed(branches, scalars, sql).map((branch) => scalars.reduce(withTerm, branch));
}

export function rowsOf(branches: Branch[], scalars: Scalar[], sql: SqlLowering): LoweredRow[] {
  return computed(branches, scalars, sql).map((branch) => ({
    branch,
    values: scalars.map((scalar) => valueIn(branch, scalar, sql)),
  }));
}

/** `noun` says what one of its facts is. */
export function viewOver(branches: Branch[], scalars: Scalar[], name: string, noun: string, sql: SqlLowering): View {
  return sql.views.viewOf(name, rowsOf(branches, scalars, sql), scalars.length, noun);
}

/** Without `values`, all are null. */
export function assigned(branch: Branch, scalars: Scalar[], values?: Expression[]): Branch {
  const entries = scalars.map((scalar, at) => [keyOf(scalar), values ? values[at] : NULL] as const);
  return withValues(branch, entries);
}

export function giving(scalar: Scalar, branch: Branch, value: Expression): Branch {
  return withValues(branch, [[keyOf(scalar), value]]);
}

function compute(branches: Branch[], scalar: Scalar, sql: SqlLowering): Branch[] {
  if (scalar.kind === "operation")
    return rowsOf(branches, [scalar.left, scalar.right], sql).flatMap((row) =>
      dividesByTotal(row, scalar, sql) ? ratio(row, scalar, sql) : operate(row, scalar, sql),
    );
  if (scalar.kind === "case") return choose(branches, scalar, sql);
  if (scalar.kind === "subquery") return branches.flatMap((branch) => ask(branch, scalar, sql));
  throw refusal(
    `${(scalar as Of<"column">).name} is neither in GROUP BY nor inside an aggregate`,
    "add it to GROUP BY, or take its MIN or MAX",
    scalar.span,
  );
}

function dividesByTotal({ values }: LoweredRow, { operation, right }: Of<"operation">, sql: SqlLowering): boolean {
  if (operation !== "/" || !right.isTotal || typeof values[1] === "number") return false;
  return values.every((value) => sql.views.hasValue(value));
}

/** With the divisor tested apart, the ratio is plain arithmetic, which the engines can multiply out. */
function ratio({ branch, values: [left, right] }: LoweredRow, scalar: Scalar, sql: SqlLowering): Branch[] {
  const { views } = sql;
  if (sql.byZero) sql.checks.push(zeroCheck({ ...wholeBody(branch), span: scalar.span }, right, sql));
  const [tested, divisor] = views.termFor(branch, right);
  const where = (operator: "=" | "!="): Branch =>
    extended(tested, { comparisons: [{ operator, left: divisor, right: views.values.of("0") }] });
  views.nonZero.add(divisor);
  return [giving(scalar, where("!="), { operation: "/", left, right: divisor }), giving(scalar, where("="), NULL)];
}

/** Constants are worked out here, so that `x > 2 * 5` is a plain comparison. */
function operate(
  { branch, values: [left, right] }: LoweredRow,
  scalar: Of<"operation">,
  { views }: SqlLowering,
): Branch {
  const { operation } = scalar;
  const { values } = views;
  if (left === NULL) return giving(scalar, branch, NULL);
  if (typeof left === "number" && typeof right === "number")
    return giving(scalar, branch, operated(operation, left, right, values));
  if (isFunction(operation)) {
    const result = views.variable(scalarName(scalar));
    return giving(scalar, defining(branch, result, { operation, left, right }), result);
  }
  if ([left, right].some((side) => typeof side === "number" && !values.isNumber(side)))
    return giving(scalar, branch, NULL);
  const expression = { operation, left, right };
  if (termsIn(expression).length > LONGEST_ARITHMETIC) return giving(scalar, ...views.termFor(branch, expression));
  return giving(scalar, branch, expression);
}

function choose(branches: Branch[], scalar: Of<"case">, sql: SqlLowering): Branch[] {
  const taking = (own: Branch[], result: Scalar): Branch[] => {
    const rows = rowsOf(own, [result], sql);
    // It is a value to show, and need not match anything.
    if (result.kind === "literal") sql.constants.delete(result.span);
    return rows.map(({ branch, values }) => giving(scalar, branch, values[0]));
  };
  let undecided = branches;
  const decided = scalar.arms.flatMap(({ when, then }) => {
    undecided = prepared(undecided, when, sql);
    const taken = taking(where(undecided, when, { is: true }, sql), then);
    undecided = where(undecided, when, { is: false, orUnknown: true }, sql);
    return taken;
  });
  return [...decided, ...taking(undecided, scalar.otherwise)];
}

/** A subquery with no row gives null. */
function ask(branch: Branch, scalar: Of<"subquery">, sql: SqlLowering): Branch[] {
  const { views } = sql;
  const rows = rowsOf(branchesOf(scalar.source, branch, sql), [scalar.value], sql);
  if (scalar.rows === "one") return rows.map((row) => giving(scalar, extended(branch, row.branch.body), row.values[0]));
  const view = views.viewOf(nameFor(rows.map((row) => row.branch)), rows, 1);
  const [value, other]: Term[] = [views.variable(scalarName(scalar)), views.variable("")];
  if (!scalar.rows) {
    const atoms = [atomOf(view, [value]), atomOf(view, [other])];
    const body = united(wholeBody(branch), { atoms, comparisons: [{ operator: "!=", left: value, right: other }] });
    const finding: DataCheck["finding"] = (shown) => ({
      kind: "error",
      message: `this subquery stands for one value, but has several, such as ${shown.join(" and ")}`,
      hint: "take their MIN or MAX, or use IN or EXISTS",
    });
    sql.checks.push({ ...body, head: headOf("values", [value, other]), span: scalar.span, finding });
  }
  return [
    giving(scalar, extended(branch, { atoms: [atomOf(view, [value])] }), value),
    giving(scalar, extended(branch, { negated: [atomOf(view)] }), NULL),
  ];
}
