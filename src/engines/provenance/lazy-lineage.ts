/**
 * The ground rules of a plan, found only as they are asked for. The model is evaluated once, without the negations
 * that a deletion can make true, so it holds every fact that follows after any deletions.
 */
import { partitionPoint } from "../../base/collections/halving.js";
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Value } from "../../model/values.js";
import { ANY, type Atom, type Predicate, type Rule } from "../../model/rules.js";
import { checkWitnessCount, type EvaluatorHooks } from "../eval/evaluator.js";
import type { ValueOf } from "../eval/join.js";
import { changingViewsOf, type Plan } from "../plan/plan.js";
import { FirstDerivations } from "./derivation.js";
import { Slice } from "./slice.js";

/** A need is `2 * node` or `2 * tuple + 1`. Its complement `~need` asks that this does not hold. */
export const isTuple = (need: number): boolean => (need & 1) === 1;

/** In `records`, a ground rule is its node, the node's previous rule or -1, the number of its needs, and these. */
export const [NODE, PREVIOUS, COUNT, NEEDS] = [0, 1, 2, 3];

/** A node is a fact of a view or an answer. Pre: the unit is the tuple, and nothing that can change is aggregated. */
export class LazyLineage {
  readonly answers: { values: Value[]; node: number }[] = [];
  readonly records = new IntList();
  /** By node, the record of its last rule, or -1 until it is expanded. */
  readonly last = new IntList();
  /** By node, the record of its first derivation, or 0 until that is asked for. */
  private readonly firsts: Int32Array;
  private readonly derivations: FirstDerivations;
  /** The first node of each view, ascending. */
  private readonly offsets = new Map<Predicate, number>();
  private readonly views: Predicate[];
  private readonly slice: Slice;
  private readonly sliced = new IntList();
  private rules = 0;

  constructor(
    private readonly plan: Plan,
    rowsOf: EvaluatorHooks["rowsOf"],
    private readonly context: Context,
  ) {
    this.views = [...changingViewsOf(plan)];
    for (const view of this.views) this.offsets.set(view, 0);
    const relax = (rule: Rule): Rule => ({
      ...rule,
      negated: rule.negated.filter((atom) => !this.canChange(atom)),
      read: rule.negated.flatMap(({ args }) => args.filter((term) => term !== ANY)),
    });
    this.derivations = new FirstDerivations(plan, context, { rowsOf, relax });
    const { evaluator } = this.derivations;
    for (const goal of plan.goals) evaluator.prepare(goal);
    for (const view of this.views) {
      this.offsets.set(view, this.last.length);
      for (let rows = evaluator.extension(view).size; rows > 0; rows--) this.last.push(-1);
    }
    this.firsts = new Int32Array(this.last.length);
    this.records.push(0);
    this.slice = new Slice(evaluator, plan.views, (fact, ...match) => this.add(this.sliced.data[fact], ...match));
    const heads = new SequenceSet();
    for (const goal of plan.goals)
      evaluator.heads(goal, (head, rows, valueOf) => {
        const answer = heads.add(head);
        if (answer === this.answers.length)
          this.answers.push({ values: [...head], node: (this.last.push(-1), this.last.length - 1) });
        this.add(this.answers[answer].node, goal, rows, valueOf);
      });
  }

  private canChange({ predicate, guard }: Atom): boolean {
    return guard === "tuple" || this.offsets.has(predicate);
  }

  /** The record of the node's first derivation, whose needs are all older. -1 for an answer, and where it negates. */
  first(node: number): number {
    if (node >= this.firsts.length) return -1;
    if (this.firsts[node] === 0) {
      const { rule, rows } = this.derivations.first(...this.factOf(node));
      this.firsts[node] = rule.negated.some((atom) => this.canChange(atom)) ? -1 : this.record(node, rule, rows);
    }
    return this.firsts[node];
  }

  /** Finds all rules of these nodes. */
  expand(nodes: number[]): void {
    for (const node of nodes)
      if (node < this.firsts.length && this.slice.reach(...this.factOf(node)) === this.sliced.length)
        this.sliced.push(node);
    this.slice.complete();
  }

  private factOf(node: number): [Predicate, number] {
    const { views, offsets } = this;
    const view = views[partitionPoint(views.length, (at) => offsets.get(views[at])! <= node, 1) - 1];
    return [view, node - offsets.get(view)!];
  }

  private add(node: number, rule: Rule, rows: Int32Array, valueOf?: ValueOf): void {
    checkWitnessCount(++this.rules, rule, this.context);
    this.last.data[node] = this.record(node, rule, rows, valueOf);
  }

  /** Undefined for what always holds. */
  private needOf(atom: Atom, row: number): number | undefined {
    const offset = this.offsets.get(atom.predicate);
    if (offset !== undefined) return 2 * (offset + row);
    const tuple = atom.guard && this.derivations.evaluator.tuple(atom, row);
    return tuple === undefined ? undefined : 2 * tuple + 1;
  }

  private record(node: number, { atoms, negated }: Rule, rows: ArrayLike<number>, valueOf?: ValueOf): number {
    const { records, plan } = this;
    const start = records.length;
    records.push(node);
    records.push(this.last.data[node]);
    records.push(0);
    for (let at = 0; at < atoms.length; at++) {
      const need = this.needOf(atoms[at], rows[at]);
      if (need !== undefined && !(isTuple(need) && plan.db.exogenous[need >> 1])) records.push(need);
    }
    for (const atom of negated) {
      if (!this.canChange(atom)) continue;
      const [index, key] = this.derivations.evaluator.extension(atom.predicate).lookUp(atom.args, valueOf!);
      for (const row of index.rows(key)) records.push(~this.needOf(atom, row)!);
    }
    records.data[start + COUNT] = records.length - start - NEEDS;
    this.context.poll(10 * (records.length - start));
    return start;
  }
}
