/** Writes a group's value as a sum of games that have closed forms or are Boolean, where it is one. */
import {
  FALSE,
  GateKind,
  gateOf,
  isNegated,
  not,
  TRUE,
  type Circuit,
  type Literal,
} from "../../algorithms/circuit/circuit.js";
import type { ScoreSums } from "../../algorithms/shapley/linear.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import { add, calculate, compareRationals, multiply, ONE, ZERO, type Rational } from "../../base/rational.js";
import type { Item } from "../../model/database.js";
import { NULL, type Values } from "../../model/values.js";
import { combination, quotientOf, type LinearForm } from "../totals/expressions.js";
import { isAdditive, type Accumulator } from "../totals/accumulators.js";
import { areExclusive, readerOf, type Group, type GroupCase } from "../totals/groups.js";

/** A maximum over a join is one Boolean game for each value. Together they may hold so many matches. */
const MOST_MATCHES = 300_000;

const conjuncts = (circuit: Circuit, literal: Literal): Literal[] =>
  circuit.factorsOf(literal) ? circuit.conjuncts(literal).sort(ascending) : [literal];

const disjuncts = (circuit: Circuit, literal: Literal): Literal[] => conjuncts(circuit, not(literal)).map(not);

type Cube = [flag: number, total: bigint][];

const given = (cubes: Cube[], flag: number, total: bigint): Cube[] =>
  cubes
    .filter((cube) => cube.every(([own, wanted]) => own !== flag || wanted === total))
    .map((cube) => cube.filter(([own]) => own !== flag));

function isTautology(cubes: Cube[]): boolean {
  if (cubes.length === 0 || cubes.some((cube) => cube.length === 0)) return cubes.length > 0;
  return [0n, 1n].every((total) => isTautology(given(cubes, cubes[0][0][0], total)));
}

/** That one of some cases applies. An element of an aggregate nearly always shows this by itself. */
class Condition {
  private readonly flags: { flag: number; isImplied: (conjuncts: Literal[]) => boolean }[];
  private readonly known = new Map<string, Literal>();

  constructor(
    private readonly cases: GroupCase[],
    private readonly accumulators: Accumulator[],
    private readonly circuit: Circuit,
  ) {
    this.flags = Array.from(new Set(cases.flatMap(({ flags }) => [...flags.keys()])), (flag) => {
      const ways = accumulators[flag].literals.map((way) => conjuncts(circuit, way));
      const [spelled, byFirst] = [new Set(ways.map(String)), groupBy(ways, (way) => way[0])];
      const isImplied = (own: Literal[]): boolean =>
        spelled.has(String(own)) ||
        own.some((first) => byFirst.get(first)?.some((way) => way.every((next) => own.includes(next))));
      return { flag, isImplied };
    });
  }

  /** What is left to ask where these flags are known to be 1. */
  private restGiven(implied: number[]): Literal {
    const { circuit, accumulators } = this;
    const all = this.cases.map(({ flags }): Cube => [...flags]);
    const cubes = implied.reduce((left, flag) => given(left, flag, 1n), all);
    const holds = ([flag, total]: Cube[0]): Literal => circuit.or(accumulators[flag].literals) ^ Number(total === 0n);
    return isTautology(cubes) ? TRUE : circuit.or(cubes.map((cube) => circuit.and(cube.map(holds))));
  }

  /** The ways in which both the literal and the condition hold. */
  and(literal: Literal): Literal[] {
    const { circuit } = this;
    return disjuncts(circuit, literal)
      .map((way) => {
        const own = conjuncts(circuit, way);
        const implied = this.flags.flatMap(({ flag, isImplied }) => (isImplied(own) ? [flag] : []));
        return circuit.and([way, getOrInsert(this.known, String(implied), () => this.restGiven(implied))]);
      })
      .filter((way) => way !== FALSE);
  }
}

/** It counts if one of its ways holds. */
interface Summand {
  amount: Rational;
  ways: Literal[];
}

export class LinearWorth {
  /** The Boolean games that have no closed form, with their amounts. */
  readonly games = new Map<Literal, Rational>();
  /** Whether some of them come from a minimum or a maximum, for which nobody expects to wait. */
  hasThresholds = false;

  constructor(
    private readonly group: Group,
    private readonly circuit: Circuit,
    private readonly sums: ScoreSums,
    private readonly values: Values,
  ) {}

  /** The tuples that all ways need, and for each the one more that it needs, if that describes them. */
  private star(ways: Literal[]): { vetoes: Item[]; own: (Item | undefined)[] } | undefined {
    const { circuit } = this;
    const lists = ways.map((way) => conjuncts(circuit, way));
    const common = lists.reduce((all, list) => all.filter((literal) => list.includes(literal)), lists[0] ?? []);
    const isPresence = (literal: Literal): boolean =>
      isNegated(literal) && circuit.kind(gateOf(literal)) === GateKind.Input;
    if (!lists.every((list) => list.length <= common.length + 1 && list.every(isPresence))) return undefined;
    const tuples = (list: Literal[]): Item[] => circuit.variablesAmong(list.map(gateOf));
    return {
      vetoes: tuples(common),
      own: lists.map((list) => tuples(list.filter((literal) => !common.includes(literal)))[0]),
    };
  }

  private summands({ constant, factors }: LinearForm, condition: Condition): Summand[] {
    const summands: Summand[] = [];
    let fixed = constant;
    for (const [at, factor] of factors) {
      const accumulator = this.group.accumulators[at];
      if (!isAdditive(accumulator)) continue;
      const { base, unit, amounts, literals } = accumulator;
      fixed = add(fixed, multiply(factor, [base, unit]));
      literals.forEach((literal, row) =>
        summands.push({ amount: multiply(factor, [amounts[row], unit]), ways: condition.and(literal) }),
      );
    }
    return fixed[0] === 0n ? summands : [...summands, { amount: fixed, ways: condition.and(TRUE) }];
  }

  /** The amount of the last level that has a way which holds. False if that takes too many Boolean games. */
  private addBest(levels: Summand[]): boolean {
    const star = this.star(levels.flatMap(({ ways }) => ways));
    if (!star) {
      if (levels.length > 1 && levels.reduce((sum, { ways }, at) => sum + (at + 1) * ways.length, 0) > MOST_MATCHES)
        return false;
      this.hasThresholds ||= levels.length > 1;
      levels.forEach(({ amount }, at) => {
        const game = this.circuit.anyOf(levels.slice(at).flatMap(({ ways }) => ways));
        const step = calculate("-", amount, levels[at - 1]?.amount ?? ZERO)!;
        this.games.set(game, add(this.games.get(game) ?? ZERO, step));
      });
      return true;
    }
    const [seen, above]: [Set<Item>, { value: Rational; players: Item[] }[]] = [new Set(), []];
    let fixed = ZERO;
    for (const { amount, ways } of levels.toReversed()) {
      const own = star.own.splice(star.own.length - ways.length);
      if (own.includes(undefined)) {
        fixed = amount;
        break;
      }
      const players = (own as Item[]).filter((tuple) => seen.size < seen.add(tuple).size);
      if (players.length > 0) above.push({ value: amount, players });
    }
    if (above.length === 0) this.sums.all(fixed, star.vetoes);
    else this.sums.best(fixed, above.reverse(), star.vetoes);
    return true;
  }

  private addLinear(form: LinearForm, condition: Condition): boolean {
    for (const summand of this.summands(form, condition)) this.addBest([summand]);
    return [...form.factors].every(([at, factor]) => {
      const accumulator = this.group.accumulators[at];
      if (isAdditive(accumulator)) return true;
      const { base, ranked, amounts, literals } = accumulator;
      const rows = groupBy(literals.keys(), (row) => Number(amounts[row]));
      const levels = ranked.slice(1).map((value, below) => ({
        amount: multiply(factor, this.values.rational(value)!),
        ways: below < base ? condition.and(TRUE) : rows.get(below + 1)!.flatMap((row) => condition.and(literals[row])),
      }));
      return this.addBest(levels);
    });
  }

  /** Each tuple must add the same to the divisor, as the rows of one table do to a count. */
  private addAverage(top: LinearForm, bottom: LinearForm, condition: Condition): boolean {
    if (![...top.factors.keys(), ...bottom.factors.keys()].every((at) => isAdditive(this.group.accumulators[at])))
      return false;
    const [above, below] = [top, bottom].map((form) => this.summands(form, condition));
    const all = [...above, ...below];
    const star = all.every(({ ways }) => ways.length === 1) && this.star(all.map(({ ways }) => ways[0]));
    if (!star) return false;
    const [sums, counts] = [new Map<Item | undefined, Rational>(), new Map<Item | undefined, Rational>()];
    all.forEach(({ amount }, at) => {
      const into = at < above.length ? sums : counts;
      into.set(star.own[at], add(into.get(star.own[at]) ?? ZERO, amount));
    });
    const players = [...counts.keys()].filter((tuple) => tuple !== undefined);
    const one = counts.get(players[0]) ?? ONE;
    const inUnits = (amount = ZERO): Rational => calculate("/", amount, one)!;
    const isEven = one[0] !== 0n && players.every((tuple) => compareRationals(counts.get(tuple)!, one) === 0);
    if (!isEven || ![...sums.keys()].every((tuple) => counts.has(tuple))) return false;
    const [count, per] = inUnits(counts.get(undefined));
    if (count < 0n || count % per !== 0n || (count === 0n && sums.has(undefined))) return false;
    const amounts = new Map(players.map((tuple) => [tuple, inUnits(sums.get(tuple))]));
    this.sums.average({ sum: inUnits(sums.get(undefined)), count: Number(count / per) }, amounts, star.vetoes);
    return true;
  }

  /** False if the column is no such sum, and then what was added is of no use. Pre: it is never text. */
  add(column: number): boolean {
    const { group, circuit, values } = this;
    const valued = group.cases.filter(({ columns }) => columns[column] !== NULL);
    if (valued.some(({ tests }) => tests.length > 0) || !areExclusive(valued)) return false;
    return [...groupBy(valued, ({ columns }) => JSON.stringify(columns[column])).values()].every((cases) => {
      const quotient = quotientOf(cases[0].columns[column], () => true, readerOf(group, [], values), values);
      if (!quotient) return false;
      const { top, bottom } = quotient;
      const condition = new Condition(cases, group.accumulators, circuit);
      if (bottom.factors.size > 0) return this.addAverage(top, bottom, condition);
      return this.addLinear(combination(calculate("/", ONE, bottom.constant) ?? ZERO, top, ZERO, top), condition);
    });
  }
}
