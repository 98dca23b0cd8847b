/** The values of one rule's terms during a join, and the conditions that test and assign them. */
import type { Context } from "../../base/context.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import {
  ANY,
  assignmentIn,
  atomsOf,
  isCall,
  keysOf,
  termsIn,
  type Aggregate,
  type Atom,
  type Comparison,
  type Formula,
  type Predicate,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { significantVariables } from "../../model/substitute.js";
import { formulaHolds, holds } from "./arithmetic.js";
import { givenColumns, type Extension } from "./extension.js";
import { checkedResult } from "./runaway.js";

export type ValueOf = (term: Term) => Value;

/** What the conditions of a rule read, besides its variables. */
export interface LowerStrata {
  values: Values;
  /** Complete, for what is negated. */
  extensionOf(predicate: Predicate): Extension;
  /** The values that an aggregate can have for these keys: on one database, at most one. */
  valuesOf(aggregate: Aggregate, keys: Int32Array): readonly Value[];
}

/** The rest of a join. It returns true to end the loops around it. */
export type Continuation = () => boolean;
/** One test or assignment, around what comes after it. */
export type Filter = (next: Continuation) => Continuation;
/** Gives its filter once the `bound` terms are enough for it, and then adds what it assigns to them. */
export type PendingTest = (bound: Set<Term>) => Filter | undefined;

export function termsOf(atom: Atom): Term[] {
  return atom.row ? [...atom.args, atom.row] : atom.args;
}

export class Registers {
  /** Variables and constants alike live here. */
  readonly cells: Int32Array;
  readonly constants: Term[];
  readonly significant: Set<Term>;
  readonly conditions: PendingTest[];
  private readonly slots: Map<Term, number>;

  constructor(
    readonly rule: Rule,
    readonly lower: LowerStrata,
    private readonly context: Context,
  ) {
    this.significant = significantVariables(rule);
    const terms = [
      ...[rule.head, ...atomsOf(rule)].flatMap(termsOf),
      ...[...rule.comparisons, ...rule.formulas].flatMap(termsIn),
      ...rule.aggregates.flatMap((aggregate) => [aggregate.result, ...keysOf(aggregate)]),
      ...this.significant,
    ];
    this.slots = new Map([...new Set(terms)].map((term, slot) => [term, slot]));
    this.cells = Int32Array.from(this.slots.keys(), (term) => (typeof term === "number" ? term : NULL));
    this.constants = terms.filter((term) => typeof term === "number");
    this.conditions = [
      ...rule.comparisons.map((comparison) => this.comparison.bind(this, comparison)),
      ...rule.negated.map((atom) => this.negation.bind(this, atom)),
      ...rule.formulas.map((formula) => this.formula.bind(this, formula)),
      ...rule.aggregates.map((aggregate) => this.aggregate.bind(this, aggregate)),
    ];
  }

  readonly valueOf: ValueOf = (term) => (typeof term === "number" ? term : this.cells[this.slots.get(term)!]);

  slotsOf(terms: Term[]): Int32Array {
    return Int32Array.from(terms, (term) => this.slots.get(term)!);
  }

  /** Gives a function that reads the terms into one array, which it reuses. */
  loader(terms: Term[]): () => Int32Array {
    const { cells } = this;
    const [sources, into] = [this.slotsOf(terms), new Int32Array(terms.length)];
    return () => {
      for (let at = 0; at < into.length; at++) into[at] = cells[sources[at]];
      return into;
    };
  }

  private comparison({ operator, left, right }: Comparison, bound: Set<Term>): Filter | undefined {
    if (!bound.has(left) || !bound.has(right)) return undefined;
    const { cells } = this;
    const { values } = this.lower;
    const [a, b] = this.slotsOf([left, right]);
    if (operator === "!=") return (next) => () => cells[a] !== cells[b] && next();
    return (next) => () => holds(operator, values.compare(cells[a], cells[b])) && next();
  }

  private negation({ predicate, args }: Atom, bound: Set<Term>): Filter | undefined {
    const needs = args.filter((term) => term !== ANY);
    if (!needs.every((term) => bound.has(term))) return undefined;
    const { cells } = this;
    const [index, key] = [this.lower.extensionOf(predicate).index(givenColumns(args)), this.slotsOf(needs)];
    return (next) => () => index.probe(cells, key) < 0 && next();
  }

  private formula(formula: Formula, bound: Set<Term>): Filter | undefined {
    const { cells, valueOf } = this;
    const { values } = this.lower;
    const assignment = assignmentIn(formula, (term) => bound.has(term));
    if (!assignment)
      return termsIn(formula).every((term) => bound.has(term))
        ? (next) => () => formulaHolds(formula, valueOf, values) && next()
        : undefined;
    const [variable, expression] = assignment;
    const slot = this.slots.get(variable)!;
    bound.add(variable);
    const mayBeNull = isCall(expression) && !this.rule.nonNull.includes(variable);
    const result = checkedResult(expression, this.rule, valueOf, values, this.context);
    return (next) => () => ((cells[slot] = result()) !== NULL || mayBeNull) && next();
  }

  private aggregate(aggregate: Aggregate, bound: Set<Term>): Filter | undefined {
    if (!keysOf(aggregate).every((term) => bound.has(term))) return undefined;
    const { cells, lower, context } = this;
    const keys = this.loader(keysOf(aggregate));
    const [slot, isTest] = [this.slots.get(aggregate.result)!, bound.has(aggregate.result)];
    bound.add(aggregate.result);
    return (next) => () => {
      for (const value of lower.valuesOf(aggregate, keys())) {
        context.poll(4);
        if (isTest && cells[slot] !== value) continue;
        cells[slot] = value;
        if (next()) return true;
      }
      return false;
    };
  }
}
