/** Rewrites that look at a whole circuit. Each keeps the sets of vertices that derive the goal. */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { ArcList, Digraph, SINK, SOURCE } from "../flow/digraph.js";
import { dominance } from "../flow/dominators.js";
import { rulesByHead, GOAL, isNode, isSubset, isVertex, Users, type HornRule } from "./horn.js";

/** A rule is compared with at most this many others. */
const MOST_COMPARED = 64;

/** Whether every derivation is a path. */
export function isLinear(rules: readonly HornRule[]): boolean {
  return rules.every(({ needs }) => needs.length < 2 || isVertex(needs[1]));
}

/** Where a node lies in the graph of a linear circuit. */
export const networkNodeOf = (node: number): number => (node === GOAL ? SINK : node + SINK);
export const tailOf = ({ needs }: HornRule): number => (isNode(needs[0]) ? networkNodeOf(~needs[0]) : SOURCE);

/** By node, the nodes that each suffice for it. */
function sufficientNodes(rules: HornRule[]): Map<number, number[]> {
  const copies = rulesByHead(rules.filter(({ needs }) => needs.length === 1 && isNode(needs[0])));
  return new Map(Array.from(copies, ([node, own]) => [node, own.map(({ needs }) => ~needs[0])]));
}

/** The rules of a node that suffices for the goal become the goal's own. */
function hoist(rules: HornRule[]): HornRule[] {
  const sufficient = sufficientNodes(rules);
  const goals = new Set([GOAL]);
  for (const node of goals) for (const other of sufficient.get(node) ?? []) goals.add(other);
  return rules
    .filter(({ needs }) => !needs.some((need) => goals.has(~need)))
    .map((rule) => (goals.has(rule.head) ? { head: GOAL, needs: rule.needs } : rule));
}

/** Makes one node of those that follow from each other, and of those with the same rules on vertices alone. */
function mergeEqualNodes(rules: HornRule[]): HornRule[] {
  const leaders = new Map<number, number>();
  const sufficient = sufficientNodes(rules);
  for (const members of strongComponents(sufficient.keys(), (node) => [...(sufficient.get(node) ?? [])]))
    for (const member of members.slice(1)) leaders.set(member, members[0]);
  const seen = new Map<string, number>();
  for (const [node, own] of rulesByHead(rules)) {
    if (node === GOAL || own.some(({ needs }) => isNode(needs[0]))) continue;
    const key = own
      .map(({ needs }) => needs.join())
      .sort()
      .join(" ");
    if (seen.has(key)) leaders.set(node, seen.get(key)!);
    else seen.set(key, node);
  }
  if (leaders.size === 0) return rules;
  const leaderOf = (node: number): number => leaders.get(node) ?? node;
  return rules.map(({ head, needs }) => ({
    head: leaderOf(head),
    needs: [...new Set(needs.map((need) => (isNode(need) ? ~leaderOf(~need) : need)))].sort(ascending),
  }));
}

/** A rule adds nothing if another derives the same node from fewer of its needs, as on a way back through the start. */
function dropSubsumed(rules: HornRule[], n: number, context: Context): HornRule[] {
  const users = new Users(n, rules);
  const isCertain = new Uint8Array(users.nodes);
  for (const { head, needs } of rules) if (needs.length === 0) isCertain[head] = 1;
  const isDropped = new Uint8Array(rules.length);
  rules.forEach(({ head, needs }, r) => {
    if (needs.length > 0 && isCertain[head]) isDropped[r] = 1;
    if (needs.length === 0 || isDropped[r]) return;
    let rarest = needs[0];
    for (const need of needs) if (users.count(need) < users.count(rarest)) rarest = need;
    if (users.count(rarest) === 1 || users.count(rarest) > MOST_COMPARED) return;
    context.poll(MOST_COMPARED);
    for (const other of users.of(rarest))
      if (other !== r && rules[other].head === head && isSubset(needs, rules[other].needs)) isDropped[other] = 1;
  });
  return rules.filter((_, r) => !isDropped[r]);
}

/** A rule that needs a node need not also name a vertex that all the node's rules do. */
function dropImplied(rules: HornRule[], n: number, context: Context): HornRule[] {
  const users = new Users(n, rules);
  const left = rules.slice();
  for (const [node, own] of groupBy(rules.keys(), (r) => rules[r].head)) {
    context.poll(10 * own.length);
    for (const v of left[own[0]].needs) {
      if (isNode(v) || users.count(v) <= own.length || !own.every((r) => left[r].needs.includes(v))) continue;
      for (const r of users.of(~node)) {
        const { head, needs } = left[r];
        if (head !== node) left[r] = { head, needs: needs.filter((need) => need !== v) };
      }
    }
  }
  return left;
}

/** In a linear circuit, drops the steps that lie on no path, or only on those that visit a node twice. */
function dropReturns(rules: HornRule[]): HornRule[] {
  if (!isLinear(rules)) return rules;
  const arcs = new ArcList();
  for (const rule of rules) arcs.add(tailOf(rule), networkNodeOf(rule.head));
  const graph = new Digraph(arcs);
  const [isBefore, isAfter] = [dominance(graph, SOURCE), dominance(graph, SINK)];
  return rules.filter((rule) => {
    const [tail, head] = [tailOf(rule), networkNodeOf(rule.head)];
    return !isBefore(head, tail) && !isAfter(tail, head);
  });
}

/** Pre: the vertices are 0 .. n-1, and no rule needs the goal. */
export function prune(rules: HornRule[], n: number, context: Context): HornRule[] {
  let left = rules;
  for (const step of [hoist, mergeEqualNodes, dropSubsumed, dropImplied, dropReturns]) {
    context.poll(20 * left.length);
    left = step(left, n, context);
  }
  return left;
}
