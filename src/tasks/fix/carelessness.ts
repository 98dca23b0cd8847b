/**
 * A gap, an empty cell whose group has a value, is a fault that shows. If rows with gaps also disagree with the others
 * more often than those do among themselves, the table was put together from sources of unequal care. Then even a loose
 * group has one right value, and its rivals were copied from row to row.
 */
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import type { KeyIndex } from "../../engines/eval/key-index.js";
import { NULL } from "../../model/values.js";

/** The most groups, and rows of each, that are compared. */
const GROUPS = 200;
const ROWS = 30;
/** In standard errors, over groups. */
const SIGNIFICANT = 4;

export interface IndexedRule {
  index: KeyIndex;
  dependent: number;
}

/** By row, in how many columns it has a gap, if gaps go with errors. */
export function carelessRows(rules: IndexedRule[], rows: number, context: Context): Uint8Array | undefined {
  const gaps = new Uint8Array(rows);
  const lastColumn = new Int32Array(rows).fill(-1);
  for (const { index, dependent } of rules.toSorted((a, b) => a.dependent - b.dependent)) {
    context.poll(rows);
    for (let row = 0; row < rows; row++) {
      if (index.cellOf(row) !== NULL || index.groupOf[row] < 0 || index.common[index.groupOf[row]] === NULL) continue;
      if (lastColumn[row] !== dependent && gaps[row] < 255) gaps[row]++;
      lastColumn[row] = dependent;
    }
  }
  const goWithErrors = ({ index: { mixed, groups, cellOf } }: IndexedRule): boolean => {
    const differences = spread(mixed, GROUPS).flatMap((group) => {
      context.poll(ROWS * ROWS);
      const voters = spread(groups.rows(group), ROWS).filter((row) => cellOf(row) !== NULL);
      const whole = voters.filter((row) => !gaps[row]);
      const agreement = (own: number[], itself: number): number =>
        own.reduce((sum, row) => sum + whole.filter((other) => cellOf(other) === cellOf(row)).length - itself, 0) /
        (own.length * (whole.length - itself));
      return [
        agreement(whole, 1) -
          agreement(
            voters.filter((row) => gaps[row]),
            0,
          ),
      ].filter(Number.isFinite);
    });
    return differences.reduce((sum, one) => sum + one, 0) > SIGNIFICANT * Math.hypot(...differences);
  };
  return gaps.some(Boolean) && rules.some(goWithErrors) ? gaps : undefined;
}
