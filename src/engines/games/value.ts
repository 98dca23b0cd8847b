/** The game in which a coalition is worth a group's aggregate, or 0 where that has no value (Livshits et al. 2020). */
import { Circuit, gateOf, type Literal } from "../../algorithms/circuit/circuit.js";
import { Evaluation } from "../../algorithms/circuit/evaluation.js";
import { scoresOfWorths } from "../../algorithms/shapley/definition.js";
import { MarginalSampler, type Coalition } from "../../algorithms/shapley/estimate/marginals.js";
import { scoreOfFraction } from "../../algorithms/shapley/exact/fractions.js";
import type { Measure, Score, Scores } from "../../algorithms/shapley/game.js";
import { ScoreSums } from "../../algorithms/shapley/linear.js";
import { firstTurn, Scorer } from "../../algorithms/shapley/scorer.js";
import { groupBy } from "../../base/collections/group-by.js";
import { partitionPoint } from "../../base/collections/halving.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { Random } from "../../base/random.js";
import { compareRationals, ZERO, type Rational } from "../../base/rational.js";
import type { Item } from "../../model/database.js";
import type { Spec } from "../../model/rules.js";
import { NULL } from "../../model/values.js";
import { Twins } from "../plan/twins.js";
import type { Totals } from "../totals/cases.js";
import { groupName } from "../totals/columns.js";
import { accumulatorsIn, datumOf, isRational, type Datum } from "../totals/expressions.js";
import { groundingIn } from "../totals/grounding.js";
import { ranksText, isAdditive, accumulatorTotal, type Accumulator } from "../totals/accumulators.js";
import { applies, possibleGroups, readerOf, type Group, type GroupTotals } from "../totals/groups.js";
import { LinearWorth } from "./linear-worth.js";
import { signedGame } from "./signed.js";

/** Up to so many players, every coalition is tried, in about a quarter of a second. */
const MOST_ENUMERATED = 16;
/** The work of reading one accumulator and calculating with it, in the evaluator's steps. */
const READING_WORK = 40;

/** Gates that keep an accumulator's total: a sum's slack, or else one literal for each rank that may be reached. */
function gaugeOf(
  accumulator: Accumulator,
  circuit: Circuit,
): { roots: Literal[]; read(evaluation: Evaluation): bigint } {
  const { base, amounts, literals, ranked } = accumulator;
  if (literals.length === 0) return { roots: [], read: () => base };
  if (isAdditive(accumulator)) {
    const most = amounts.reduce((sum, amount) => (amount > 0n ? sum + amount : sum), 0n);
    const root = circuit.compare(literals, amounts, ">=", most);
    return { roots: [root], read: (evaluation) => base + most + evaluation.slack(gateOf(root)) };
  }
  const rows = groupBy(literals.keys(), (row) => Number(amounts[row]));
  const roots: Literal[] = [];
  for (let rank = ranked.length - 1; rank > base; rank--)
    roots.push(circuit.or(roots.slice(-1).concat(rows.get(rank)!.map((row) => literals[row]))));
  const read = (evaluation: Evaluation): bigint =>
    BigInt(ranked.length - 1 - partitionPoint(roots.length, (at) => !evaluation.holds(roots[at])));
  return { roots, read };
}

export class ValueGame {
  /** The tuples that the group rests on. */
  readonly players: Item[];
  /** The value on all the data, or undefined if the group has no answer there. */
  readonly value: Datum | undefined;
  private readonly isNumeric: boolean;

  constructor(
    readonly name: string,
    readonly group: Group,
    private readonly column: number,
    private readonly circuit: Circuit,
    private readonly spec: Spec,
    private readonly context: Context,
  ) {
    const { accumulators, cases } = group;
    const whole = new Evaluation(
      circuit,
      accumulators.flatMap(({ literals }) => literals),
    );
    this.players = whole.variables;
    this.value = this.valueIn(accumulators.map((one) => accumulatorTotal(one, whole.holds)));
    const read = cases.flatMap(({ columns }) => accumulatorsIn(columns[column]));
    this.isNumeric = !read.some((at) => ranksText(accumulators[at], spec.db.values));
  }

  private valueIn(outcome: GroupTotals): Datum | undefined {
    const { values } = this.spec.db;
    const read = readerOf(this.group, outcome, values);
    const refuse = (what: string, hint: string): Error =>
      refusal(`--value shares out one number, but ${this.name} ${what}`, hint, this.spec.query!.rule.span);
    let value: Datum | undefined;
    for (const one of this.group.cases) {
      const own = applies(one, outcome, read, values) ? datumOf(one.columns[this.column], read, values) : undefined;
      if (own === undefined || (own === NULL && value !== undefined)) continue;
      if (!isRational(own) && own !== NULL)
        throw refuse(`can be the text ${values.show(own)}`, "drop --value, or choose another column");
      if (value && compareRationals(value as Rational, own as Rational) !== 0)
        throw refuse("can have several values at once", "add the columns that tell them apart to the query");
      value = own;
    }
    return value;
  }

  /** It starts with every player present. */
  private coalition(): Coalition & { exactWorth(): Rational } {
    const gauges = this.group.accumulators.map((one) => gaugeOf(one, this.circuit));
    const evaluation = new Evaluation(
      this.circuit,
      gauges.flatMap(({ roots }) => roots),
    );
    let [readings, worth]: [number, Rational?] = [0];
    const exactWorth = (): Rational =>
      (worth ??= (this.valueIn(gauges.map(({ read }) => read(evaluation))) || ZERO) as Rational);
    return {
      largest: Infinity,
      exactWorth,
      worth: () => Number(exactWorth()[0]) / Number(exactWorth()[1]),
      work: () => evaluation.work + READING_WORK * readings * gauges.length,
      set: (v, isPresent) => {
        evaluation.set(this.players[v], !isPresent);
        [readings, worth] = [readings + 1, undefined];
      },
    };
  }

  private byPlayer(scores: Scores): Map<Item, Score> {
    return new Map(scores.flatMap((score, v) => (score ? [[this.players[v], score]] : [])));
  }

  private byLinearity(measure: Measure, work: number): Map<Item, Score> | undefined {
    const { circuit, context } = this;
    const sums = ScoreSums.among(this.players.length, measure, context);
    const linear = new LinearWorth(this.group, circuit, sums, this.spec.db.values);
    if (!this.isNumeric || !linear.add(this.column)) return undefined;
    context.count("Boolean games", linear.games.size);
    const budget = context.budget(linear.hasThresholds ? Math.min(work, context.shortcuts.compilingWork) : work);
    for (const [root, amount] of linear.games) {
      const { methods, leaders } = signedGame(circuit, root, new Twins(), context);
      const scorer = new Scorer(methods, [measure], 1, context);
      for (const turn = firstTurn(context); scorer.mayBecomeExact;) {
        scorer.compile(turn);
        if (scorer.mayBecomeExact && !budget.spend(turn)) break;
      }
      if (!scorer.isExact) return undefined;
      sums.scaled(amount, leaders, scorer.scores(measure));
    }
    return sums.scores();
  }

  /** In the order of a Gray code, so that one player comes or goes at each step. */
  private byEnumeration(measure: Measure): Map<Item, Score> {
    const coalition = this.coalition();
    const all = 2 ** this.players.length - 1;
    const worths = new Array<Rational>(all + 1);
    for (let [step, mask] = [1, all]; ; step++) {
      this.context.poll(200);
      worths[mask] = coalition.exactWorth();
      if (step > all) break;
      const v = 31 - Math.clz32(step & -step);
      coalition.set(v, ((mask ^= 1 << v) & (1 << v)) !== 0);
    }
    const { scores, isRounded } = scoresOfWorths(worths, measure);
    return this.byPlayer(
      scores.map(scoreOfFraction).map((score) => (score && isRounded ? { ...score, fraction: undefined } : score)),
    );
  }

  /** Undefined if there is no exact method, or if compiling takes more than `work`. */
  exact(measure: Measure, work: number): Map<Item, Score> | undefined {
    this.context.stage("evaluate");
    return (
      this.byLinearity(measure, work) ??
      (this.players.length <= MOST_ENUMERATED ? this.byEnumeration(measure) : undefined)
    );
  }

  /** What is drawn before a stop is kept. */
  sampler(measure: Measure, seed: number): { draw(work: number): void; scores(): Map<Item, Score> } {
    const members = new Int32Array(this.players.length).fill(1);
    const sampler = new MarginalSampler(members, this.coalition(), measure, new Random(seed), this.context);
    return { draw: (work) => sampler.draw(work), scores: () => this.byPlayer(sampler.scores()) };
  }
}

/** One for each group that has an answer on all the data. `column` counts among the computed ones. */
export function* valueGames(spec: Spec, totals: Totals, column: number, context: Context): Generator<ValueGame> {
  const { db, query } = spec;
  const circuit = new Circuit(db.size);
  const grounding = groundingIn({ circuit, insertions: false }, spec, totals, context);
  for (const group of possibleGroups(totals, grounding, db.values, context)) {
    const name = groupName(query!, group.answer, totals.computed, db.values);
    const game = new ValueGame(name, group, column, circuit, spec, context);
    if (game.value !== undefined) yield game;
  }
}
