/** The minimal conflicts of a Horn program, all at once: why-provenance with absorption, computed bottom-up. */
import type { Budget } from "../../base/budget.js";
import { ascending, range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { supersets } from "../hypergraph/components.js";
import { Hypergraph } from "../hypergraph/hypergraph.js";
import { Antichain } from "./antichain.js";
import type { Decomposition } from "./cores.js";
import { rulesByHead, GOAL, isNode, isVertex, type HornRule, type HornProgram } from "./horn.js";
import { isLinear } from "./prune.js";

/** How many sets a family has at most, and how long they are at most. */
interface Extent {
  count: number;
  longest: number;
}

const SINGLE: Extent = { count: 1, longest: 1 };
const and = (a: Extent, b: Extent): Extent => ({ count: a.count * b.count, longest: a.longest + b.longest });
const or = (a: Extent, b: Extent): Extent => ({ count: a.count + b.count, longest: Math.max(a.longest, b.longest) });

/** Pre: both ascend. So does the result. */
function united(a: readonly number[], b: readonly number[]): number[] {
  const union: number[] = [];
  for (let [i, j] = [0, 0]; i < a.length || j < b.length;) {
    const next = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
    if (i < a.length && a[i] === next) i++;
    if (j < b.length && b[j] === next) j++;
    union.push(next);
  }
  return union;
}

/** Visits each union of the rule's vertices with one set for each of its nodes, for as long as `visit` says to go on. */
function everyUnion(
  { needs }: HornRule,
  termsOf: (node: number) => number[][],
  visit: (union: number[]) => boolean,
): boolean {
  const choices = needs.filter(isNode).map((need) => termsOf(~need));
  const extend = (union: number[], at: number): boolean =>
    at === choices.length ? visit(union) : choices[at].every((term) => extend(united(union, term), at + 1));
  return choices.some((terms) => terms.length === 0) || extend(needs.slice(choices.length), 0);
}

/** Without cycles the derivations can be counted first, and need no comparing until all are there. */
function expandAcyclic(program: HornProgram, budget: Budget, context: Context): number[][] | undefined {
  const definitions = rulesByHead(program.rules);
  const rulesOf = (node: number): HornRule[] => definitions.get(node) ?? [];
  const below = (node: number): number[] => {
    const nodes: number[] = [];
    for (const { needs } of rulesOf(node)) for (const need of needs) if (isNode(need)) nodes.push(~need);
    return nodes;
  };
  const extents = new Map<number, Extent>();
  let steps = 0;
  for (const [node, another] of strongComponents([GOAL], below)) {
    if (another !== undefined || below(node).includes(node)) return undefined;
    const extent = rulesOf(node)
      .map(({ needs }) => needs.map((need) => extents.get(~need) ?? SINGLE).reduce(and, { count: 1, longest: 0 }))
      .reduce(or, { count: 0, longest: 0 });
    extents.set(node, extent);
    if (!((steps += extent.count * (4 * extent.longest + 10)) <= budget.left)) return undefined;
  }
  budget.spend(steps);
  const terms = new Map<number, number[][]>();
  for (const node of extents.keys()) {
    const seen = new SequenceSet();
    const own: number[][] = [];
    const add = (union: number[]): boolean => {
      context.poll(4 * union.length + 10);
      if (seen.add(union) === own.length) own.push(union);
      return true;
    };
    for (const rule of rulesOf(node)) everyUnion(rule, (needed) => terms.get(needed)!, add);
    terms.set(node, own);
  }
  const witnesses = terms.get(GOAL)!;
  const isSuperset = supersets(Hypergraph.of(new Int32Array(program.n), witnesses), (work) => context.poll(work));
  return witnesses.filter((_, at) => !isSuperset[at]);
}

/**
 * A lower bound on the number of conflicts. Where each step of a linear circuit has a vertex of its own, every path is
 * one, and those that follow the order of a breadth-first search are easily counted.
 */
function conflictsAtLeast(program: HornProgram): number {
  const { rules: list } = program;
  const isEdge = (v: number): boolean => {
    if (program.users.count(v) === 1) return true;
    const users = program.users.of(v);
    const [one, back] = [list[users[0]], list[users.at(-1)!]];
    return users.length === 2 && one.needs[0] === ~back.head && back.needs[0] === ~one.head;
  };
  if (!isLinear(list) || !list.every(({ needs }) => needs.some((need) => isVertex(need) && isEdge(need)))) return 1;
  const paths = new Map<number, number>();
  const extend = (node: number, count: number): unknown => paths.set(node, (paths.get(node) ?? 0) + count);
  for (const { head, needs } of list) if (!isNode(needs[0])) extend(head, 1);
  for (const [node, count] of paths) for (const r of program.users.of(~node)) extend(list[r].head, count);
  return paths.get(GOAL)!;
}

/** Keeps the minimal sets for each node, until nothing new is derived. */
function expandToFixpoint(program: HornProgram, budget: Budget, context: Context): number[][] | undefined {
  const terms = range(program.users.nodes).map(() => new Antichain());
  const fresh: [number, number[]][] = [];
  const dropped = new Set<number[]>();
  const drop = (term: number[]): unknown => dropped.add(term);
  const add = (node: number, term: number[]): boolean => {
    const steps = terms[node].sets.length + 8 * term.length + 50;
    context.poll(steps);
    if (terms[node].add(term, drop)) fresh.push([node, term]);
    return budget.spend(steps);
  };
  if (!program.rules.every(({ head, needs }) => isNode(needs[0]) || add(head, needs))) return undefined;
  for (const [node, term] of fresh) {
    const termsOf = (needed: number): number[][] => (needed === node ? [term] : terms[needed].sets.slice());
    for (const r of dropped.has(term) ? [] : program.users.of(~node)) {
      const rule = program.rules[r];
      if (!everyUnion(rule, termsOf, (union) => add(rule.head, union))) return undefined;
    }
  }
  return terms[GOAL].sets;
}

/** Each conflict ascends. Undefined if the budget does not suffice. */
export function expandProgram(program: HornProgram, budget: Budget, context: Context): number[][] | undefined {
  // Every conflict is written out, and on a cycle it is also compared with those before it.
  const least = budget.left > 0 ? conflictsAtLeast(program) : Infinity;
  if (least > budget.left) return undefined;
  const acyclic = expandAcyclic(program, budget, context);
  return acyclic ?? (least ** 2 / 2 > budget.left ? undefined : expandToFixpoint(program, budget, context));
}

/** What a listed conflict costs those who work with it. Much of their work on a long one is quadratic. */
const costOf = (length: number): number => 500 + length * Math.min(length, 1000);

/**
 * The conflicts over the circuit's own vertices. They are counted before any is written out. Unless the list
 * `isNeeded`, the later work with it counts too.
 */
export function expandAll(
  { formulas, cores }: Decomposition,
  budget: Budget,
  isNeeded: boolean,
  context: Context,
): number[][] | undefined {
  const extents = lazy(() => formulas.fold(() => SINGLE, { and, or }));
  const outlines: number[][] = [];
  for (const { program, roots } of cores) {
    const conflicts = expandProgram(program, budget, context);
    if (!conflicts) return undefined;
    for (const conflict of conflicts) {
      outlines.push(conflict.map((v) => roots[v]));
      const { count, longest } = conflict.map((v) => extents()[roots[v]]).reduce(and);
      if (!budget.spend(count * (isNeeded ? 100 + longest : costOf(longest)))) return undefined;
    }
  }
  return outlines.flatMap((roots) =>
    Array.from(formulas.selections(roots, "or", context), (set) => set.sort(ascending)),
  );
}
