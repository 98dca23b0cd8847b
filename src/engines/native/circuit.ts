/** What one answer of a plan with views rests on: its ground rules, with the items numbered 0 .. n-1. */
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { decompose, type Decomposition } from "../../hitting/circuit/cores.js";
import { expandAll } from "../../hitting/circuit/expand.js";
import { Gates, GOAL, isNode, type Gate } from "../../hitting/circuit/gates.js";
import type { Item } from "../../spec/data/database.js";
import { positionOf } from "../conflict-graph.js";
import type { Lineage } from "./join/witnesses.js";

export class Circuit {
  readonly items: Item[];
  readonly gates: Gates;
  /** Pre: the answer does not hold without any item. */
  readonly decomposition: () => Decomposition;
  /** A minimal witness that avoids `removed`, if the answer survives. */
  readonly conflictAvoiding: (removed: readonly number[]) => number[] | undefined;

  constructor(
    lineage: Pick<Lineage, "rulesOf">,
    goal: number,
    private readonly context: Context,
  ) {
    const gates: Gate[] = [];
    const items = new Set<Item>();
    const nodes = new Map([[goal, GOAL]]);
    for (const [node, head] of nodes) {
      for (const needs of lineage.rulesOf(node)) {
        context.poll(20);
        needs.forEach((need, at) => {
          if (isNode(need)) needs[at] = ~(nodes.get(~need) ?? nodes.set(~need, nodes.size).size - 1);
          else items.add(need);
        });
        gates.push({ head, needs });
      }
    }
    this.items = [...items].sort(ascending);
    for (const gate of gates)
      gate.needs = gate.needs.map((need) => (isNode(need) ? need : positionOf(this.items, need))).sort(ascending);
    // Working up from the items moves each gate least often.
    gates.reverse();
    this.gates = new Gates(items.size, gates, context);
    this.conflictAvoiding = this.gates.conflictAvoiding;
    this.decomposition = lazy(() => decompose(items.size, gates, context));
  }

  /** All minimal witnesses, unless they are worth more than `allowance` steps. Pre: none is empty. */
  expand(allowance: number): number[][] | undefined {
    return expandAll(this.decomposition(), { steps: allowance }, this.context);
  }
}
