/** The groups of a query, each as accumulators over rows that may come and go, and as cases that read them. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Rational } from "../../base/rational.js";
import type { Expression, Term } from "../../model/rules.js";
import { substituted, withSides } from "../../model/terms.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { ranksText, isAdditive, GroundTable, type Accumulator, type Grounding } from "./accumulators.js";
import type { Case, KeyedRows, Totals } from "./cases.js";
import { accumulatorsIn, passes, type Reader, type Test } from "./expressions.js";

/** By accumulator, its total. */
export type GroupTotals = bigint[];

export interface GroupCase {
  /** The computed columns. */
  columns: Expression[];
  /** Accumulators of the kind "any", and the total that each must have. */
  flags: Map<number, bigint>;
  tests: Test[];
}

export interface Group {
  /** It has null in the computed columns. */
  answer: Value[];
  accumulators: Accumulator[];
  cases: GroupCase[];
}

export function readerOf({ accumulators }: Pick<Group, "accumulators">, outcome: GroupTotals, values: Values): Reader {
  const plain = (value: Value): Rational | Value => values.rational(value) ?? value;
  return (term) => {
    if (typeof term === "number") return plain(term);
    const [accumulator, total] = [accumulators[Number(term)], outcome[Number(term)]];
    return isAdditive(accumulator) ? [total, accumulator.unit] : plain(accumulator.ranked[Number(total)]);
  };
}

/** Whether the case gives the group an answer. */
export function applies({ flags, tests }: GroupCase, outcome: GroupTotals, read: Reader, values: Values): boolean {
  for (const [flag, total] of flags) if (outcome[flag] !== total) return false;
  return tests.every((test) => passes(test, read, values));
}

/** Whether their flags alone keep any two cases from applying at once. */
export function areExclusive(cases: GroupCase[]): boolean {
  const differ = (a: GroupCase, b: GroupCase): boolean =>
    [...a.flags].some(([flag, total]) => b.flags.get(flag) === 1n - total);
  return cases.every((one, at) => cases.slice(0, at).every((other) => differ(one, other)));
}

class GroupBuilder {
  readonly accumulators: Accumulator[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly tables: GroundTable[],
    private readonly values: Values,
  ) {}

  private accumulator(name: Accumulator["name"], { table, keys }: KeyedRows, valueOf: (term: Term) => Value): number {
    const { numbers, accumulators } = this;
    const rows = this.tables[table];
    const key = rows.keys.find(keys.map(valueOf));
    return getOrInsert(numbers, `${name} ${table} ${key}`, () => {
      const isSum = name === "sum" || name === "count";
      return accumulators.push(isSum ? rows.sumOver(name, key) : rows.bestOver(name, key)) - 1;
    });
  }

  /** Whether the expression is a number in every outcome, given that the `positive` variables are. */
  private isNumber(expression: Expression, positive: Term[]): boolean {
    const { values } = this;
    if (typeof expression === "number") return values.isNumber(expression);
    if (typeof expression === "string") return !ranksText(this.accumulators[Number(expression)], values);
    const { operation, left, right } = expression;
    if (!this.isNumber(left, positive)) return false;
    if (operation === "value" || operation === "abs") return true;
    const isSafe = typeof right === "number" ? values.spelling(right) !== "0" : positive.includes(right as Term);
    return (operation === "/" ? isSafe : "+-*".includes(operation)) && this.isNumber(right, positive);
  }

  /** Undefined if the case never applies. Post: an accumulator that cannot change is in no flag and no expression. */
  ground(given: Case, computed: number[], valueOf: (term: Term) => Value): GroupCase | undefined {
    const { accumulators, values } = this;
    const flags = new Map<number, bigint>();
    const require = (selection: KeyedRows, total: bigint): boolean => {
      const flag = this.accumulator("any", selection, valueOf);
      if (accumulators[flag].literals.length === 0) return accumulators[flag].base === total;
      return getOrInsert(flags, flag, () => total) === total;
    };
    if (
      !given.empty.every((own) => require(own, 0n)) ||
      ![given.guard, ...given.filled].every((own) => require(own, 1n))
    )
      return undefined;
    const termOf = (term: Term): Term => {
      if (typeof term === "number" || term[0] !== "#") return valueOf(term);
      const aggregate = given.aggregates[Number(term.slice(1))];
      const at = this.accumulator(aggregate.name, aggregate, valueOf);
      const { base, unit, ranked, literals } = accumulators[at];
      if (literals.length > 0) return String(at);
      return isAdditive(accumulators[at]) ? values.ofRational([base, unit]) : ranked[Number(base)];
    };
    const positive = given.aggregates.flatMap((own, at) =>
      own.name === "count" && given.filled.includes(own) ? [termOf(`#${at}`)] : [],
    );
    const read = readerOf(this, [], values);
    const tests: Test[] = [];
    for (const stated of given.tests) {
      const test = withSides(stated, termOf);
      const { operator, left, right, ofValues } = test;
      const isValued = (): boolean => typeof left === "string" || this.isNumber(left, positive);
      if (ofValues && operator === "!=" && right === NULL && isValued()) continue;
      if (accumulatorsIn(test).length > 0) tests.push(test);
      else if (!passes(test, read, values)) return undefined;
    }
    return { columns: computed.map((at) => substituted(given.head[at], termOf)), flags, tests };
  }
}

/** Every group that some choice of rows may give an answer, in the order of output. Each is built when it is reached. */
export function* possibleGroups(
  totals: Totals,
  grounding: Grounding,
  values: Values,
  context: Context,
): Generator<Group> {
  const { computed, cases } = totals;
  context.stage("join");
  const tables = totals.tables.map(({ keys }, number) => new GroundTable(number, keys, grounding, values));
  const answers = new SequenceSet();
  /** By answer: pairs of a case and a row of its guard. */
  const members: number[][] = [];
  const binding = ({ guard }: Case, row: number): ((term: Term) => Value) => {
    const keys = tables[guard.table].keys.get(row);
    return (term) => (typeof term === "number" ? term : keys[guard.keys.indexOf(term)]);
  };
  cases.forEach((one, number) => {
    for (let row = 0; row < tables[one.guard.table].keys.size; row++) {
      context.poll(20);
      const valueOf = binding(one, row);
      const answer = one.head.map((term, at) => (computed.includes(at) ? NULL : valueOf(term as Term)));
      (members[answers.add(answer)] ??= []).push(number, row);
    }
  });
  context.count("groups", answers.size);
  const sorted = members.map((own, at) => ({ own, answer: answers.get(at) }));
  sorted.sort((a, b) => values.compareLists(a.answer, b.answer));
  context.stage("solve");
  for (const [done, { own, answer }] of sorted.entries()) {
    context.detail = () => `${done} of ${sorted.length} groups`;
    const builder = new GroupBuilder(tables, values);
    const found: GroupCase[] = [];
    for (let at = 0; at < own.length; at += 2) {
      context.poll(200);
      const one = builder.ground(cases[own[at]], computed, binding(cases[own[at]], own[at + 1]));
      if (one) found.push(one);
    }
    if (found.length > 0) yield { answer, accumulators: builder.accumulators, cases: found };
  }
}
