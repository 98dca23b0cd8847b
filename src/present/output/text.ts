/** Text for terminals: harmless, and no wider than asked. */
import { eastAsianWidth } from "get-east-asian-width";
import { escapeCharacter } from "../../spec/data/values.js";

export interface Screen {
  width: number;
  colour: boolean;
}

/** Control characters and direction overrides are shown as escapes, so data cannot steer the terminal. */
export function harmless(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, escapeCharacter);
}

function columnsOf(character: string): number {
  return character < "\u0300" ? 1 : /[\p{M}\p{Cf}]/u.test(character) ? 0 : eastAsianWidth(character.codePointAt(0)!);
}

export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += columnsOf(character);
  return width;
}

/** The longest start of `text` that fits, but at least one character. */
function head(text: string, width: number): string {
  let [used, length] = [0, 0];
  for (const character of text) {
    if ((used += columnsOf(character)) > width && length > 0) break;
    length += character.length;
  }
  return text.slice(0, length);
}

export function clip(text: string, width: number): string {
  return head(text, width) === text ? text : `${head(text, width - 1)}…`;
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

/** At most `most` of the names, and how many more there are. */
export function some(names: string[], most: number, total = names.length): string {
  return names.slice(0, most).join(", ") + (total > most ? ` and ${number(total - most)} more` : "");
}

/** Aligned columns. The first `fixed` keep their width if they can; later ones are narrowed, then left out. */
export function table(
  header: string[],
  body: string[][],
  screen: Screen,
  fixed = header.length,
  indent = "",
): string[] {
  const rows = [header, ...body].map((row) => row.map(harmless));
  const natural = header.map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, widthOf(row[column] ?? "")), 0),
  );
  const room = screen.width - indent.length;
  const capped = (cap: number, count: number): number[] =>
    natural.slice(0, count).map((width, column) => (column < fixed ? width : Math.min(width, cap)));
  const fits = (widths: number[]): boolean =>
    widths.reduce((sum, width) => sum + width + 2, widths.length < header.length ? 1 : -2) <= room;
  let count = header.length;
  while (count > Math.min(header.length, fixed + 1) && !fits(capped(16, count))) count--;
  let cap = room;
  while (cap > 4 && !fits(capped(cap, count))) cap--;
  const widths = capped(cap, count);
  return rows.map((row, at) => {
    const cells = widths
      .map((width, column) => clip(row[column] ?? "", width))
      .map((cell, column) => cell + " ".repeat(Math.max(0, widths[column] - widthOf(cell))));
    const line = indent + clip([...cells, ...(count < header.length ? ["…"] : [])].join("  ").trimEnd(), room);
    return at === 0 ? paint(line, "dim", screen) : line;
  });
}
