/** Numbers with something around their digits: a sign, an exponent, a percent sign or a currency. */
import { lazy } from "../../base/lazy.js";
import { LIMITS } from "../../base/limits.js";
import { isPlainDecimal } from "../../model/values.js";
import { LONGEST_NUMBER, plainNumber, withoutExponent, type DecimalMark } from "./numbers.js";

export interface Amount {
  /** With any separators, but with no sign and no padding. */
  digits: string;
  negative: boolean;
  exponent: number;
  /** `%`, or a currency. */
  unit?: string;
}

const CURRENCY = String.raw`[A-Z]{0,3}\p{Sc}|[A-Z]{3}|kr\.?|zł|Kč|Ft|Fr\.?|Rs\.?|lei|円|元`;
const AMOUNT = new RegExp(
  String.raw`^(?<open>\()?(?<sign>[-+−–])?\s?(?<before>${CURRENCY})?\s*(?<innerOpen>\()?(?<innerSign>[-−])?` +
    String.raw`(?<digits>[.,]?\d(?:[\d.,'’ \u00a0\u202f]*\d)?)(?:[.,]-|\.)?(?:[eE](?<exponent>[-+]?\d+))?` +
    String.raw`\s?(?<after>%|${CURRENCY})?(?<lastSign>-)?(?<close>\))?$`,
  "u",
);
/** The accounting format of spreadsheets shows zero as a currency and a dash. */
const NOTHING = /^(\p{Sc})\s*-$|^-\s*(\p{Sc})$/u;
const SYMBOLS: Record<string, string> = { USD: "$", US$: "$", EUR: "€", GBP: "£", JPY: "¥", INR: "₹" };
const currencyCodes = lazy(() => new Set(Intl.supportedValuesOf("currency")));

/** Accountants put a negative amount in parentheses, and some programs put the minus last. */
export function parseAmount(cell: string): Amount | undefined {
  const parts = cell.length <= LONGEST_NUMBER ? AMOUNT.exec(cell.replace(NOTHING, "0$1$2"))?.groups : undefined;
  if (!parts) return undefined;
  const { open, sign, before, innerOpen, innerSign, digits, exponent = "0", after, lastSign, close } = parts;
  const signs = [open, sign, innerOpen, innerSign, lastSign].filter(Boolean);
  const [unit, other = unit] = [before, after].filter(Boolean).map((name) => SYMBOLS[name] ?? name);
  if (signs.length > 1 || !(open ?? innerOpen) !== !close || unit !== other) return undefined;
  if (/^[A-Z]{3}$/.test(unit ?? "") && !currencyCodes().has(unit)) return undefined;
  return {
    digits: digits.replace(/^0*(?=\d)|^(?=[.,])/, /^\d/.test(digits) ? "" : "0"),
    negative: signs.length === 1 && sign !== "+",
    exponent: Number(exponent),
    unit,
  };
}

/** The plain decimal. A percentage is its share, so 5% is 0.05. Without a mark, only plain digits are a number. */
export function amountValue({ digits, negative, exponent, unit }: Amount, mark?: DecimalMark): string | undefined {
  const plain = mark ? plainNumber(digits, mark) : isPlainDecimal(digits) ? digits : undefined;
  if (plain === undefined || Math.abs(exponent) > LIMITS.exponent) return undefined;
  return withoutExponent(`${negative ? "-" : ""}${plain}e${exponent - (unit === "%" ? 2 : 0)}`);
}

/** A plain decimal with the unit and the decimal mark of `model`, another cell of its column. */
export function amountLike(plain: string, model: string, mark: DecimalMark = "."): string {
  const unit = parseAmount(model)?.unit;
  const number = (unit === "%" ? withoutExponent(`${plain}e2`)! : plain).replace(".", mark);
  if (!unit) return number;
  const [, before, after] = /^(\D*).*?(\D*)$/.exec(model.replace(/[-+−–()]/g, ""))!;
  return (number.startsWith("-") ? "-" : "") + before + number.replace("-", "") + after;
}
