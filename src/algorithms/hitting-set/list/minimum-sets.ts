import { weightOf, type Minimiser } from "../../hypergraph/hypergraph.js";

/**
 * Lists all lightest hitting sets that hold `take`, each once (Lawler 1972). Any other such set lacks some vertex
 * of a found one; the first that it lacks decides which subproblem it belongs to.
 */
export function* minimumSets(
  smallest: Minimiser,
  weights: Int32Array,
  first: number[],
  take: number[] = [],
): Generator<number[]> {
  const below = weightOf(first, weights) + 1;
  const unfixed = first.filter((v) => !take.includes(v));
  const open = [{ take, keep: [] as number[], free: unfixed, next: unfixed.length }];
  yield first;
  while (open.length > 0) {
    const problem = open[open.length - 1];
    if (--problem.next < 0) {
      open.pop();
      continue;
    }
    const fixings = {
      take: problem.take.concat(problem.free.slice(0, problem.next)),
      keep: [...problem.keep, problem.free[problem.next]],
    };
    const found = smallest(fixings, below);
    if (!found) continue;
    yield found;
    const taken = new Set(fixings.take);
    const free = found.filter((v) => !taken.has(v));
    open.push({ ...fixings, free, next: free.length });
  }
}
