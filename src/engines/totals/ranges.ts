/**
 * The range semantics of aggregates (Arenas et al. 2003): the least and greatest value over the repairs. An engine only
 * maximises linear objectives. An average, or any quotient, follows by Dinkelbach's iteration (1967). Conditions such as
 * HAVING are first ignored; where an optimum fails one, the outcomes are split by an aggregate that it reads. That last
 * step is ours, and nearest to counterexample-guided refinement.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { add, inProportion, multiply, ZERO, type Rational } from "../../base/rational.js";
import { isOrder, type Expression, type Term } from "../../model/rules.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { accumulatorsIn, combination, datumOf, interned, orderOf, passes, quotientOf } from "./expressions.js";
import type { Datum, LinearForm, Reader, Test } from "./expressions.js";
import { ranksText, isAdditive, type Grounding } from "./accumulators.js";
import { applies, areExclusive, readerOf, type Group, type GroupCase, type GroupTotals } from "./groups.js";

/** The outcomes that agree with the sample in the tracked accumulators. */
export interface OutcomeSlice {
  tracked: number[];
  sample: GroupTotals;
}

/** What one group's accumulators can come to, over all repairs. */
export interface Outcomes {
  /** One outcome for each combination of the tracked totals. */
  samples(tracked: number[]): GroupTotals[];
  /** Maximises the totals times the weights. Pre: only sums and counts have weights, or only one accumulator has. */
  best(weights: bigint[], slice: OutcomeSlice): GroupTotals;
  /**
   * The first total of one sum from `bound` on, going up or down as the sign says. Undefined if listing the totals is as
   * quick. Pre: the bound lies between the sum's extremes in the slice.
   */
  nearest(at: number, bound: bigint, sign: bigint, slice: OutcomeSlice): bigint | undefined;
}

/** A column that is null in some repairs has the range of its other values. */
export interface GroupRange {
  answer: Value[];
  least: Value[];
  greatest: Value[];
  always: boolean;
  /** Whether every repair has the answer with the `least` values. Undefined if a repair may give the group several. */
  isCertain?: boolean;
}

/** These keep or reverse the order of their left side, while the right side stays the same. */
const MONOTONE = new Set<Exclude<Expression, Term>["operation"]>([
  ...(["+", "-", "*", "/", "value", "number", "order", "sign", "floor", "ceil"] as const),
  ...(["round", "roundStored", "roundScaled", "roundToEven"] as const),
]);
const SYMMETRIC = new Set(["+", "-", "*"]);

const differenceOf = ({ left, right }: Test): Expression => ({ operation: "-", left, right });

class RangeSearch {
  private readonly known = new Map<string, GroupTotals[]>();

  constructor(
    private readonly group: Group,
    private readonly outcomes: Outcomes,
    private readonly values: Values,
    private readonly context: Context,
  ) {}

  private reader(outcome: GroupTotals): Reader {
    return readerOf(this.group, outcome, this.values);
  }

  private datum(expression: Expression, outcome: GroupTotals): Datum {
    return datumOf(expression, this.reader(outcome), this.values);
  }

  private applies(one: GroupCase, outcome: GroupTotals): boolean {
    return applies(one, outcome, this.reader(outcome), this.values);
  }

  slices(tracked: number[]): OutcomeSlice[] {
    const samples = getOrInsert(this.known, tracked.join(), () => this.outcomes.samples(tracked));
    this.context.poll(10 * samples.length);
    return samples.map((sample) => ({ tracked, sample }));
  }

  /** By the first of the accumulators that is no sum, since a sum has by far the most totals. */
  private split({ tracked, sample }: OutcomeSlice, among: number[]): OutcomeSlice[] {
    const open = among.filter((at) => !tracked.includes(at));
    const next = open.find((at) => this.group.accumulators[at].name !== "sum") ?? open[0];
    return this.slices([...tracked, next]).filter((own) => tracked.every((at) => own.sample[at] === sample[at]));
  }

  private valueOf({ constant, factors }: LinearForm, outcome: GroupTotals): Rational {
    const read = this.reader(outcome);
    return [...factors].reduce(
      (sum, [at, factor]) => add(sum, multiply(factor, read(String(at)) as Rational)),
      constant,
    );
  }

  private best({ factors }: LinearForm, sign: bigint, slice: OutcomeSlice): GroupTotals {
    if (factors.size === 0) return slice.sample;
    const weights = this.group.accumulators.map(({ unit }, at) => multiply(factors.get(at) ?? ZERO, [sign, unit]));
    return this.outcomes.best(inProportion(weights), slice);
  }

  /**
   * Outcomes with the expression's least and greatest value in the slice, in any order. Undefined if it has no shape that
   * an engine can optimise. Post: the expression has a value throughout the slice, or nowhere in it.
   */
  private extremes(expression: Expression, slice: OutcomeSlice): GroupTotals[] | undefined {
    const { accumulators } = this.group;
    const isOpen = (at: number): boolean => !slice.tracked.includes(at);
    const varies = (side: Expression): boolean => accumulatorsIn(side).some(isOpen);
    if (!varies(expression)) return [slice.sample];
    if (typeof expression === "object") {
      const { operation, left, right } = expression;
      if (operation === "quotient") return this.extremes({ operation: "/", left, right }, slice);
      if (MONOTONE.has(operation) && !varies(right)) return this.extremes(left, slice);
      if (SYMMETRIC.has(operation) && !varies(left)) return this.extremes(right, slice);
    }
    const open = accumulatorsIn(expression)
      .filter(isOpen)
      .map((at) => accumulators[at]);
    if (typeof expression === "object" ? !open.every(isAdditive) : ranksText(open[0], this.values)) return undefined;
    const quotient = quotientOf(expression, isOpen, this.reader(slice.sample), this.values);
    if (!quotient) return undefined;
    const { top, bottom } = quotient;
    const [low, high] = [-1n, 1n].map((sign) => this.valueOf(bottom, this.best(bottom, sign, slice))[0]);
    if (low * high <= 0n) return undefined;
    return [-1n, 1n].map((sign) => {
      if (bottom.factors.size === 0) return this.best(top, sign, slice);
      for (let found = slice.sample; ;) {
        const [numerator, denominator] = this.valueOf(top, found);
        const gain = combination(this.valueOf(bottom, found), top, [-numerator, denominator], bottom);
        const next = this.best(gain, sign, slice);
        if (sign * this.valueOf(gain, next)[0] <= 0n) return found;
        found = next;
      }
    });
  }

  /** Undefined unless the test is known to go the same way throughout the slice. */
  private verdict(test: Test, slice: OutcomeSlice): boolean | undefined {
    const { values } = this;
    const ends = this.extremes(differenceOf(test), slice);
    if (!ends) return undefined;
    const [first, last = first] = ends.map((end) => ({
      passes: passes(test, this.reader(end), values),
      order: orderOf(this.datum(test.left, end), this.datum(test.right, end), values),
    }));
    return first.passes === last.passes && (isOrder(test) || Object.is(first.order, last.order))
      ? first.passes
      : undefined;
  }

  /** The tests that the slice leaves open, or undefined if the case applies nowhere in it. Pre: its flags are tracked. */
  private openTests({ flags, tests }: GroupCase, slice: OutcomeSlice): Test[] | undefined {
    if ([...flags].some(([flag, total]) => slice.sample[flag] !== total)) return undefined;
    const verdicts = tests.map((test) => this.verdict(test, slice));
    return verdicts.includes(false) ? undefined : tests.filter((_, at) => verdicts[at] === undefined);
  }

  private likelyWitnesses(tests: Test[], slice: OutcomeSlice): GroupTotals[] {
    return [slice.sample, ...tests.flatMap((test) => this.extremes(differenceOf(test), slice) ?? [])];
  }

  /**
   * Where the tests only bound one sum, its least and greatest total that passes them. Each is given as an outcome that is
   * right in that sum and in what is tracked. Undefined if the tests do more.
   */
  private clipped(tests: Test[], reads: number[], slice: OutcomeSlice): GroupTotals[] | undefined {
    const [at, ...others] = new Set(
      [...reads, ...tests.flatMap(accumulatorsIn)].filter((own) => !slice.tracked.includes(own)),
    );
    const isBound = (test: Test): boolean => isOrder(test) && this.extremes(differenceOf(test), slice) !== undefined;
    if (others.length > 0 || this.group.accumulators[at].name !== "sum" || !tests.every(isBound)) return undefined;
    const outcomeAt = (total: bigint): GroupTotals => slice.sample.with(at, total);
    const extremes = this.extremes(String(at), slice)!.map((end) => end[at]);
    const ends = [...extremes];
    for (const test of tests) {
      const holds = (total: bigint): boolean => passes(test, this.reader(outcomeAt(total)), this.values);
      // The slice leaves the test open, so it holds at just one extreme.
      const side = Number(holds(extremes[0]));
      let [bad, good] = [extremes[side], extremes[1 - side]];
      for (let middle; (middle = (bad + good) >> 1n) !== bad && middle !== good;)
        [bad, good] = holds(middle) ? [bad, middle] : [middle, good];
      const total = this.outcomes.nearest(at, good, side === 0 ? 1n : -1n, slice);
      if (total === undefined) return undefined;
      if (total > ends[side] === (side === 0)) ends[side] = total;
    }
    return ends[0] <= ends[1] ? ends.map(outcomeAt) : [];
  }

  /** Reports values that the column takes where the case applies, among them its least and its greatest. */
  explore(one: GroupCase, column: Expression, slice: OutcomeSlice, onValue: (datum: Datum) => void): void {
    const tests = this.openTests(one, slice);
    if (!tests) return;
    const reads = accumulatorsIn(column);
    const isConstant = reads.every((at) => slice.tracked.includes(at));
    const ends = isConstant ? this.likelyWitnesses(tests, slice) : this.extremes(column, slice);
    const found = ends?.filter((end) => this.applies(one, end)) ?? [];
    for (const end of found) onValue(this.datum(column, end));
    if (isConstant ? found.length > 0 || tests.length === 0 : found.length === ends?.length) return;
    const clipped = ends && this.clipped(tests, reads, slice);
    if (clipped) return clipped.forEach((end) => onValue(this.datum(column, end)));
    for (const own of this.split(slice, ends ? [...tests.flatMap(accumulatorsIn), ...reads] : reads))
      this.explore(one, column, own, onValue);
  }

  /** Pre: the flags of all cases are tracked. */
  alwaysAnswers(slice: OutcomeSlice): boolean {
    const { cases } = this.group;
    const open = cases.map((one) => this.openTests(one, slice));
    if (open.some((tests) => tests?.length === 0)) return true;
    const tests = open.flatMap((own) => own ?? []);
    if (this.likelyWitnesses(tests, slice).some((end) => !cases.some((one) => this.applies(one, end)))) return false;
    return this.split(slice, tests.flatMap(accumulatorsIn)).every((own) => this.alwaysAnswers(own));
  }
}

/** Undefined if the group has an answer in no repair. */
export function groupRangeOf(
  group: Group,
  outcomes: Outcomes,
  values: Values,
  context: Context,
): GroupRange | undefined {
  const search = new RangeSearch(group, outcomes, values, context);
  const [least, greatest] = [0, 1].map(() => group.cases[0].columns.map(() => NULL));
  const nulls = new Set<number>();
  let isPossible = false;
  for (const one of group.cases)
    for (const slice of search.slices([...one.flags.keys()]))
      one.columns.forEach((column, at) =>
        search.explore(one, column, slice, (datum) => {
          isPossible = true;
          const value = interned(datum, values);
          if (value === NULL) return void nulls.add(at);
          if (least[at] === NULL || values.compareLists([value], [least[at]]) < 0) least[at] = value;
          if (values.compareLists([value], [greatest[at]]) > 0) greatest[at] = value;
        }),
      );
  if (!isPossible) return undefined;
  const flags = [...new Set(group.cases.flatMap((one) => [...one.flags.keys()]))];
  const always = search.slices(flags).every((own) => search.alwaysAnswers(own));
  const varies = least.some((value, at) => value !== greatest[at] || (value !== NULL && nulls.has(at)));
  const isCertain = always && varies && !areExclusive(group.cases) ? undefined : always && !varies;
  return { answer: group.answer, least, greatest, always, isCertain };
}

/** An engine's view of all repairs. */
export interface RangeEngine {
  grounding: Grounding;
  outcomesOf(group: Group): Outcomes;
}
