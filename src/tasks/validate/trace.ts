/** Remembers every derivation of the views' facts, to lead from a match back to the stored tuples behind it. */
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { Evaluator } from "../../engines/eval/evaluator.js";
import type { OnMatch } from "../../engines/eval/join.js";
import type { Twins } from "../../engines/plan/twins.js";
import type { Plan } from "../../engines/plan/plan.js";
import { keysOf, type Aggregate, type Predicate, type Rule } from "../../model/rules.js";

type ValueOf = Parameters<OnMatch>[2];

export class Trace {
  readonly evaluator: Evaluator;
  /** A record is: where the fact's previous one starts, the rule's number, its atoms' rows, its aggregates' keys. */
  private readonly log = new IntList();
  /** By fact: where its newest record starts, or -1 once it has been followed. */
  private readonly newest = new Map<Predicate, number[]>();
  private readonly followedKeys = new Map<Aggregate, SequenceSet>();
  private readonly rules: Rule[];
  private readonly numbers: Map<Rule, number>;

  constructor(
    { db, goals, fixed }: Plan,
    { rowsOf }: Twins,
    private readonly context: Context,
  ) {
    this.rules = [...goals, ...fixed];
    this.numbers = new Map(this.rules.map((rule, number) => [rule, number]));
    for (const { head } of fixed) this.newest.set(head.predicate, []);
    this.evaluator = new Evaluator(db, fixed, context, {
      rowsOf,
      onDerivation: (rule, fact, rows, valueOf) => {
        const newest = this.newest.get(rule.head.predicate)!;
        newest[fact] = this.record(newest[fact] ?? -1, rule, rows, valueOf);
      },
    });
  }

  private record(previous: number, rule: Rule, rows: Int32Array, valueOf: ValueOf): number {
    const { log } = this;
    const start = log.length;
    log.push(previous);
    log.push(this.numbers.get(rule)!);
    for (const row of rows) log.push(row);
    for (const aggregate of rule.aggregates) for (const term of keysOf(aggregate)) log.push(valueOf!(term));
    this.context.poll(log.length - start);
    return start;
  }

  /** Facts that an earlier call has followed are left out. */
  follow(goal: Rule, rows: Int32Array, valueOf: ValueOf, onTuple: (tuple: number) => void): void {
    const { log, evaluator } = this;
    const pending = [this.record(-1, goal, rows, valueOf)];
    const reach = (predicate: Predicate, fact: number): void => {
      const newest = this.newest.get(predicate)!;
      if (newest[fact] >= 0) pending.push(newest[fact]);
      newest[fact] = -1;
    };
    for (let at; (at = pending.pop()) !== undefined;) {
      this.context.poll(4);
      if (log.data[at] >= 0) pending.push(log.data[at]);
      const rule = this.rules[log.data[at + 1]];
      at += 2;
      for (const atom of rule.atoms) {
        if (atom.predicate.relation) onTuple(evaluator.tuple(atom, log.data[at++]));
        else reach(atom.predicate, log.data[at++]);
      }
      for (const aggregate of rule.aggregates) {
        const keys = log.data.subarray(at, (at += aggregate.keys));
        const followed = this.followedKeys.get(aggregate) ?? new SequenceSet();
        this.followedKeys.set(aggregate, followed);
        if (followed.size === followed.add(keys))
          for (const fact of evaluator.elementRows(aggregate, keys)) reach(aggregate.elements.predicate, fact);
      }
    }
  }
}
