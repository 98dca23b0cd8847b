/** Recursive queries on graphs too large for a search over sets of tuples. Work is counted, and nothing is timed. */
import { describe, expect, test } from "vitest";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { CausesResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { ask, seeds, sizes } from "../support/run.js";

type Edge = number[];

const LEFT = "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), e(Y,Z).";
const BOTH_WAYS = "l(X,Y) :- e(X,Y). l(Y,X) :- e(X,Y). p(X,Y) :- l(X,Y). p(X,Z) :- p(X,Y), l(Y,Z).";
const SPELLINGS = {
  left: LEFT,
  right: "p(X,Y) :- e(X,Y). p(X,Z) :- e(X,Y), p(Y,Z).",
  doubling: "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), p(Y,Z).",
  undirected: BOTH_WAYS,
};

const reaching = (e: Edge[], goal: number, rules = LEFT) => ({ text: `${rules} ?- p(0,${goal}).`, tables: { e } });
const steps = (n: number, stride: number) => range(n - stride + 1).map((at) => [at, at + stride]);
const diamonds = (n: number) =>
  range(n).flatMap((at) =>
    [1, 2].flatMap((side) => [
      [3 * at, 3 * at + side],
      [3 * at + side, 3 * at + 3],
    ]),
  );
const randomEdges = (random: Random, nodes: number, count: number) => [
  ...steps(nodes - 1, 1),
  ...range(count).map(() => [random.below(nodes), random.below(nodes)]),
];

class Meter extends Context {
  work = 0;
  override poll(work = 1) {
    this.work += work;
    super.poll(work);
  }
}

function measured(input: ReturnType<typeof reaching>, options = {}) {
  const context = new Meter({ deadline: Date.now() + 120_000 });
  const { complete, results } = run("causes", input, options, context) as CausesResult;
  expect(complete).toBe(true);
  return {
    work: context.work,
    causes: results[0].causes,
    choices: context.stats.flatMap(({ choices }) => [...choices]),
  };
}

/** A minimal cut is known by the nodes on the source's side, so all sets of nodes give all sizes. */
function sizesBySides(edges: Edge[], nodes: number, undirected: boolean) {
  const arcs = edges.flatMap(([a, b], row) =>
    undirected
      ? [
          [a, b, row],
          [b, a, row],
        ]
      : [[a, b, row]],
  );
  const closure = (start: number, allowed: number, backward: number) => {
    let found = 1 << start;
    for (let before = 0; before !== found;) {
      before = found;
      for (const arc of arcs) if ((found >> arc[backward]) & 1) found |= allowed & (1 << arc[1 - backward]);
    }
    return found;
  };
  const least: Record<string, number> = {};
  for (let side = 1; side < 2 ** (nodes - 1); side += 2) {
    if (closure(0, side, 0) !== side) continue;
    const far = closure(nodes - 1, ~side, 1);
    const cut = arcs.filter(([a, b]) => (side >> a) & (far >> b) & 1).map(([, , row]) => `e#${row + 1}`);
    for (const id of cut) least[id] = Math.min(least[id] ?? Infinity, cut.length);
  }
  return least;
}

test.each([1, 200_000])("cuts agree with a search over the sides of nodes, at an effort of %d", (cutEffort) => {
  for (const seed of seeds(24)) {
    const random = new Random(seed);
    const nodes = 9 + random.below(5);
    const edges = randomEdges(random, nodes, 8 + random.below(35));
    const rules = Object.values(SPELLINGS)[seed % 4];
    const expected = sizesBySides(edges, nodes, rules === BOTH_WAYS);
    const causes = (options: object) =>
      ask("causes", reaching(edges, nodes - 1, rules), options, { cutEffort, expansionWork: 0 }).results[0].causes;
    const ranking = Object.entries(expected).sort(([a, x], [b, y]) => x - y || Number(a.slice(2)) - Number(b.slice(2)));
    const found = (options: object) => causes(options).map(({ id, size }) => [id, size]);
    expect(found({}), `seed ${seed}`).toEqual(ranking);
    expect(found({ top: 9 }), `seed ${seed}`).toEqual(ranking.slice(0, 9));
    expect(causes({ responsibility: false }), `seed ${seed}`).toHaveLength(ranking.length);
    for (const { id, size, sizeAtLeast = size, contingency } of causes({ approximate: true, contingency: true })) {
      expect(sizeAtLeast! <= expected[id] && expected[id] <= size!, `seed ${seed}, ${id}`).toBe(true);
      expect(contingency, `seed ${seed}, ${id}`).toHaveLength(size! - 1);
    }
  }
});

test.each(Object.entries(SPELLINGS))("%s reachability in a dense graph is cut by flows", (_, rules) => {
  const { choices } = measured(reaching(randomEdges(new Random(1), 40, 200), 39, rules), { mostResponsible: true });
  expect(choices).toContain("core cut by flows");
});

describe("four times the edges take about four times the work", () => {
  test.each<[string, (n: number) => ReturnType<typeof reaching>]>([
    ["in a chain", (n) => reaching(steps(n, 1), n)],
    ["in a chain that leads both ways", (n) => reaching(steps(n, 1), n, BOTH_WAYS)],
    ["in a chain of diamonds", (n) => reaching(diamonds(n / 4), (3 * n) / 4)],
    ["in a chain with short cuts", (n) => reaching([...steps(n / 2, 1), ...steps(n / 2, 2)], n / 2)],
  ])("%s", (_, graph) => {
    const [small, large] = [2000, 8000].map((n) => measured(graph(n)));
    expect(large.causes).toHaveLength(graph(8000).tables.e.length);
    expect(large.work).toBeLessThan(4.5 * small.work);
  });
});

test.each([
  ["diamonds", reaching(diamonds(30), 90)],
  ["a random graph", reaching(randomEdges(new Random(2), 30, 90), 29)],
  ["an undirected one", reaching(randomEdges(new Random(3), 25, 40), 24, BOTH_WAYS)],
  [
    "paths of even length",
    reaching(randomEdges(new Random(4), 9, 14), 8, "p(X,Z) :- e(X,Y), e(Y,Z). p(X,Z) :- p(X,W), e(W,Y), e(Y,Z)."),
  ],
])("on %s, neither bounds nor the bare causes take more work than the ranking", (_, input) => {
  const exact = measured(input);
  for (const options of [{ approximate: true }, { responsibility: false }]) {
    const { work, causes } = measured(input, options);
    expect(causes).toHaveLength(exact.causes.length);
    expect(work, JSON.stringify(options)).toBeLessThanOrEqual(exact.work);
  }
});

test("views whose unfolding would multiply are kept as a circuit", () => {
  const rows = range(200).map((at) => `order(c,${at}). ticket(c,${at}). visit(c,${at}).`);
  const views = ["order", "ticket", "visit"].map((name) => `has_${name}(C) :- ${name}(C,T), T >= 0.`);
  const text = [...rows, ...views, "q :- has_order(C), has_ticket(C), has_visit(C). ?- q."].join("\n");
  expect(sizes(text, { top: 1 })).toEqual({ "order(c,0)": 200 });
  const nested = `${range(10)
    .map((at) => `s(${at}).`)
    .join(" ")} v :- s(_). w :- v, v, v. :- w, w, v.`;
  expect(ask("count", nested, { engine: "asp" }).count).toBe("1");
});
