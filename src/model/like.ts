/** SQL's LIKE: `%` is any text, `_` any character, and the escape character makes the next one ordinary. */

/** SQLite's ignores the case of ASCII letters alone. */
export type LikeKind = "like" | "ilike" | "sqliteLike";

const MOST_REMEMBERED = 1000;
const compiled = new Map<string, RegExp[]>();

/** SQLite has none unless ESCAPE names one, so it gets a character that no SQL text can hold. */
export function escapeOf(kind: LikeKind): string {
  return kind === "sqliteLike" ? "\0" : "\\";
}

/** One expression for each stretch between two `%`. None has a repetition, so no pattern can take exponential time. */
function stretchesOf(pattern: string, kind: LikeKind): RegExp[] {
  const coded = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;
  const ordinary = (character: string): string =>
    kind === "sqliteLike" && /[a-z]/i.test(character)
      ? `[${character.toLowerCase()}${character.toUpperCase()}]`
      : coded(character);
  const sources = ["^"];
  for (const [written, character] of pattern.matchAll(new RegExp(`${coded(escapeOf(kind))}?([^])`, "gu"))) {
    if (written === "%") sources.push("");
    else sources[sources.length - 1] += written === "_" ? "[^]" : ordinary(character);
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
