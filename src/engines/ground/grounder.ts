/** Turns the rules of a plan into gates. The joins run over every fact that some set of changes might make true. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Value } from "../../model/values.js";
import { headOf, isCall, type Atom, type Formula, type Rule, type Term } from "../../model/rules.js";
import { isRecursive } from "../../model/strata.js";
import { conditionsOf, type Conditions } from "../plan/conditions.js";
import type { Plan } from "../plan/plan.js";
import { checkWitnessCount, type Evaluator, type EvaluatorHooks } from "../eval/evaluator.js";
import { DerivedExtension, type Extension } from "../eval/extension.js";
import type { Index } from "../eval/hash-index.js";
import type { OnMatch } from "../eval/join.js";
import { Provenance, type Plus } from "../provenance/provenance.js";
import { AggregateGates, type TotalsOf } from "./aggregate-gates.js";
import { asQuotientTest } from "./quotients.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../../algorithms/circuit/circuit.js";

export interface GrounderOptions {
  circuit: Circuit;
  /** The stored rows to join, if not all. */
  rowsOf?: EvaluatorHooks["rowsOf"];
  /** Whether an endogenous tuple is changed, if that is not simply open. */
  changed?: (tuple: number) => Literal;
  /** The totals that some terms can have, where that is known to be fewer than all their subset sums. */
  totals?: TotalsOf;
  /** For a caller that writes the tests on sums out by itself: each is then linear, and other sums are listed. */
  isLinearOnly?: boolean;
}

/** What is known of a match: its values, and its rule's conditions. */
export type OnGroundMatch = (head: Int32Array, holds: Literal, valueOf: (term: Term) => Value) => void;

export class Grounder {
  readonly evaluator: Evaluator;
  readonly aggregates: AggregateGates;
  private readonly circuit: Circuit;
  /** For each fact: its derivations so far, or the literal once they are complete. */
  private readonly facts: Provenance<Literal | Literal[]>;
  private readonly conditions = new Map<Rule, Conditions>();
  private readonly partners = new Map<Index, Literal[]>();
  private isRecursive = false;

  constructor(
    private readonly plan: Plan,
    private readonly options: GrounderOptions,
    private readonly context: Context,
  ) {
    this.circuit = options.circuit;
    const plus: Plus<Literal | Literal[]> = (sum, rule, rows, valueOf) => {
      const holds = this.literalOf(rule, rows, valueOf);
      if (this.isRecursive) return this.circuit.derive(sum as Literal | undefined, holds);
      return sum === undefined ? holds : pushed(sum, holds);
    };
    this.facts = new Provenance(plan, plus, context, {
      rowsOf: (relation) =>
        options.rowsOf?.(relation) ?? (plan.db.holdsCandidates(relation) ? range(relation.size) : undefined),
      relax: (rule) => this.conditionsOf(rule).matched,
      valuesOf: (aggregate, rows) =>
        this.canChange(aggregate.elements)
          ? this.aggregates.possibleValues(aggregate, rows, options.totals)
          : undefined,
      onStratum: (stratum, isDone) => this.circuit.setRecursive((this.isRecursive = !isDone && isRecursive(stratum))),
    });
    this.evaluator = this.facts.evaluator;
    this.aggregates = new AggregateGates(this.circuit, this.evaluator, (atom, row) => this.present(atom, row), context);
  }

  readonly canChange = ({ predicate, guard }: Atom): boolean => guard === "tuple" || Boolean(this.facts.of(predicate));

  conditionsOf(rule: Rule): Conditions {
    const known = this.conditions.get(rule);
    if (known) return known;
    // A function gives null where its quotient has no value, and only the join would notice that.
    const testsForNull = rule.formulas.some(({ left, right }) => isCall(right) && rule.nonNull.includes(left as Term));
    const isDecidable = (test: Formula, isUnknown: (term: Term) => boolean): boolean =>
      !this.options.isLinearOnly && !testsForNull && asQuotientTest(test, isUnknown, this.plan.db.values) !== undefined;
    return this.conditions.set(rule, conditionsOf(rule, this.canChange, isDecidable)).get(rule)!;
  }

  /** Reports the matches that some set of changes may leave standing. */
  matches(rule: Rule, onMatch: OnGroundMatch, narrowed?: Extension[]): void {
    const report: OnMatch = (head, rows, valueOf) => {
      const holds = this.literalOf(rule, rows, valueOf!);
      if (holds !== FALSE) onMatch(head, holds, valueOf!);
    };
    this.evaluator.heads(rule, report, narrowed);
  }

  /** When each answer holds. Given `answers`, only those are ground, which spares listing the values of their aggregates. */
  answers(answers?: Value[][]): { values: Value[]; holds: Literal }[] {
    const { goals } = this.plan;
    const wanted = new DerivedExtension(goals[0]?.head.args.length ?? 0);
    const matches: Literal[][] = [];
    for (const answer of answers ?? []) matches[wanted.add(answer)] = [];
    const note: OnGroundMatch = (head, holds) => void (matches[wanted.add(head)] ??= []).push(holds);
    for (const goal of goals) {
      if (!answers || goal.head.args.length === 0) this.matches(goal, note);
      else this.matches({ ...goal, atoms: [headOf("wanted", goal.head.args), ...goal.atoms] }, note, [wanted]);
    }
    this.context.count("gates", this.circuit.size);
    return matches.map((literals, at) => ({ values: wanted.get(at), holds: this.circuit.anyOf(literals) }));
  }

  private present(atom: Atom, row: number): Literal {
    const { db } = this.plan;
    if (atom.guard === "tuple") {
      const tuple = this.evaluator.tuple(atom, row);
      const changed = db.exogenous[tuple] ? FALSE : (this.options.changed?.(tuple) ?? this.circuit.input(tuple));
      return db.isCandidate(tuple) ? changed : not(changed);
    }
    const known = this.facts.of(atom.predicate);
    if (!known) return TRUE;
    const fact = known[row];
    return typeof fact === "number" ? fact : (known[row] = this.circuit.anyOf(fact));
  }

  /** Whether some row matches a negated atom. Many matches ask about the same rows, so the gate is shared. */
  private someMatch(atom: Atom, valueOf: (term: Term) => Value): Literal {
    const [index, key] = this.evaluator.extension(atom.predicate).lookUp(atom.args, valueOf);
    const last = index.last(key);
    if (last < 0) return FALSE;
    if (index.previous.data[last] < 0) return this.present(atom, last);
    const known = getOrInsert(this.partners, index, () => []);
    return (known[last] ??= this.circuit.or(index.rows(key).map((row) => this.present(atom, row))));
  }

  private literalOf(rule: Rule, rows: Int32Array, valueOf: (term: Term) => Value): Literal {
    const { negated, listed, summed, tests } = this.conditionsOf(rule);
    const literals = rule.atoms.map((atom, at) => this.present(atom, rows[at]));
    for (const atom of negated) literals.push(not(this.someMatch(atom, valueOf)));
    for (const aggregate of listed) literals.push(this.aggregates.hasValue(aggregate, valueOf));
    for (const test of tests) literals.push(this.aggregates.passes(test, summed, valueOf));
    // A match has a few wires, so this is about the limit on witnesses.
    checkWitnessCount(this.circuit.wires >> 3, rule, this.context);
    return this.circuit.and(literals);
  }
}

function pushed(known: Literal | Literal[], literal: Literal): Literal[] {
  if (typeof known === "number") return [known, literal];
  known.push(literal);
  return known;
}
