/** Weighted cuts under fixings, asked for in any order, against exhaustive search. */
import { expect, test } from "vitest";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { coverRelaxation } from "../../src/algorithms/flow/cut-model.js";
import { linearCut } from "../../src/algorithms/flow/linear.js";
import { Hypergraph, weightOf } from "../../src/algorithms/hypergraph/hypergraph.js";
import { members } from "../support/naive.js";
import { seeds } from "../support/run.js";

const N = 8;
const SETS = range(2 ** N).map(members);

test.each([
  ["is exact for a linear query", true],
  ["relaxes vertex cover", false],
])("a cut %s", (_, isLinear) => {
  for (const seed of seeds(60)) {
    const random = new Random(seed);
    const weights = Int32Array.from(range(N), () => 1 + random.below([1, 4, 100_000_000][seed % 3]));
    const edges = range(N).flatMap((u) =>
      range(u)
        .filter((v) => u - v === 1 || (random.below(3) === 0 && (!isLinear || (u - v) % 2 === 1)))
        .map((v) => [v, u]),
    );
    const [graph, context] = [Hypergraph.of(weights, edges), new Context()];
    const model = isLinear ? linearCut(graph, (v) => v % 2, context)! : coverRelaxation(graph, context);
    const covers = SETS.filter((set) => edges.every((edge) => edge.some((v) => set.includes(v))));
    const within = (take: number[], keep: number[]) =>
      covers.filter((set) => take.every((v) => set.includes(v)) && !keep.some((v) => set.includes(v)));
    const least = (take: number[], keep: number[]) =>
      Math.min(...within(take, keep).map((set) => weightOf(set, weights)));

    const asked = range(6).map(() => {
      const take = range(N).filter(() => random.below(12) === 0);
      const keep = range(N).filter((v) => !take.includes(v) && random.below(6) === 0);
      const optimum = least(take, keep);
      if (isLinear) expect(model.solve({ take, keep }, optimum), `seed ${seed}`).toBeUndefined();
      return { take, keep, optimum, cut: model.solve({ take, keep }, optimum + 1) };
    });
    // The sides are read only now, when the network holds another flow.
    for (const { take, keep, optimum, cut } of asked.toReversed()) {
      expect(cut === undefined, `seed ${seed}`).toBe(optimum === Infinity);
      if (!cut) continue;
      const sides = cut.sides();
      expect(least([...take, ...sides.take], [...keep, ...sides.keep]), `seed ${seed}`).toBe(optimum);
      if (isLinear) expect([cut.weight, weightOf(sides.take, weights)], `seed ${seed}`).toEqual([optimum, optimum]);
      else expect(cut.weight <= optimum && optimum <= 2 * cut.weight, `seed ${seed}`).toBe(true);
    }
    const lightest = covers.filter((set) => weightOf(set, weights) === least([], []));
    if (isLinear) expect(model.inSomeMinimum()).toEqual(range(N).map((v) => lightest.some((set) => set.includes(v))));
  }
});
