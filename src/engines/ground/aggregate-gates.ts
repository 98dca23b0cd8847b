/** Aggregates whose elements can come and go, as gates. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import { calculate, inProportion, multiply, ONE, ZERO, type Rational } from "../../base/rational.js";
import type { Value, Values } from "../../model/values.js";
import { keysOf, termsIn, type Aggregate, type Atom, type Formula, type Term } from "../../model/rules.js";
import { linearTest, nonlinear, type LinearTest } from "../plan/conditions.js";
import { amountOf, byExtremity } from "../eval/arithmetic.js";
import type { Evaluator } from "../eval/evaluator.js";
import { GroupCache } from "../eval/group-cache.js";
import { PlaceCounters } from "./place-counters.js";
import { asQuotientTest, quotientGate, type QuotientTest, type SumsOfMatch } from "./quotients.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../../algorithms/circuit/circuit.js";

/** The distinct results of adding up `fixed` and any of the `open` amounts. */
export function subsetSums<Amount>(
  fixed: Amount,
  open: Amount[],
  plus: (a: Amount, b: Amount) => Amount,
  { name, span }: Aggregate,
  context: Context,
): Amount[] {
  const sums = new Map([[String(fixed), fixed]]);
  for (const amount of open) {
    context.poll(50 * sums.size);
    for (const sum of [...sums.values()].map((known) => plus(known, amount))) sums.set(String(sum), sum);
    if (sums.size * open.length > 4 * context.maxWitnesses)
      throw failure(
        "limit",
        `this #${name} can take too many values to go through them all`,
        "compare it in the rule where it stands, without passing its value on; or raise the limit with --max-witnesses",
        span,
      );
  }
  return [...sums.values()];
}

export type TotalsOf = (literals: Literal[], amounts: bigint[]) => bigint[] | undefined;

export interface Elements {
  /** Tells the groups of all aggregates apart. */
  group: number;
  firsts: Value[];
  literals: Literal[];
}

export class AggregateGates {
  private readonly groups = new GroupCache<Elements>();
  private groupCount = 0;
  private readonly values: Values;
  private readonly counters: PlaceCounters;
  /** Many matches may test the same group in the same way. */
  private readonly known = new Map<string, Literal>();
  private readonly quotients = new Map<Formula, QuotientTest | undefined>();

  constructor(
    private readonly circuit: Circuit,
    private readonly evaluator: Evaluator,
    private readonly present: (atom: Atom, row: number) => Literal,
    private readonly context: Context,
  ) {
    this.values = evaluator.db.values;
    this.counters = new PlaceCounters(circuit, evaluator.places, present);
  }

  elementsOf(aggregate: Aggregate, valueOf: (term: Term) => Value): Elements {
    const keys = Int32Array.from(keysOf(aggregate), valueOf);
    return this.groups.get(aggregate, keys, () => ({
      group: this.groupCount++,
      ...this.read(aggregate, this.evaluator.elementRows(aggregate, keys)),
    }));
  }

  private read(aggregate: Aggregate, rows: number[]): Omit<Elements, "group"> {
    const possible = rows.filter((row) => this.present(aggregate.elements, row) !== FALSE);
    return {
      firsts: this.evaluator.firstTerms(aggregate, possible),
      literals: possible.map((row) => this.present(aggregate.elements, row)),
    };
  }

  possibleValues(aggregate: Aggregate, rows: number[], totalsOf?: TotalsOf): Value[] {
    const { name } = aggregate;
    const { firsts, literals } = this.read(aggregate, rows);
    if (name === "min" || name === "max") return [...new Set(firsts)];
    const [unit, ...amounts] = inProportion([ONE, ...firsts.map((first) => amountOf(name, first, this.values))]);
    const fixed = amounts.reduce((sum, amount, at) => (literals[at] === TRUE ? sum + amount : sum), 0n);
    const open = amounts.filter((_, at) => literals[at] !== TRUE);
    const openLiterals = literals.filter((literal) => literal !== TRUE);
    const totals =
      totalsOf?.(openLiterals, open)?.map((total) => fixed + total) ??
      subsetSums(fixed, open, (a, b) => a + b, aggregate, this.context);
    return totals.map((sum) => this.values.ofRational([sum, unit]));
  }

  /** Whether the aggregate has the value that the match gives its result. */
  hasValue(aggregate: Aggregate, valueOf: (term: Term) => Value): Literal {
    const { name, result } = aggregate;
    const { circuit, known } = this;
    const elements = this.elementsOf(aggregate, valueOf);
    if (name === "count" || name === "sum") {
      const constant = calculate("-", ZERO, this.values.rational(valueOf(result))!)!;
      return this.linear({ operator: "=", constant, factors: [ONE] }, [aggregate], [elements]);
    }
    const { group, firsts, literals } = elements;
    if (!known.has(`${group} is ${valueOf(result)}`)) {
      const holders = groupBy(firsts.keys(), (at) => firsts[at]);
      let anyBetter = FALSE;
      for (const value of [...holders.keys()].sort(byExtremity(name, this.values))) {
        const occurs = circuit.or(holders.get(value)!.map((at) => literals[at]));
        known.set(`${group} is ${value}`, circuit.and([occurs, not(anyBetter)]));
        anyBetter = circuit.or([anyBetter, occurs]);
      }
    }
    return known.get(`${group} is ${valueOf(result)}`) ?? FALSE;
  }

  passes(formula: Formula, summed: Aggregate[], valueOf: (term: Term) => Value): Literal {
    const { values } = this;
    const groups = (): Elements[] => summed.map((aggregate) => this.elementsOf(aggregate, valueOf));
    const isUnknown = (term: Term): boolean => summed.some(({ result }) => result === term);
    const quotient = getOrInsert(this.quotients, formula, () =>
      nonlinear(formula, isUnknown) === undefined ? undefined : asQuotientTest(formula, isUnknown, values),
    );
    if (!quotient) {
      const test = linearTest(formula, summed, valueOf, values);
      if (typeof test === "boolean") return test ? TRUE : FALSE;
      const [first, second] = summed;
      const counted =
        first?.before && !second
          ? this.counters.gateOf(test, first, Int32Array.from(keysOf(first), valueOf))
          : undefined;
      return counted ?? this.linear(test, summed, groups());
    }
    const match: SumsOfMatch = {
      valueOf,
      linear: (left) => {
        const test = linearTest({ operator: "=", left, right: values.ofRational(ZERO) }, summed, valueOf, values);
        return typeof test === "boolean" ? undefined : test;
      },
      termsOf: (sum) => this.termsOf(sum, summed, groups()),
      gateOf: (test) => this.linear(test, summed, groups()),
    };
    const known = termsIn(formula).filter((term) => !isUnknown(term));
    const key = `${groups().map(({ group }) => group)} ${JSON.stringify(formula)} ${known.map(valueOf)}`;
    return getOrInsert(this.known, key, () => quotientGate(quotient, match, this.circuit, values));
  }

  /** The constant, and then what each element adds. */
  private termsOf(
    { constant, factors }: Omit<LinearTest, "operator">,
    summed: Aggregate[],
    groups: Elements[],
  ): Rational[] {
    const amounts = groups.flatMap(({ firsts }, at) =>
      firsts.map((first) => multiply(factors[at], amountOf(summed[at].name as "count" | "sum", first, this.values))),
    );
    this.context.poll(20 * amounts.length);
    return [constant, ...amounts];
  }

  /** The test in whole numbers: the weights of the elements, one group after the other, compare to the target. */
  wholeNumbers(test: LinearTest, summed: Aggregate[], groups: Elements[]): { weights: bigint[]; target: bigint } {
    const [offset, ...weights] = inProportion(this.termsOf(test, summed, groups));
    return { weights, target: -offset };
  }

  private linear(test: LinearTest, summed: Aggregate[], groups: Elements[]): Literal {
    const key = `${groups.map(({ group }) => group)} ${test.factors} ${test.operator} ${test.constant}`;
    return getOrInsert(this.known, key, () => {
      const { weights, target } = this.wholeNumbers(test, summed, groups);
      const literals = groups.flatMap((group) => group.literals);
      return this.circuit.compare(literals, weights, test.operator, target);
    });
  }
}
