/** The minimal conflicts of a goal, as clingo grounds or finds them. */
import { ascending } from "../../base/collections/int-list.js";
import { mapped } from "../../base/collections/iterables.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { supersets } from "../../algorithms/hypergraph/components.js";
import { minimalWithin } from "../../algorithms/hitting-set/list/shrink.js";
import type { ClingoSession, SolverLiteral } from "../../solvers/clingo.js";
import type { Item } from "../../model/database.js";
import { WitnessList } from "../conflict-graph.js";
import { checkWitnessCount } from "../eval/evaluator.js";
import { isFlat } from "../plan/plan.js";
import { minimalModels } from "../clingo/finder.js";
import { writeConflicts } from "./translate/programs.js";
import type { Goal } from "./translate/rules.js";
import { itemsIn } from "./translate/terms.js";
import { Writer } from "./translate/writer.js";

export interface ItemLiterals {
  /** Ascending. */
  items: Item[];
  literals: SolverLiteral[];
}

/** The atoms `name(I)` of a ground program. */
export function literalsByItem(session: ClingoSession, name: string, itemOf: (term: string) => Item): ItemLiterals {
  const atoms = session.atoms(name, 1).map(({ literal, args }) => ({ literal, item: itemOf(args) }));
  atoms.sort((a, b) => a.item - b.item);
  return { items: atoms.map(({ item }) => item), literals: atoms.map(({ literal }) => literal) };
}

/** Each conflict's items ascend. */
export class AspConflicts {
  private readonly session = lazy(() => {
    const { db, unit } = this.goal.plan;
    const writer = new Writer(db, unit, this.context);
    writeConflicts(writer, this.goal, false);
    return writer.ground();
  });

  private readonly choices = lazy(() => {
    const { db, unit } = this.goal.plan;
    const choices = literalsByItem(this.session(), "in", (term) => itemsIn(db, term, unit)[0]);
    this.session().watch(choices.literals);
    return choices;
  });

  readonly all = lazy((): Item[][] => {
    const conflicts: Item[][] = [];
    for (const conflict of isFlat(this.goal.plan) ? this.grounded() : this.stream()) {
      checkWitnessCount(conflicts.push(conflict), this.goal.plan.goals[0], this.context);
    }
    return conflicts;
  });

  constructor(
    private readonly goal: Goal,
    private readonly context: Context,
  ) {}

  private grounded(): Item[][] {
    const { db, unit } = this.goal.plan;
    const session = this.session();
    const endogenous = new Set(session.atoms("endogenous", 1).map(({ args }) => itemsIn(db, args, unit)[0]));
    const witnesses = new SequenceSet();
    for (const { args } of session.atoms("witness", 1))
      witnesses.add([...new Set(itemsIn(db, args, unit))].filter((item) => endogenous.has(item)).sort(ascending));
    session.close();
    if (witnesses.find([]) >= 0) return [[]];
    const all = Array.from({ length: witnesses.size }, (_, number) => witnesses.get(number));
    const gone = supersets(WitnessList.of(all).graph(() => 1).graph, (work) => this.context.poll(work));
    return all.filter((_, number) => !gone[number]);
  }

  stream(): Iterable<Item[]> {
    if (isFlat(this.goal.plan)) return this.all();
    const { items, literals } = this.choices();
    return mapped(minimalModels(this.session(), literals), (model) => model.map((v) => items[v]));
  }

  avoiding(removed: Set<Item>): Item[] | undefined {
    if (isFlat(this.goal.plan)) return this.all().find((conflict) => !conflict.some((item) => removed.has(item)));
    const { items, literals } = this.choices();
    const within = (allowed: number[]): number[] | undefined => {
      const present = new Set(allowed);
      return this.session().any(literals.filter((_, v) => !present.has(v)).map((literal) => -literal)).model;
    };
    // Shrinking any witness is much cheaper than proving one the smallest.
    const witness = minimalWithin(
      [...items.keys()].filter((v) => !removed.has(items[v])),
      within,
    );
    return witness?.map((v) => items[v]);
  }
}
