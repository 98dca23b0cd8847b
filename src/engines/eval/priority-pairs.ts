/** Applies `#prefer` and `#blame` to the pairs of tuples that share a minimal conflict. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Item } from "../../model/database.js";
import type { Spec } from "../../model/rules.js";
import { Evaluator } from "./evaluator.js";
import { DerivedExtension } from "./extension.js";

/** For a tuple, those preferred to it, each with the statement that says so. */
export type Preferences = Map<Item, Map<Item, Span>>;

export class PriorityResolver {
  private readonly evaluator: Evaluator;
  private readonly effective = new Set<Span>();

  constructor(
    private readonly spec: Spec,
    private readonly context: Context,
  ) {
    this.evaluator = new Evaluator(spec.db, spec.rules, context);
  }

  resolve(conflicts: Iterable<Item[]>): Preferences {
    const pairs = new DerivedExtension(2);
    for (const conflict of conflicts) {
      this.context.poll(conflict.length ** 2);
      for (const a of conflict) for (const b of conflict) if (a !== b) pairs.add([a + 1, b + 1]);
    }
    const preferences: Preferences = new Map();
    for (const rule of this.spec.priorities) {
      const note = ([kept, other]: Int32Array): void => {
        this.effective.add(rule.span);
        getOrInsert(preferences, other - 1, () => new Map()).set(kept - 1, rule.span);
      };
      // Joining through the pairs keeps a pattern from ever pairing up whole tables.
      const pair = { predicate: { name: "conflicting", arity: 2 }, args: rule.head.args };
      this.evaluator.heads({ ...rule, atoms: [pair, ...rule.atoms] }, note, [pairs]);
    }
    this.checkAcyclic(preferences);
    return preferences;
  }

  /** Call once all answers are resolved. */
  warnOfIdleStatements(): void {
    for (const { span } of this.spec.priorities.filter((rule) => !this.effective.has(rule.span))) {
      this.context.problems.warn(
        span,
        "this priority relates no pair of tuples, so it has no effect",
        "priorities apply between endogenous tuples that share a minimal conflict",
      );
    }
  }

  private checkAcyclic(preferences: Preferences): void {
    const betterThan = (tuple: Item): Item[] => [...(preferences.get(tuple)?.keys() ?? [])];
    const tangle = new Set(strongComponents(preferences.keys(), betterThan).find(({ length }) => length > 1));
    if (tangle.size === 0) return;
    const walk = new Set<Item>();
    let [next] = tangle;
    while (walk.size < walk.add(next).size) next = betterThan(next).find((other) => tangle.has(other))!;
    const path = [...walk];
    const cycle = [...path.slice(path.indexOf(next)), next].reverse().map((member) => this.spec.db.id(member));
    throw refusal(
      `the priorities form a cycle: ${cycle.join(" > ")}`,
      "drop one of them, or add a condition that decides",
      preferences.get(path.at(-1)!)!.get(next),
    );
  }
}
