/** Text for terminals: harmless, and no wider than asked. */
import { escapeCharacter } from "../../model/values.js";
import { clip, clipApart, excerpt, firstDifference, head, widthOf } from "./clip.js";

export { clip, widthOf };

export interface Screen {
  width: number;
  colour: boolean;
}

/** Control characters and direction overrides are shown as escapes, so data cannot steer the terminal. */
export function harmless(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, escapeCharacter);
}

/** Breaks between words where it can. Nothing is lost. */
export function wrap(text: string, { width }: Screen, indent = "", hanging = indent): string[] {
  const lines: string[] = [];
  for (let rest = harmless(text), margin = indent; rest !== ""; margin = hanging) {
    let line = head(rest, Math.max(10, width - margin.length));
    if (line.length < rest.length && rest[line.length] !== " " && line.lastIndexOf(" ") > 0)
      line = line.slice(0, line.lastIndexOf(" "));
    lines.push(margin + line.trimEnd());
    rest = rest.slice(line.length).trimStart();
  }
  return lines;
}

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33 };

export function paint(text: string, style: keyof typeof STYLES, { colour }: Screen): string {
  return colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

export function heading(text: string, screen: Screen): string[] {
  return wrap(text, screen).map((line) => paint(line, "bold", screen));
}

export function number(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string, nouns = `${noun}s`): string {
  return `${number(count)} ${count === 1 ? noun : nouns}`;
}

/** How many ids are named in a sentence, which is a line or two, and of a set that has a paragraph to itself. */
export const NAMED = { inSentence: 12, ofSet: 30 };

/** At most `most` of the items by name, and how many more there are. */
export function some<T>(items: T[], most: number, nameOf: (item: T) => string = String, total = items.length): string {
  const names = items.slice(0, most).map((item) => nameOf(item));
  return names.join(", ") + (total > most ? ` and ${number(total - most)} more` : "");
}

export function responsibilityText({ size, lower }: { size: number; lower: number }): string {
  const fraction = (denominator: number): string => (denominator === 1 ? "1" : `1/${denominator}`);
  return size === lower ? fraction(size) : `${fraction(size)} to ${fraction(lower)}`;
}

/** Says how many more there are, if any, and with which flags to see them. */
export function notShown(count: number, noun: string, flags: string, screen: Screen): string[] {
  return count > 0 ? wrap(`${counted(count, `more ${noun}`)} not shown: use ${flags}.`, screen) : [];
}

/** The lines after an empty one, if there are any. */
export function paragraph(lines: string[]): string[] {
  return lines.length > 0 ? ["", ...lines] : [];
}

/** A cell that clashes. Brackets mark it, so that it stands out without colour too. */
export interface MarkedCell {
  text: string;
  /** Otherwise most rows of its group agree with it. */
  suspect: boolean;
  /** What it clashes with. However the cell is cut, it shows where the two differ. */
  rival?: string;
}

export type ShownCell = string | MarkedCell;

export function bracketed(text: string, suspect: boolean): string {
  return suspect ? `[${text}]` : `(${text})`;
}

function markedText({ text, suspect, rival }: MarkedCell, width: number): string {
  const own = harmless(text);
  return bracketed(excerpt(own, width - 2, firstDifference(own, harmless(rival ?? ""))), suspect);
}

/** A column is left out before others get narrower than `usual`, but the last one to go may shrink to `last`. */
const NARROWEST = { usual: 16, last: 8, ever: 4 };

/** The widths of the columns that fit into `room`. Where some do not, three columns are left for a mark. */
function columnWidths(natural: number[], fixed: number, room: number): number[] {
  const excess = (widths: number[]): number =>
    widths.reduce((sum, width) => sum + width + 2, widths.length < natural.length ? 1 : -2) - room;
  const capped = (cap: number, count: number, from = fixed): number[] =>
    natural.slice(0, count).map((width, column) => (column < from ? width : Math.min(width, cap)));
  let count = natural.length;
  while (count > fixed && excess(capped(count > fixed + 1 ? NARROWEST.usual : NARROWEST.last, count)) > 0) count--;
  const from = excess(capped(room, count)) > 0 && count <= fixed ? 0 : fixed;
  let cap = room;
  while (cap > NARROWEST.ever && excess(capped(cap, count, from)) > 0) cap--;
  return capped(cap, count, from);
}

/** Aligned columns. The first `fixed` keep their width if they can; later ones are narrowed, then left out. */
export function table(
  header: string[],
  body: ShownCell[][],
  screen: Screen,
  fixed = header.length,
  indent = "",
): string[] {
  const rows = [header, ...body];
  const texts = rows.map((row) =>
    row.map((cell) => (typeof cell === "string" ? harmless(cell) : bracketed(harmless(cell.text), cell.suspect))),
  );
  const natural = header.map((_, column) =>
    texts.reduce((widest, row) => Math.max(widest, widthOf(row[column] ?? "")), 0),
  );
  const room = screen.width - indent.length;
  const widths = columnWidths(natural, fixed, room);
  const cutters = widths.map((width, column) =>
    clipApart(width < natural[column] ? texts.map((row) => row[column] ?? "") : [], width),
  );
  const more = widths.length < header.length ? ["…"] : [];
  return rows.map((row, at) => {
    const line = (colour: boolean): string => {
      const cells = widths.map((width, column) => {
        const cell = row[column] ?? "";
        const isPlain = typeof cell === "string";
        const text = isPlain ? cutters[column](texts[at][column] ?? "") : markedText(cell, width);
        const padding = " ".repeat(Math.max(0, width - widthOf(text)));
        return (!isPlain && cell.suspect ? paint(text, "red", { ...screen, colour }) : text) + padding;
      });
      return [...cells, ...more].join("  ").trimEnd();
    };
    const plain = line(false);
    const fitting = clip(plain, room);
    if (at === 0) return paint(indent + fitting, "dim", screen);
    return indent + (screen.colour && fitting === plain ? line(true) : fitting);
  });
}
