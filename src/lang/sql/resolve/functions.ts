/** Calls of functions. */
import type { FuncCall } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { didYouMean } from "../../../base/diagnostics/suggest.js";
import type { FunctionName } from "../../../model/functions.js";
import { or, Whole, type Scalar, type Typed } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { resolveAggregate, AGGREGATES } from "./aggregates.js";
import { dateFunctions } from "./date-functions.js";
import { call, DECIMAL, FLOAT, INTEGER, integer, isText, literal, numberLike, TEXT, word } from "./expressions.js";
import type { Names, Resolution } from "./names.js";
import { scalarOf } from "./scalars.js";
import type { Typing } from "./typing.js";

export type Builder = [fewest: number, most: number, build: (shared: Resolution, ...args: Scalar[]) => Scalar];

/** Longer than any text. */
const TO_THE_END = 2 ** 32;

/** GREATEST and LEAST pass over nulls. SQLite's `max` and `min` of several values do not. */
export function extremeOf(isGreatest: boolean, skipsNulls: boolean, values: Scalar[], typing: Typing): Scalar {
  return values
    .map((value): Scalar => ({ ...value, affinity: undefined }))
    .reduce((a, b) => {
      const wins = typing.compared(isGreatest ? ">=" : "<", a, b);
      if (skipsNulls) return typing.caseOf([{ when: or([{ kind: "null", operand: b }, wins]), then: a }], b, a.span);
      const arms = [
        { when: wins, then: a },
        { when: typing.compared(isGreatest ? "<" : ">=", a, b), then: b },
      ];
      return typing.caseOf(arms, literal(undefined, a.span), a.span);
    });
}

function trimming(...sides: ("ltrim" | "rtrim")[]): Builder {
  const build: Builder[2] = ({ typing }, text, dropped = word(" ", text)) =>
    sides.reduce((rest, side) => call(side, TEXT, rest, typing.asText(dropped)), typing.asText(text));
  return [1, 2, build];
}

function substring({ typing, meaning }: Resolution, text: Scalar, start: Scalar, length?: Scalar): Scalar {
  if (meaning.types === "expressions" && start.kind === "literal" && !/^-?\d*$/.test(start.text ?? ""))
    throw unsupported("substring with a pattern", start.span);
  const [whole, first, count] = [typing.asText(text), typing.asNumber(start), length && typing.asNumber(length)];
  if (meaning.negativePositions === "from the end")
    return call("slice", TEXT, whole, call("pair", TEXT, first, count ?? integer(TO_THE_END, first)));
  const negative = [...(meaning.negativePositions === "refused" ? [start] : []), length].find(
    (own) => own?.kind === "literal" && own.text?.startsWith("-"),
  );
  if (negative)
    throw unsupported(
      "a negative position or length",
      negative.span,
      "databases differ on it; count from length(text)",
    );
  const last = count && call("-", INTEGER, call("+", INTEGER, first, count), integer(1, first));
  return call("from", TEXT, last ? call("upTo", TEXT, whole, last) : whole, first);
}

function round({ typing, meaning }: Resolution, value: Scalar, given?: Scalar): Scalar {
  const [number, places] = [typing.asNumber(value), given ? typing.asNumber(given) : integer(0, value)];
  // PostgreSQL rounds only decimals to places.
  const isFloat =
    (meaning.types === "affinities" || typing.isFloat(number)) && !(given && meaning.roundFloat === "roundToEven");
  return call(isFloat ? meaning.roundFloat : "round", isFloat ? FLOAT : DECIMAL, number, places);
}

/** Without a fraction, but of the type of its argument in SQLite alone. */
function towards(operation: "floor" | "ceil"): Builder {
  const build: Builder[2] = ({ typing, meaning }, value) => {
    const number = typing.asNumber(value);
    const whole = (): Whole => (number.whole() === Whole.ByValue ? Whole.Untold : number.whole());
    return call(
      operation,
      meaning.types === "affinities" ? { ...INTEGER, whole } : { ...DECIMAL, float: number.float },
      number,
    );
  };
  return [1, 1, build];
}

function ofTexts(operation: FunctionName, typed: Typed, count: number): Builder {
  const build: Builder[2] = ({ typing }, ...args) => {
    const [text, second, third] = args.map((value) => typing.asText(value));
    return call(operation, typed, text, third ? call("pair", TEXT, second, third) : second);
  };
  return [count, count, build];
}

const sideOf = (side: "left" | "right"): Builder => [
  2,
  2,
  ({ typing }, text, count) => call(side, TEXT, typing.asText(text), typing.asNumber(count)),
];
const power: Builder[2] = ({ typing }, base, exponent) =>
  call("power", FLOAT, typing.asNumber(base), typing.asNumber(exponent));
const choose: Builder = [
  3,
  3,
  ({ typing }, test, then, otherwise) => typing.caseOf([{ when: typing.isTrue(test), then }], otherwise, test.span),
];

function absolute({ typing, meaning }: Resolution, value: Scalar): Scalar {
  const number = typing.asNumber(value);
  // SQLite makes a real of a text.
  return call("abs", meaning.types === "affinities" && isText(value.type) ? FLOAT : numberLike([number]), number);
}

/** Null counts as the empty text. */
function concat({ typing }: Resolution, ...parts: Scalar[]): Scalar {
  return parts
    .map((part) => typing.coalesced([call("text", TEXT, typing.asText(part)), word("", part)], part.span))
    .reduce((left, right) => call("concat", TEXT, left, right));
}

const BUILDERS = new Map<string, Builder>([
  ["abs", [1, 1, absolute]],
  ["round", [1, 2, round]],
  ["floor", towards("floor")],
  ["ceil", towards("ceil")],
  ["ceiling", towards("ceil")],
  ["sign", [1, 1, ({ typing }, value) => call("sign", INTEGER, typing.asNumber(value))]],
  ["power", [2, 2, power]],
  ["pow", [2, 2, power]],
  ["sqrt", [1, 1, (shared, value) => power(shared, value, literal("0.5", value.span, "number"))]],
  [
    "mod",
    [
      2,
      2,
      ({ typing, meaning }, left, right) =>
        call(
          "remainder",
          meaning.types === "affinities" ? FLOAT : numberLike([left, right]),
          typing.asNumber(left),
          typing.asNumber(right),
        ),
    ],
  ],
  ["min", [2, Infinity, ({ typing }, ...values) => extremeOf(false, false, values, typing)]],
  ["max", [2, Infinity, ({ typing }, ...values) => extremeOf(true, false, values, typing)]],
  ["ifnull", [2, 2, ({ typing }, value, other) => typing.coalesced([value, other], value.span)]],
  ["iif", choose],
  ["if", choose],
  [
    "lower",
    [
      1,
      1,
      ({ typing, meaning }, text) =>
        call(typing.collationOf(text)?.isAscii ? "asciiLower" : meaning.lower, TEXT, typing.asText(text)),
    ],
  ],
  [
    "upper",
    [
      1,
      1,
      ({ typing, meaning }, text) =>
        call(typing.collationOf(text)?.isAscii ? "asciiUpper" : meaning.upper, TEXT, typing.asText(text)),
    ],
  ],
  ["length", ofTexts("length", INTEGER, 1)],
  ["char_length", ofTexts("length", INTEGER, 1)],
  ["substr", [2, 3, substring]],
  ["substring", [2, 3, substring]],
  ["left", sideOf("left")],
  ["right", sideOf("right")],
  ["trim", trimming("ltrim", "rtrim")],
  ["ltrim", trimming("ltrim")],
  ["rtrim", trimming("rtrim")],
  ["replace", ofTexts("replace", TEXT, 3)],
  ["split_part", ofTexts("splitPart", TEXT, 3)],
  ["instr", ofTexts("position", INTEGER, 2)],
  ["strpos", ofTexts("position", INTEGER, 2)],
  ["position", ofTexts("position", INTEGER, 2)],
  ["concat", [1, Infinity, concat]],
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
  if (AGGREGATES.has(name) && !(builder && args.length > 1)) return resolveAggregate(name, node, span, names);
  if (!builder) {
    const known = [...AGGREGATES.keys(), ...BUILDERS.keys(), ...dateFunctions(span).map(([own]) => own)];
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
