/** Dependencies and lists of columns as people and profiling tools write them, in flags and in files. */
import type { Name } from "../../../grammar/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { foldName, tidy } from "../../io/table.js";

export const ARROW = /[-=–—]{1,3}>|[→⟶⇒⟹↦➔]/;
const FORM = 'write it like "zip, country -> city", with a name in double quotes if it holds a comma';

/** Columns whose names are only known for sure once the table's header is. */
export class ColumnList {
  readonly names: Name[] = [];
  /** As Desbordante prints them: in square brackets, with only spaces between them. */
  private readonly spaced: boolean;

  /** Pre: `span` holds names with commas between them, perhaps in brackets. */
  constructor(span: Span, mayBeEmpty = false) {
    const text = span.source.text.slice(span.start, span.end);
    const brackets = /^(\s*[[{(])([^[\]{}()]*)[\]})]\s*$/.exec(text);
    const [inner, from] = brackets ? [brackets[2], span.start + brackets[1].length] : [text, span.start];
    this.spaced = Boolean(brackets?.[1].endsWith("[")) && !/[,"']/.test(inner);
    if (mayBeEmpty && (brackets ? inner.trim() === "" : inner.trim() === "∅")) return;
    const piece = /(\s*)(?:"((?:[^"\\]|\\.)*)"\s*|[“']([^“”']*)[”']\s*|([^,"]*))(,|$)/y;
    for (let more = true; more;) {
      const offset = from + piece.lastIndex;
      const [, space = "", quoted, otherwise, bare, comma] = piece.exec(inner) ?? [];
      const name = tidy(quoted?.replace(/\\(["\\])/g, "$1") ?? otherwise ?? bare ?? "");
      const at = { ...span, start: offset + space.length };
      if (name === "" && quoted === undefined) throw refusal("expected the name of a column", FORM, at);
      this.names.push({ text: name, span: at });
      more = comma === ",";
    }
  }

  /** Splits names that are several, and drops the `file.csv.` that Metanome puts before each. */
  fit(header: string[]): void {
    const known = new Set(header.map(foldName));
    const isKnown = (name: string): boolean => known.has(foldName(name));
    const fitted = this.names.flatMap(({ text, span }) => {
      if (isKnown(text)) return { text, span };
      const bare = text.replace(/^.*?\.(?:csv|tsv)\./i, "");
      const words = this.spaced ? bare.split(/\s+/) : [bare];
      const names: Name[] = [];
      while (words.length > 0) {
        const longest = words.findLastIndex((_, last) => isKnown(words.slice(0, last + 1).join(" ")));
        names.push({ text: words.splice(0, Math.max(0, longest) + 1).join(" "), span });
      }
      return names;
    });
    this.names.splice(0, Infinity, ...fitted);
  }
}

/** The two sides of `a, b -> c`. */
export function dependencySides(span: Span): [ColumnList, ColumnList] {
  const text = span.source.text.slice(span.start, span.end);
  const unquoted = text.replace(/"(?:[^"\\]|\\.)*"/g, (name) => "_".repeat(name.length));
  const arrow = ARROW.exec(unquoted);
  if (!arrow) throw refusal("this dependency has no arrow", FORM, span);
  const after = arrow.index + arrow[0].length;
  const second = ARROW.exec(unquoted.slice(after));
  if (second)
    throw refusal("this dependency has two arrows", "give each dependency by itself", {
      ...span,
      start: span.start + after + second.index,
    });
  return [
    new ColumnList({ ...span, end: span.start + arrow.index }, true),
    new ColumnList({ ...span, start: span.start + after }),
  ];
}
