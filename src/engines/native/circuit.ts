/** What one answer of a plan with views rests on: its ground rules, with the items numbered 0 .. n-1. */
import { sortUnique } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { decompose, type Decomposition } from "../../algorithms/circuit/cores.js";
import { expandAll, expandGates } from "../../algorithms/circuit/expand.js";
import { compact, Gates, GOAL, isNode, type Gate } from "../../algorithms/circuit/gates.js";
import type { Item } from "../../model/database.js";
import type { Lineage } from "../provenance/witnesses.js";

/** A query may have thousands of answers with circuits like this, which are expanded sooner than taken apart. */
const SMALL = { gates: 64, work: 20_000 };

export class Circuit {
  readonly items: Item[];
  /** Pre: the answer does not hold without any item. */
  readonly decomposition = lazy<Decomposition>(() => decompose(this.items.length, this.list, this.context));
  private readonly list: Gate[];
  private readonly gates = lazy(() => new Gates(this.items.length, this.list, this.context));

  constructor(
    lineage: Pick<Lineage, "rulesOf">,
    goal: number,
    private readonly context: Context,
  ) {
    const gates: Gate[] = [];
    const nodes = [goal];
    const numbers = new Map([[goal, GOAL]]);
    const numbered = (need: number): number => {
      if (!isNode(need)) return need;
      let number = numbers.get(~need);
      if (number === undefined) numbers.set(~need, (number = nodes.push(~need) - 1));
      return ~number;
    };
    for (let head = 0; head < nodes.length; head++) {
      for (const given of lineage.rulesOf(nodes[head])) {
        context.poll(20);
        const needs = given.map(numbered);
        sortUnique(needs, needs.length);
        gates.push({ head, needs });
      }
    }
    // Working up from the items moves each gate least often.
    ({ list: this.list, vertices: this.items } = compact(gates.reverse()));
  }

  holdsWithoutItems(): boolean {
    return this.list.some(({ needs }) => needs.length === 0) && this.gates().derives([]);
  }

  /** A minimal witness that avoids `removed`, if the answer survives. */
  conflictAvoiding(removed: readonly number[]): number[] | undefined {
    return this.gates().conflictAvoiding(removed);
  }

  /** All minimal witnesses, unless they are worth more than `allowance` steps. Pre: none is empty. */
  expand(allowance: number, isNeeded: boolean): number[][] | undefined {
    const { list, context } = this;
    const plain =
      list.length <= SMALL.gates && expandGates(this.gates(), { steps: Math.min(allowance, SMALL.work) }, context);
    return plain || expandAll(this.decomposition(), { steps: allowance }, isNeeded, context);
  }
}
