/** Rewrites that look at a whole circuit. Each keeps the sets of vertices that derive the goal. */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { ArcList, Digraph, SINK, SOURCE } from "../flow/digraph.js";
import { dominance } from "../flow/dominators.js";
import { gatesByHead, GOAL, isNode, isSubset, isVertex, Users, type Gate } from "./gates.js";

/** A gate is compared with at most this many others. */
const MOST_COMPARED = 64;

/** Whether every derivation is a path. */
export function isLinear(gates: readonly Gate[]): boolean {
  return gates.every(({ needs }) => needs.length < 2 || isVertex(needs[1]));
}

/** Where a node lies in the graph of a linear circuit. */
export const networkNodeOf = (node: number): number => (node === GOAL ? SINK : node + SINK);
export const tailOf = ({ needs }: Gate): number => (isNode(needs[0]) ? networkNodeOf(~needs[0]) : SOURCE);

/** By node, the nodes that each suffice for it. */
function sufficientNodes(gates: Gate[]): Map<number, number[]> {
  const copies = gatesByHead(gates.filter(({ needs }) => needs.length === 1 && isNode(needs[0])));
  return new Map(Array.from(copies, ([node, own]) => [node, own.map(({ needs }) => ~needs[0])]));
}

/** The gates of a node that suffices for the goal become the goal's own. */
function hoist(gates: Gate[]): Gate[] {
  const sufficient = sufficientNodes(gates);
  const goals = new Set([GOAL]);
  for (const node of goals) for (const other of sufficient.get(node) ?? []) goals.add(other);
  return gates
    .filter(({ needs }) => !needs.some((need) => goals.has(~need)))
    .map((gate) => (goals.has(gate.head) ? { head: GOAL, needs: gate.needs } : gate));
}

/** Makes one node of those that follow from each other, and of those with the same gates on vertices alone. */
function mergeEqualNodes(gates: Gate[]): Gate[] {
  const leaders = new Map<number, number>();
  const sufficient = sufficientNodes(gates);
  for (const members of strongComponents(sufficient.keys(), (node) => [...(sufficient.get(node) ?? [])]))
    for (const member of members.slice(1)) leaders.set(member, members[0]);
  const seen = new Map<string, number>();
  for (const [node, own] of gatesByHead(gates)) {
    if (node === GOAL || own.some(({ needs }) => isNode(needs[0]))) continue;
    const key = own
      .map(({ needs }) => needs.join())
      .sort()
      .join(" ");
    if (seen.has(key)) leaders.set(node, seen.get(key)!);
    else seen.set(key, node);
  }
  if (leaders.size === 0) return gates;
  const leaderOf = (node: number): number => leaders.get(node) ?? node;
  return gates.map(({ head, needs }) => ({
    head: leaderOf(head),
    needs: [...new Set(needs.map((need) => (isNode(need) ? ~leaderOf(~need) : need)))].sort(ascending),
  }));
}

/** A gate adds nothing if another derives the same node from fewer of its needs, as on a way back through the start. */
function dropSubsumed(gates: Gate[], n: number, context: Context): Gate[] {
  const users = new Users(n, gates);
  const isCertain = new Uint8Array(users.nodes);
  for (const { head, needs } of gates) if (needs.length === 0) isCertain[head] = 1;
  const isDropped = new Uint8Array(gates.length);
  gates.forEach(({ head, needs }, g) => {
    if (needs.length > 0 && isCertain[head]) isDropped[g] = 1;
    if (needs.length === 0 || isDropped[g]) return;
    let rarest = needs[0];
    for (const need of needs) if (users.count(need) < users.count(rarest)) rarest = need;
    if (users.count(rarest) === 1 || users.count(rarest) > MOST_COMPARED) return;
    context.poll(MOST_COMPARED);
    for (const other of users.of(rarest))
      if (other !== g && gates[other].head === head && isSubset(needs, gates[other].needs)) isDropped[other] = 1;
  });
  return gates.filter((_, g) => !isDropped[g]);
}

/** A gate that needs a node need not also name a vertex that all the node's gates do. */
function dropImplied(gates: Gate[], n: number, context: Context): Gate[] {
  const users = new Users(n, gates);
  const left = gates.slice();
  for (const [node, own] of groupBy(gates.keys(), (g) => gates[g].head)) {
    context.poll(10 * own.length);
    for (const v of left[own[0]].needs) {
      if (isNode(v) || users.count(v) <= own.length || !own.every((g) => left[g].needs.includes(v))) continue;
      for (const g of users.of(~node)) {
        const { head, needs } = left[g];
        if (head !== node) left[g] = { head, needs: needs.filter((need) => need !== v) };
      }
    }
  }
  return left;
}

/** In a linear circuit, drops the steps that lie on no path, or only on those that visit a node twice. */
function dropReturns(gates: Gate[]): Gate[] {
  if (!isLinear(gates)) return gates;
  const arcs = new ArcList();
  for (const gate of gates) arcs.add(tailOf(gate), networkNodeOf(gate.head));
  const graph = new Digraph(arcs);
  const [isBefore, isAfter] = [dominance(graph, SOURCE), dominance(graph, SINK)];
  return gates.filter((gate) => {
    const [tail, head] = [tailOf(gate), networkNodeOf(gate.head)];
    return !isBefore(head, tail) && !isAfter(tail, head);
  });
}

/** Pre: the vertices are 0 .. n-1, and no gate needs the goal. */
export function prune(gates: Gate[], n: number, context: Context): Gate[] {
  let left = gates;
  for (const step of [hoist, mergeEqualNodes, dropSubsumed, dropImplied, dropReturns]) {
    context.poll(20 * left.length);
    left = step(left, n, context);
  }
  return left;
}
