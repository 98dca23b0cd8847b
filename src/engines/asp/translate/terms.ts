/**
 * How values and items are written in ASP. Text is always a string, so it can never be taken for `null`, a keyword
 * or a name of the encoding. Numbers that clingo would wrap or cannot write are `decimal("...")`.
 */
import type { Database, Item, Unit } from "../../../model/database.js";
import { NULL, type Value, type Values } from "../../../model/values.js";

/** clingo knows only the escapes \\, \" and \n. Other control characters become ~hex~, and ~ does too. */
export function aspString(text: string): string {
  const escape = (character: string): string =>
    /["\\]/.test(character) ? `\\${character}` : `~${character.charCodeAt(0).toString(16)}~`;
  return `"${text.replace(/["\\~\p{Cc}\p{Cs}]/gu, escape)}"`;
}

export function aspName(name: string): string {
  return name.replace(/\W/gu, (character) => `'${character.codePointAt(0)!.toString(16)}'`);
}

export function aspAtom(name: string, args: string[]): string {
  return args.length === 0 ? name : `${name}(${args.join(",")})`;
}

export function aspComment(text: string): string {
  return `% ${text.replace(/\p{Cc}/gu, " ")}`;
}

/** Remembers what it writes, so that clingo's output can be read back. */
export class ValueCodec {
  private readonly written = new Map<string, Value>();

  constructor(private readonly values: Values) {}

  write(value: Value): string {
    const spelling = this.values.spelling(value);
    const isNumber = this.values.isNumber(value);
    const term =
      value === NULL || (isNumber && /^-?\d{1,9}$/.test(spelling))
        ? spelling
        : isNumber
          ? `decimal("${spelling}")`
          : aspString(spelling);
    this.written.set(term, value);
    return term;
  }

  /** The values in a list of arguments. */
  read(args: string): Value[] {
    const terms: string[] = [];
    for (let start = 0, at = 0, quoted = false; at <= args.length && args !== ""; at++) {
      if (args[at] === "\\") at++;
      else if (args[at] === '"') quoted = !quoted;
      else if (at === args.length || (args[at] === "," && !quoted)) {
        terms.push(args.slice(start, at));
        start = at + 1;
      }
    }
    return terms.map((term) => {
      const value = this.written.get(term);
      if (value === undefined) throw new Error(`clingo returned the unknown value ${term}`);
      return value;
    });
  }
}

/** Reads back what `Writer.item` wrote. */
export function itemsIn(db: Database, terms: string, unit: Unit): Item[] {
  if (unit === "tuple") return Array.from(terms.matchAll(/\d+/g), ([tuple]) => Number(tuple) - 1);
  return Array.from(terms.matchAll(/(\d+),(\d+)/g), ([, tuple, column]) =>
    db.cell(Number(tuple) - 1, Number(column) - 1),
  );
}
