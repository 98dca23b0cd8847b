/** Each solver of the portfolio alone, and all of them together, against exhaustive search and plain branching. */
import { expect, test } from "vitest";
import { Budget } from "../../src/base/budget.js";
import { Context, type ContextOptions } from "../../src/base/context.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { Random } from "../../src/base/random.js";
import { Bounds } from "../../src/algorithms/hypergraph/bounds.js";
import { Hypergraph, weightOf } from "../../src/algorithms/hypergraph/hypergraph.js";
import { CliqueCores } from "../../src/algorithms/hitting-set/optimise/clique-cores.js";
import { CoverSearch } from "../../src/algorithms/hitting-set/optimise/cover-search.js";
import { integerProgram } from "../../src/algorithms/hitting-set/optimise/integer-program.js";
import { Optimiser } from "../../src/algorithms/hitting-set/optimise/optimiser.js";
import { LagrangianSearch } from "../../src/algorithms/hitting-set/optimise/lagrangian-search.js";
import { ShrinkingGraph } from "../../src/algorithms/hitting-set/optimise/shrinking-graph.js";
import { Incumbent } from "../../src/algorithms/hitting-set/optimise/incumbent.js";
import { CoveringRun } from "../../src/solvers/covering-run.js";
import { NO_SHORTCUTS } from "../support/engines.js";
import { members } from "../support/naive.js";
import { longTest, seeds } from "../support/run.js";

/** Edges may repeat, and hold one another. Each stays within one of the `blocks`. */
function randomGraph(seed: number, { n = 12, m = 2 * n, rank = 3, heaviest = 1, blocks = 1 }) {
  const random = new Random(seed);
  const edge = () => {
    const [vertices, block] = [new Set<number>(), random.below(blocks)];
    const wanted = Math.max(2, random.below(4) ? rank : rank - 1);
    while (vertices.size < wanted) vertices.add(block + blocks * random.below(n / blocks));
    return vertices;
  };
  const weights = Int32Array.from({ length: n }, () => 1 + random.below(heaviest));
  return Hypergraph.of(weights, Array.from({ length: m }, edge));
}

const hitsAll = (graph: Hypergraph, set: number[]) => [...graph.edges()].every((e) => e.some((v) => set.includes(v)));

function exhaustive(graph: Hypergraph, kept = 0) {
  const edges = [...graph.edges()].map((edge) => edge.reduce((mask, v) => mask | (1 << v), 0));
  let least = Infinity;
  for (let set = 0; set < 2 ** graph.n; set++)
    if (!(set & kept) && edges.every((edge) => edge & set))
      least = Math.min(least, weightOf(members(set), graph.weights));
  return least;
}

function byBranching(graph: Hypergraph) {
  const context = new Context({
    shortcuts: { coverSearch: false, lagrangianSearch: false, localSearch: false, branchingWork: Infinity },
  });
  return weightOf(new Optimiser(context).smallest(graph)!, graph.weights);
}

function improved(graph: Hypergraph, mayUseClingo: boolean, options: ContextOptions) {
  const [context, bounds] = [new Context(options), new Bounds(graph.weights)];
  context.stage("solve");
  const stopped = context.untilStopped(() => new Optimiser(context, mayUseClingo).improve(graph, {}, Infinity, bounds));
  context.close();
  return { bounds, stopped, counts: context.stats[0].sizes };
}

test.each<[string, boolean, Partial<Shortcuts>, number]>([
  ["clingo and HiGHS", true, { ...NO_SHORTCUTS, branchingWork: 0 }, 16],
  ["every solver after reductions", true, { branchingWork: 0 }, 12],
  ["branching that gives up early", false, { branchingWork: 20_000 }, 6],
])("a race of %s finds the optimum, and nothing below it", (_, mayUseClingo, shortcuts, count) => {
  const context = new Context({ shortcuts });
  const optimiser = new Optimiser(context, mayUseClingo);
  for (const seed of seeds(count)) {
    const graph = randomGraph(seed, { m: 36, rank: 2 + (seed % 3), heaviest: [1, 1, 5, 1e6][seed % 4] });
    const keep = seed % 5 ? [] : [seed % graph.n];
    const optimum = exhaustive(graph, keep.length && 1 << keep[0]);
    expect(optimiser.smallest(graph, { keep }, optimum), `seed ${seed}`).toBeUndefined();
    const found = optimiser.smallest(graph, { keep }, seed % 2 ? optimum + 1 : Infinity)!;
    expect([weightOf(found, graph.weights), hitsAll(graph, found)], `seed ${seed}`).toEqual([optimum, true]);
  }
  context.close();
});

test("the cover search and its bound agree with plain branching", () => {
  for (const seed of seeds(80)) {
    const n = 10 + (seed % 37);
    const unit = randomGraph(seed, { n, m: n * (1 + (seed % 7)), rank: 2 });
    const plain = new ShrinkingGraph(n);
    for (const [u, v] of unit.edges()) if (!plain.adjacent(u, v)) plain.connect(u, v);
    expect(new CliqueCores(plain).bound(0), `seed ${seed}`).toBeGreaterThanOrEqual(n - byBranching(unit));

    const weights = unit.weights.map((_, v) => (1 + (seed % 3)) * (seed % 4 && v % 8 === 7 ? 2 + (seed % 2) : 1));
    const graph = Hypergraph.of(weights, unit.edges());
    const [incumbent, optimum] = [new Incumbent(graph), byBranching(graph)];
    expect(CoverSearch.suits(graph), `seed ${seed}`).toBe(true);
    new CoverSearch(incumbent, () => undefined).solve(optimum);
    expect([incumbent.lower, incumbent.upper], `seed ${seed}`).toEqual([optimum, Infinity]);
    new CoverSearch(incumbent, () => undefined).solve(seed % 2 ? optimum + 1 : Infinity);
    expect([incumbent.upper, hitsAll(graph, incumbent.best)], `seed ${seed}`).toEqual([optimum, true]);
  }
});

test("local search reaches the optimum of small weighted hypergraphs", () => {
  for (const seed of seeds(40)) {
    const graph = randomGraph(seed, { n: 30, m: 90, rank: 2 + (seed % 3), heaviest: 1 + (seed % 4) });
    const [incumbent, optimum] = [new Incumbent(graph), byBranching(graph)];
    incumbent.searchLocally(500_000, new Context());
    expect([incumbent.upper, hitsAll(graph, incumbent.best)], `seed ${seed}`).toEqual([optimum, true]);
    expect(incumbent.lower, `seed ${seed}`).toBeLessThanOrEqual(optimum);
  }
});

test.each(["clingo", "HiGHS"] as const)("what %s reports on its way is true", (solver) => {
  const context = new Context();
  let boundsOnTheWay = 0;
  for (const seed of seeds(2)) {
    const graph = randomGraph(seed, { n: 34, m: 120, heaviest: seed % 2 ? 3 : 1 });
    const optimum = byBranching(graph);
    const run = new CoveringRun(solver, integerProgram(graph, Infinity, context), context);
    const reports = [run.next()];
    while (!reports.at(-1)!.isLast) reports.push(run.next());
    run.stop();
    const sets = reports.flatMap(({ chosen }) => (chosen ? [chosen] : []));
    const lowers = reports.slice(0, -1).map(({ lower }) => lower);
    expect([sets.every((set) => hitsAll(graph, set)), lowers.every((lower) => lower <= optimum)]).toEqual([true, true]);
    expect([reports.at(-1)!.lower, weightOf(sets.at(-1)!, graph.weights)]).toEqual([Infinity, optimum]);
    boundsOnTheWay += lowers.filter((lower) => lower > 0).length;
  }
  expect(boundsOnTheWay).toBeGreaterThan(0);
});

longTest("a race gives the same set however long this thread is held up, and without clingo if it must", () => {
  const graph = randomGraph(1, { n: 90, m: 300, heaviest: 2, blocks: 2 });
  const shortcuts = { branchingWork: 10_000 };
  let checks = 0;
  const dawdle = () => void (++checks % 8 || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20));
  const [quick, slow] = [undefined, dawdle].map((onProgress) => improved(graph, true, { shortcuts, onProgress }));
  expect([slow.bounds.best, slow.counts]).toEqual([quick.bounds.best, quick.counts]);
  expect(quick.counts["clingo calls"]).toBe(2);
  const native = improved(graph, false, { shortcuts });
  expect([native.bounds.optimumUpper, native.counts["clingo calls"]]).toEqual([quick.bounds.optimumUpper, undefined]);
});

test("a stop at any moment leaves a minimal hitting set and true bounds", () => {
  let informative = 0;
  for (const seed of seeds(12)) {
    const graph = randomGraph(seed, { n: 150, m: 420, rank: 2 + (seed % 2), heaviest: 1 + (seed % 3), blocks: 3 });
    const [interrupt, optimum] = [new Int32Array(1), byBranching(graph)];
    let checks = 1 + (seed % 12);
    const onProgress = () => void (interrupt[0] = +(--checks <= 0));
    const { bounds, stopped } = improved(graph, false, { interrupt, onProgress });
    expect([bounds.optimumLower <= optimum, optimum <= bounds.optimumUpper], `seed ${seed}`).toEqual([true, true]);
    const { best } = bounds;
    if (!best) continue;
    expect(hitsAll(graph, best), `seed ${seed}`).toBe(true);
    expect(
      best.filter((_, at) => hitsAll(graph, best.toSpliced(at, 1))),
      `seed ${seed}`,
    ).toEqual([]);
    if (stopped && bounds.optimumLower > optimum / 2) informative++;
  }
  expect(informative).toBeGreaterThan(2);
});

test("the Lagrangian search finds the optimum, and nothing below it", () => {
  for (const seed of seeds(120)) {
    const n = seed % 5 ? 11 : 60;
    const heaviest = [1, 1, 5, 1e7][seed % 4];
    const graph = randomGraph(seed, { n, m: n + (seed % 7) * 8, rank: 2 + (seed % 3), heaviest });
    const optimum = n > 12 ? byBranching(graph) : exhaustive(graph);
    const solve = (below: number) => new LagrangianSearch(graph, new Budget(), new Context()).solve(below)!.best;
    expect(solve(optimum), `seed ${seed}`).toBeUndefined();
    for (const found of [solve(optimum + 1)!, solve(Infinity)!])
      expect([weightOf(found, graph.weights), hitsAll(graph, found)], `seed ${seed}`).toEqual([optimum, true]);
  }
});

test("the Lagrangian search claims nothing once its budget is spent", () => {
  const graph = randomGraph(1, { n: 100, m: 300 });
  expect(new LagrangianSearch(graph, new Budget(20_000), new Context()).solve(Infinity)).toBeUndefined();
});
