/** What a text might stand for if it were read generously. Two values that share such a key nearly match. */
import { amountValue, parseAmount } from "./amounts.js";
import { DATE_ORDERS, needsOrder, parseMoment } from "./dates.js";
import { parseTime, shortestRest } from "./times.js";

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

function looseText(text: string): string[] {
  const folded = text.toLowerCase();
  return [/[^!-~]/.test(folded) ? folded.normalize("NFD").replace(/\p{M}/gu, "").replace(/\s+/g, " ") : folded];
}

const unquoted = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/s, "$2");

/** Each gives a text's keys of one kind. */
export const LOOSE_READINGS = [looseText, looseNumbers, looseDates].map(
  (keysOf) =>
    (text: string): string[] =>
      keysOf(unquoted(text)),
);
