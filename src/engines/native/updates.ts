/**
 * Best view updates, by delayed constraint generation on the circuit. A view may have a million facts, but it takes few
 * to show that a drastic update is no best one. So the optimiser counts only the facts that earlier candidates changed.
 * That never counts too many, so its optimum is a lower bound, and is best once evaluation finds no other side effect.
 */
import { Circuit, FALSE, gateOf, not, TRUE, type Literal } from "../../algorithms/circuit/circuit.js";
import { Evaluation } from "../../algorithms/circuit/evaluation.js";
import { Relevance } from "../../algorithms/circuit/relevance.js";
import { CircuitOptimiser, type Objective } from "../../algorithms/linear/circuit-optimiser.js";
import { range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import type { Rule } from "../../model/rules.js";
import type { Value } from "../../model/values.js";
import { Grounder } from "../ground/grounder.js";
import type { Plan } from "../plan/plan.js";
import type { SideEffect, UpdateProblem, UpdateSearch } from "../updates.js";
import { groupedEffects, type PossibleEffect } from "./grouped-facts.js";

/** A round adds so many facts, or as many as are counted already. Doubling keeps both the rounds and the program few. */
const FIRST_FACTS = 32;

export class NativeUpdates implements UpdateSearch {
  incumbent?: Item[];
  lower = 0;
  private costs = [Infinity, Infinity];
  private readonly circuit: Circuit;
  private readonly required: Literal;
  private readonly open: PossibleEffect[];
  private readonly evaluation: Evaluation;

  constructor(
    private readonly problem: UpdateProblem,
    private readonly context: Context,
  ) {
    const { demands, watched, spec } = problem;
    context.stage("join");
    const circuit = (this.circuit = new Circuit(demands.db.size));
    this.required = not(new Grounder(demands, { circuit }, context).answers([[]])[0].holds);
    const grouped = watched.map((rule) => groupedEffects(spec, rule, this.namedIn(rule), circuit, context));
    const listed = watched.filter((_, at) => !grouped[at]);
    const plans = listed.map((rule) => problem.planOf([rule]));
    const changed =
      grouped.some(Boolean) || plans.some(({ isGeneral }) => isGeneral) ? undefined : this.helpfulChanges();
    const effects = plans.map((plan, at) => this.listedEffects(plan, listed[at], changed));
    const evaluation = (this.evaluation = new Evaluation(circuit));
    this.open = [...grouped.flatMap((own) => own ?? []), ...effects.flatMap((given) => given(evaluation))];
    context.count("facts that may change", this.open.length);
    context.stage("solve");
  }

  private namedIn({ head }: Rule): Value[][] {
    return this.problem.named.filter(({ name }) => name === head.predicate.name).map(({ values }) => values);
  }

  /** Where the views are monotone, no change makes up for another's side effect. Then only those that help need be open. */
  private helpfulChanges(): (tuple: number) => Literal {
    const { circuit } = this;
    const relevance = new Relevance(circuit, this.context);
    relevance.want([this.required]);
    return (tuple) => (relevance.isOpen(gateOf(circuit.knownInput(tuple))) ? circuit.knownInput(tuple) : FALSE);
  }

  /** Grounds every fact that the view may have. Which way each can change is known once the circuit is evaluated. */
  private listedEffects(
    plan: Plan,
    everyFact: Rule,
    changed?: (tuple: number) => Literal,
  ): (asGiven: Evaluation) => PossibleEffect[] {
    const { circuit } = this;
    const { name } = everyFact.head.predicate;
    const facts = new SequenceSet();
    for (const values of this.namedIn(everyFact)) facts.add(values);
    const [firstOther, matches] = [facts.size, [] as Literal[][]];
    const grounder = new Grounder(plan, { circuit, changed }, this.context);
    for (const goal of plan.goals)
      grounder.matches(goal, (head, holds) => {
        const fact = facts.add(head);
        if (fact >= firstOther) (matches[fact] ??= []).push(holds);
      });
    const literals = matches.map((ways) => circuit.or(ways));
    return (asGiven) =>
      literals.flatMap((holds, fact) => {
        if (gateOf(holds) === gateOf(TRUE)) return [];
        const becomes = !asGiven.holds(holds);
        return { happens: becomes ? holds : not(holds), read: () => ({ name, values: facts.get(fact), becomes }) };
      });
  }

  /** What `read` makes of each side effect, given its position in `open`. */
  private effectsOf<T>(update: Item[], read: (at: number) => T): T[] {
    const { evaluation, open } = this;
    evaluation.setAll(update, true);
    const found: T[] = [];
    for (let at = 0; at < open.length; at++) if (evaluation.holds(open[at].happens)) found.push(read(at));
    evaluation.setAll(update, false);
    return found;
  }

  sideEffects(update: Item[]): SideEffect[] {
    return this.effectsOf(update, (at) => this.open[at].read(this.evaluation));
  }

  private inOrder<T>(sideEffects: T, weight: T): T[] {
    return this.problem.first === "size" ? [weight, sideEffects] : [sideEffects, weight];
  }

  /** Judges an update by all facts, and returns those that it changes. */
  private offer(update: Item[]): number[] {
    const changed = this.effectsOf(update, (at) => at);
    const weight = update.reduce((sum, tuple) => sum + this.problem.demands.db.weightOf(tuple), 0);
    const costs = this.inOrder(changed.length, weight);
    if ((costs[0] - this.costs[0] || costs[1] - this.costs[1]) < 0) [this.incumbent, this.costs] = [update, costs];
    return changed;
  }

  *best(): Generator<Item[]> {
    const { circuit, context, open, required } = this;
    const { db } = this.problem.demands;
    const weights = range(db.size).flatMap((tuple): Objective => {
      const changed = circuit.knownInput(tuple);
      return changed === FALSE ? [] : [[changed, db.weightOf(tuple)]];
    });
    const relevance = new Relevance(circuit, context);
    const [counted, listed] = [new Set<number>(), new SequenceSet()];
    for (let uncounted: number[] | undefined = []; uncounted;) {
      const step = Math.ceil(uncounted.length / Math.max(FIRST_FACTS, counted.size));
      for (let at = 0; at < uncounted.length; at += step) counted.add(uncounted[at]);
      uncounted = undefined;
      context.count("rounds");
      const sideEffects = Array.from(counted, (at) => [open[at].happens, 1] as const);
      const objectives = this.inOrder<Objective>(sideEffects, weights);
      const optimiser = new CircuitOptimiser(circuit, [required], objectives, context, relevance);
      try {
        for (const { variables } of optimiser.all()) {
          const others = this.offer(variables).filter((at) => !counted.has(at));
          if (others.length > 0) uncounted = others;
          else if (listed.size === listed.add(variables)) yield variables;
          if (uncounted) break;
        }
      } finally {
        if (optimiser.best) this.offer(optimiser.best.variables);
        this.lower = Math.max(this.lower, Math.min(optimiser.lower, this.costs[0]));
      }
    }
  }
}
