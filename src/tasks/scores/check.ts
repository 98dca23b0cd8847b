/** `--check` for scores: clingo says which coalitions win, and the definition is applied to all of them. */
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { absolute, compareRationals, type Rational } from "../../base/rational.js";
import type { ScoresResult } from "../../base/types.js";
import { coalitionsOf } from "../../engines/asp/coalitions.js";
import { WitnessList } from "../../engines/conflict-graph.js";
import { isFlat, type Plan } from "../../engines/plan/plan.js";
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

function byWitnesses({ scored }: Claim, space: Space, plan: Plan, measure: Measure, context: Context): Truth {
  if (scored.length > DEFINITION_LIMITS.players) return undefined;
  const witnesses: Item[][] = [];
  for (const conflict of space.unrepairable ? [] : space.conflicts())
    if (witnesses.push(conflict.toSorted(ascending)) > MOST_SEARCHES && !isFlat(plan)) return undefined;
  const { graph, items } = WitnessList.of(witnesses).graph(() => 1);
  const scores = scoresByDefinition(graph, measure, context);
  return scores && new Map(scores.map((score, v) => [items[v], score]));
}

function byCoalitions(claim: Claim, plan: Plan, measure: Measure, context: Context): Truth {
  if (claim.players.length > DEFINITION_LIMITS.signed) return undefined;
  const choose = (all: Item[]): Item[] => (all.length <= DEFINITION_LIMITS.signed ? all : claim.players);
  const { players, wins } = coalitionsOf({ plan, answer: claim.answer }, choose, context);
  compareValues(claim.name, [wins.at(-1) === 1, claim.holds]);
  const worths = Array.from(wins, (won): Rational => [BigInt(won), 1n]);
  const { scores } = scoresOfWorths(worths, measure);
  return new Map(scores.flatMap((score, v) => (score[0] === 0n ? [] : [[players[v], score]])));
}

function compare({ name, scored }: Claim, truth: Map<Item, Rational>, { db }: Plan): void {
  const id = (item: Item): string => db.id(item);
  compareMembers(`cause of ${name}:`, [[...truth.keys()].map(id), scored.map(({ item }) => id(item))]);
  for (const { item, score } of scored) {
    const expected = truth.get(item)!;
    const value = (score.isNegative ? -1 : 1) * Math.exp(score.log);
    if (!agrees(expected, score)) compareValues(`the score of ${id(item)} for ${name}`, [expected.join("/"), value]);
  }
}

/** The claims that were small enough to check. `problem` is planned for ASP. */
function confirmed(claims: Claim[], measure: Measure, goals: Goals, problem: Problem, context: Context): Set<Claim> {
  const { plan } = problem;
  const byName = new Map(claims.map((claim) => [claim.name, claim]));
  const passed = new Set<Claim>();
  const found: string[] = [];
  for (const candidate of spacesOf(problem, context)) {
    const name = goals.nameOf(candidate.answer);
    const claim = byName.get(name);
    const space = plan.isGeneral ? undefined : candidate.space();
    context.stage("check scores");
    if (!space || space.violated) found.push(name);
    const truth =
      claim?.scored.every(({ score }) => !score.interval) &&
      (space ? byWitnesses(claim, space, plan, measure, context) : byCoalitions(claim, plan, measure, context));
    if (claim && truth) {
      compare(claim, truth, plan);
      passed.add(claim);
    }
    context.release();
  }
  compareMembers("answer", [found, [...byName.keys()]]);
  return passed;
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
  const mayBeSmall = (claim: Claim): boolean =>
    isGeneral ? claim.players.length <= signed : claim.scored.length <= players;
  const isWorthTrying = claims.length === 0 || claims.some(mayBeSmall);
  const passed = isWorthTrying ? confirmed(claims, measure, goals, problem, context) : undefined;
  const left = claims.filter((claim) => !passed?.has(claim));
  const most = isGeneral
    ? `${signed} tuples where there is negation or an aggregate`
    : `${players} causes, at most ${connected} of them connected by witnesses`;
  if (left.length > 0) warnUnchecked(left, most, context);
  return left.length === 0;
}

export function warnUnchecked([first, ...others]: { name: string }[], most: string, context: Context): void {
  context.problems.warn(
    undefined,
    `the scores for ${first.name}${others.length > 0 ? ` and ${others.length} more` : ""} are not checked`,
    `--check tries every coalition, so it takes exact scores of up to ${most}`,
  );
}
