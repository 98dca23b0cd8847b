/** The ranking of cells by groups, against the minimal hitting sets themselves. */
import { expect, test } from "vitest";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { CellRanking } from "../../src/algorithms/cells/cell-ranking.js";
import { roughBounds } from "../../src/algorithms/hitting-set/bound/rough-bounds.js";
import { components, supersets } from "../../src/algorithms/hypergraph/components.js";
import { Hypergraph, weightOf } from "../../src/algorithms/hypergraph/hypergraph.js";
import { RepairSearch } from "../../src/algorithms/hitting-set/list/repair-search.js";
import { members } from "../support/naive.js";
import { ask, seeds } from "../support/run.js";

const COLUMNS = 4;

/** The largest component of a table with equal rows, weights, and constraints of several kinds that cross. */
function dirtyCells(seed: number, size: number) {
  const random = new Random(seed);
  const rows: number[][] = [];
  while (rows.length < size)
    rows.push(rows.length > 1 && random.below(3) === 0 ? rows.at(-1)! : range(COLUMNS).map(() => random.below(3)));
  const weights = rows.map(() => (seed % 3 || random.below(2) ? 1 : 1 + random.below(4)));
  const edges = new Map<string, number[]>();
  for (let constraints = 2 + random.below(3); constraints > 0; constraints--) {
    const [a, kind] = [random.below(COLUMNS), random.below(7)];
    const [b, c] = [1, 2].map((step) => (a + step + (seed % 2)) % COLUMNS);
    for (const [i, r] of rows.entries()) {
      for (const [j, s] of rows.entries()) {
        const [violated, own, other] = [
          [r[a] === 0 && r[b] === 1, [a, b], []],
          [r[a] === s[a] && r[b] < s[b] - 1, [a, b], [a, b]],
          [r[a] === s[c] && r[b] !== s[b], [a, b], [c, b]],
          [r[a] === s[a] && r[c] === s[c] && r[b] !== s[b], [a, b, c], [a, b, c]],
        ][kind] ?? [r[a] === s[a] && r[b] !== s[b], [a, b], [a, b]];
        const cells = [
          ...(own as number[]).map((at) => COLUMNS * i + at),
          ...(other as number[]).map((at) => COLUMNS * j + at),
        ];
        const edge = [...new Set(cells)].sort((x, y) => x - y);
        if (violated) edges.set(edge.join(), edge);
      }
    }
  }
  const whole = Hypergraph.of(new Int32Array(weights.flatMap((weight) => Array(COLUMNS).fill(weight))), edges.values());
  const pieces = components(whole, { edgeGone: supersets(whole, () => undefined) });
  const [piece] = pieces.sort((x, y) => y.graph.n - x.graph.n);
  return piece && { graph: piece.graph, rowOf: (v: number) => Math.floor(piece.vertices[v] / COLUMNS) };
}

function byEverySubset(graph: Hypergraph) {
  const edges = [...graph.edges()].map((edge) => edge.reduce((mask, v) => mask | (1 << v), 0));
  const hits = (set: number) => edges.every((edge) => edge & set);
  return range(2 ** graph.n)
    .filter((set) => hits(set) && members(set).every((v) => !hits(set ^ (1 << v))))
    .map(members);
}

const CASES = seeds(150).flatMap((seed) => {
  const problem = dirtyCells(seed, 4 + (seed % 6));
  if (!problem) return [];
  const { graph } = problem;
  const sizes = Array(graph.n).fill(Infinity);
  for (const repair of graph.n <= 12 ? byEverySubset(graph) : new RepairSearch(graph, {}, new Context()))
    for (const v of repair) sizes[v] = Math.min(sizes[v], weightOf(repair, graph.weights));
  return [{ seed, sizes, ...problem }];
});

const WAYS: [string, Partial<Shortcuts>, boolean][] = [
  ["tables settle every cell", {}, true],
  ["the search settles every cell", { groupBits: 0 }, true],
  ["a search that runs out of work leaves true bounds", { groupBits: 0, labellingWork: 60 }, false],
  ["multipliers give true bounds", { groupBits: 0, labellingWork: 0 }, false],
];

test.each(WAYS)("%s", (_, shortcuts, isExact) => {
  let [grouped, raised] = [0, 0];
  for (const { seed, graph, rowOf, sizes } of CASES) {
    const bounds = roughBounds(graph);
    const ranking = CellRanking.of(graph, rowOf, bounds, new Context({ shortcuts }));
    if (!ranking) continue;
    grouped++;
    const cells = range(graph.n);
    const edges = [...graph.edges()];
    const isShown = (v: number) => {
      const evidence = bounds.evidenceFor(v);
      const hitters = edges.map((edge) => edge.filter((u) => evidence.includes(u)).join());
      return weightOf(evidence, graph.weights) === bounds.upper[v] && !hitters.includes("") && hitters.includes(`${v}`);
    };
    const untrue = () => cells.filter((v) => bounds.lowerOf(v) > sizes[v] || !isShown(v));
    ranking.estimate(seed % 2 ? cells : [0]);
    raised += Number(cells.some((v) => bounds.lowerOf(v) > Math.min(...sizes)));
    ranking.refine(cells, Math.min(...sizes) + (seed % 3));
    expect(untrue(), `seed ${seed}`).toEqual([]);
    ranking.refine(cells, Infinity);
    expect(untrue(), `seed ${seed}`).toEqual([]);
    if (isExact) expect([bounds.upper, cells.map((v) => bounds.lowerOf(v))], `seed ${seed}`).toEqual([sizes, sizes]);
  }
  expect(grouped).toBeGreaterThan(0.8 * CASES.length);
  expect(raised, "estimates that prove more than the optimum").toBeGreaterThan(0.1 * CASES.length);
});

test("on tables too large to list the repairs of, tables and the search agree with one question a conflict", () => {
  for (const seed of seeds(3)) {
    const random = new Random(seed);
    const noisy = (value: number) => (random.below(5) ? value : random.below(4));
    const rows = range(24).map((row) => `r(${row},${row % 4},${noisy(row % 2)},${noisy(row % 4)}).`);
    const text = `${rows.join(" ")} :- r(_,K,A,_), r(_,K,B,_), A != B. :- r(_,K,_,A), r(_,K,_,B), A != B. :- r(_,_,A,K), r(_,_,B,K), A != B.`;
    const [tables, search, plain] = [{}, { groupBits: 0 }, { groupCells: false }].map((shortcuts) =>
      ask("causes", text, { semantics: "null", engine: "native" }, shortcuts),
    );
    expect([tables, search], `seed ${seed}`).toEqual([plain, plain]);
  }
});
