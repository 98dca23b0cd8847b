/**
 * A gap, an empty cell whose group has a value, is a fault that shows. If rows with gaps also disagree with the others
 * more often than those do among themselves, the table was put together from sources of unequal care. Then a row
 * with gaps deserves less credit, and disagreement is more likely a fault than an exception.
 */
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import { NULL } from "../../model/values.js";
import type { VoteCounts } from "./vote-counts.js";

/** The most groups, and rows of each, that are compared. */
const GROUPS = 500;
const ROWS = 30;
/** In standard errors, over groups. */
const SIGNIFICANT = 4;

/** By row, in how many columns it has a gap. */
export function gapsOf(all: VoteCounts[], rows: number, context: Context): Uint8Array {
  const gaps = new Uint8Array(rows);
  const lastColumn = new Int32Array(rows).fill(-1);
  for (const counts of all.toSorted((a, b) => a.agreement.dependent - b.agreement.dependent)) {
    const { dependent } = counts.agreement;
    context.poll(rows);
    for (let row = 0; row < rows; row++) {
      const group = counts.groups.groupOf[row];
      if (counts.valueOf(row) !== NULL || group < 0 || counts.common[group] === NULL) continue;
      if (lastColumn[row] !== dependent && gaps[row] < 255) gaps[row]++;
      lastColumn[row] = dependent;
    }
  }
  return gaps;
}

export function gapsGoWithErrors(all: VoteCounts[], gaps: Uint8Array, context: Context): boolean {
  return all.some((counts) => {
    const differences = spread(counts.mixed, GROUPS).flatMap((group) => {
      context.poll(ROWS * ROWS);
      const voters = spread(counts.groups.rows(group), ROWS).filter((row) => counts.valueOf(row) !== NULL);
      const whole = voters.filter((row) => !gaps[row]);
      const agreement = (rows: number[]): number => {
        const pairs = rows.flatMap((row) => whole.filter((other) => other !== row).map((other) => [row, other]));
        return pairs.filter(([a, b]) => counts.valueOf(a) === counts.valueOf(b)).length / pairs.length;
      };
      const difference = agreement(whole) - agreement(voters.filter((row) => gaps[row]));
      return Number.isNaN(difference) ? [] : difference;
    });
    const sum = differences.reduce((total, difference) => total + difference, 0);
    return sum > SIGNIFICANT * Math.hypot(...differences);
  });
}
