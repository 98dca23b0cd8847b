/** Elements of a long list that are written at once. */
const SLICE = 500;

/** The text of `JSON.stringify` for plain data, in pieces, so that a long list is never held as one string. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (Array.isArray(value) && value.length > SLICE) {
    for (let from = 0; from < value.length; from += SLICE)
      yield (from === 0 ? "[" : ",") + JSON.stringify(value.slice(from, from + SLICE)).slice(1, -1);
    yield "]";
  } else if (!holdsLongList(value)) yield JSON.stringify(value);
  else {
    const isList = Array.isArray(value);
    let before = isList ? "[" : "{";
    for (const [key, member] of Object.entries(value)) {
      if (member === undefined) continue;
      yield isList ? before : `${before}${JSON.stringify(key)}:`;
      yield* jsonPieces(member);
      before = ",";
    }
    yield isList ? "]" : "}";
  }
}

function holdsLongList(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return (Array.isArray(value) && value.length > SLICE) || Object.values(value).some(holdsLongList);
}
