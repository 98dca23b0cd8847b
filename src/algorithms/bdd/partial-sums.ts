/** Counts the states of a sum's BDD without building it, by merging sorted lists as Horowitz and Sahni do for subset sums. */

/**
 * Whether more than `limit` partial sums, over all prefixes of the terms, leave it open if the total reaches the bound.
 * False also where doubles cannot tell.
 */
export function hasMorePartialSums(terms: readonly bigint[], bound: bigint, limit: number): boolean {
  const weights = terms.map(Number);
  let least = weights.reduce((sum, weight) => sum + Math.min(0, weight), 0);
  let most = weights.reduce((sum, weight) => sum + Math.max(0, weight), 0);
  if (most - least >= 2 ** 52 || Math.min(2 ** weights.length, weights.length * (most - least)) <= limit) return false;
  // What the remaining terms must still add, ascending.
  let missing = Float64Array.of(Number(bound)).filter((value) => value > least && value <= most);
  let count = 0;
  for (const weight of weights) {
    if ((count += missing.length) > limit) return true;
    if (weight < 0) least -= weight;
    else most -= weight;
    const next = new Float64Array(2 * missing.length);
    let length = 0;
    for (let skipped = 0, added = 0; skipped < missing.length || added < missing.length;) {
      const without = skipped < missing.length ? missing[skipped] : Infinity;
      const withIt = added < missing.length ? missing[added] - weight : Infinity;
      const value = Math.min(without, withIt);
      if (without === value) skipped++;
      if (withIt === value) added++;
      if (value > least && value <= most) next[length++] = value;
    }
    missing = next.subarray(0, length);
  }
  return false;
}
