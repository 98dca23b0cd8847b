/**
 * Soufflé's functors, as its default build with 32-bit words has them. Each is named by the type that it works on and by
 * its spelling, as in "number +". Where Soufflé would abort, as on a division by zero, there is no value.
 */
import { getOrInsert } from "../base/collections/get-or-insert.js";
import { WhydlError } from "../base/diagnostics/error.js";
import { failure, refusal } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import { spellRational } from "../base/rational.js";
import { ofNumeral, ofText, ofTexts, truthValue, type Implementation } from "./implementations.js";
import { NULL, quote, type Value, type Values } from "./values.js";

/** Works out a value at `span`. A function that refuses its arguments does not know where it stands. */
export function workedOutAt(span: Span, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof WhydlError)) throw error;
    const [{ message, hint }] = error.diagnostics;
    throw failure(error.kind, message, hint, span);
  }
}

export type NumericType = "number" | "unsigned" | "float";
export type PrimitiveType = NumericType | "symbol";

const RANGES = { number: [-(2 ** 31), 2 ** 31 - 1], unsigned: [0, 2 ** 32 - 1] } as const;

type Work = (left: number, right: number) => number | undefined;

/** The shortest decimal that rounds to this 32-bit float, written without an exponent. */
function spellFloat(float: number): string {
  let digits = 0;
  while (Math.fround(Number(float.toExponential(digits))) !== float) digits++;
  return spellRational(ofNumeral(float.toExponential(digits))!);
}

/** Undefined if the type cannot hold it. */
export function numeralOf(number: number, type: NumericType): string | undefined {
  if (type === "float") return Number.isFinite(Math.fround(number)) ? spellFloat(Math.fround(number)) : undefined;
  return number >= RANGES[type][0] && number <= RANGES[type][1] ? String(number) : undefined;
}

function valueOf(number: number | undefined, type: NumericType, values: Values): Value {
  if (number === undefined) return NULL;
  if (type !== "float") return values.integer(type === "number" ? number | 0 : number >>> 0);
  const numeral = numeralOf(number, type);
  if (numeral !== undefined) return values.of(numeral);
  throw refusal("a float becomes infinite or NaN, which whydl cannot hold", "add a condition that rules this case out");
}

/** `work` may overflow: its result is cut to 32 bits here. */
function numeric(type: NumericType, work: Work, result = type): Implementation {
  const round = type === "float" ? Math.fround : (same: number): number => same;
  return (left, right, values) => {
    const [a, b] = [values.approximation(left), work.length === 1 ? 0 : values.approximation(right)];
    return Number.isNaN(a + b) ? NULL : valueOf(work(round(a), round(b)), result, values);
  };
}

/** C++ leaves a cast that is out of range undefined. This is what x86-64 gives. */
function truncated(double: number, type: "number" | "unsigned"): number {
  if (type === "number") return double > -(2 ** 31) - 1 && double < 2 ** 31 ? double : -(2 ** 31);
  return Math.abs(double) < 2 ** 63 ? double : 0;
}

function integral(type: "number" | "unsigned"): Record<string, Work> {
  const traps = (a: number, b: number): boolean => b === 0 || (a === -(2 ** 31) && b === -1);
  return {
    "*": Math.imul,
    "/": (a, b) => (traps(a, b) ? undefined : a / b),
    "%": (a, b) => (traps(a, b) ? undefined : a % b),
    "^": (a, b) => truncated(power(a, b), type),
    band: (a, b) => a & b,
    bor: (a, b) => a | b,
    bxor: (a, b) => a ^ b,
    bnot: (a) => ~a,
    bshl: (a, b) => a << b,
    bshr: (a, b) => (type === "number" ? a >> b : a >>> b),
    bshru: (a, b) => a >>> b,
    land: (a, b) => Number(a !== 0 && b !== 0),
    lor: (a, b) => Number(a !== 0 || b !== 0),
    lxor: (a, b) => Number((a !== 0) !== (b !== 0)),
    lnot: (a) => Number(a === 0),
    wrapped: (a) => a,
  };
}

/** JavaScript's ** may be off by a last bit, where C's pow gives the nearest double. */
function power(base: number, exponent: number): number {
  return exponent >= 0 && exponent <= 64 ? Number(BigInt(base) ** BigInt(exponent)) : base ** exponent;
}

const ANY_NUMBER: Record<string, Work> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  min: Math.min,
  max: Math.max,
  direction: (a, b) => (a <= b ? 1 : -1),
};

function functorsOf(type: NumericType): Record<string, Implementation> {
  const works = Object.entries({ ...ANY_NUMBER, ...(type !== "float" && integral(type)) });
  const cast = (to: "number" | "unsigned"): Implementation =>
    numeric(type, (a) => (type === "float" ? truncated(a, to) : a), to);
  return {
    ...Object.fromEntries(
      works.map(([name, work]) => [name, numeric(type, work, name === "direction" ? "number" : type)]),
    ),
    to_number: cast("number"),
    to_unsigned: cast("unsigned"),
    to_float: numeric(type, (a) => a, "float"),
    to_string: ofText((text, values) => values.text(type === "float" ? sixPlaces(Math.fround(Number(text))) : text)),
  };
}

/** As C's %f, which rounds a half to the even side. A float times a million is exact in a double. */
function sixPlaces(float: number): string {
  const scaled = Math.abs(float) * 1e6;
  const digits = String(BigInt(scaled % 2 === 0.5 ? Math.floor(scaled) : Math.round(scaled))).padStart(7, "0");
  return `${float < 0 ? "-" : ""}${digits.slice(0, -6)}.${digits.slice(-6)}`;
}

/** Like C's strtol, it reads the number that the text starts with. */
function parsing(type: NumericType): Implementation {
  const pattern =
    type === "float" ? /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i : /^-?0x[\da-fA-F]+|^-?0b[01]+|^\s*[-+]?\d+/;
  return ofText((text, values) => {
    if (type === "float" && /^\s*[-+]?(?:inf|nan|0x)/i.test(text))
      throw refusal(`to_float is given ${quote(text)}, which whydl does not read`, "write it as a decimal");
    const found = pattern.exec(text)?.[0].trim();
    const numeral = found && numeralOf(found[0] === "-" ? -Number(found.slice(1)) : Number(found), type);
    return numeral ? values.of(numeral) : NULL;
  });
}

const bytesOf = (text: string): string => Buffer.from(text).toString("latin1");

const CLASSES: Record<string, string> = {
  ...{ alpha: "A-Za-z", digit: "0-9", d: "0-9", alnum: "A-Za-z0-9", upper: "A-Z", lower: "a-z", w: "\\w" },
  ...{ space: "\\t-\\r ", s: "\\t-\\r ", blank: "\\t ", xdigit: "0-9A-Fa-f", cntrl: "\\x00-\\x1f\\x7f" },
  ...{ punct: "!-/:-@\\[-`{-~", print: " -~", graph: "!-~" },
};
const MOST_PATTERNS = 1000;
const patterns = new Map<string, RegExp | undefined>();

/** C++'s std::regex is JavaScript's on bytes, with POSIX's classes and without what JavaScript gained later. */
function compiled(pattern: string): RegExp | undefined {
  const source = bytesOf(pattern).replace(/\\.|\[:(\w+):\]|\(\?</g, (whole, name?: string) =>
    whole === "(?<" ? "(?" : name === undefined ? whole : (CLASSES[name] ?? whole),
  );
  try {
    return new RegExp(`^(?:${new RegExp(source).source})$`);
  } catch {
    return undefined;
  }
}

const ON_SYMBOLS: Record<string, Implementation> = {
  cat: ofTexts((left, right, values) => values.text(left + right)),
  min: (left, right, values) => (values.compare(left, right) <= 0 ? left : right),
  max: (left, right, values) => (values.compare(left, right) >= 0 ? left : right),
  strlen: ofText((text, values) => values.integer(Buffer.byteLength(text))),
  /** Packs the last two arguments of `substr`. */
  ",": ofTexts((left, right, values) => values.text(`${left},${right}`)),
  substr: ofTexts((text, place, values) => {
    const [from, length] = place.split(",").map((number) => Number(number) >>> 0);
    const bytes = Buffer.from(text).subarray(from, from + length);
    const part = bytes.toString();
    if (Buffer.from(part).equals(bytes)) return values.text(part);
    throw refusal(`substr cuts a character of ${quote(text)} in two`, "it counts bytes, as in Soufflé");
  }),
  contains: ofTexts((part, text, values) => truthValue(text.includes(part), values)),
  /** A faulty pattern neither matches nor fails to. */
  match: ofTexts((pattern, text, values) => {
    if (patterns.size > MOST_PATTERNS) patterns.clear();
    const expression = getOrInsert(patterns, pattern, compiled);
    return expression ? truthValue(expression.test(bytesOf(text)), values) : NULL;
  }),
  to_number: parsing("number"),
  to_unsigned: parsing("unsigned"),
  to_float: parsing("float"),
  to_string: (left) => left,
};

export type SouffleFunction = `${PrimitiveType} ${string}`;

export const SOUFFLE_FUNCTIONS: Record<SouffleFunction, Implementation> = Object.fromEntries(
  (["number", "unsigned", "float", "symbol"] as const).flatMap((type) =>
    Object.entries(type === "symbol" ? ON_SYMBOLS : functorsOf(type)).map(([name, work]) => [`${type} ${name}`, work]),
  ),
);
