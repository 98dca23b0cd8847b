/** What one answer of a plan with views rests on: its ground rules, with the items numbered 0 .. n-1. */
import { Budget } from "../../base/budget.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { sortUnique } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { decompose, type Decomposition } from "../../algorithms/circuit/cores.js";
import { expandAll, expandProgram } from "../../algorithms/circuit/expand.js";
import { compact, HornProgram, GOAL, isNode, type HornRule } from "../../algorithms/circuit/horn.js";
import type { Item } from "../../model/database.js";
import type { Lineage } from "../provenance/witnesses.js";

/** A query may have thousands of answers with circuits like this, which are expanded sooner than taken apart. */
const SMALL = { rules: 64, work: 20_000 };

/** The ground rules that a node rests on, over the items. That node becomes the goal. */
export function rulesUnder(lineage: Pick<Lineage, "rulesOf">, goal: number, context: Context): HornRule[] {
  const rules: HornRule[] = [];
  const numbers = new Map([[goal, GOAL]]);
  const numberOf = (node: number): number => getOrInsert(numbers, node, () => numbers.size);
  for (const [node, head] of numbers) {
    for (const given of lineage.rulesOf(node)) {
      context.poll(20);
      const needs = given.map((need) => (isNode(need) ? ~numberOf(~need) : need));
      sortUnique(needs, needs.length);
      rules.push({ head, needs });
    }
  }
  return rules;
}

export class AnswerRules {
  readonly items: Item[];
  /** Pre: the answer does not hold without any item. */
  readonly decomposition = lazy<Decomposition>(() => decompose(this.items.length, this.rules, this.context));
  private readonly rules: HornRule[];
  private readonly program = lazy(() => new HornProgram(this.items.length, this.rules, this.context));

  constructor(
    lineage: Pick<Lineage, "rulesOf">,
    goal: number,
    private readonly context: Context,
  ) {
    const rules = rulesUnder(lineage, goal, context);
    // Working up from the items moves each rule least often.
    ({ rules: this.rules, vertices: this.items } = compact(rules.reverse()));
  }

  holdsWithoutItems(): boolean {
    return this.rules.some(({ needs }) => needs.length === 0) && this.program().derives([]);
  }

  /** A minimal witness that avoids `removed`, if the answer survives. */
  conflictAvoiding(removed: readonly number[]): number[] | undefined {
    return this.program().conflictAvoiding(removed);
  }

  /** All minimal witnesses, unless they are worth more than `work` steps. Pre: none is empty. */
  expand(work: number, isNeeded: boolean): number[][] | undefined {
    const { rules, context } = this;
    const plain =
      rules.length <= SMALL.rules && expandProgram(this.program(), new Budget(Math.min(work, SMALL.work)), context);
    return plain || expandAll(this.decomposition(), new Budget(work), isNeeded, context);
  }
}
