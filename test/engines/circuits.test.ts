/** Circuits with weights, by every method that a core can get, against exhaustive search. */
import { describe, expect, test } from "vitest";
import { Budget } from "../../src/base/budget.js";
import { range } from "../../src/base/collections/int-list.js";
import { Context, Stopped } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { approximate } from "../../src/engines/approximate.js";
import { AnswerRules } from "../../src/engines/native/answer-rules.js";
import { circuitParts } from "../../src/engines/native/parts/circuit-part.js";
import { Space } from "../../src/engines/space.js";
import { expandAll } from "../../src/algorithms/circuit/expand.js";
import { Optimiser } from "../../src/algorithms/hitting-set/optimise/optimiser.js";
import { members } from "../support/naive.js";
import { seeds } from "../support/run.js";

/** A head, then its needs: vertices, or `~node`. Node 0 is the goal. */
type Rule = number[];
const VERTICES = 12;

/** Paths to node 1. Some edges are free or go both ways, and some nodes must be open. */
function network(random: Random): Rule[] {
  const nodes = 4 + random.below(4);
  const [undirected, opens] = [random.below(3), random.below(2) * random.below(3)];
  const step = (from: number, to: number, ...needs: number[]) => {
    const open = [to, ...(undirected === 1 ? [from] : [])].map((node) => node - 2).filter((v) => v >= 0 && v < opens);
    return to === 0 ? [] : [[to, ...(from === 0 ? [] : [~from]), ...needs, ...open]];
  };
  const edges = range(VERTICES + 1 - opens).flatMap((at) => {
    const [from, to] = [at < 2 ? 0 : random.below(nodes), at === 2 || at === 3 ? 1 : random.below(nodes)];
    const needs = at + opens < VERTICES && random.below(15) ? [at + opens] : [];
    return [...step(from, to, ...needs), ...(random.below(2) < undirected ? step(to, from, ...needs) : [])];
  });
  return [[0, ~1], ...edges];
}

/** Any gates at all, with or without cycles. Most vertices occur once, so that there are formulas to fold. */
function gates(random: Random): Rule[] {
  const [nodes, cyclic] = [2 + random.below(5), random.below(2)];
  let fresh = 0;
  return range(2 * nodes + random.below(4)).map((at) => {
    const head = at % nodes;
    const lowest = cyclic ? 1 : head + 1;
    const need = () =>
      lowest < nodes && random.below(2)
        ? ~(lowest + random.below(nodes - lowest))
        : (random.below(4) ? fresh++ : random.below(VERTICES)) % (VERTICES - 2);
    return [head, ...new Set(range(1 + random.below(3)).map(need))];
  });
}

const maskOf = (items: number[]) => items.reduce((mask, item) => mask + (1 << item), 0);
const sorted = (masks: Iterable<number>) => [...masks].sort((a, b) => a - b);

function solved(seed: number) {
  const random = new Random(seed);
  const rules = (seed % 3 ? network : gates)(random);
  const heaviest = [1, 3, 100_000_000][random.below(3)];
  const weights = range(VERTICES).map(() => 1 + random.below(heaviest));
  const needs = rules.map((rule) => maskOf(rule.slice(1).map((need) => (need < 0 ? VERTICES + ~need : need))));
  const holds = range(2 ** VERTICES).map((present) => {
    let known = present;
    for (let before = -1; before !== known;) {
      before = known;
      rules.forEach(([head], at) => (known |= needs[at] & ~known ? 0 : 1 << (VERTICES + head)));
    }
    return (known >> VERTICES) & 1;
  });
  const all = 2 ** VERTICES - 1;
  const bits = range(VERTICES).map((v) => 1 << v);
  const minimal = (has: (mask: number) => unknown) =>
    range(all + 1).filter((mask) => has(mask) && !bits.some((bit) => mask & bit && has(mask ^ bit)));
  const survives = (removed: number) => holds[all ^ removed] === 1;
  const repairs = minimal((mask) => !survives(mask));
  const weigh = (mask: number) => members(mask).reduce((sum, v) => sum + weights[v], 0);
  const least = (masks: number[]) => Math.min(...masks.map(weigh));
  const holding = (v?: number) => repairs.filter((mask) => v === undefined || (mask >> v) & 1);
  const label = `seed ${seed}: ${JSON.stringify({ rules, weights })}`;
  return { random, rules, weights, weigh, least, holding, survives, label, conflicts: minimal((mask) => holds[mask]) };
}

const CASES = seeds(100)
  .map(solved)
  .filter(({ conflicts }) => conflicts[0] > 0);

/** Runs out of time after a set number of polls. */
class Impatient extends Context {
  polls = Infinity;
  override poll() {
    if (this.polls-- <= 0) throw new Stopped("timeout");
  }
}

function open({ rules, weights }: (typeof CASES)[number], shortcuts: Partial<Shortcuts>) {
  const context = new Impatient({ shortcuts });
  const rulesOf = (node: number) => rules.filter(([head]) => head === node).map((rule) => rule.slice(1));
  const circuit = new AnswerRules({ rulesOf }, 0, context);
  const own = new Int32Array(circuit.items.map((item) => weights[item]));
  return {
    context,
    circuit,
    space: new Space(circuitParts(circuit, own, context.shortcuts.expansionWork, new Optimiser(context), context)),
  };
}

/** Checks that the bounds are true and have evidence, and gives them by vertex. */
function boundsIn(space: Space, { weigh, least, holding, survives, label }: (typeof CASES)[number]) {
  return range(VERTICES).map((item) => {
    const size = least(holding(item));
    const home = space.locate(item);
    if (!home) return { size, lower: Infinity, upper: Infinity };
    const { part, vertex } = home;
    const others = space.parts.filter((other) => other !== part);
    const lower = others.reduce((sum, { bounds }) => sum + bounds.optimumLower, part.bounds.lowerOf(vertex));
    const upper = others.reduce((sum, { bounds }) => sum + bounds.optimumUpper, part.bounds.upper[vertex]);
    expect(lower <= size && size <= upper, `${lower} <= ${size} <= ${upper} for ${item}, ${label}`).toBe(true);
    if (upper < Infinity) {
      const rest = others.flatMap((other) => space.expand(other, other.bounds.best!));
      const mask = maskOf(space.expand(part, part.bounds.evidenceFor(vertex), rest));
      expect([weigh(mask), survives(mask), survives(mask ^ (1 << item))], label).toEqual([upper, false, true]);
    }
    return { size, lower, upper };
  });
}

describe.each<[string, Partial<Shortcuts>]>([
  ["expanded", {}],
  ["cut", { expansionWork: 0 }],
  ["cut as given", { expansionWork: 0, simplifyCircuits: false }],
  ["searched", { expansionWork: 0, flows: false }],
])("cores that are %s", (_, shortcuts) => {
  test("give exact sizes, and true bounds before", () => {
    for (const known of CASES) {
      const { space, context } = open(known, shortcuts);
      const everywhere = (work: (part: Space["parts"][number], vertices: number[]) => void) =>
        space.parts.forEach((part) => work(part, range(part.weights.length)));
      const way = known.random.below(4);
      if (way !== 2) everywhere((part) => part.optimise(Infinity));
      if (way === 0) {
        everywhere((part, vertices) => part.identify(vertices));
        for (const { lower, upper } of boundsIn(space, known)) expect(lower < Infinity).toBe(upper < Infinity);
      } else if (way === 1) {
        const slack = known.random.below(2 * Math.max(...known.weights));
        everywhere((part, vertices) => part.refine(vertices, part.bounds.optimumUpper + slack));
        for (const { lower, upper } of boundsIn(space, known))
          expect(lower === upper || lower > known.least(known.holding()) + slack, known.label).toBe(true);
      } else if (way === 2) {
        const rank = Math.max(...known.conflicts.map((conflict) => members(conflict).length));
        everywhere((part, vertices) => part.estimate(vertices));
        everywhere((part, vertices) => approximate(part, vertices, context));
        for (const { lower, upper } of boundsIn(space, known)) expect(upper <= rank * lower, known.label).toBe(true);
      } else {
        context.polls = known.random.below(100);
        context.untilStopped(() => everywhere((part, vertices) => part.refine(vertices, Infinity)));
        context.polls = Infinity;
        boundsIn(space, known);
      }
      everywhere((part, vertices) => part.refine(vertices, Infinity));
      for (const { size, lower, upper } of boundsIn(space, known))
        expect([lower, upper], known.label).toEqual([size, size]);
    }
  });

  test("list and count their repairs and conflicts", () => {
    for (const known of CASES) {
      const { weigh, least, holding, conflicts, random, label } = known;
      const { space, circuit, context } = open(known, shortcuts);
      for (const minimum of [true, false])
        for (const item of [random.below(VERTICES), undefined]) {
          const wanted = holding(item).filter((mask, _, all) => !minimum || weigh(mask) === least(all));
          expect(sorted(Array.from(space.repairs(minimum, item), maskOf)), label).toEqual(wanted);
          const count = () => space.parts.reduce((total, part) => total * part.count!(minimum, () => undefined), 1n);
          if (item === undefined) expect(count(), label).toBe(BigInt(wanted.length));
        }
      expect(sorted(Array.from(space.conflicts(), maskOf)), label).toEqual(conflicts);
      const itemsOf = (vertices: number[]) => maskOf(vertices.map((v) => circuit.items[v]));
      for (const listed of [
        circuit.expand(1e9, true),
        expandAll(circuit.decomposition(), new Budget(1e9), true, context),
      ])
        expect(sorted(listed!.map(itemsOf)), label).toEqual(conflicts);

      const removed = random.below(2 ** VERTICES) & random.below(2 ** VERTICES);
      const avoiding = (items: number[], find: (removed: number[]) => number[] | undefined) => {
        const found = find(range(items.length).filter((v) => (removed >> items[v]) & 1));
        return found ? [maskOf(found.map((v) => items[v]))] : [];
      };
      const left = conflicts.filter((conflict) => !(conflict & removed));
      for (const found of [
        avoiding(circuit.items, (own) => circuit.conflictAvoiding(own)),
        space.parts.flatMap((part) => avoiding(space.itemsOf(part), (own) => part.conflictAvoiding(own))),
      ])
        expect([found.length > 0, found.filter((mask) => !left.includes(mask))], label).toEqual([left.length > 0, []]);
    }
  });
});
