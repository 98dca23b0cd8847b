/** `causes --score --value`: what each tuple adds to the value of an aggregate. */
import { scoresOfWorths } from "../../algorithms/shapley/definition.js";
import type { Measure, Score } from "../../algorithms/shapley/game.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { failure, refusal, REPORT_IT } from "../../base/diagnostics/problems.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import { ZERO, type Rational } from "../../base/rational.js";
import type { ScoresOptions } from "../../base/types.js";
import { Evaluator } from "../../engines/eval/evaluator.js";
import { valueGames, type ValueGame } from "../../engines/games/value.js";
import { fixedPlan } from "../../engines/plan/plan.js";
import type { Totals } from "../../engines/totals/cases.js";
import { columnNames } from "../../engines/totals/columns.js";
import { interned } from "../../engines/totals/expressions.js";
import type { Item } from "../../model/database.js";
import type { Loaded } from "../pipeline/load.js";
import { askedTotals } from "../ranges.js";
import { agrees, warnUnchecked, type Claim, type Scoring } from "./check.js";
import { ranksOf } from "./publish.js";
import { SALVAGED, TURNS } from "./schedule.js";

/** `--check` runs the query once for each coalition of so many tuples. */
const MOST_CHECKED = 12;
/** Many groups get less of the sampling each, down to one part in so many. */
const MOST_PARTS = 100;

/** Its place among the computed columns. A number is the position in the answer, from 1. */
function chosenColumn({ query }: Loaded, { computed }: Totals, asked: ScoresOptions["value"]): number {
  const all = columnNames(query!);
  const names = computed.map((at) => all[at]);
  const choices = computed.map((at) => (/^\d+$/.test(all[at]) ? all[at] : `${at + 1} (${all[at]})`)).join(", ");
  if (asked === true) {
    if (computed.length === 1) return 0;
    throw refusal(
      "this query has several aggregates, and --value shares out one",
      `name its column or position: ${choices}`,
    );
  }
  const text = String(asked);
  const matches = names.flatMap((name, at) =>
    (/^\d+$/.test(text) ? Number(text) === computed[at] + 1 : name.toLowerCase() === text.toLowerCase()) ? [at] : [],
  );
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) throw refusal(`several columns are called ${text}`, `give the position: ${choices}`);
  throw refusal(`no aggregate computes a column ${text}`, didYouMean(text, names, "choose from"));
}

/** Applies the definition to the query itself, so it shares neither the query's analysis nor any closed form. */
function check(
  spec: Loaded,
  game: ValueGame,
  scores: Map<Item, Score>,
  at: { computed: number[]; column: number },
  measure: Measure,
  context: Context,
): boolean {
  const { db, query, rules } = spec;
  const endogenous = range(db.size).filter((tuple) => !db.exogenous[tuple] && !db.isCandidate(tuple));
  const players = endogenous.length <= MOST_CHECKED ? endogenous : game.players;
  if (players.length > MOST_CHECKED || [...scores.values()].some(({ interval }) => interval)) return false;
  const { goals, fixed } = fixedPlan(db, [query!.rule], rules);
  const worthOf = (mask: number): Rational => {
    const isPresent = (tuple: number): boolean =>
      db.exogenous[tuple] ? !db.isCandidate(tuple) : players.some((own, v) => own === tuple && mask & (1 << v));
    const evaluator = new Evaluator(db, fixed, context, {
      rowsOf: ({ tuples }) => range(tuples.length).filter((row) => isPresent(tuples[row])),
    });
    let worth = ZERO;
    for (const goal of goals)
      evaluator.heads(goal, (head) => {
        if (game.group.answer.every((value, place) => at.computed.includes(place) || value === head[place]))
          worth = db.values.rational(head[at.computed[at.column]]) ?? worth;
      });
    return worth;
  };
  const truth = new Map(
    scoresOfWorths(range(2 ** players.length).map(worthOf), measure).scores.map((score, v) => [players[v], score]),
  );
  for (const tuple of new Set([...truth.keys(), ...scores.keys()])) {
    const [expected, score] = [truth.get(tuple) ?? ZERO, scores.get(tuple)];
    if (score ? agrees(expected, score) : expected[0] === 0n) continue;
    throw failure(
      "mismatch",
      `by the definition, the score of ${db.id(tuple)} for ${game.name} is ${expected.join("/")}`,
      REPORT_IT,
    );
  }
  return true;
}

function claimOf(spec: Loaded, game: ValueGame, scores: Map<Item, Score>): Claim {
  const { values } = spec.db;
  const ranks = ranksOf(scores.values());
  const scored = Array.from(scores, ([item, score]) => ({ item, score, rank: ranks.get(score)! }));
  scored.sort((a, b) => a.rank - b.rank || a.item - b.item);
  const value = values.show(interned(game.value!, values));
  return { answer: game.group.answer, name: game.name, value, holds: true, players: game.players, scored };
}

/** By measure, a claim for each group. Exact values come first; the groups that have none share the sampling. */
export function scoreValues(
  spec: Loaded,
  options: Omit<ScoresOptions, "score">,
  measures: Measure[],
  context: Context,
): Scoring {
  const totals = askedTotals(spec, "--value");
  const column = chosenColumn(spec, totals, options.value);
  const { compilingWork, samplingWork } = context.shortcuts;
  const jobs: {
    game: ValueGame;
    measure: Measure;
    exact?: Map<Item, Score>;
    sampler?: ReturnType<ValueGame["sampler"]>;
  }[] = [];
  const sample = (open: typeof jobs, work: number): void => {
    context.stage("sample");
    for (const job of open)
      (job.sampler ??= job.game.sampler(job.measure, options.seed ?? 1)).draw(work / Math.min(MOST_PARTS, open.length));
  };
  let stopped = context.untilStopped(() => {
    for (const game of valueGames(spec, totals, column, context)) {
      const own: typeof jobs = measures.map((measure) => ({ game, measure }));
      jobs.push(...own);
      for (const job of own) job.exact = game.exact(job.measure, options.approximate ? compilingWork : Infinity);
    }
    const open = jobs.filter(({ exact }) => !exact);
    for (let turn = 0; turn < TURNS && open.length > 0; turn++) sample(open, samplingWork / TURNS);
  });
  const bare = jobs.filter(({ exact, sampler }) => !exact && !sampler).slice(0, SALVAGED * measures.length);
  if (bare.length > 0) context.unhurried(() => sample(bare, samplingWork / TURNS));
  context.stage("collect");
  const known = jobs.flatMap(({ game, measure, exact, sampler }) =>
    exact || sampler ? [{ game, measure, exact, scores: exact ?? sampler!.scores() }] : [],
  );
  const of = (measure: Measure): typeof known => known.filter((job) => job.measure === measure);
  let checked: boolean | undefined;
  if (options.check && !stopped)
    stopped = context.untilStopped(() => {
      context.stage("check scores");
      const { computed } = totals;
      const left = of(measures[0]).flatMap(({ game, measure, scores }) =>
        check(spec, game, scores, { computed, column }, measure, context) ? [] : game,
      );
      checked = left.length === 0;
      if (!checked) warnUnchecked(left, `${MOST_CHECKED} tuples with --value`, context);
    });
  return {
    claims: measures.map((measure) => of(measure).map(({ game, scores }) => claimOf(spec, game, scores))),
    hasAllCauses: measures.map((measure) =>
      of(measure).every(({ game, exact, scores }) => exact || scores.size === game.players.length),
    ),
    stopped,
    checked,
  };
}
