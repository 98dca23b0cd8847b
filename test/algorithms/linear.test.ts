import { describe, expect, test } from "vitest";
import { Circuit, not, type Literal } from "../../src/algorithms/circuit/circuit.js";
import { Evaluation } from "../../src/algorithms/circuit/evaluation.js";
import { CircuitOptimiser, type Objective } from "../../src/algorithms/linear/circuit-optimiser.js";
import { atLeast, clauseOf, isMet, kept, taken, type Inequality } from "../../src/algorithms/linear/inequality.js";
import { Minimisation } from "../../src/algorithms/linear/minimise.js";
import { SetProgram } from "../../src/algorithms/linear/set-program.js";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { LinearPart } from "../../src/engines/parts/linear-part.js";
import { seeds } from "../support/run.js";

const membersOf = (mask: number) => range(16).filter((v) => (mask >> v) & 1);
const maskOf = (set: readonly number[]) => set.reduce((mask, v) => mask | (1 << v), 0);
const ascending = (masks: number[]) => masks.toSorted((a, b) => a - b);
const solves = (rows: Inequality[], mask: number) =>
  rows.every((row) => isMet(row, (literal) => ((mask >> (literal >> 1)) & 1) !== (literal & 1)));

/** Sums, counts, conflicts and implications. With `mixed`, also rows that some vertices help and others harm. */
function randomProgram(random: Random, mixed: boolean, scale = 1n): SetProgram {
  const n = 5 + random.below(6);
  const some = (count: number) => [...new Set(range(count).map(() => random.below(n)))];
  const sum = (sign: bigint) => {
    const [vertices, spread] = [some(2 + random.below(2 * n)), [1, 4, 40][random.below(3)]];
    const terms = vertices.map(
      () =>
        (mixed && random.below(4) === 0 ? -1n : 1n) *
        (scale * BigInt(1 + random.below(spread)) + (scale > 1n ? BigInt(random.below(3)) : 0n)),
    );
    const bound = terms.reduce(
      (all, term) => (random.below(sign > 0n ? 3 : 2) === 0 || sign < 0n ? all + term : all),
      0n,
    );
    return atLeast(
      vertices.map(taken),
      terms.map((term) => sign * term),
      sign > 0n ? bound : -(2n * bound) / 3n,
    );
  };
  const kinds = [
    () => sum(1n),
    () => sum(1n),
    () => sum(-1n),
    () => clauseOf(some(2 + random.below(2)).map(taken)),
    () => clauseOf([...some(mixed ? 1 + random.below(2) : 1).map(kept), taken(random.below(n))]),
  ];
  const rows = range(1 + random.below(6)).map(() => kinds[random.below(kinds.length)]());
  const spread = random.below(2) ? 1 : 4;
  return new SetProgram(
    rows.filter(({ bound }) => bound > 0n),
    Int32Array.from(range(n), () => 1 + random.below(spread)),
  );
}

describe.each([
  ["by branch and bound", {}, 1n, 600, 80],
  ["by HiGHS", { linearWork: 0 }, 1n, 20, 4],
  ["by HiGHS, with sums that differ only past the precision of doubles", { linearWork: 0 }, 10n ** 19n, 20, 4],
])("inequalities %s", (_, shortcuts, scale, long, quick) => {
  test("the optimum, every size and the minimal solutions match exhaustive search", () => {
    for (const seed of seeds(long, quick)) {
      const [random, context, label] = [new Random(seed), new Context({ shortcuts }), `seed ${seed}`];
      const program = randomProgram(random, seed % 2 === 0, scale);
      const { rows, weights, costOf } = program;
      const weigh = (mask: number) => membersOf(mask).reduce((sum, v) => sum + weights[v], 0);
      const solutions = range(1 << weights.length).filter((mask) => solves(rows, mask));
      const minimal: number[] = [];
      for (const mask of solutions) if (!minimal.some((other) => (other & mask) === other)) minimal.push(mask);
      const optimum = Math.min(...minimal.map(weigh));
      const search = new Minimisation(rows, costOf, context);
      expect(search.lower, label).toBeLessThanOrEqual(optimum);
      expect(search.solve()?.cost ?? Infinity, label).toBe(optimum);
      if (minimal[0] === 0) continue;

      const part = LinearPart.of(program, () => undefined, context);
      expect(part === undefined, label).toBe(minimal.length === 0);
      if (!part) continue;
      expect(minimal, label).toContain(maskOf(part.bounds.best!));
      const vertices = range(weights.length);
      const sizes = vertices.map((v) => Math.min(...minimal.filter((mask) => (mask >> v) & 1).map(weigh)));
      part.estimate(vertices);
      for (const cutoff of [optimum + random.below(2), Infinity]) {
        part.refine(vertices, cutoff);
        for (const v of vertices) {
          expect(part.bounds.isOpen(v, cutoff), label).toBe(false);
          expect(part.bounds.lowerOf(v) <= sizes[v] && sizes[v] <= part.bounds.upper[v], `${label}, ${v}`).toBe(true);
        }
      }
      for (const v of vertices.filter((u) => sizes[u] < Infinity)) {
        const evidence = maskOf(part.bounds.evidenceFor(v));
        expect([minimal.includes(evidence), weigh(evidence), (evidence >> v) & 1], label).toEqual([true, sizes[v], 1]);
      }
      const filter = { minimum: random.below(2) === 0, containing: random.below(2) ? random.below(5) : undefined };
      const holding = minimal.filter((mask) => filter.containing === undefined || (mask >> filter.containing) & 1);
      const wanted = holding.filter((mask) => !filter.minimum || weigh(mask) === Math.min(...holding.map(weigh)));
      expect(ascending(Array.from(part.repairs(filter), maskOf)), label).toEqual(wanted);
      context.close();
    }
  });
});

function randomCircuit(random: Random, n: number): { circuit: Circuit; any: () => Literal } {
  const circuit = new Circuit(n);
  const literals = range(n).map((v) => circuit.input(v));
  const any = () => literals[literals.length - 1 - random.below(1 + random.below(literals.length))] ^ random.below(2);
  const several = () => range(2 + random.below(3)).map(any);
  for (let step = 0; step < 8; step++) {
    const [kind, inputs] = [random.below(4), several()];
    if (kind < 2) literals.push(circuit.and(inputs));
    else if (kind === 2) {
      const weights = inputs.map(() => BigInt(random.below(9) - 3));
      literals.push(circuit.compare(inputs, weights, random.below(3) ? ">=" : "=", BigInt(random.below(5))));
    } else {
      circuit.setRecursive(true);
      const facts = inputs.map((input) => circuit.derive(undefined, circuit.and([input, any()])));
      const fact = () => facts[random.below(facts.length)];
      for (let arc = 0; arc < 2 * facts.length; arc++) circuit.derive(fact(), circuit.and([fact(), any()]));
      circuit.setRecursive(false);
      literals.push(...facts);
    }
  }
  return { circuit, any };
}

test.each([
  ["branch and bound", {}, 600, 100],
  ["HiGHS", { linearWork: 0 }, 30, 6],
])("the best sets of a circuit under two objectives match exhaustive search, by %s", (_, shortcuts, long, quick) => {
  for (const seed of seeds(long, quick)) {
    const [random, context, n] = [new Random(seed), new Context({ shortcuts }), 7];
    const { circuit, any } = randomCircuit(random, n);
    const required = range(1 + random.below(2)).map(any);
    const objectives: Objective[] = [
      range(4).map(() => [any(), random.below(6) - 2]),
      range(n).map((v) => [circuit.input(v), 1 + random.below(2)]),
    ];
    if (random.below(2)) objectives.reverse();
    const evaluation = new Evaluation(circuit);
    const feasible = range(1 << n).flatMap((mask) => {
      evaluation.reset();
      evaluation.setAll(membersOf(mask), true);
      const costs = objectives.map((terms) =>
        terms.reduce((sum, [l, cost]) => sum + (evaluation.holds(not(l)) ? 0 : cost), 0),
      );
      return required.every(evaluation.holds) ? [{ mask, costs }] : [];
    });
    const [best] = feasible.toSorted((a, b) => a.costs[0] - b.costs[0] || a.costs[1] - b.costs[1]);
    const optimiser = new CircuitOptimiser(circuit, required, objectives, context);
    optimiser.estimate();
    expect(optimiser.lower, `seed ${seed}`).toBeLessThanOrEqual(best?.costs[0] ?? Infinity);
    if (best) expect(optimiser.solve(best.costs[0]), `seed ${seed}`).toBeUndefined();
    const found = Array.from(optimiser.all(), ({ variables, costs }) => ({ mask: maskOf(variables), costs }));
    expect(
      found.sort((a, b) => a.mask - b.mask),
      `seed ${seed}`,
    ).toEqual(feasible.filter(({ costs }) => String(costs) === String(best.costs)));
    expect(optimiser.lower, `seed ${seed}`).toBe(best?.costs[0] ?? Infinity);
    context.close();
  }
});
