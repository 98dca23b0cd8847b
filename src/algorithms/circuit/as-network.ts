/** Recognises circuits whose derivations are the paths of a network: reachability, however it is written. */
import type { Context } from "../../base/context.js";
import { ArcList, Digraph, SOURCE } from "../flow/digraph.js";
import { dominance } from "../flow/dominators.js";
import { Network, NO_VERTEX } from "../flow/network.js";
import { isVertex, type HornProgram } from "./horn.js";
import { isLinear, networkNodeOf, tailOf } from "./prune.js";

export function asNetwork(program: HornProgram, weights: Int32Array, context: Context): Network | undefined {
  if (!isLinear(program.rules)) return undefined;
  const steps = program.rules.map((rule) => ({ tail: tailOf(rule), head: networkNodeOf(rule.head) }));
  const arcs = new ArcList();
  const owners: number[] = [];
  const lay = (tail: number, head: number, owner: number): void => {
    arcs.add(tail, head);
    owners.push(owner);
  };
  let places = networkNodeOf(program.users.nodes);

  // A vertex on steps with one end in common, such as an airport that must be open, gets one arc at that end.
  const isFactored = new Uint8Array(program.n);
  const shared = [...weights.keys()].filter((v) => program.users.count(v) > 1);
  for (const v of shared.sort((a, b) => program.users.count(b) - program.users.count(a))) {
    const own = Array.from(program.users.of(v), (r) => steps[r]);
    context.poll(10 * own.length);
    const end = (["tail", "head"] as const).find((name) => own.every((step) => step[name] === own[0][name]));
    if (!end && own.length > 2) return undefined;
    if (!end) continue;
    if (end === "tail") lay(own[0].tail, places, v);
    else lay(places, own[0].head, v);
    for (const step of own) step[end] = places;
    places++;
    isFactored[v] = 1;
  }
  program.rules.forEach(({ needs }, r) => {
    const own = needs.filter((need) => isVertex(need) && !isFactored[need]);
    // One that another step shares goes last, where it may pass the test below.
    own.sort((a, b) => program.users.count(a) - program.users.count(b));
    let { tail } = steps[r];
    for (const v of own.slice(0, -1)) {
      lay(tail, places, v);
      tail = places++;
    }
    lay(tail, steps[r].head, own.at(-1) ?? NO_VERTEX);
  });

  const graph = new Digraph(arcs);
  const network = new Network(graph, owners, weights, context);
  const edges = network.arcsOf.filter((own) => own.length === 2);
  if (edges.length === 0) return network;
  // No minimal cut crosses both arcs of a vertex if each can only be reached through the head of the other.
  const isBefore = dominance(graph, SOURCE);
  const blocks = (a: number, b: number): boolean => isBefore(graph.ends[a], graph.ends[b ^ 1]);
  return edges.every(([a, b]) => blocks(a, b) && blocks(b, a)) ? network : undefined;
}
