/** Rewrites that look at a whole circuit. Each keeps the sets of vertices that derive the goal. */
import { ascending } from "../../base/collections/int-list.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { ArcList, Digraph, SINK, SOURCE } from "../cut/digraph.js";
import { dominance } from "../cut/dominators.js";
import { gatesByHead, GOAL, isNode, isSubset, isVertex, type Gate } from "./gates.js";

/** A gate is compared with at most this many others. */
const MOST_COMPARED = 64;

function gatesByNeed(gates: readonly Gate[]): Map<number, Gate[]> {
  const users = new Map<number, Gate[]>();
  for (const gate of gates) for (const need of gate.needs) if (!users.get(need)?.push(gate)) users.set(need, [gate]);
  return users;
}

/** Whether every derivation is a path. */
export function isLinear(gates: readonly Gate[]): boolean {
  return gates.every(({ needs }) => needs.length < 2 || isVertex(needs[1]));
}

/** Where a node lies in the graph of a linear circuit. */
export const placeOf = (node: number): number => (node === GOAL ? SINK : node + SINK);
export const tailOf = ({ needs }: Gate): number => (isNode(needs[0]) ? placeOf(~needs[0]) : SOURCE);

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
function dropSubsumed(gates: Gate[], context: Context): Gate[] {
  const users = gatesByNeed(gates);
  const certain = new Set(gates.filter(({ needs }) => needs.length === 0).map(({ head }) => head));
  const dropped = new Set(gates.filter(({ head, needs }) => needs.length > 0 && certain.has(head)));
  for (const gate of gates) {
    if (gate.needs.length === 0 || dropped.has(gate)) continue;
    const others = gate.needs.map((need) => users.get(need)!).reduce((a, b) => (b.length < a.length ? b : a));
    context.poll(MOST_COMPARED);
    for (const other of others.length > MOST_COMPARED ? [] : others)
      if (other !== gate && other.head === gate.head && isSubset(gate.needs, other.needs)) dropped.add(other);
  }
  return gates.filter((gate) => !dropped.has(gate));
}

/** A gate that needs a node need not also name a vertex that all the node's gates do. */
function dropImplied(gates: Gate[], context: Context): Gate[] {
  const copies = gates.map(({ head, needs }) => ({ head, needs }));
  const users = gatesByNeed(copies);
  for (const [node, own] of gatesByHead(copies)) {
    context.poll(10 * own.length);
    for (const v of own[0].needs) {
      if (isNode(v) || users.get(v)!.length === own.length || !own.every(({ needs }) => needs.includes(v))) continue;
      for (const user of users.get(~node) ?? [])
        if (user.head !== node) user.needs = user.needs.filter((need) => need !== v);
    }
  }
  return copies;
}

/** In a linear circuit, drops the steps that lie on no path, or only on those that visit a node twice. */
function dropReturns(gates: Gate[]): Gate[] {
  if (!isLinear(gates)) return gates;
  const arcs = new ArcList();
  for (const gate of gates) arcs.add(tailOf(gate), placeOf(gate.head));
  const graph = new Digraph(arcs);
  const [isBefore, isAfter] = [dominance(graph, SOURCE), dominance(graph, SINK)];
  return gates.filter((gate) => {
    const [tail, head] = [tailOf(gate), placeOf(gate.head)];
    return !isBefore(head, tail) && !isAfter(tail, head);
  });
}

/** Pre: no gate needs the goal. */
export function prune(gates: Gate[], context: Context): Gate[] {
  let left = gates;
  for (const step of [hoist, mergeEqualNodes, dropSubsumed, dropImplied, dropReturns]) {
    context.poll(20 * left.length);
    left = step(left, context);
  }
  return left;
}
