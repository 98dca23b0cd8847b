/** Shortening text without hiding what tells it from its neighbours. The report's page uses this too. */
import { eastAsianWidth } from "get-east-asian-width";

function columnsOf(character: string): number {
  return character < "\u0300" ? 1 : /[\p{M}\p{Cf}]/u.test(character) ? 0 : eastAsianWidth(character.codePointAt(0)!);
}

export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += columnsOf(character);
  return width;
}

/** The longest start of `text` that fits, but at least one character. */
export function head(text: string, width: number): string {
  let [used, length] = [0, 0];
  for (const character of text) {
    if ((used += columnsOf(character)) > width && length > 0) break;
    length += character.length;
  }
  return text.slice(0, length);
}

function tail(text: string, width: number): string {
  const reversed = (own: string): string => [...own].reverse().join("");
  return width < 2 ? "" : reversed(head(reversed(text.slice(-4 * width)), width));
}

export function clip(text: string, width: number): string {
  return head(text, width) === text ? text : `${head(text, width - 1)}…`;
}

/** The offset of the first character in which two texts differ. */
export function firstDifference(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at > 0 && a.codePointAt(at - 1)! > 0xffff ? at - 1 : at;
}

/** Like `clip`, but the character at the offset `focus` stays in view, and so do the first `start` columns. */
export function excerpt(text: string, width: number, focus: number, start = 0): string {
  const plain = clip(text, width);
  if (plain === text || focus + 2 < plain.length || width < 6) return plain;
  const opening = start > 0 ? head(text, start) : "";
  const room = width - widthOf(opening) - 1;
  const rest = text.slice(focus);
  const before = tail(text.slice(opening.length, focus), Math.max(room >> 1, room - widthOf(rest)) - 1);
  // A whole word reads better than the end of one.
  const space = before.indexOf(" ");
  return `${opening}…${clip(before.slice(2 * space < before.length ? space + 1 : 0) + rest, room)}`;
}

/** Shortens each of `texts`. Those that would then look alike show instead where they part. */
export function clipApart(texts: Iterable<string>, width: number): (text: string) => string {
  const long = [...new Set(texts)].filter((text) => head(text, width) !== text).sort();
  const clipped = long.map((text) => clip(text, width));
  const labels = new Map(
    long.map((text, at) => {
      const alike = [at - 1, at + 1].filter((other) => clipped[other] === clipped[at]);
      const focus = Math.max(0, ...alike.map((other) => firstDifference(text, long[other])));
      return [text, excerpt(text, width, focus, Math.floor(width / 3))];
    }),
  );
  return (text) => labels.get(text) ?? text;
}

/** Labels for different texts, all different: `width` grows until they are. */
export function distinctLabels(texts: string[], width: number): string[] {
  const labels = texts.map(clipApart(texts, width));
  return new Set(labels).size === new Set(texts).size ? labels : distinctLabels(texts, Math.ceil(1.25 * width));
}
