/** Takes a circuit apart into independent cores, whose vertices stand for read-once formulas. */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { UnionFind } from "../components.js";
import { contract } from "./contract.js";
import { Formulas } from "./formulas.js";
import { Gates, GOAL, isVertex, type Gate } from "./gates.js";
import { prune } from "./prune.js";

/** Few circuits gain from more, and the bound keeps the whole linear. */
const MOST_ROUNDS = 8;

export interface Core {
  gates: Gates;
  /** By vertex of `gates`, the formula that it stands for. */
  roots: number[];
}

/** The goal holds if that of some core does. No two cores share a vertex, and one in no core is in no conflict. */
export interface Decomposition {
  formulas: Formulas;
  cores: Core[];
}

function sizeOf(gates: readonly Gate[]): number {
  return gates.reduce((sum, { needs }) => sum + needs.length + 1, 0);
}

function simplify(given: Gate[], formulas: Formulas, context: Context): Gate[] {
  let gates = given;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const pruned = prune(gates, context);
    if (round > 0 && sizeOf(pruned) === sizeOf(gates)) break;
    gates = contract(pruned, formulas, context);
  }
  return gates;
}

function independent(gates: Gate[], vertices: number): Gate[][] {
  const nodes = gates.reduce((most, { head, needs }) => Math.max(most, head, ~needs[0]), GOAL) + 1;
  const anchorOf = ({ head, needs }: Gate): number => nodes + (head === GOAL ? needs[0] : ~head);
  const ties = new UnionFind(nodes + vertices);
  for (const gate of gates) for (const need of gate.needs) ties.unite(anchorOf(gate), nodes + need);
  return [...groupBy(gates, (gate) => ties.find(anchorOf(gate))).values()];
}

function renumbered(gates: Gate[], context: Context): Core {
  const used = new Set([~GOAL]);
  for (const { head, needs } of gates) for (const need of needs.concat(~head)) used.add(need);
  const sorted = [...used].sort(ascending);
  const roots = sorted.filter(isVertex);
  const local = new Map(sorted.map((need, at) => [need, at - (sorted.length - roots.length)]));
  const list = gates.map(({ head, needs }) => ({
    head: ~local.get(~head)!,
    needs: needs.map((need) => local.get(need)!),
  }));
  return { gates: new Gates(roots.length, list, context), roots };
}

/** Pre: the vertices are 0 .. n-1, no gate needs the goal, and the goal does not hold without any vertex. */
export function decompose(n: number, gates: Gate[], context: Context): Decomposition {
  const formulas = new Formulas(n);
  const pieces = context.shortcuts.simplifyCircuits
    ? independent(simplify(gates, formulas, context), formulas.size)
    : [gates];
  const cores = pieces.map((piece) => renumbered(piece, context));
  return { formulas, cores: cores.filter(({ gates: own, roots }) => own.derives([...roots.keys()])) };
}
