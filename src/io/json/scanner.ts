/**
 * Walks JSON as bytes. JSON.parse would round large numbers, give no places, and refuse the NaN that Python writes.
 * Comments and trailing commas are let through.
 */
import type { WhydlError } from "../../base/diagnostics/error.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import type { ByteSource } from "../bytes/byte-source.js";

export const SHAPE = 'a JSON table is a list of rows, as in [{"name": "ann", "age": 31}]';

/** An element of a list, or a member of an object, which starts with its key. */
export interface JsonItem {
  start: number;
  value: number;
  end: number;
}

const [QUOTE, BACKSLASH, COMMA, COLON, SLASH, OPEN_LIST, OPEN_OBJECT] = Buffer.from('"\\,:/[{');
const WORD = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null|NaN|-?Infinity)$/;
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[-+.\w]/.test(String.fromCharCode(byte))));

export class JsonScanner {
  readonly bytes: Buffer;
  private depth = 0;

  constructor(readonly source: ByteSource) {
    this.bytes = source.bytes;
  }

  isList(at: number): boolean {
    return this.bytes[at] === OPEN_LIST;
  }

  isObject(at: number): boolean {
    return this.bytes[at] === OPEN_OBJECT;
  }

  isNested(at: number): boolean {
    return this.isList(at) || this.isObject(at);
  }

  isString(at: number): boolean {
    return this.bytes[at] === QUOTE;
  }

  pastSpace(from: number): number {
    const { bytes } = this;
    for (let at = from; ;) {
      while (at < bytes.length && bytes[at] <= 32) at++;
      if (bytes[at] !== SLASH) return at;
      const closing = bytes.toString("latin1", at, at + 2) === "/*" ? bytes.indexOf("*/", at + 2) : -1;
      if (closing < 0 && bytes[at + 1] !== SLASH) return at;
      at = closing < 0 ? this.source.lineEnd(at) : closing + 2;
    }
  }

  /** Checks the value at `at`, and returns where it ends. */
  end(at: number): number {
    if (this.isNested(at)) return this.each(at, (value) => this.end(value));
    if (this.isString(at)) return this.stringEnd(at);
    const { bytes } = this;
    let end = at;
    let digits = bytes[at] !== 48;
    for (; end < bytes.length && IN_WORD[bytes[end]] === 1; end++) digits &&= bytes[end] >= 48 && bytes[end] <= 57;
    if (end === at || !(digits || WORD.test(bytes.toString("latin1", at, end)))) throw this.invalid("a value", at);
    return end;
  }

  /** Visits the items of a list or an object, and returns where it ends. `visit` returns where its value ends. */
  each(opening: number, visit: (value: number, start: number) => number): number {
    const { bytes } = this;
    // In ASCII, each closing bracket stands two places after its opening one.
    const closing = bytes[opening] + 2;
    if (++this.depth > LIMITS.jsonNesting)
      throw refusal(
        `a cell holds a list or an object over ${LIMITS.jsonNesting} levels deep`,
        SHAPE,
        this.source.at(opening),
      );
    let at = this.pastSpace(opening + 1);
    while (bytes[at] !== closing) {
      const start = at;
      if (this.isObject(opening)) {
        if (!this.isString(at)) throw this.invalid("a key in double quotes", at);
        at = this.pastSpace(this.stringEnd(at));
        if (bytes[at] !== COLON) throw this.invalid("a colon", at);
        at = this.pastSpace(at + 1);
      }
      at = this.pastSpace(visit(at, start));
      if (bytes[at] === COMMA) at = this.pastSpace(at + 1);
      else if (bytes[at] !== closing) throw this.invalid(`a comma or ${String.fromCharCode(closing)}`, at);
    }
    this.depth--;
    return at + 1;
  }

  items(opening: number): JsonItem[] {
    const items: JsonItem[] = [];
    this.each(opening, (value, start) => items[items.push({ start, value, end: this.end(value) }) - 1].end);
    return items;
  }

  /** The first item's value, or the closing bracket. */
  firstValue(opening: number): number {
    const start = this.pastSpace(opening + 1);
    if (this.isList(opening) || !this.isString(start)) return start;
    return this.pastSpace(this.pastSpace(this.stringEnd(start)) + 1);
  }

  raw(start: number, end = this.end(start)): string {
    return this.bytes.toString("utf8", start, end);
  }

  /** The value as a cell. Null and NaN are empty, and a list or an object is its JSON with its keys in order. */
  text(at: number): string {
    if (this.isNested(at)) return this.canonical(at);
    const raw = this.raw(at);
    if (!this.isString(at)) return raw === "null" || raw === "NaN" ? "" : raw;
    // Cut from the bytes, since a slice of `raw` would keep both strings alive.
    return raw.includes("\\") ? (JSON.parse(raw) as string) : this.raw(at + 1, this.stringEnd(at) - 1);
  }

  private canonical(at: number): string {
    if (!this.isNested(at)) return this.isString(at) ? JSON.stringify(this.text(at)) : this.raw(at);
    const items = this.items(at);
    if (this.isList(at)) return `[${items.map(({ value }) => this.canonical(value)).join()}]`;
    const members = items.map(({ start, value }) => `${this.canonical(start)}:${this.canonical(value)}`);
    return `{${members.sort().join()}}`;
  }

  private stringEnd(opening: number): number {
    const { bytes } = this;
    for (let at = opening + 1; at < bytes.length && bytes[at] >= 32; at++) {
      if (bytes[at] === QUOTE) return at + 1;
      if (bytes[at] !== BACKSLASH) continue;
      if (!/^(?:["\\/bfnrt]|u[\da-fA-F]{4})/.test(bytes.toString("latin1", at + 1, at + 6)))
        throw this.invalid('an escape such as \\\\, \\" or \\n', at);
      at++;
    }
    throw this.invalid("this string to be closed, with no raw tab or line break in it", opening);
  }

  private invalid(expected: string, at: number): WhydlError {
    const ending = at >= this.bytes.length ? ", but the file ends" : "";
    return refusal(`invalid JSON: expected ${expected}${ending}`, SHAPE, this.source.at(at));
  }
}
