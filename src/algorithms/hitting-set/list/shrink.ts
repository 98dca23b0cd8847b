/**
 * Deletion-based minimisation (Chinneck and Dravnieks 1991): a minimal subset of `candidates` that has a monotone
 * property. `within` finds some subset of its argument that has it, if there is one, and keeps the order.
 */
export function minimalWithin(
  candidates: number[],
  within: (allowed: number[]) => number[] | undefined,
): number[] | undefined {
  let set = within(candidates);
  for (let needed = 0; set && needed < set.length;) {
    const smaller = within(set.toSpliced(needed, 1));
    if (smaller) set = smaller;
    else needed++;
  }
  return set;
}
