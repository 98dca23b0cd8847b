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
import { Grounder } from "../ground/grounder.js";
import type { SideEffect, UpdateProblem, UpdateSearch } from "../updates.js";

/** A round adds so many facts, or as many as are counted already. Doubling keeps both the rounds and the program few. */
const FIRST_FACTS = 32;

export class NativeUpdates implements UpdateSearch {
  incumbent?: Item[];
  lower = 0;
  private costs = [Infinity, Infinity];
  private readonly circuit: Circuit;
  private readonly required: Literal;
  /** The watched facts, each as the number of its predicate's name and then its values. */
  private readonly facts = new SequenceSet();
  private readonly names: string[];
  /** The facts that can change, each with the literal that says it has. */
  private readonly open: { fact: number; wasTrue: boolean; changed: Literal }[] = [];
  private readonly evaluation: Evaluation;

  constructor(
    private readonly problem: UpdateProblem,
    private readonly context: Context,
  ) {
    const { demands, watched } = problem;
    context.stage("join");
    const circuit = (this.circuit = new Circuit(demands.db.size));
    this.required = not(new Grounder(demands, { circuit }, context).answers([[]])[0].holds);
    this.names = [...new Set(problem.named.map(({ name }) => name))];
    const literals = this.groundFacts(watched.isGeneral ? undefined : this.helpfulChanges());
    this.evaluation = new Evaluation(circuit);
    literals.forEach((holds, fact) => {
      const wasTrue = this.evaluation.holds(holds);
      if (gateOf(holds) !== gateOf(TRUE)) this.open.push({ fact, wasTrue, changed: wasTrue ? not(holds) : holds });
    });
    context.count("facts that may change", this.open.length);
    context.stage("solve");
  }

  /** Where the views are monotone, no change makes up for another's side effect. Then only those that help need be open. */
  private helpfulChanges(): (tuple: number) => Literal {
    const { circuit } = this;
    const relevance = new Relevance(circuit, this.context);
    relevance.want([this.required]);
    return (tuple) => (relevance.isOpen(gateOf(circuit.knownInput(tuple))) ? circuit.knownInput(tuple) : FALSE);
  }

  /** By fact, when it holds. The named atoms are left out. */
  private groundFacts(changed?: (tuple: number) => Literal): Literal[] {
    const { circuit, facts, names } = this;
    const { watched, named } = this.problem;
    for (const { name, values } of named) facts.add([names.indexOf(name), ...values]);
    const [firstOther, matches] = [facts.size, [] as Literal[][]];
    const grounder = new Grounder(watched, { circuit, changed }, this.context);
    for (const goal of watched.goals) {
      const key = new Int32Array(1 + goal.head.args.length).fill(names.indexOf(goal.head.predicate.name));
      grounder.matches(goal, (head, holds) => {
        key.set(head, 1);
        const fact = facts.add(key);
        if (fact >= firstOther) (matches[fact] ??= []).push(holds);
      });
    }
    return matches.map((literals) => circuit.or(literals));
  }

  /** Positions in `open`. */
  private changedBy(update: Item[]): number[] {
    const { evaluation, open } = this;
    evaluation.setAll(update, true);
    const found: number[] = [];
    for (let at = 0; at < open.length; at++) if (evaluation.holds(open[at].changed)) found.push(at);
    evaluation.setAll(update, false);
    return found;
  }

  sideEffects(update: Item[]): SideEffect[] {
    return this.changedBy(update).map((at) => {
      const [name, ...values] = this.facts.get(this.open[at].fact);
      return { name: this.names[name], values, becomes: !this.open[at].wasTrue };
    });
  }

  private inOrder<T>(sideEffects: T, weight: T): T[] {
    return this.problem.first === "size" ? [weight, sideEffects] : [sideEffects, weight];
  }

  /** Judges an update by all facts, and returns those that it changes. */
  private offer(update: Item[]): number[] {
    const changed = this.changedBy(update);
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
      const sideEffects = Array.from(counted, (at) => [open[at].changed, 1] as const);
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
