/** Values for empty cells. An empty cell violates nothing, so it may be meant. */
import { NULL, type Value } from "../../model/values.js";
import type { VoteCounts } from "./ballots.js";
import type { Profile } from "./profile.js";
import type { Guess, Readings } from "./readings.js";
import type { VoteModel } from "./vote-model.js";

/** The chance that an empty cell is meant to be empty, though the rest of its group is not. */
const MEANT = 0.02;
/** The chance that a row is none of its group, for each right cell in which it differs from all the others. */
const STRANGER = 0.3;

interface Emptiness {
  /** The share of empty cells in the groups that have a value. */
  ofCells: number;
  /** The share of groups that are empty throughout, beyond what chance would leave so. */
  ofGroups: number;
}

function emptinessOf({ ballots }: VoteModel): Emptiness {
  const { groups, common } = ballots;
  let [cells, empty] = [0, 0];
  groups.groupOf.forEach((group, row) => {
    if (groups.sizeOf(group) < 2 || common[group] === NULL) return;
    cells++;
    if (ballots.valueOf(row) === NULL) empty++;
  });
  const ofCells = (empty + 1) / (cells + 10);
  let [crowded, surplus] = [0, 0];
  common.forEach((value, group) => {
    if (groups.sizeOf(group) < 2) return;
    crowded++;
    surplus += Number(value === NULL) - ofCells ** groups.sizeOf(group);
  });
  return { ofCells, ofGroups: (Math.max(0, surplus) + 0.05) / (crowded + 1) };
}

export class Filler {
  private readonly emptiness = new Map<VoteModel, Emptiness>();

  constructor(private readonly profile: Profile) {}

  /** For the empty cells of the row's best reading. One that is filled may determine the next. */
  fills(readings: Readings): Guess[] {
    const values = [...readings.best().values];
    const fills: Guess[] = [];
    const certainty = (column: number): number =>
      fills.find((fill) => fill.column === column)?.chance ??
      readings.shares(column).get(values[column])! * (1 - this.unseenError(readings, column));
    for (;;) {
      const [next] = this.profile.used
        .flatMap((column) => (values[column] === NULL ? (this.fill(readings, values, column, certainty) ?? []) : []))
        .sort((a, b) => b.chance - a.chance);
      if (!next) return fills;
      fills.push(next);
      values[next.column] = next.value;
    }
  }

  private fill(
    readings: Readings,
    values: Value[],
    column: number,
    certainty: (column: number) => number,
  ): Guess | undefined {
    const offers = this.profile.into[column].flatMap((model) => {
      const verdict = readings.opinion(model, values)?.verdict;
      if (!verdict) return [];
      const { tally } = verdict;
      const [{ value }] = tally.ranked;
      // Few votes have little to check them, so their chance of being errors or exceptions remains.
      const asError = Math.min(1, model.error ** tally.votes / model.column.plausibility(value));
      const unchecked = asError + (verdict.loose / (tally.votes + 1) ** 2) * 2;
      const chance = model.ballots.agreement.keys.reduce(
        (all, key) => all * certainty(key),
        model.chanceRight(verdict, value) *
          (1 - unchecked) *
          this.isGap(model, tally) *
          this.belongs(readings, values, model),
      );
      return [{ column, value, chance }];
    });
    const [best] = offers.sort((a, b) => b.chance - a.chance);
    if (!best) return undefined;
    const rival = offers.find(({ value }) => value !== best.value)?.chance ?? 0;
    const unopposed = this.unopposed(readings, values.with(column, best.value), column);
    return { ...best, chance: (unopposed * best.chance * (1 - rival)) / (1 - best.chance * rival) };
  }

  /** A row that differs from its group in other columns, and may be right there, may only happen to share its key. */
  private belongs(readings: Readings, values: Value[], { ballots }: VoteModel): number {
    let chance = 1;
    for (const model of this.profile.models) {
      const { keys, dependent } = model.ballots.agreement;
      const shown = readings.shown[dependent];
      const opinion =
        String(keys) === String(ballots.agreement.keys) && shown !== NULL && readings.opinion(model, values);
      if (!opinion || (opinion.verdict.tally.byValue.get(shown)?.rows ?? 0) > Number(opinion.isMember)) continue;
      chance *= 1 - STRANGER * (readings.shares(dependent).get(shown) ?? 0);
    }
    return chance;
  }

  /** The chance that a left side holds another group's key, where the row has no cell that could give that away. */
  private unseenError({ shown }: Readings, column: number): number {
    const { into, errorRates } = this.profile;
    const isChecked = into[column].length > 0 || this.profile.dependentsOf(column).some((one) => shown[one] !== NULL);
    return isChecked ? 0 : errorRates[column] / 2;
  }

  /** The chance that the group's empty cells are gaps, rather than its few values strays. */
  private isGap(model: VoteModel, { empty, votes }: VoteCounts): number {
    if (!this.emptiness.has(model)) this.emptiness.set(model, emptinessOf(model));
    const { ofCells, ofGroups } = this.emptiness.get(model)!;
    const asStrays = Math.log(ofGroups / (1 - ofGroups)) + votes * Math.log(model.error);
    const asGaps = empty * Math.log(ofCells) + votes * Math.log(1 - ofCells);
    return (1 - MEANT) / (1 + Math.exp(asStrays - asGaps));
  }

  /** As a left side, the value may put the row among others that contradict it. That counts as far as the rule is firm. */
  private unopposed(readings: Readings, values: Value[], column: number): number {
    return this.profile.outOf[column].reduce((least, model) => {
      const own = values[model.ballots.agreement.dependent];
      const leader = readings.opinion(model, values)?.verdict.tally.ranked[0].value ?? own;
      return own === NULL || own === leader ? least : Math.min(least, 3 * (model.error + model.loose));
    }, 1);
  }
}
