/** Values for empty cells. An empty cell violates nothing, so it may be meant. */
import { NULL, type Value } from "../../model/values.js";
import type { GroupCounts } from "./vote-counts.js";
import type { Profile } from "./profile.js";
import type { Guess, Hypotheses } from "./hypotheses.js";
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

function emptinessOf({ counts }: VoteModel): Emptiness {
  const { groups, common } = counts;
  let [cells, empty] = [0, 0];
  groups.groupOf.forEach((group, row) => {
    if (groups.sizeOf(group) < 2 || common[group] === NULL) return;
    cells++;
    if (counts.valueOf(row) === NULL) empty++;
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

  /** For the empty cells of the row's best hypothesis. One that is filled may determine the next. */
  fills(hypotheses: Hypotheses): Guess[] {
    const values = [...hypotheses.best().values];
    const fills: Guess[] = [];
    const certainty = (column: number): number =>
      fills.find((fill) => fill.column === column)?.chance ??
      hypotheses.shares(column).get(values[column])! * (1 - this.unseenError(hypotheses, column));
    for (;;) {
      const [next] = this.profile.used
        .flatMap((column) => (values[column] === NULL ? (this.fill(hypotheses, values, column, certainty) ?? []) : []))
        .sort((a, b) => b.chance - a.chance);
      if (!next) return fills;
      fills.push(next);
      values[next.column] = next.value;
    }
  }

  private fill(
    hypotheses: Hypotheses,
    values: Value[],
    column: number,
    certainty: (column: number) => number,
  ): Guess | undefined {
    const offers = this.profile.into[column].flatMap((model) => {
      const verdict = hypotheses.opinion(model, values)?.verdict;
      if (!verdict) return [];
      const { tally } = verdict;
      const [{ value }] = tally.ranked;
      // Few votes have little to check them, so their chance of being errors or exceptions remains.
      const asError = Math.min(1, model.error ** tally.votes / model.column.plausibility(value));
      const unchecked = asError + (verdict.loose / (tally.votes + 1) ** 2) * 2;
      const chance = model.counts.agreement.keys.reduce(
        (all, key) => all * certainty(key),
        model.chanceRight(verdict, value) *
          (1 - unchecked) *
          this.isGap(model, tally) *
          this.belongs(hypotheses, values, model),
      );
      return [{ column, value, chance }];
    });
    const [best] = offers.sort((a, b) => b.chance - a.chance);
    if (!best) return undefined;
    const rival = offers.find(({ value }) => value !== best.value)?.chance ?? 0;
    const unopposed = this.unopposed(hypotheses, values.with(column, best.value), column);
    return { ...best, chance: (unopposed * best.chance * (1 - rival)) / (1 - best.chance * rival) };
  }

  /** A row that differs from its group in other columns, and may be right there, may only happen to share its key. */
  private belongs(hypotheses: Hypotheses, values: Value[], { counts }: VoteModel): number {
    let chance = 1;
    for (const model of this.profile.models) {
      const { keys, dependent } = model.counts.agreement;
      const shown = hypotheses.shown[dependent];
      const opinion =
        String(keys) === String(counts.agreement.keys) && shown !== NULL && hypotheses.opinion(model, values);
      if (!opinion || (opinion.verdict.tally.byValue.get(shown)?.rows ?? 0) > Number(opinion.isMember)) continue;
      chance *= 1 - STRANGER * (hypotheses.shares(dependent).get(shown) ?? 0);
    }
    return chance;
  }

  /** The chance that a left side holds another group's key, where the row has no cell that could give that away. */
  private unseenError({ shown }: Hypotheses, column: number): number {
    const { into, errorRates } = this.profile;
    const isChecked = into[column].length > 0 || this.profile.dependentsOf(column).some((one) => shown[one] !== NULL);
    return isChecked ? 0 : errorRates[column] / 2;
  }

  /** The chance that the group's empty cells are gaps, rather than its few values strays. */
  private isGap(model: VoteModel, { empty, votes }: GroupCounts): number {
    if (!this.emptiness.has(model)) this.emptiness.set(model, emptinessOf(model));
    const { ofCells, ofGroups } = this.emptiness.get(model)!;
    const asStrays = Math.log(ofGroups / (1 - ofGroups)) + votes * Math.log(model.error);
    const asGaps = empty * Math.log(ofCells) + votes * Math.log(1 - ofCells);
    return (1 - MEANT) / (1 + Math.exp(asStrays - asGaps));
  }

  /** As a left side, the value may put the row among others that contradict it. That counts as far as the rule is firm. */
  private unopposed(hypotheses: Hypotheses, values: Value[], column: number): number {
    return this.profile.outOf[column].reduce((least, model) => {
      const own = values[model.counts.agreement.dependent];
      const leader = hypotheses.opinion(model, values)?.verdict.tally.ranked[0].value ?? own;
      return own === NULL || own === leader ? least : Math.min(least, 3 * (model.error + model.loose));
    }, 1);
  }
}
