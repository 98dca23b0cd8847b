/** SQL's LIKE: `%` is any text, `_` any character, and a backslash makes the next character ordinary. */

const MOST_REMEMBERED = 1000;
const compiled = new Map<string, RegExp[]>();

/** One expression for each stretch between two `%`. None has a repetition, so no pattern can take exponential time. */
function stretchesOf(pattern: string, ignoresCase: boolean): RegExp[] {
  const sources = ["^"];
  for (const [written, character] of pattern.matchAll(/\\?([^])/gu)) {
    if (written === "%") sources.push("");
    else sources[sources.length - 1] += written === "_" ? "[^]" : `\\u{${character.codePointAt(0)!.toString(16)}}`;
  }
  sources[sources.length - 1] += "$";
  return sources.map((source) => new RegExp(source, ignoresCase ? "gui" : "gu"));
}

/** Taking each stretch at its first place leaves the most room for the rest. */
export function matchesLike(text: string, pattern: string, ignoresCase: boolean): boolean {
  const key = `${Number(ignoresCase)}${pattern}`;
  if (compiled.size > MOST_REMEMBERED) compiled.clear();
  const stretches = compiled.get(key) ?? compiled.set(key, stretchesOf(pattern, ignoresCase)).get(key)!;
  let reached = 0;
  return stretches.every((stretch) => {
    stretch.lastIndex = reached;
    const found = stretch.test(text);
    reached = stretch.lastIndex;
    return found;
  });
}
