/** Takes a circuit apart into independent cores, whose vertices stand for read-once formulas. */
import { groupBy } from "../../base/collections/group-by.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { UnionFind } from "../hypergraph/components.js";
import { contract } from "./contract.js";
import { Formulas } from "./formulas.js";
import { compact, Gates, GOAL, nodeCount, type Gate } from "./gates.js";
import { isLinear, prune } from "./prune.js";

/** Few circuits gain from more, and the bound keeps the whole linear. */
const MOST_ROUNDS = 8;
/** A linear circuit past this size is left to the flows, once a round takes less than a tenth off it. */
const LARGE = 10_000;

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
  // Contracting goes first, since it leaves next to nothing of a chain or a tree.
  let gates = contract(given, formulas, context);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const pruned = prune(gates, formulas.size, context);
    const [before, after] = [sizeOf(gates), sizeOf(pruned)];
    if (after === before || (after > LARGE && after > 0.9 * before && isLinear(pruned))) return pruned;
    gates = contract(pruned, formulas, context);
  }
  return gates;
}

function independent(gates: Gate[], vertices: number): Gate[][] {
  const nodes = nodeCount(gates);
  const anchorOf = ({ head, needs }: Gate): number => nodes + (head === GOAL ? needs[0] : ~head);
  const ties = new UnionFind(nodes + vertices);
  for (const gate of gates) for (const need of gate.needs) ties.unite(anchorOf(gate), nodes + need);
  return [...groupBy(gates, (gate) => ties.find(anchorOf(gate))).values()];
}

/** Pre: the vertices are 0 .. n-1, no gate needs the goal, and the goal does not hold without any vertex. */
export function decompose(n: number, gates: Gate[], context: Context): Decomposition {
  const formulas = new Formulas(n);
  const pieces = context.shortcuts.simplifyCircuits
    ? independent(simplify(gates, formulas, context), formulas.size)
    : [gates];
  const cores = pieces.map((piece): Core => {
    const { list, vertices } = compact(piece);
    return { gates: new Gates(vertices.length, list, context), roots: vertices };
  });
  return { formulas, cores: cores.filter(({ gates: own, roots }) => own.derives(range(roots.length))) };
}
