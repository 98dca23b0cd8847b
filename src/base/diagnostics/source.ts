import { firstAtLeast } from "../collections/halving.js";
import { withoutPasswords } from "./passwords.js";

/** A named text that diagnostics can point into. */
export class Source {
  private lineStarts?: number[];

  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  private get starts(): number[] {
    return (this.lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ]);
  }

  /** Lines and columns count from 1. */
  locate(offset: number): { line: number; column: number; text: string } {
    const { starts } = this;
    const low = firstAtLeast(starts, offset + 1, 1) - 1;
    const text = this.text.slice(starts[low], starts[low + 1]).replace(/[\r\n]+$/, "");
    return { line: low + 1, column: offset - starts[low] + 1, text };
  }

  line(number: number): Span {
    const start = this.starts[number - 1] ?? this.text.length;
    return { source: this, start, end: start + this.locate(start).text.length };
  }
}

export interface Span {
  source: Source;
  start: number;
  end: number;
  /** On a whole constraint: the name that its author gave it. Rewritten rules keep their span, and so their name. */
  label?: string;
}

export function placeOf(span: Span): string {
  return `${span.source.name}:${span.source.locate(span.start).line}`;
}

/** The span's text on one line. */
export function quoteOf(span: Span): string {
  return withoutPasswords(span.source.text.slice(span.start, span.end)).replace(/\s+/g, " ");
}

export function shortPlace(span: Span): string {
  return placeOf(span).replace(/.*[\\/]/, "");
}

/** A statement on one line, after its name if it has one. */
export function citationOf(span: Span): string {
  return span.label === undefined ? quoteOf(span) : `"${span.label}" ${quoteOf(span)}`;
}
