/** The minimal conflicts of a circuit, all at once. */
import { ascending, range } from "../../base/collections/int-list.js";
import { product } from "../../base/collections/iterables.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { supersets } from "../components.js";
import { Hypergraph } from "../hypergraph.js";
import type { Decomposition } from "./cores.js";
import { gatesByHead, GOAL, isNode, isSubset, isVertex, type Gate, type Gates } from "./gates.js";
import { isLinear } from "./prune.js";

/** The steps that an expansion may still take. */
export interface Allowance {
  steps: number;
}

/** How many sets a family has at most, and how long they are at most. */
interface Extent {
  count: number;
  longest: number;
}

const SINGLE: Extent = { count: 1, longest: 1 };
const and = (a: Extent, b: Extent): Extent => ({ count: a.count * b.count, longest: a.longest + b.longest });
const or = (a: Extent, b: Extent): Extent => ({ count: a.count + b.count, longest: Math.max(a.longest, b.longest) });

/** Every union of one set for each need of the gate, ascending. */
function* unions({ needs }: Gate, termsOf: (node: number) => Iterable<number[]>): Generator<number[]> {
  const choices = needs.map((need) => (isVertex(need) ? [[need]] : [...termsOf(~need)]));
  for (const union of product(choices.map((options) => () => options))) yield [...new Set(union)].sort(ascending);
}

/** Without cycles the derivations can be counted first, and need no comparing until all are there. */
function expandAcyclic(gates: Gates, allowance: Allowance, context: Context): number[][] | undefined {
  const definitions = gatesByHead(gates.list);
  const gatesOf = (node: number): Gate[] => definitions.get(node) ?? [];
  const below = (node: number): number[] => {
    const nodes: number[] = [];
    for (const { needs } of gatesOf(node)) for (const need of needs) if (isNode(need)) nodes.push(~need);
    return nodes;
  };
  const extents = new Map<number, Extent>();
  let steps = 0;
  for (const [node, another] of strongComponents([GOAL], below)) {
    if (another !== undefined || below(node).includes(node)) return undefined;
    const extent = gatesOf(node)
      .map(({ needs }) => needs.map((need) => extents.get(~need) ?? SINGLE).reduce(and, { count: 1, longest: 0 }))
      .reduce(or, { count: 0, longest: 0 });
    extents.set(node, extent);
    if (!((steps += extent.count * (4 * extent.longest + 10)) <= allowance.steps)) return undefined;
  }
  allowance.steps -= steps;
  const terms = new Map<number, number[][]>();
  for (const node of extents.keys()) {
    const seen = new SequenceSet();
    const own: number[][] = [];
    for (const gate of gatesOf(node))
      for (const union of unions(gate, (needed) => terms.get(needed)!)) {
        context.poll(4 * union.length + 10);
        if (seen.add(union) === own.length) own.push(union);
      }
    terms.set(node, own);
  }
  const witnesses = terms.get(GOAL)!;
  const isSuperset = supersets(Hypergraph.of(new Int32Array(gates.n), witnesses), (work) => context.poll(work));
  return witnesses.filter((_, at) => !isSuperset[at]);
}

/**
 * A lower bound on the number of conflicts. Where each step of a linear circuit has a vertex of its own, every path is
 * one, and those that follow the order of a breadth-first search are easily counted.
 */
function conflictsAtLeast(gates: Gates): number {
  const { list } = gates;
  const isEdge = (v: number): boolean => {
    if (gates.users.count(v) === 1) return true;
    const users = gates.users.of(v);
    const [one, back] = [list[users[0]], list[users.at(-1)!]];
    return users.length === 2 && one.needs[0] === ~back.head && back.needs[0] === ~one.head;
  };
  if (!isLinear(list) || !list.every(({ needs }) => needs.some((need) => isVertex(need) && isEdge(need)))) return 1;
  const paths = new Map<number, number>();
  const extend = (node: number, count: number): unknown => paths.set(node, (paths.get(node) ?? 0) + count);
  for (const { head, needs } of list) if (!isNode(needs[0])) extend(head, 1);
  for (const [node, count] of paths) for (const g of gates.users.of(~node)) extend(list[g].head, count);
  return paths.get(GOAL)!;
}

/** Keeps the minimal sets for each node, until nothing new is derived. */
function expandToFixpoint(gates: Gates, allowance: Allowance, context: Context): number[][] | undefined {
  const terms = range(gates.nodes).map(() => new Set<number[]>());
  const fresh: [number, number[]][] = [];
  const add = (node: number, term: number[]): boolean => {
    context.poll(terms[node].size + term.length + 10);
    if ((allowance.steps -= terms[node].size + 4 * term.length + 10) < 0) return false;
    for (const known of terms[node]) if (isSubset(known, term)) return true;
    for (const known of terms[node]) if (isSubset(term, known)) terms[node].delete(known);
    terms[node].add(term);
    fresh.push([node, term]);
    return true;
  };
  if (!gates.list.every(({ head, needs }) => isNode(needs[0]) || add(head, needs))) return undefined;
  for (const [node, term] of fresh)
    for (const gate of terms[node].has(term) ? Array.from(gates.users.of(~node), (g) => gates.list[g]) : [])
      for (const union of unions(gate, (needed) => (needed === node ? [term] : terms[needed])))
        if (!add(gate.head, union)) return undefined;
  return [...terms[GOAL]];
}

/** Each conflict ascends. Undefined if the allowance does not suffice. */
export function expandGates(gates: Gates, allowance: Allowance, context: Context): number[][] | undefined {
  // Every conflict is written out, and on a cycle it is also compared with those before it.
  const least = allowance.steps > 0 ? conflictsAtLeast(gates) : Infinity;
  if (least > allowance.steps) return undefined;
  const acyclic = expandAcyclic(gates, allowance, context);
  return acyclic ?? (least ** 2 / 2 > allowance.steps ? undefined : expandToFixpoint(gates, allowance, context));
}

/** What a listed conflict costs those who work with it. Much of their work on a long one is quadratic. */
const costOf = (length: number): number => 500 + length * Math.min(length, 1000);

/** The conflicts over the circuit's own vertices. They are counted before any is written out. */
export function expandAll(
  { formulas, cores }: Decomposition,
  allowance: Allowance,
  context: Context,
): number[][] | undefined {
  const extents = lazy(() => formulas.fold(() => SINGLE, { and, or }));
  const outlines: number[][] = [];
  for (const { gates, roots } of cores) {
    const conflicts = expandGates(gates, allowance, context);
    if (!conflicts) return undefined;
    for (const conflict of conflicts) {
      outlines.push(conflict.map((v) => roots[v]));
      const { count, longest } = conflict.map((v) => extents()[roots[v]]).reduce(and);
      if ((allowance.steps -= count * costOf(longest)) < 0) return undefined;
    }
  }
  return outlines.flatMap((roots) =>
    Array.from(formulas.selections(roots, "or", context), (set) => set.sort(ascending)),
  );
}
