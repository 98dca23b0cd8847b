/**
 * How often is a column wrong that no rule determines? No vote shows it, but expectation and maximisation do where it
 * has several dependents: they are then outvoted together. Otherwise its empty cells are the faults that show, with
 * the errors in those left sides that some rule does check, and outvoted rows that are strangers to their groups.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { spread } from "../../base/collections/spread.js";
import { RowBeliefs } from "./beliefs.js";
import type { Profile } from "./profile.js";
import { leftErrorRatio } from "./strangers.js";
import type { VotingRule } from "./voting-rule.js";

// Round numbers, chosen on the development tables of docs/evidence.md.
/** The rate of errors in a column that nothing checks. */
const UNSEEN_ERRORS = 0.01;
/** A column with a greater share of empty cells is taken to be optional. */
const OPTIONAL = 0.25;
/** How many outvoted rows show how often a left side is wrong. */
const SAMPLE = 200;
const ROUNDS = 3;

/** Post: every column has a finite rate in `profile.errorRates`. `suspects` has, by row, the columns that may be wrong. */
export function learnLeftSides(profile: Profile, suspects: Map<number, Set<number>>): void {
  const { errorRates, into, outOf, relation } = profile;
  const leftOnly = [...errorRates.keys()].filter((column) => errorRates[column] === Infinity);
  const gapsIn = (column: number): number => {
    const { empty } = profile.column(column);
    return empty < OPTIONAL * relation.size ? empty : 0;
  };
  const checked = errorRates.filter(
    (rate, column) => rate < Infinity && outOf[column].length > 0 && into[column].some(({ model }) => model.isLaw),
  );
  const likeOthers = checked.reduce((sum, rate) => sum + rate, 0) / (checked.length + 1);
  const ratios = new Map<VotingRule, number>();
  const ratioOf = (rule: VotingRule): number => getOrInsert(ratios, rule, () => leftErrorRatio(rule, profile));
  for (const column of leftOnly) {
    const rates = outOf[column].map((rule) => {
      const { error } = rule.model;
      const byGaps = gapsIn(column) / (gapsIn(rule.dependent) + 5);
      const shown = Math.max(byGaps, likeOthers / error);
      return shown >= 1 ? error : error * Math.max(shown, ratioOf(rule));
    });
    errorRates[column] = rates.length > 0 ? Math.min(...rates) : UNSEEN_ERRORS;
  }
  for (const column of leftOnly.filter((one) => outOf[one].length > 0)) {
    const least = errorRates[column];
    const rows = [...suspects.keys()].filter((row) => suspects.get(row)!.has(column));
    const sample = spread(rows, SAMPLE);
    for (let round = 0; round < ROUNDS; round++) {
      const wrong = sample.reduce((sum, row) => sum + new RowBeliefs(profile, row).chanceWrong(column), 0);
      errorRates[column] = Math.max(least, (wrong * rows.length) / (sample.length + 5) / (relation.size + 40));
    }
  }
}
