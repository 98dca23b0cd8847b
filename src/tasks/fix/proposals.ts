/** From a relation's votes to new values for its cells. Each row is judged against the data as given. */
import { spread } from "../../base/collections/spread.js";
import type { Relation } from "../../spec/data/relation.js";
import { NULL, type Value } from "../../spec/data/values.js";
import { evidenceFor } from "./evidence.js";
import type { Profile } from "./profile.js";
import { Readings, type Guess } from "./readings.js";
import type { VoteModel } from "./vote-model.js";

/** The chance that an empty cell is meant to be empty although its group has a value, before any data is seen. */
const MEANT_EMPTY = 0.03;
/** No estimate of this kind deserves more. */
const SUREST = 0.99;

export interface Correction {
  relation: Relation;
  row: number;
  column: number;
  from: Value;
  to: Value;
  confidence: number;
  evidence: string[];
}

export function propose(profile: Profile, minConfidence: number): Correction[] {
  const { relation, db } = profile;
  const { outvoted, gaps } = findSuspects(profile);
  const rows: number[] = [];
  outvoted.forEach(
    (isOutvoted, row) => (isOutvoted || gaps[row]) && !db.exogenous[relation.tuples[row]] && rows.push(row),
  );
  profile.context.count("suspects", rows.length);
  learnLeftSides(
    profile,
    rows.filter((row) => outvoted[row]),
  );
  const emptiness = new Map(profile.models.map((model) => [model, emptyByGroup(model)]));
  return rows.flatMap((row) => {
    const readings = new Readings(profile, row, outvoted[row] === 1);
    const fills = gaps[row] ? fillsOf(profile, readings, emptiness) : [];
    const chosen = [...readings.guesses(), ...fills]
      .map((guess) => ({ ...guess, chance: Math.min(SUREST, Math.round(100 * guess.chance) / 100) }))
      .filter(({ chance }) => chance >= minConfidence && chance > 0)
      .sort((a, b) => a.column - b.column);
    const after = [...readings.shown];
    for (const { column, value } of chosen) after[column] = value;
    return chosen.flatMap(({ column, value: to, chance: confidence }) => {
      const evidence = evidenceFor(profile, readings, column, after);
      // At a low threshold a guess can pass without the guess that it rests on.
      if (evidence.length === 0) return [];
      return { relation, row, column, from: readings.shown[column], to, confidence, evidence };
    });
  });
}

/** By row: whether some group has as many votes for another value, and whether one has a value where it has none. */
function findSuspects({ models, relation, context }: Profile): { outvoted: Uint8Array; gaps: Uint8Array } {
  const [outvoted, gaps] = [new Uint8Array(relation.size), new Uint8Array(relation.size)];
  for (const model of models) {
    const { ballots } = model;
    for (let row = 0; row < relation.size; row++) {
      context.poll(2);
      const [group, value] = [ballots.groups.groupOf[row], ballots.valueOf(row)];
      if (group < 0 || ballots.common[group] === value || ballots.common[group] === NULL) continue;
      if (value === NULL) gaps[row] = 1;
      else {
        const [first, second] = model.verdict(group).tally.ranked;
        if (first.value !== value || second.votes === first.votes) outvoted[row] = 1;
      }
    }
  }
  return { outvoted, gaps };
}

/** No vote shows how often a column that only stands on left sides is wrong, but the readings of a sample do. */
function learnLeftSides(profile: Profile, outvoted: number[]): void {
  const leftOnly = profile.used.filter((column) => profile.into[column].length === 0);
  const sample = spread(outvoted, 300);
  const assumed = [...profile.errorRates];
  const { size } = profile.relation;
  for (let round = 0; round < 3 && leftOnly.length > 0 && sample.length > 0; round++) {
    const all = sample.map((row) => new Readings(profile, row, true));
    for (const column of leftOnly) {
      const wrong = all.reduce((sum, readings) => sum + 1 - readings.shares(column).get(readings.shown[column])!, 0);
      profile.errorRates[column] = Math.max(
        assumed[column] / 2,
        (wrong * outvoted.length) / (sample.length + 5) / (size + 40),
      );
    }
  }
}

/** The share of a rule's empty cells, among those in company, whose whole group is empty. Such cells are no gaps. */
function emptyByGroup({ ballots }: VoteModel): number {
  let [empty, together] = [0, 0];
  ballots.groups.groupOf.forEach((group, row) => {
    if (ballots.valueOf(row) !== NULL || ballots.groups.sizeOf(group) < 2) return;
    empty++;
    if (ballots.common[group] === NULL) together++;
  });
  return together / (empty + 2);
}

/** Values for the empty cells of the row's best reading. One that is filled may determine the next. */
function fillsOf(profile: Profile, readings: Readings, emptiness: Map<VoteModel, number>): Guess[] {
  const values = [...readings.best().values];
  const fills: Guess[] = [];
  const certainty = (column: number): number =>
    fills.find((fill) => fill.column === column)?.chance ?? readings.shares(column).get(values[column])!;
  // As a left side, the value may put the row among others that contradict it. That counts as far as the rule is firm.
  const unopposed = (column: number, value: Value): number =>
    profile.outOf[column].reduce((least, model) => {
      const own = values[model.ballots.agreement.dependent];
      const leader = readings.opinion(model, values.with(column, value))?.verdict.tally.ranked[0].value ?? own;
      return own === NULL || own === leader ? least : Math.min(least, 3 * (model.error + model.loose));
    }, 1);
  const fillOf = (column: number): Guess | undefined => {
    const offers = profile.into[column].flatMap((model) => {
      const verdict = readings.opinion(model, values)?.verdict;
      if (!verdict) return [];
      const { ranked, empty, votes } = verdict.tally;
      const meant = MEANT_EMPTY + (emptiness.get(model)! * Math.max(0.25, empty - 1)) / votes;
      const keysAreRight = model.ballots.agreement.keys.reduce((all, key) => all * certainty(key), 1);
      const [{ value }] = ranked;
      const chance = (model.chanceUnseen(verdict, value) * keysAreRight * unopposed(column, value)) / (1 + meant);
      return [{ column, value, chance }];
    });
    const [best] = offers.sort((a, b) => b.chance - a.chance);
    const rival = offers.find(({ value }) => value !== best.value)?.chance ?? 0;
    return best && { ...best, chance: (best.chance * (1 - rival)) / (1 - best.chance * rival) };
  };
  for (;;) {
    const [next] = profile.used
      .flatMap((column) => (values[column] === NULL ? (fillOf(column) ?? []) : []))
      .sort((a, b) => b.chance - a.chance);
    if (!next) return fills;
    fills.push(next);
    values[next.column] = next.value;
  }
}
