/** The noisy channel of vote-model.ts: what a wrong cell shows. It is a typo of the right value, or another of the column's. */
import { spread } from "../../base/collections/spread.js";
import { NULL, type Value } from "../../model/values.js";
import type { ColumnValues } from "./column.js";
import type { GroupVotes } from "./vote-counts.js";

// Round numbers, chosen on the development tables of docs/evidence.md.
/** For each wrong value of a group: how many errors it takes before a new one is as likely to repeat one as not. */
const VARIETY = 4;
/** In groups: how firmly a rival value is expected to be as common as it is in its column. */
const UNSYSTEMATIC = 3;
/** The most rival values that show the share of typos. */
const SAMPLE = 300;
const ROUNDS = 3;

export function varietyIn({ ranked }: GroupVotes): number {
  return VARIETY * Math.max(1, ranked.length - 1);
}

export class ErrorChannel {
  /** The share of errors that are typos. */
  private typos = 0.5;
  private readonly strays = new Map<Value, number>();
  private allStrays = 0;

  constructor(
    private readonly column: ColumnValues,
    tallies: GroupVotes[],
  ) {
    for (const { ranked, votes } of tallies) {
      for (const { value } of ranked[0].votes > votes / 2 ? ranked.slice(1) : []) {
        this.strays.set(value, this.timesOutvoted(value) + 1);
        this.allStrays++;
      }
    }
    const rivals = tallies.flatMap((tally) =>
      spread(tally.ranked.slice(1), SAMPLE).map(({ value, rows }) => ({
        value,
        usual: tally.ranked[0].value,
        errors: Math.min(rows, varietyIn(tally)),
      })),
    );
    const sample = spread(rivals, SAMPLE);
    // Expectation and maximisation, as if one typo and one other error had been seen before.
    for (let round = 0; round < ROUNDS; round++) {
      let [typos, all] = [1, 2];
      for (const { value, usual, errors } of sample) {
        typos += errors * this.isTypo(value, usual);
        all += errors;
      }
      this.typos = typos / all;
    }
  }

  /** In how many groups. */
  timesOutvoted(value: Value): number {
    return this.strays.get(value) ?? 0;
  }

  /** The chance that a wrong cell shows `shown` where `right` belongs. */
  inWrongCell(shown: Value, right: Value): number {
    return (1 - this.typos) * this.rival(shown, right) + this.typos * this.column.typo(shown, right);
  }

  /** The chance that any cell does, over the rate of errors. A common value is often swapped for itself, which is no error. */
  inAnyCell(shown: Value, right: Value): number {
    const { column } = this;
    const visible = (1 - column.share(right)) / Math.max(1 - column.coincidence(), column.share(NULL));
    return (1 - this.typos) * this.rival(shown, right) * visible + this.typos * column.typo(shown, right);
  }

  /** The chance that such a wrong cell is a typo. */
  isTypo(shown: Value, right: Value): number {
    return (this.typos * this.column.typo(shown, right)) / this.inWrongCell(shown, right);
  }

  /** The chance that a value other than `usual` is `shown`. Some, such as a form's default, turn up again and again. */
  rival(shown: Value, usual: Value): number {
    const atRandom = this.column.share(shown) / (1 - this.column.share(usual));
    const elsewhere = Math.max(0, this.timesOutvoted(shown) - 1);
    return Math.max(atRandom, elsewhere / (this.allStrays + UNSYSTEMATIC));
  }
}
