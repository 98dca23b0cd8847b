/** What the specification knows about a table before reading it. */
export interface Expectation {
  /** From `#relation`. */
  declared?: string[];
  /** Column names that rules mention. */
  mentioned: string[];
}

const NON_ASCII = /[^\0-\x7f]/;

/** Undoes what saving a file does to a cell: stray spaces and decomposed accents. */
export function tidy(cell: string): string {
  const trimmed = cell.trim();
  return NON_ASCII.test(trimmed) ? trimmed.normalize("NFC") : trimmed;
}

export function foldName(name: string): string {
  return tidy(name).toLowerCase().replace(/\s+/g, " ");
}

export function asPredicate(name: string): string {
  return tidy(name)
    .replace(/[^\p{L}\p{M}\p{N}_]/gu, "_")
    .replace(/^(?![\p{L}_])/u, "_");
}

/** To name new rows by: the first `count` numbers from `start` on that no row has. */
export function freshNumerals(names: string[], start: number, count: number): string[] {
  const taken = new Set(names);
  const fresh: string[] = [];
  for (let number = start; fresh.length < count; number++) if (!taken.has(String(number))) fresh.push(String(number));
  return fresh;
}
