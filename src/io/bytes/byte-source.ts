import { firstAtLeast } from "../../base/collections/halving.js";
import { IntList } from "../../base/collections/int-list.js";
import { Source, type Span } from "../../base/diagnostics/source.js";

export const LINE_FEED = 10;
export const RETURN = 13;

/** A diagnostic shows no more of a line than this on either side of its place. */
const MOST_SHOWN = 2 ** 24;

/** UTF-8 that diagnostics can point into. It may be too long for a string, so its offsets count bytes. */
export class ByteSource extends Source {
  private lineOffsets?: Int32Array;

  constructor(
    name: string,
    readonly bytes: Buffer,
  ) {
    super(name, "");
  }

  at(start: number): Span {
    return { source: this, start, end: start + 1 };
  }

  lineEnd(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    return at;
  }

  nextLine(from: number): number {
    const end = this.lineEnd(from);
    const breakLength = this.bytes[end] === RETURN && this.bytes[end + 1] === LINE_FEED ? 2 : 1;
    return Math.min(this.bytes.length, end + breakLength);
  }

  /** The line break that the file uses first. */
  get lineBreak(): string {
    return this.bytes.toString("latin1", this.lineEnd(0), this.nextLine(0)) || "\n";
  }

  override locate(offset: number): { line: number; column: number; text: string } {
    const starts = (this.lineOffsets ??= this.findLines());
    const line = firstAtLeast(starts, offset + 1, 1);
    const from = Math.max(starts[line - 1], offset - MOST_SHOWN);
    const to = Math.min(starts[line] ?? this.bytes.length, offset + MOST_SHOWN);
    const text = this.bytes.toString("utf8", from, to).replace(/[\r\n]+$/, "");
    return { line, column: this.bytes.toString("utf8", from, offset).length + 1, text };
  }

  override line(number: number): Span {
    let start = 0;
    for (let line = 1; line < number && start < this.bytes.length; line++) start = this.nextLine(start);
    return { source: this, start, end: this.lineEnd(start) };
  }

  private findLines(): Int32Array {
    const starts = new IntList();
    starts.push(0);
    for (let end = this.lineEnd(0); end < this.bytes.length; end = this.lineEnd(starts.data[starts.length - 1]))
      starts.push(this.nextLine(end));
    return starts.view();
  }
}
