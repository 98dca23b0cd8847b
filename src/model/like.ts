/** SQL's LIKE: `%` is any text, `_` any character, and a backslash makes the next one ordinary. */

/** SQLite's ignores the case of ASCII letters alone. GLOB has `*`, `?` and `[a-z]` instead, and no escape. */
export type LikeKind = "like" | "ilike" | "sqliteLike" | "glob";

const MOST_REMEMBERED = 1000;
const compiled = new Map<string, RegExp[]>();

const LIKE_PARTS = /\\?([^])/gu;
const GLOB_PARTS = /\[\^?[^][^\]]*\]|([^])/gu;

const coded = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;

/** A range that runs backwards holds only its first character. */
function classOf(written: string): string {
  const [, negation, members] = /^\[(\^?)([^]+)\]$/u.exec(written)!;
  const ranges = members.replace(
    /([^])(?:-([^]))?/gu,
    (_, from: string, to = from) => `${coded(from)}-${coded(to.codePointAt(0) < from.codePointAt(0)! ? from : to)}`,
  );
  return `[${negation}${ranges}]`;
}

/** One expression for each stretch between two `%`. None has a repetition, so no pattern can take exponential time. */
function stretchesOf(pattern: string, kind: LikeKind): RegExp[] {
  const ordinary = (character: string): string =>
    kind === "sqliteLike" && /[a-z]/i.test(character)
      ? `[${character.toLowerCase()}${character.toUpperCase()}]`
      : coded(character);
  const sources = ["^"];
  const [parts, many, one] = kind === "glob" ? [GLOB_PARTS, "*", "?"] : [LIKE_PARTS, "%", "_"];
  for (const [written, character] of pattern.matchAll(parts)) {
    if (written === many) sources.push("");
    else sources[sources.length - 1] += written === one ? "[^]" : character ? ordinary(character) : classOf(written);
  }
  sources[sources.length - 1] += "$";
  return sources.map((source) => new RegExp(source, kind === "ilike" ? "gui" : "gu"));
}

/** Taking each stretch at its first place leaves the most room for the rest. */
export function matchesLike(text: string, pattern: string, kind: LikeKind): boolean {
  const key = `${kind} ${pattern}`;
  if (compiled.size > MOST_REMEMBERED) compiled.clear();
  const stretches = compiled.get(key) ?? compiled.set(key, stretchesOf(pattern, kind)).get(key)!;
  let reached = 0;
  return stretches.every((stretch) => {
    stretch.lastIndex = reached;
    const found = stretch.test(text);
    reached = stretch.lastIndex;
    return found;
  });
}
