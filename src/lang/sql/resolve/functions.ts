/** Calls of functions and aggregates, and casts. */
import type { FuncCall, TypeCast } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { didYouMean } from "../../../base/diagnostics/suggest.js";
import { isIsoDate } from "../../../io/cells/dates.js";
import { parseTime } from "../../../io/cells/times.js";
import { keyOf, type Aggregation, type Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { conditionOf } from "./conditions.js";
import type { Names } from "./names.js";
import { scalarOf } from "./scalars.js";
import {
  asNumber,
  asText,
  call,
  coalesced,
  commonType,
  DECIMAL,
  fitted,
  INTEGER,
  literal,
  numberLike,
  TEXT,
} from "./typing.js";

const AGGREGATES = ["count", "sum", "avg", "min", "max"] as const;

type Builder = [fewest: number, most: number, build: (...args: Scalar[]) => Scalar];

const integer = (text: string, { span }: Scalar): Scalar => literal(text, span, "number");

function trimming(...sides: ("ltrim" | "rtrim")[]): Builder {
  const build = (text: Scalar, dropped = literal(" ", text.span)): Scalar =>
    sides.reduce((rest, side) => call(side, TEXT, rest, asText(dropped)), asText(text));
  return [1, 2, build];
}

function substring(text: Scalar, start: Scalar, length?: Scalar): Scalar {
  const negative = [start, length].find((own) => own?.kind === "literal" && own.text?.startsWith("-"));
  if (negative)
    throw unsupported(
      "a negative position or length",
      negative.span,
      "databases differ on it; count from length(text)",
    );
  const first = asNumber(start);
  const last = length && call("-", INTEGER, call("+", INTEGER, first, asNumber(length)), integer("1", first));
  return call("from", TEXT, last ? call("upTo", TEXT, asText(text), last) : asText(text), first);
}

const FUNCTIONS = new Map<string, Builder>([
  ["abs", [1, 1, (value) => call("abs", numberLike([value]), asNumber(value))]],
  ["round", [1, 2, (value, places = integer("0", value)) => call("round", DECIMAL, asNumber(value), asNumber(places))]],
  ["mod", [2, 2, (left, right) => call("remainder", numberLike([left, right]), asNumber(left), asNumber(right))]],
  ["ifnull", [2, 2, (value, other) => coalesced([value, other], value.span)]],
  ["lower", [1, 1, (text) => call("lower", TEXT, asText(text))]],
  ["upper", [1, 1, (text) => call("upper", TEXT, asText(text))]],
  ["length", [1, 1, (text) => call("length", INTEGER, asText(text))]],
  ["substr", [2, 3, substring]],
  ["substring", [2, 3, substring]],
  ["trim", trimming("ltrim", "rtrim")],
  ["ltrim", trimming("ltrim")],
  ["rtrim", trimming("rtrim")],
]);

export function functionOf(node: FuncCall, span: Span, names: Names): Scalar {
  // The parser has its own name for TRIM.
  const name = namesIn(node.funcname)
    .join(".")
    .replace(/^pg_catalog\./, "")
    .replace(/^btrim$/, "trim");
  if (node.over) throw unsupported(`the window function ${name}`, span, "use GROUP BY, or a subquery");
  const aggregate = AGGREGATES.find((known) => known === name);
  if (aggregate) return aggregateOf(aggregate, node, span, names);
  const builder = FUNCTIONS.get(name);
  if (!builder)
    throw unsupported(
      `the function ${name}`,
      span,
      didYouMean(name, [...AGGREGATES, ...FUNCTIONS.keys()], "there are"),
    );
  if (node.agg_distinct || node.agg_filter || node.agg_order) throw refusal(`${name} is no aggregate`, undefined, span);
  const [[fewest, most, build], { args = [] }] = [builder, node];
  if (args.length < fewest || args.length > most)
    throw refusal(
      `${name} takes ${[...new Set([fewest, most])].join(" or ")} arguments, not ${args.length}`,
      undefined,
      span,
    );
  return build(...args.map((part) => scalarOf(part, names)));
}

function aggregateOf(name: Aggregation["name"], node: FuncCall, span: Span, names: Names): Scalar {
  const { aggregations, uses, shared } = names;
  const { args = [], agg_star, agg_distinct, agg_filter, agg_within_group } = node;
  if (!aggregations)
    throw refusal(
      `the aggregate ${name} cannot stand here`,
      "it belongs in SELECT or HAVING, outside other aggregates",
      span,
    );
  if (agg_within_group) throw unsupported("WITHIN GROUP", span);
  if (agg_star ? name !== "count" : args.length !== 1) throw refusal(`${name} takes one argument`, undefined, span);
  const [before, { aliases }] = [{ ...uses }, names];
  Object.assign(names, { aggregations: undefined, aliases: [] });
  const given = agg_star ? literal("1", span, "number") : scalarOf(args[0], names);
  const filter = conditionOf(agg_filter, names);
  Object.assign(names, { aggregations, aliases });
  if (uses.own === before.own && uses.outer > before.outer)
    throw unsupported(
      "an aggregate over the columns of an outer query alone",
      span,
      "work it out in a subquery in FROM",
    );

  const argument = name === "sum" || name === "avg" ? asNumber(given) : fitted(given, commonType([given]).type);
  const own = { name, argument, isDistinct: Boolean(agg_distinct) || name === "min" || name === "max", filter };
  const known = aggregations.find((other) => keyOf({ ...other, result: undefined }) === keyOf(own));
  if (known) return known.result;
  const typed =
    name === "count" ? INTEGER : name === "avg" ? DECIMAL : name === "sum" ? numberLike([argument]) : argument;
  const result = shared.newColumn(name, typed, span);
  aggregations.push({ ...own, result });
  return result;
}

export function castOf({ arg, typeName = {} }: TypeCast, names: Names): Scalar {
  const span = names.shared.text.at(typeName.location);
  const type = namesIn(typeName.names).at(-1) + (typeName.arrayBounds ? "[]" : "");
  const value = scalarOf(arg!, names);
  const [size, scale] = (typeName.typmods ?? []).map((part) => scalarOf(part, names));
  const number = (): Scalar =>
    value.type === "text" || value.type === "spelled" ? call("number", DECIMAL, value) : asNumber(value);
  if (/^int[248]$/.test(type))
    return names.shared.isSqlite
      ? call("quotient", INTEGER, number(), integer("1", value))
      : call("round", INTEGER, number(), integer("0", value));
  if (type === "numeric" && size) return call("round", DECIMAL, number(), scale ?? integer("0", value));
  if (/^(?:numeric|float[48]|double)$/.test(type)) return call("*", DECIMAL, number(), integer("1", value));
  if (type === "text" || type === "varchar") return call(size ? "upTo" : "text", TEXT, asText(value), size);
  if (type === "bool") return fitted(value, "boolean");
  // Such a constant is read like the column that it meets, as is any other.
  if (value.kind === "literal" && value.text !== undefined) {
    const isDay = type === "date" && value.text.length === 10;
    if ((isDay || type.startsWith("timestamp")) && isIsoDate(value.text)) return value;
    if (type === "time" && parseTime(value.text)) return value;
  }
  throw type === "interval"
    ? unsupported("INTERVAL", span, "write the date that results")
    : unsupported(
        `this cast to ${type}`,
        span,
        "compare a date or a time as it is, with a constant such as '2026-01-31'",
      );
}
