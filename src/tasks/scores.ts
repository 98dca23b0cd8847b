/** Shapley and Banzhaf values: how often a tuple turns a losing coalition of tuples into one that makes the goal true. */
import { getOrInsert } from "../base/collections/get-or-insert.js";
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type {
  CausesOptions,
  CausesResult,
  Engine,
  ScoredExplanation,
  ScoreName,
  ScoresOptions,
  ScoresResult,
} from "../base/types.js";
import type { TupleGame } from "../engines/games/game.js";
import { planFor, type Plan } from "../engines/plan/plan.js";
import { planProblem } from "../engines/planner.js";
import { usesAsp, type Problem } from "../engines/problem.js";
import type { Score } from "../algorithms/shapley/game.js";
import { firstTurn, Scorer } from "../algorithms/shapley/scorer.js";
import type { Item } from "../model/database.js";
import { isGround, type Rule } from "../model/rules.js";
import type { Value } from "../model/values.js";
import { causesTask, refuseTopOfOne } from "./causes.js";
import { explained, refuseDiagnosisProblem, type Goals } from "./pipeline/goals.js";
import { resolveId } from "./pipeline/ids.js";
import type { Loaded } from "./pipeline/load.js";
import { option, refuseIf } from "./pipeline/options.js";
import { exogenousConflict } from "./pipeline/spaces.js";
import type { Task } from "./pipeline/task.js";
import { checkScores, type Claim, type Scoring } from "./scores/check.js";
import { gamesOf, warnOfIdleStatements } from "./scores/games.js";
import { publishScore, ranksOf } from "./scores/publish.js";
import { refuseForScores } from "./scores/refusals.js";
import { finish, salvage } from "./scores/schedule.js";
import { scoreValues } from "./scores/value.js";

type Options = Omit<ScoresOptions, "score">;

export interface ScoresOutcome<Name extends ScoreName> {
  results: Record<Name, ScoresResult>;
  /** For each of the first score's explanations: its answer, the tuples of its causes, and how many there were. */
  details: { answer: Value[]; items: Item[]; total: number }[];
  goals: Goals;
  plan: Plan;
}

/** It has no game if the exogenous tuples win alone. */
interface Begun {
  answer: Value[];
  game?: TupleGame;
  scorer?: Scorer;
  exogenousConflict?: string[];
}

function askedTuple(spec: Loaded, id: string): Item {
  const { tuple, column } = resolveId(spec, id);
  if (column !== undefined) throw refusal(`${id} is a cell, but scores are of tuples`, "drop the column");
  return tuple;
}

/** First come the tuples that do most for the goal's being true, or false, as it is. Equal ones keep the input's order. */
function ranked({ answer, game, scorer, exogenousConflict }: Begun, name: string, measure: ScoreName): Claim {
  if (!game || !scorer) return { answer, name, holds: true, exogenousConflict, players: [], scored: [] };
  const { holds, leaders, twins } = game;
  const scores = scorer.scores(measure);
  const ranks = ranksOf(scores.filter((score) => score !== undefined));
  const scored = scores.flatMap((score, v) =>
    score ? twins.members(leaders[v]).map((item) => ({ item, score, rank: ranks.get(score)! })) : [],
  );
  scored.sort((a, b) => (holds ? a.rank - b.rank : b.rank - a.rank) || a.item - b.item);
  return { answer, name, holds, players: leaders.flatMap((leader) => twins.members(leader)), scored };
}

/** The games in which a coalition wins if it makes the rules' goal true. */
function scoreGoals(
  spec: Loaded,
  rules: Rule[],
  goals: Goals,
  options: Options,
  names: ScoreName[],
  context: Context,
): Scoring & { plan: Plan } {
  const problemBy = (engine: Engine = "auto"): Problem => planProblem(spec, rules, "scores", { engine }, context);
  const problem = problemBy(options.check ? "native" : options.engine);
  const { plan } = problem;

  const begun: Begun[] = [];
  const scorers = (): Scorer[] => begun.flatMap(({ scorer }) => scorer ?? []);
  let stopped = context.untilStopped(() => {
    for (const { answer, open } of gamesOf(problem, context)) {
      context.stage("conflicts");
      const game = open();
      if (!game) {
        begun.push({ answer, exogenousConflict: exogenousConflict(plan, answer, context) });
        continue;
      }
      const scorer = new Scorer(game.methods, names, options.seed ?? 1, context);
      begun.push({ answer, game, scorer });
      scorer.compile(firstTurn(context));
    }
    finish(scorers(), options, context);
  });
  if (stopped) salvage(scorers(), context);
  context.stage("collect");
  const known = begun.filter(({ scorer }) => scorer?.hasScores ?? true);
  const claims = names.map((name) => known.map((one) => ranked(one, goals.nameOf(one.answer), name)));
  let checked: boolean | undefined;
  if (options.check && !stopped) {
    const engine = usesAsp(options.engine) ? options.engine : "asp";
    stopped = context.untilStopped(
      () => (checked = checkScores(claims[0], names[0], goals, problemBy(engine), context)),
    );
  }
  const hasAllCauses = names.map((name) => scorers().every((scorer) => scorer.knowsAllCauses(name)));
  return { claims, hasAllCauses, stopped, checked, plan };
}

/** All the named scores come from one compilation. The first decides `details`, and only it is checked, or cut by `top`. */
export function scoreCauses<Name extends ScoreName>(
  spec: Loaded,
  options: Options,
  names: Name[],
  context: Context,
): ScoresOutcome<Name> {
  refuseDiagnosisProblem(spec, "causes --score");
  const goals = explained(spec, options, context);
  // A false query's game is that of the query itself, and not of its negation.
  const rules = goals.isNegated ? [spec.query!.rule] : goals.rules;
  const asked = options.tuple === undefined ? undefined : askedTuple(spec, options.tuple);
  warnOfIdleStatements(spec, context);
  const scoring = options.value
    ? { ...scoreValues(spec, options, names, context), plan: planFor(spec, rules, { unit: "tuple", mostRules: 0 }) }
    : scoreGoals(spec, rules, goals, options, names, context);
  const { plan, stopped, checked } = scoring;

  const head = rules[0].head.args;
  // Planning may find that a query has one possible answer. If that is false, it was not asked about.
  const claims = scoring.claims.map((own) => own.filter(({ holds }) => holds || isGround(head)));
  const select = ({ scored }: Claim, which: number): Claim["scored"] =>
    asked === undefined
      ? scored.slice(0, which === 0 ? options.top : Infinity)
      : scored.filter(({ item }) => item === asked);
  const selected = claims.map((own, which) => own.map((claim) => select(claim, which)));
  const isFalse = scoring.claims[0].length === 0 && !stopped && isGround(head);
  const resultOf = (which: number): ScoresResult => {
    const published = new Map<Score, ReturnType<typeof publishScore>>();
    const results = claims[which].map(({ name: query, holds, value, exogenousConflict }, at): ScoredExplanation => ({
      query,
      holds,
      value,
      exogenousConflict,
      causes: selected[which][at].map(({ item, score }) => ({
        id: plan.db.id(item),
        ...getOrInsert(published, score, publishScore),
      })),
    }));
    if (isFalse) results.push({ query: goals.nameOf(head), holds: false, causes: [] });
    const hasAllCauses = scoring.hasAllCauses[which];
    if (!hasAllCauses && which === 0)
      context.problems.warn(
        undefined,
        "with recursion, negation or aggregates, an estimate lists only the tuples that its samples came upon",
      );
    return { complete: !stopped && hasAllCauses, stopped, checked, results };
  };
  const results = Object.fromEntries(names.map((name, which) => [name, resultOf(which)]));
  const details = claims[0].map(({ answer, scored }, at) => ({
    answer,
    items: selected[0][at].map(({ item }) => item),
    total: scored.length,
  }));
  return { results: results as Record<Name, ScoresResult>, details, goals, plan };
}

export const SCORE = option("--score <name>", "rank by the shapley or banzhaf value", ["shapley", "banzhaf"]);

export const isScored = (options: object): options is ScoresOptions =>
  (options as Partial<ScoresOptions>).score !== undefined;

/** `causes`, by responsibility or by the score that its options name. */
export const causesOrScores: Task<CausesOptions & Partial<ScoresOptions>, CausesResult | ScoresResult> = {
  options: {
    ...causesTask.options,
    approximate: {
      ...causesTask.options.approximate,
      help: `${causesTask.options.approximate.help}; for scores, estimates`,
    },
    score: SCORE,
    value: option("--value [column]", "with --score, share out the value of an aggregate", "column"),
    seed: option("--seed <n>", "for the estimates of scores (default: 1)", "whole"),
  },
  takesQueries: true,
  refuse(options) {
    if (options.score !== undefined) {
      refuseForScores(options);
      return refuseTopOfOne(options);
    }
    refuseIf(options.seed !== undefined, "--seed is for the estimates of scores", "add --score, or drop it");
    refuseIf(options.value, "--value is shared out by a score", "add --score shapley");
    causesTask.refuse!(options);
  },
  solve: (spec, options, context) =>
    isScored(options)
      ? scoreCauses(spec, options, [options.score], context).results[options.score]
      : causesTask.solve(spec, options, context),
  nothing: causesTask.nothing,
};
