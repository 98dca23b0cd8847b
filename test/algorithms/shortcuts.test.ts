/** Each way of ranking, forced on alone, against the minimal hitting sets found by trying every subset. */
import { expect, test } from "vitest";
import { components, supersets } from "../../src/algorithms/hypergraph/components.js";
import { Hypergraph, weightOf } from "../../src/algorithms/hypergraph/hypergraph.js";
import { linearCut } from "../../src/algorithms/flow/linear.js";
import { LocalSearch } from "../../src/algorithms/hitting-set/bound/local-search.js";
import { Optimiser } from "../../src/algorithms/hitting-set/optimise/optimiser.js";
import { Context } from "../../src/base/context.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { Random } from "../../src/base/random.js";
import { ExplicitPart } from "../../src/engines/parts/explicit-part.js";
import { NO_SHORTCUTS } from "../support/engines.js";
import { members } from "../support/naive.js";
import { longTest, normal, seeds } from "../support/run.js";

const LAYERS = 3;

/** In turn: a graph, a hypergraph, the paths of a layered network, and most of those paths. */
function randomGraph(seed: number, n = 8 + (seed % 7)) {
  const random = new Random(seed);
  const weights = Int32Array.from({ length: n }, () => (seed % 3 ? 1 : 1 + random.below(4)));
  const vertices = [...weights.keys()];
  const layer = (at: number) => vertices.filter((v) => v % LAYERS === at);
  const links = vertices.map((v) => layer((v % LAYERS) + 1).filter(() => random.below(n) < 6));
  const paths = layer(0).flatMap((a) => links[a].flatMap((b) => links[b].map((c) => [a, b, c])));
  const randomEdge = (size: number) => [...new Set(Array.from({ length: size }, () => random.below(n)))];
  const randomEdges = (size: () => number) =>
    Array.from({ length: n + random.below(2 * n) }, () => randomEdge(size())).filter((edge) => edge.length > 1);
  const edges = [
    randomEdges(() => 2),
    randomEdges(() => 2 + random.below(3)),
    paths,
    paths.filter(() => random.below(5)),
  ][seed % 4];
  const whole = Hypergraph.of(
    weights,
    new Map([...edges, [0, 1, 2]].map((edge) => [edge.toSorted().join(), edge])).values(),
  );
  const [piece] = components(whole, { edgeGone: supersets(whole, () => undefined) }).sort(
    (a, b) => b.graph.n - a.graph.n,
  );
  return { graph: piece.graph, layerOf: (v: number) => piece.vertices[v] % LAYERS };
}

function allRepairs(graph: Hypergraph) {
  const edges = [...graph.edges()].map((edge) => edge.reduce((mask, v) => mask | (1 << v), 0));
  const hits = (set: number) => edges.every((edge) => edge & set);
  return [...Array(2 ** graph.n).keys()]
    .filter((set) => hits(set) && members(set).every((v) => !hits(set ^ (1 << v))))
    .map(members);
}

function partOf({ graph, layerOf }: ReturnType<typeof randomGraph>, shortcuts: Partial<Shortcuts>) {
  const context = new Context({ shortcuts });
  return new ExplicitPart(graph, layerOf, new Optimiser(context), context);
}

const WAYS: [string, Partial<Shortcuts>, number][] = [
  ["plain branch and bound", NO_SHORTCUTS, 60],
  ["MMCS", { ...NO_SHORTCUTS, denseShare: 0 }, 40],
  ["elimination", { ...NO_SHORTCUTS, eliminationWidth: 14 }, 60],
  ["flows", { ...NO_SHORTCUTS, flows: true }, 80],
  ["reductions", { ...NO_SHORTCUTS, reductions: true }, 80],
  ["local search", { ...NO_SHORTCUTS, localSearch: true }, 60],
  ["crowns", { ...NO_SHORTCUTS, crownShare: 100 }, 120],
  ["crowns that give up", { ...NO_SHORTCUTS, crownShare: 0.4 }, 40],
  ["HiGHS", { ...NO_SHORTCUTS, branchingWork: 0 }, 6],
  ["all searches together", { eliminationWidth: 0 }, 60],
];

test.each(WAYS)("%s is exact", (_, shortcuts, count) => {
  for (const seed of seeds(count)) {
    const problem = randomGraph(seed);
    const { graph } = problem;
    const weigh = (set: number[]) => weightOf(set, graph.weights);
    const repairs = allRepairs(graph);
    const vertices = [...graph.weights.keys()];
    const sizes = vertices.map((v) => Math.min(...repairs.filter((repair) => repair.includes(v)).map(weigh)));
    const part = partOf(problem, shortcuts);
    const { bounds } = part;
    const boundsHold = () => vertices.every((v) => bounds.lowerOf(v) <= sizes[v] && sizes[v] <= bounds.upper[v]);
    part.estimate(vertices);
    expect(boundsHold(), `seed ${seed}`).toBe(true);
    part.refine(vertices, Math.min(...sizes) + (seed % 2));
    expect(boundsHold(), `seed ${seed}`).toBe(true);
    part.refine(vertices, Infinity);
    expect([bounds.upper, vertices.map((v) => bounds.lowerOf(v))], `seed ${seed}`).toEqual([sizes, sizes]);
    const known = new Set(normal(repairs));
    for (const v of vertices) {
      const evidence = bounds.evidenceFor(v);
      expect([weigh(evidence), evidence.includes(v), known.has(normal([evidence])[0])], `seed ${seed}`).toEqual([
        sizes[v],
        true,
        true,
      ]);
    }
    const v = seed % graph.n;
    const lists = [{}, { containing: v }, { minimum: true }, { minimum: true, containing: v }].map((filter) =>
      normal([...part.repairs(filter)]),
    );
    const holding = repairs.filter((repair) => repair.includes(v));
    expect(lists, `seed ${seed}`).toEqual(
      [
        repairs,
        holding,
        repairs.filter((r) => weigh(r) === Math.min(...sizes)),
        holding.filter((r) => weigh(r) === sizes[v]),
      ].map(normal),
    );
  }
});

longTest(
  "on hypergraphs too large to try every subset, the shortcuts agree with one integer program a question",
  () => {
    for (const seed of seeds(4)) {
      const problem = randomGraph(seed, seed % 4 < 2 ? 40 : 21);
      const vertices = [...problem.graph.weights.keys()];
      const [fast, plain] = [{}, { ...NO_SHORTCUTS, branchingWork: 0 }].map((shortcuts) => {
        const part = partOf(problem, shortcuts);
        part.refine(vertices, Infinity);
        return part.bounds.upper;
      });
      expect(fast, `seed ${seed}`).toEqual(plain);
    }
  },
);

test("crowns agree with the plain search on sparse hypergraphs of a few hubs, where most stays settled", () => {
  for (const seed of seeds(24)) {
    const random = new Random(seed);
    const weights = Int32Array.from({ length: 36 }, () => (seed % 2 ? 1 : 1 + random.below(3)));
    const edge = () => [
      random.below(14),
      ...Array.from({ length: 1 + random.below(1 + (seed % 3)) }, () => random.below(36)),
    ];
    const edges = Array.from({ length: 50 }, () => [...new Set(edge())].sort());
    const whole = Hypergraph.of(weights, new Map(edges.map((one) => [one.join(), one])).values());
    const pieces = components(whole, { edgeGone: supersets(whole, () => undefined) });
    const [{ graph }] = pieces.sort((a, b) => b.graph.n - a.graph.n);
    const [crowned, plain] = [100, 0].map((crownShare) => {
      const part = partOf({ graph, layerOf: () => 0 }, { ...NO_SHORTCUTS, reductions: true, crownShare });
      part.refine([...graph.weights.keys()], Infinity);
      return part.bounds.upper;
    });
    expect(crowned, `seed ${seed}`).toEqual(plain);
  }
});

test("both ways of listing agree where the edges fill several words of bits", () => {
  for (const seed of seeds(4)) {
    const problem = randomGraph(4 * seed + 1, 34);
    const [dense, sparse] = [0, Infinity].map((denseShare) => normal([...partOf(problem, { denseShare }).repairs({})]));
    expect(dense, `seed ${seed}`).toEqual(sparse);
  }
});

test("local search offers only minimal hitting sets", () => {
  for (const seed of seeds(20)) {
    const problem = randomGraph(seed);
    const { bounds } = partOf(problem, NO_SHORTCUTS);
    const vertices = [...problem.graph.weights.keys()];
    const offered: number[][] = [];
    bounds.offerFor = (_v, _weight, evidence) =>
      void offered.push(typeof evidence === "function" ? evidence() : evidence);
    new LocalSearch(problem.graph, bounds, new Context()).reroute(vertices);
    expect(normal(allRepairs(problem.graph)), `seed ${seed}`).toEqual(expect.arrayContaining(normal(offered)));
  }
});

test("paths are recognised as a cut problem in any order of their layers, and a triangle is not", () => {
  const context = new Context();
  const paths = Hypergraph.of(new Int32Array(5).fill(1), [
    [0, 2, 3],
    [0, 2, 4],
    [1, 2, 3],
    [1, 2, 4],
  ]);
  expect(linearCut(paths, (v) => [1, 1, 0, 2, 2][v], context)?.smallest({}, Infinity)).toEqual([2]);
  expect(
    linearCut(
      Hypergraph.of(new Int32Array(3).fill(1), [
        [0, 1],
        [1, 2],
        [0, 2],
      ]),
      (v) => v,
      context,
    ),
  ).toBeUndefined();
});
