/** Calls of functions. */
import type { FuncCall } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { didYouMean } from "../../../base/diagnostics/suggest.js";
import { or, Whole, type Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { resolveAggregate, SQL_AGGREGATES } from "./aggregates.js";
import { dateFunctions } from "./date-functions.js";
import { call, DECIMAL, FLOAT, integer, INTEGER, isText, literal, numberLike, withoutAffinity } from "./expressions.js";
import type { Names, Resolution } from "./names.js";
import { scalarOf } from "./scalars.js";
import { TEXT_FUNCTIONS } from "./text-functions.js";
import type { Typing } from "./typing.js";

export type Build = (shared: Resolution, ...args: Scalar[]) => Scalar;
/** With the number of arguments that it takes. */
export type Builder = [fewest: number, most: number, build: Build];

/** GREATEST and LEAST pass over nulls. SQLite's `max` and `min` of several values do not. */
export function extremeOf(isGreatest: boolean, skipsNulls: boolean, values: Scalar[], typing: Typing): Scalar {
  return values.map(withoutAffinity).reduce((a, b) => {
    const wins = typing.compared(isGreatest ? ">=" : "<", a, b);
    if (skipsNulls) return typing.caseOf([{ when: or([{ kind: "null", operand: b }, wins]), then: a }], b, a.span);
    const arms = [
      { when: wins, then: a },
      { when: typing.compared(isGreatest ? "<" : ">=", a, b), then: b },
    ];
    return typing.caseOf(arms, literal(undefined, a.span), a.span);
  });
}

function round({ typing, meaning }: Resolution, value: Scalar, given?: Scalar): Scalar {
  const [number, places] = [typing.asNumber(value), given ? typing.asNumber(given) : integer(0, value)];
  // PostgreSQL rounds only decimals to places.
  const isFloat =
    (meaning.types === "affinities" || typing.isFloat(number)) && !(given && meaning.roundFloat === "roundToEven");
  return call(isFloat ? meaning.roundFloat : "round", isFloat ? FLOAT : DECIMAL, number, places);
}

/** Without a fraction, but of the type of its argument in SQLite alone. */
function towards(operation: "floor" | "ceil" | "trunc"): Build {
  return ({ typing, meaning }, value, places) => {
    const number = typing.asNumber(value);
    if (places && typing.isFloat(number))
      typing.mayDiffer(value.span, `this cuts the number's shortest decimal, where ${meaning.name} cuts it in binary`);
    const whole = (): Whole => (number.whole() === Whole.ByValue ? Whole.Untold : number.whole());
    return call(
      operation,
      meaning.types === "affinities" ? { ...INTEGER, whole } : { ...DECIMAL, float: number.float },
      number,
      places ? typing.asNumber(places) : integer(0, value),
    );
  };
}

function inFloats(operation: "exp" | "ln" | "log10"): Build {
  return ({ typing }, value) => call(operation, FLOAT, typing.asNumber(value));
}

/** With one argument, the base is 10. */
const logarithm: Build = ({ typing }, ...args) =>
  args
    .map((value) => call("log10", FLOAT, typing.asNumber(value)))
    .reduce((base, number) => call("floatDivide", FLOAT, number, base));
export const power: Build = ({ typing }, base, exponent) =>
  call("power", FLOAT, typing.asNumber(base), typing.asNumber(exponent));
const choose: Build = ({ typing }, test, then, otherwise) =>
  typing.caseOf([{ when: typing.isTrue(test), then }], otherwise, test.span);

function absolute({ typing, meaning }: Resolution, value: Scalar): Scalar {
  const number = typing.asNumber(value);
  // SQLite makes a real of a text.
  return call("abs", meaning.types === "affinities" && isText(value.type) ? FLOAT : numberLike([number]), number);
}

function modulo({ typing, meaning }: Resolution, left: Scalar, right: Scalar): Scalar {
  const typed = meaning.types === "affinities" ? FLOAT : numberLike([left, right]);
  return call("remainder", typed, typing.asNumber(left), typing.asNumber(right));
}

const BUILDERS = new Map<string, Builder>([
  ["abs", [1, 1, absolute]],
  ["round", [1, 2, round]],
  ["floor", [1, 1, towards("floor")]],
  ["ceil", [1, 1, towards("ceil")]],
  ["ceiling", [1, 1, towards("ceil")]],
  ["trunc", [1, 2, towards("trunc")]],
  ["exp", [1, 1, inFloats("exp")]],
  ["ln", [1, 1, inFloats("ln")]],
  ["log10", [1, 1, inFloats("log10")]],
  ["log", [1, 2, logarithm]],
  ["sign", [1, 1, ({ typing }, value) => call("sign", INTEGER, typing.asNumber(value))]],
  ["power", [2, 2, power]],
  ["pow", [2, 2, power]],
  ["sqrt", [1, 1, (shared, value) => power(shared, value, literal("0.5", value.span, "number"))]],
  ["mod", [2, 2, modulo]],
  ["min", [2, Infinity, ({ typing }, ...values) => extremeOf(false, false, values, typing)]],
  ["max", [2, Infinity, ({ typing }, ...values) => extremeOf(true, false, values, typing)]],
  ["ifnull", [2, 2, ({ typing }, value, other) => typing.coalesced([value, other], value.span)]],
  ["iif", [3, 3, choose]],
  ["if", [3, 3, choose]],
  ...TEXT_FUNCTIONS,
]);

export function functionOf(node: FuncCall, span: Span, names: Names, caller?: string): Scalar {
  // The parser has its own name for TRIM.
  const name = namesIn(node.funcname)
    .join(".")
    .toLowerCase()
    .replace(/^pg_catalog\./, "")
    .replace(/^btrim$/, "trim");
  const { args = [] } = node;
  if (name === "age" && !/^(?:extract|date_part)$/.test(caller ?? ""))
    throw unsupported("age outside extract(year FROM ...)", span, "subtract the two dates");
  if (node.over)
    throw unsupported(`the window function ${name}`, span, "use GROUP BY, ORDER BY with LIMIT, or a subquery");
  const builder = BUILDERS.get(name) ?? new Map(dateFunctions(span)).get(name);
  if (SQL_AGGREGATES.has(name) && !(builder && args.length > 1)) return resolveAggregate(name, node, span, names);
  if (!builder) {
    const known = [...SQL_AGGREGATES.keys(), ...BUILDERS.keys(), ...dateFunctions(span).map(([own]) => own)];
    throw unsupported(`the function ${name}`, span, didYouMean(name, [...new Set(known)], "there are"));
  }
  if (node.agg_distinct || node.agg_filter || node.agg_order) throw refusal(`${name} is no aggregate`, undefined, span);
  const [fewest, most, build] = builder;
  if (args.length < fewest || args.length > most) {
    const counts = most === Infinity ? `at least ${fewest}` : [...new Set([fewest, most])].join(" or ");
    throw refusal(`${name} takes ${counts} arguments, not ${args.length}`, undefined, span);
  }
  return build(
    names.shared,
    ...args.map((part) =>
      "FuncCall" in part && namesIn(part.FuncCall.funcname).at(-1) === "age"
        ? functionOf(part.FuncCall, span, names, name)
        : scalarOf(part, names),
    ),
  );
}
