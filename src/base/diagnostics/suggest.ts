import { distance } from "fastest-levenshtein";

export function closest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (candidate !== name && edits < least && edits < name.length) [best, least] = [candidate, edits];
  }
  return best;
}

/** A hint that names the nearest candidate or, when none is near, lists them after `lead`. */
export function didYouMean(name: string, candidates: readonly string[], lead: string): string {
  const near = closest(name, candidates);
  if (near !== undefined) return `did you mean ${near}?`;
  return `${lead} ${candidates.slice(0, 20).join(", ") || "none"}${candidates.length > 20 ? ", ..." : ""}`;
}
