/** The lineage of each answer: its Boolean provenance, as ground rules over the items that a repair can change. */
import { IntList, sortUnique } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import { NULL, type Value } from "../../model/values.js";
import type { Rule } from "../../model/rules.js";
import { withoutDemand } from "../plan/demand.js";
import { isFlat, type Plan } from "../plan/plan.js";
import { checkWitnessCount, Evaluator, type EvaluatorHooks } from "../eval/evaluator.js";
import { Slice } from "./slice.js";

/** Once a rule has yielded this many witnesses, all its matches are counted before more are stored. */
const WORTH_COUNTING = 100_000;

/** Appends the items whose change would spoil this match. */
export function changeableItems(
  { db }: Plan,
  evaluator: Evaluator,
  rule: Rule,
  rows: Int32Array,
  into: Item[],
): Item[] {
  for (let position = 0; position < rule.atoms.length; position++) {
    const atom = rule.atoms[position];
    if (!atom.guard) continue;
    const tuple = evaluator.tuple(atom, rows[position]);
    if (db.exogenous[tuple]) continue;
    if (atom.guard === "tuple") into.push(tuple);
    else
      for (const column of atom.guard)
        if (atom.predicate.relation!.column(column)[db.rowOf[tuple]] !== NULL) into.push(db.cell(tuple, column));
  }
  return into;
}

/**
 * The ground rules that a plan's answers depend on. A node is an answer or a fact of a view; it holds if all that one
 * of its ground rules needs does. A need is an item or, written `~node`, another node. In a flat plan every ground rule
 * is a witness.
 */
export class Lineage {
  readonly answers: { values: Value[]; node: number }[] = [];
  /** Each is a node followed by its needs, ascending. */
  private readonly ground = new SequenceSet();
  private readonly latest = new IntList();
  private readonly earlier = new IntList();

  constructor(plan: Plan, rowsOf: EvaluatorHooks["rowsOf"], context: Context) {
    context.stage("join");
    context.detail = () => `${this.ground.size} witnesses`;
    const { goals, views, given } = plan.unit === "tuple" ? withoutDemand(plan) : { ...plan, given: [] };
    /** By fact of the slice. */
    const nodes = new IntList();
    const needs: number[] = [];
    const key: number[] = [];
    let countAt = 0;
    const record = (node: number, rule: Rule, rows: Int32Array): void => {
      needs.length = 0;
      changeableItems(plan, evaluator, rule, rows, needs);
      if (!isFlat(plan))
        for (let at = 0; at < rule.atoms.length; at++) {
          const fact = slice.reach(rule.atoms[at].predicate, rows[at]);
          if (fact === nodes.length) nodes.push(this.newNode());
          if (fact >= 0) needs.push(~nodes.data[fact]);
        }
      const count = sortUnique(needs, needs.length);
      key[0] = node;
      for (let at = 0; at < count; at++) key[at + 1] = needs[at];
      if (this.ground.add(key, count + 1) < this.earlier.length) return;
      this.earlier.push(this.latest.data[node]);
      this.latest.data[node] = this.ground.size - 1;
      checkWitnessCount(this.ground.size, rule, context);
      if (this.ground.size === countAt && goals.includes(rule)) evaluator.refuseIfTooMany(rule);
    };
    const evaluator = new Evaluator(plan.db, [...plan.fixed, ...views, ...given], context, { rowsOf });
    const slice = new Slice(evaluator, views, (fact, rule, rows) => record(nodes.data[fact], rule, rows));
    const heads = new SequenceSet();
    for (const goal of goals) {
      countAt = this.ground.size + WORTH_COUNTING;
      evaluator.heads(goal, (head, rows) =>
        record((this.answers[heads.add(head)] ??= { values: [...head], node: this.newNode() }).node, goal, rows),
      );
    }
    slice.complete();
    context.count("witnesses", this.ground.size);
  }

  private newNode(): number {
    this.latest.push(-1);
    return this.latest.length - 1;
  }

  /** Calls `visit` with the needs of each of the node's ground rules, as a slice of `list`. */
  forEachRule(node: number, visit: (list: Int32Array, from: number, to: number) => void): void {
    const { elements, starts } = this.ground;
    for (let rule = this.latest.data[node]; rule >= 0; rule = this.earlier.data[rule])
      visit(elements.data, starts.data[rule] + 1, starts.data[rule + 1]);
  }

  rulesOf(node: number): number[][] {
    const rules: number[][] = [];
    this.forEachRule(node, (list, from, to) => {
      const needs: number[] = [];
      for (let at = from; at < to; at++) needs.push(list[at]);
      rules.push(needs);
    });
    return rules;
  }
}
