/** The orders of SQL's ORDER BY. */
import { NULL, type Value, type Values } from "./values.js";

export interface SortKey {
  isDescending: boolean;
  nullsFirst: boolean;
  /** Without one, text sorts by code point. */
  locale?: string;
}

/** A row's place in an order is a count of the rows before it. Their values follow the first term of each element. */
export interface Before {
  /** The row's own values, one for each key. Variables are names. */
  terms: (string | Value)[];
  order: SortKey[];
  /** The elements that tie with the row count too. */
  withTies?: boolean;
}

const collators = new Map<string, Intl.Collator>();

/** As in PostgreSQL, only equal texts tie. */
export function compareIn(locale: string, a: string, b: string): number {
  const collator = collators.get(locale) ?? collators.set(locale, new Intl.Collator(locale)).get(locale)!;
  return collator.compare(a, b) || Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/** Numbers come before text. */
export function sorterOf(order: SortKey[], values: Values): (a: ArrayLike<Value>, b: ArrayLike<Value>) => number {
  return (first, second) => {
    for (let at = 0; at < order.length; at++) {
      const [a, b] = [first[at], second[at]];
      if (a === b) continue;
      const { isDescending, nullsFirst, locale } = order[at];
      if (a === NULL || b === NULL) return (a === NULL) === nullsFirst ? -1 : 1;
      const rising = locale
        ? compareIn(locale, values.spelling(a), values.spelling(b))
        : values.compare(a, b) || values.compareLists([a], [b]);
      return isDescending ? -rising : rising;
    }
    return 0;
  };
}
