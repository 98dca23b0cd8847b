/** A proof as a list of steps, with the values that each step's conditions were tested on. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Value } from "../../model/values.js";
import { ANY, headOf, isVariable, type Predicate, type Rule } from "../../model/rules.js";
import { termsOfConditions } from "../../model/terms.js";
import type { Evaluator } from "../eval/evaluator.js";
import { DerivedExtension } from "../eval/extension.js";
import { STOP, type ValueOf } from "../eval/join.js";
import type { Fact, Inference } from "./prover.js";

export interface ProofStep extends Omit<Fact, "lowest"> {
  /** For a derived fact: its rule as written, and the steps of that rule's positive atoms. */
  rule?: Rule;
  from: number[];
  /** For a rule with conditions. */
  valueOf: ValueOf;
}

/** Numbers facts in the order in which they are met. Equal rows of a table are one fact, unless they are told `apart`. */
export class FactNumbers {
  readonly facts: Fact[] = [];
  private readonly predicates = new Map<Predicate, number>();
  private readonly keys = new SequenceSet();

  of(fact: Fact, apart: boolean): number {
    const { predicates, facts } = this;
    const predicate = getOrInsert(predicates, fact.predicate, () => predicates.size);
    const number = this.keys.add(apart && fact.tuple !== undefined ? [-1, fact.tuple] : [predicate, ...fact.values]);
    if (number === facts.length) facts.push(fact);
    return number;
  }
}

/** Works out the variables of one rule that no atom holds, by a join of its conditions with one row of the others. */
function valuation(rule: Rule, evaluator: Evaluator): (fact: Fact, inference: Inference) => ValueOf {
  const terms = [rule.head, ...rule.atoms].flatMap(({ args, row }) => [...args, row ?? ANY]);
  const given = headOf("given", [...new Set(terms.filter(isVariable))]);
  const all = [...new Set([...given.args, ...termsOfConditions(rule).filter(isVariable)])];
  const extent = { extension: new DerivedExtension(given.args.length), old: 0, now: 0 };
  let found: Value[] = [];
  const conditions = { ...rule, head: headOf("all", all), atoms: [given], negated: [] };
  const join = evaluator.round(conditions, [extent], 0, (head) => ((found = [...head]), STOP));
  return (fact, { premises }) => {
    const cells = [fact, ...premises].flatMap(({ values, tuple = 0 }) => [...values, tuple + 1]);
    extent.old = extent.extension.add(given.args.map((variable) => cells[terms.indexOf(variable)]));
    extent.now = extent.old + 1;
    join();
    const values = found;
    return (term) => (typeof term === "number" ? term : values[all.indexOf(term)]);
  };
}

export class Proofs {
  private readonly valuations = new Map<Rule, ReturnType<typeof valuation>>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly context: Context,
  ) {}

  /** Breadth first from the goal, which is step 0. Nothing here recurses, so a proof may be of any height. */
  of(goal: Fact): ProofStep[] {
    const numbers = new FactNumbers();
    const steps: ProofStep[] = [];
    numbers.of(goal, false);
    for (const fact of numbers.facts) {
      this.context.poll(100);
      const inference = fact.lowest?.();
      const from = inference?.premises.map((one, at) => numbers.of(one, Boolean(inference.rule.atoms[at].row))) ?? [];
      let known: ValueOf | undefined;
      const valueOf: ValueOf = (term) => (known ??= this.valuesIn(fact, inference!))(term);
      const { predicate, values, tuple } = fact;
      steps.push({ predicate, values, tuple, rule: inference?.rule, from, valueOf });
    }
    return steps;
  }

  valuesIn(fact: Fact, inference: Inference): ValueOf {
    return getOrInsert(this.valuations, inference.rule, (rule) => valuation(rule, this.evaluator))(fact, inference);
  }
}
