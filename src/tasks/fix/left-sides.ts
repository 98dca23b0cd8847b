/**
 * How often is a column wrong that only stands on left sides? No vote shows it. Yet it matters: a row that has one
 * group's key and another's dependent may have either cell wrong, and often nothing in the row tells which.
 */
import { spread } from "../../base/collections/spread.js";
import { NULL } from "../../model/values.js";
import type { Profile } from "./profile.js";
import { Hypotheses } from "./hypotheses.js";

/** Where the data does not tell, a left side is taken to be wrong this much as often as its right side. */
const PRIOR = { ratio: 0.08, faults: 10 };
/** A column with a greater share of empty cells is taken to be optional. */
const OPTIONAL = 0.25;
/** Below this, dependents have several keys by right, and those look alike, as a city's zip codes do. */
const ONE_KEY_EACH = 0.7;
const SAMPLE = 300;
const PEERS = 20;

/** Sets the error rates of those columns. `outvoted` are the rows that lose some vote. */
export function learnLeftSides(profile: Profile, outvoted: number[]): void {
  const { errorRates, relation, outOf } = profile;
  const leftOnly = profile.used.filter((column) => profile.into[column].length === 0);
  if (leftOnly.length === 0) return;
  const ratio = ratioOfFaults(profile, leftOnly);
  const assumed = leftOnly.map((column) => ratio * Math.min(...outOf[column].map(({ error }) => error)));
  leftOnly.forEach((column, at) => (errorRates[column] = assumed[at]));
  const sample = spread(outvoted, SAMPLE);
  for (let round = 0; round < 3; round++) {
    const all = sample.map((row) => new Hypotheses(profile, row, true));
    leftOnly.forEach((column, at) => {
      const wrong = all.reduce(
        (sum, hypotheses) => sum + 1 - hypotheses.shares(column).get(hypotheses.shown[column])!,
        0,
      );
      const learnt = (wrong * outvoted.length) / (sample.length + 5) / (relation.size + 40);
      errorRates[column] = Math.max(assumed[at], learnt);
    });
  }
}

/** Typos and gaps show which side they are on. The faults that do not are taken to be shared out alike. */
function ratioOfFaults(profile: Profile, leftOnly: number[]): number {
  const { size } = profile.relation;
  let [left, right] = [PRIOR.ratio * PRIOR.faults, PRIOR.faults];
  for (const column of leftOnly) {
    const faults = profile.outOf[column].map(
      ({ counts, error, typos }) => error * typos * size + gapsIn(profile, counts.agreement.dependent),
    );
    right += Math.min(...faults);
    left += Math.min(...faults, gapsIn(profile, column) + mistypedKeys(profile, column));
  }
  return Math.max(PRIOR.ratio, left / right);
}

function gapsIn(profile: Profile, column: number): number {
  const empty = profile.relation.size - profile.column(column).partition.members.length;
  return empty > OPTIONAL * profile.relation.size ? 0 : empty;
}

/** About how many rows have a key of their own that looks like the usual key for their dependents. */
function mistypedKeys(profile: Profile, index: number): number {
  if (profile.isKnownKey(index) < ONE_KEY_EACH) return 0;
  const key = profile.column(index);
  const [dependent] = profile
    .dependentsOf(index)
    .map((other) => profile.column(other))
    .sort((a, b) => b.partition.size - a.partition.size);
  const lone = key.partition.members.filter((row) => key.count(key.cells[row]) === 1);
  const sample = spread(lone, SAMPLE);
  const mistyped = sample.filter((row) =>
    spread(dependent.rowsWith(dependent.cells[row]), PEERS).some((peer) => {
      const usual = key.cells[peer];
      return usual !== NULL && key.count(usual) > 1 && key.looksLike(key.cells[row], usual);
    }),
  );
  return (mistyped.length * lone.length) / Math.max(1, sample.length);
}
