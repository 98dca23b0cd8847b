/** CAST, `::`, and constants with a type in front. */
import type { TypeCast } from "libpg-query";
import { quoteOf, type Span } from "../../../base/diagnostics/source.js";
import { Whole, type MomentType, type Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { affinityOf, AffinityTyping } from "./affinities.js";
import { call, DECIMAL, FLOAT, INTEGER, integer, isMoment, isText, literal, TEXT, word } from "./expressions.js";
import { asMoment, epochOf, intervalConstant, timeConstant } from "./moments.js";
import type { Names } from "./names.js";
import { PADDED } from "./padding.js";
import { scalarOf } from "./scalars.js";
import type { Typing } from "./typing.js";

const MOMENTS: Record<string, MomentType> = {
  date: "date",
  timestamp: "timestamp",
  datetime: "timestamp",
  timestamptz: "instant",
};
/** By the parser's mask for the field after an interval. */
const FIELDS: Record<string, string> = {
  4: "year",
  2: "month",
  8: "day",
  1024: "hour",
  2048: "minute",
  4096: "second",
};

function toInteger(number: Scalar, typing: Typing): Scalar {
  const { floatToInteger, decimalToInteger } = typing.meaning;
  const operation = typing.isFloat(number) ? floatToInteger : decimalToInteger;
  return call(operation, INTEGER, number, integer(Number(operation === "quotient"), number));
}

/** The name of the type only chooses an affinity, which the result then has. */
function byAffinity(value: Scalar, type: string, span: Span, typing: Typing): Scalar {
  const { collation } = value;
  const affinity = affinityOf(type);
  if (affinity === "blob") throw unsupported("a cast to BLOB", span);
  if (affinity === "text") return { ...call("text", TEXT, typing.asText(value)), affinity, collation };
  if (affinity === "integer")
    return {
      ...toInteger(value.type === "number" ? value : call("leadingInteger", DECIMAL, value), typing),
      affinity: "numeric",
    };
  if (/date|time/.test(type))
    typing.problems.warn(
      span,
      `in ${typing.meaning.name}, a cast to ${type} gives the number that a text starts with`,
      "write date(...) or datetime(...)",
    );
  const whole =
    affinity === "real"
      ? Whole.No
      : value.type === "number"
        ? value.whole()
        : value.type === "any" && value.whole() < Whole.ByValue
          ? Whole.Untold
          : Whole.ByValue;
  const number =
    value.type === "number" && whole === value.whole()
      ? value
      : call("*", { ...DECIMAL, whole: () => whole }, typing.asNumber(value), integer(1, value));
  return { ...number, affinity: "numeric" };
}

export function castOf({ arg, typeName = {}, location }: TypeCast, names: Names): Scalar {
  const { typing, text } = names.shared;
  const span = text.at(typeName.location);
  const type = namesIn(typeName.names).at(-1) + (typeName.arrayBounds ? "[]" : "");
  const value = scalarOf(arg!, names);
  const [size, scale] = (typeName.typmods ?? []).map((part) => scalarOf(part, names));
  const constant = value.kind === "literal" ? value.text : undefined;
  // SQLite has neither DATE '...' nor ::, so those keep their usual meaning.
  const isSqlites = location !== -1 && /^cast$/i.test(quoteOf(text.at(location)));
  const moment = Object.hasOwn(MOMENTS, type) ? MOMENTS[type] : undefined;
  const isTemporal = moment || type === "time" || type === "interval";
  if (typing instanceof AffinityTyping && (isSqlites || !isTemporal)) return byAffinity(value, type, span, typing);

  if (value.kind === "literal" && constant === undefined) return { ...value, type: moment ?? value.type };
  const number = (): Scalar => (isText(value.type) ? call("number", DECIMAL, value) : typing.asNumber(value));
  if (/^(?:int[248]|tinyint|hugeint)$/.test(type)) return { ...toInteger(number(), typing), isBig: type === "int8" };
  if (type === "numeric" && size) return call("round", DECIMAL, number(), scale ?? integer(0, value));
  const { decimalPlaces, cutsText } = typing.meaning;
  if (type === "numeric" && decimalPlaces) return call("round", DECIMAL, number(), integer(decimalPlaces, value));
  if (/^(?:numeric|float[48]|double)$/.test(type))
    return call("*", type === "numeric" ? DECIMAL : FLOAT, number(), integer(1, value));
  // On files it stays refused, since some mean text of any length by CHAR, and others one character.
  if (/^(?:text|varchar|string)$/.test(type) || (type === PADDED && typing.isVerbatim)) {
    const length = cutsText ? size : undefined;
    const cut = call(length ? "upTo" : "text", TEXT, typing.asText(value), length);
    return type === PADDED && cutsText ? call("unpadded", { ...TEXT, foreignType: PADDED }, cut) : cut;
  }
  if (type === "bool") return typing.fitted(value, "boolean");
  if (moment && !size) {
    // In a file's column, a constant with a zone is read with the cells.
    const hasZone =
      !typing.isVerbatim && type === "timestamp" && /:\d\d(?:\.\d+)?(?:Z|[-+]\d\d(?::?\d\d)?)$/.test(constant ?? "");
    return asMoment(value, hasZone ? "instant" : moment, typing.values);
  }
  if (type === "time" && constant !== undefined)
    return typing.isVerbatim ? timeConstant(constant, value.span) : literal(constant, value.span);
  if (type === "time" && (isMoment(value.type) || value.moment?.()))
    return call("format", { ...DECIMAL, type }, epochOf(value), word("%T%.", value));
  const field = size?.kind === "literal" ? FIELDS[size.text!] : undefined;
  if (type === "interval" && constant !== undefined && (field || !size))
    return intervalConstant(constant, field, value.span);
  throw unsupported(
    `this cast to ${type}`,
    span,
    type === "interval" ? "multiply a constant, as in n * INTERVAL '1 day'" : undefined,
  );
}
