import { expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { supersets } from "../../src/algorithms/hypergraph/components.js";
import { countLightest, countMinimal } from "../../src/algorithms/hitting-set/count/count.js";
import { Hypergraph, weightOf } from "../../src/algorithms/hypergraph/hypergraph.js";
import { RepairSearch } from "../../src/algorithms/hitting-set/list/repair-search.js";
import { Optimiser } from "../../src/algorithms/hitting-set/optimise/optimiser.js";
import { randomEdges } from "../support/games.js";
import { ask, seeds } from "../support/run.js";

function randomGraph(seed: number, n: number) {
  const random = new Random(seed);
  const weights = Int32Array.from({ length: n }, () => 1 + random.below(1 + (seed % 3)));
  const edges = randomEdges(random, n, n + random.below(2 * n), 2 + random.below(3)).filter(({ length }) => length > 1);
  const all = Hypergraph.of(weights, new Map(edges.map((edge) => [edge.join(), edge])).values());
  const gone = supersets(all, () => undefined);
  return Hypergraph.of(
    weights,
    [...all.edges()].filter((_, e) => !gone[e]),
  );
}

test("counting agrees with listing, and every bound on the way is true", () => {
  const bounded = { minimal: 0, lightest: 0 };
  for (const seed of seeds(60)) {
    const graph = randomGraph(seed, seed % 4 === 0 ? 27 : 6 + (seed % 13));
    const context = new Context({ shortcuts: { countingTurn: 300 } });
    const sets = [...new RepairSearch(graph, {}, context)].map((set) => ({
      set,
      weight: weightOf(set, graph.weights),
    }));
    const least = Math.min(...sets.map(({ weight }) => weight));
    const lightest = sets.filter(({ weight }) => weight === least).map(({ set }) => set);
    const atMost = (kind: keyof typeof bounded, count: number) => (bound: bigint) => {
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(count);
      if (bound > 1n) bounded[kind]++;
    };
    expect(countMinimal(graph, atMost("minimal", sets.length), context), `seed ${seed}`).toBe(BigInt(sets.length));
    const optimiser = new Optimiser(context);
    const excluded = [...graph.weights.keys()].filter((v) => seed % 8 > 0 && !lightest.some((set) => set.includes(v)));
    const optima = { best: () => lightest[0], excluded: () => excluded, oracle: optimiser.smallest.bind(optimiser) };
    expect(countLightest(graph, optima, atMost("lightest", lightest.length), context), `seed ${seed}`).toBe(
      BigInt(lightest.length),
    );
  }
  expect(Math.min(bounded.minimal, bounded.lightest)).toBeGreaterThan(0);
});

const path = (n: number) => `${Array.from({ length: n }, (_, v) => `v(${v}).`).join("")}
  ${Array.from({ length: n - 1 }, (_, v) => `next(${v}, ${v + 1}).`).join("")}
  #exogenous next.  :- v(X), next(X, Y), v(Y).`;

test("the repairs of a long path are a Padovan number, and its smallest ones grow linearly", () => {
  const counts = [1n, 1n, 2n];
  for (let n = 3; n <= 600; n++) counts[n] = counts[n - 2] + counts[n - 3];
  expect(ask("count", path(600)).count).toBe(String(counts[600]));
  expect(ask("count", path(600), { semantics: "cardinality" }).count).toBe("301");
});
