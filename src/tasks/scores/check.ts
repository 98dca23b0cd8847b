/** `--check` for scores: clingo says which coalitions win, and the definition is applied to all of them. */
import type { Context } from "../../base/context.js";
import { absolute, compareRationals, type Rational } from "../../base/rational.js";
import type { ScoresResult } from "../../base/types.js";
import { coalitionsOf } from "../../engines/asp/coalitions.js";
import { WitnessList } from "../../engines/conflict-graph.js";
import { isFlat } from "../../engines/plan/plan.js";
import type { Problem } from "../../engines/problem.js";
import type { Space } from "../../engines/space.js";
import { DEFINITION_LIMITS, scoresByDefinition, scoresOfWorths } from "../../algorithms/shapley/definition.js";
import type { Measure, Score } from "../../algorithms/shapley/game.js";
import type { Item } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import { compareMembers, compareValues } from "../pipeline/cross-check.js";
import type { Goals } from "../pipeline/goals.js";
import { spacesOf } from "../pipeline/spaces.js";

/** Under recursion, clingo needs a search for each witness. */
const MOST_SEARCHES = 2000;

export interface Claim {
  answer: Value[];
  name: string;
  holds: boolean;
  /** With `--value`: the aggregate's value on all the data. */
  value?: string;
  exogenousConflict?: string[];
  /** The tuples that the goal rests on. */
  players: Item[];
  scored: { item: Item; score: Score; rank: number }[];
}

/** By measure, the claims about each answer, and whether a tuple that they leave out is known to score 0. */
export interface Scoring extends Pick<ScoresResult, "stopped" | "checked"> {
  claims: Claim[][];
  hasAllCauses: boolean[];
}

/** The tuples that do not score 0, with their scores. Undefined if the game is too large. */
type Truth = Map<Item, Rational> | undefined;

export function agrees([top, bottom]: Rational, { log, isNegative = false, fraction }: Score): boolean {
  if (top < 0n !== isNegative) return false;
  if (fraction) return compareRationals([absolute(top), bottom], fraction) === 0;
  return Math.abs(Math.log(Number((absolute(top) << 400n) / bottom) / 2 ** 400) - log) < 1e-9;
}

class Checker {
  readonly passed = new Set<Claim>();

  /** `problem` is planned for ASP. */
  constructor(
    private readonly problem: Problem,
    private readonly measure: Measure,
    private readonly goals: Goals,
    private readonly context: Context,
  ) {}

  run(claims: Claim[]): void {
    const { problem, goals, context } = this;
    const { isGeneral } = problem.plan;
    const byName = new Map(claims.map((claim) => [claim.name, claim]));
    const found: string[] = [];
    for (const candidate of spacesOf(problem, context)) {
      const name = goals.nameOf(candidate.answer);
      const claim = byName.get(name);
      const space = isGeneral ? undefined : candidate.space();
      context.stage("check scores");
      if (!space || space.violated) found.push(name);
      if (claim?.scored.every(({ score }) => !score.interval))
        this.compare(claim, name, space ? this.byWitnesses(claim, space) : this.byCoalitions(claim, name));
      context.release();
    }
    compareMembers("answer", [found, [...byName.keys()]]);
  }

  private byWitnesses({ scored }: Claim, space: Space): Truth {
    if (scored.length > DEFINITION_LIMITS.players) return undefined;
    const witnesses: Item[][] = [];
    for (const conflict of space.unrepairable ? [] : space.conflicts())
      if (witnesses.push(conflict.toSorted((a, b) => a - b)) > MOST_SEARCHES && !isFlat(this.problem.plan))
        return undefined;
    const { graph, items } = WitnessList.of(witnesses).graph(() => 1);
    const scores = scoresByDefinition(graph, this.measure, this.context);
    return scores && new Map(scores.map((score, v) => [items[v], score]));
  }

  private byCoalitions({ answer, holds, players: own }: Claim, name: string): Truth {
    if (own.length > DEFINITION_LIMITS.signed) return undefined;
    const choose = (all: Item[]): Item[] => (all.length <= DEFINITION_LIMITS.signed ? all : own);
    const { players, wins } = coalitionsOf({ plan: this.problem.plan, answer }, choose, this.context);
    compareValues(name, [wins.at(-1) === 1, holds]);
    const { scores } = scoresOfWorths(
      Array.from(wins, (won) => [BigInt(won), 1n]),
      this.measure,
    );
    return new Map(scores.flatMap((score, v) => (score[0] === 0n ? [] : [[players[v], score]])));
  }

  private compare(claim: Claim, name: string, truth: Truth): void {
    if (!truth) return;
    const id = (item: Item): string => this.problem.plan.db.id(item);
    compareMembers(`cause of ${name}:`, [[...truth.keys()].map(id), claim.scored.map(({ item }) => id(item))]);
    for (const { item, score } of claim.scored) {
      const expected = truth.get(item)!;
      const value = (score.isNegative ? -1 : 1) * Math.exp(score.log);
      if (!agrees(expected, score)) compareValues(`the score of ${id(item)} for ${name}`, [expected.join("/"), value]);
    }
    this.passed.add(claim);
  }
}

/** Throws on a difference. Warns, and returns false, if some answer could not be checked. */
export function checkScores(
  claims: Claim[],
  measure: Measure,
  goals: Goals,
  problem: Problem,
  context: Context,
): boolean {
  const { connected, players, signed } = DEFINITION_LIMITS;
  const { isGeneral } = problem.plan;
  const checker = new Checker(problem, measure, goals, context);
  const mayBeSmall = (claim: Claim): boolean =>
    isGeneral ? claim.players.length <= signed : claim.scored.length <= players;
  if (claims.length === 0 || claims.some(mayBeSmall)) checker.run(claims);
  const left = claims.flatMap((claim) => (checker.passed.has(claim) ? [] : claim.name));
  const most = isGeneral
    ? `${signed} tuples where there is negation or an aggregate`
    : `${players} causes, at most ${connected} of them connected by witnesses`;
  if (left.length > 0) warnUnchecked(left, most, context);
  return left.length === 0;
}

export function warnUnchecked([first, ...others]: string[], most: string, context: Context): void {
  context.problems.warn(
    undefined,
    `the scores for ${first}${others.length > 0 ? ` and ${others.length} more` : ""} are not checked`,
    `--check tries every coalition, so it takes exact scores of up to ${most}`,
  );
}
