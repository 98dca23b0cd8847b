/** What a text might stand for if it were read generously. Two values that share such a key nearly match. */
import { isPlainDecimal } from "../../model/values.js";
import { amountValue, parseAmount } from "./amounts.js";
import { DATE_ORDERS, isIsoDate, needsOrder, parseMoment, surveyDates } from "./dates.js";
import { parseTime, shortestRest } from "./times.js";
import { MINUTE } from "./zones.js";

export function looseNumbers(text: string): string[] {
  if (/^[1-9]\d*$/.test(text)) return [text];
  if (!/^[^\p{L}]|^[A-Z]{3}/u.test(text)) return [];
  const amount = parseAmount(text);
  const time = parseTime(text);
  if (time) return [`${time.hours}${shortestRest(time.rest)}`];
  const numbers = amount ? [amountValue(amount, ".") ?? amountValue(amount, ",")] : [];
  return numbers.flatMap((number) => number?.replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "") ?? []);
}

function looseDates(text: string): string[] {
  const orders = needsOrder(text) ? DATE_ORDERS.slice(0, 2) : [undefined];
  return orders.flatMap((order) => parseMoment(text, order)?.local.replace(/ 00:00(?::00)?$/, "") ?? []);
}

/** Two texts for one instant. They are only sought where ISO 8601 stands in several forms, or among other texts. */
export function twinDates(texts: string[], poll: () => void): [string, string] | undefined {
  const model = texts.find(isIsoDate);
  if (model === undefined) return undefined;
  const zone = /[-+]\d\d:?\d\d$|Z$|(?<=:\d\d)[-+]\d\d$/.exec(model)?.[0] ?? "";
  const isLike = (text: string): boolean =>
    text.length === model.length && text[4] === "-" && text[10] === model[10] && text.endsWith(zone);
  if (texts.every(isLike)) return undefined;
  const [order] = surveyDates(texts).orders;
  const seen = new Map<string, string>();
  for (const text of texts) {
    poll();
    const { local = "", offset = 0 } = (!isPlainDecimal(text) && parseMoment(text, order)) || {};
    if (local.length < 10) continue;
    const minute = Date.parse(`${local.slice(0, 10)}T${local.slice(11, 16) || "00:00"}Z`) / MINUTE - offset;
    const instant = `${minute} ${Number(local.slice(17))}`;
    const other = seen.get(instant) ?? text;
    if (other !== text) return [other, text];
    seen.set(instant, text);
  }
  return undefined;
}

/** As a label, 1.10 is not 1.1, and 007 is not 7. Nobody tells 5.0 from 5. */
export const LABEL_LIKE = /^\d+\.\d*[1-9]0+$|^0\d+$/;

const TYPOGRAPHIC = /[\p{Default_Ignorable_Code_Point}\u2010-\u2014\u2018\u2019\u201c\u201d\u2212]|(?! )\p{Zs}/u;

/** Without the spaces, dashes, quote marks and invisible marks that word processors and web pages bring in. */
export function asTyped(text: string): string {
  if (!TYPOGRAPHIC.test(text)) return text;
  return text
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/\p{Zs}/gu, " ")
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .trim();
}

/** The first character that `asTyped` changes, as in U+00A0. Pre: there is one. */
export function typographicMark(text: string): string {
  return `U+${TYPOGRAPHIC.exec(text)![0].codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
}

function looseText(text: string): string[] {
  const folded = asTyped(text).toLowerCase();
  return [/[^!-~]/.test(folded) ? folded.normalize("NFD").replace(/\p{M}/gu, "").replace(/\s+/g, " ") : folded];
}

const unquoted = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/s, "$2");

/** Each gives a text's keys of one kind. */
export const LOOSE_READINGS = [looseText, looseNumbers, looseDates].map(
  (keysOf) =>
    (text: string): string[] =>
      keysOf(unquoted(text)),
);
