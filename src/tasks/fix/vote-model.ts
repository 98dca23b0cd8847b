/**
 * What a group's votes mean. A group is either sound or loose.
 *
 * - In a sound group one value is right, and each row misses it now and then: by a typo, or with some other value.
 * - In a loose group values come as from an urn, where each makes itself likelier. Either the rule has an exception
 *   there and all are right, or one is right and its rivals were copied from row to row.
 *
 * How common errors, typos and loose groups are is estimated for each rule from its own votes.
 */
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import { NULL, type Value } from "../../model/values.js";
import type { VoteCounts, GroupCounts } from "./vote-counts.js";
import type { ColumnValues } from "./column.js";

/** What is assumed before any vote is seen, and for how many observations that counts. */
const PRIOR = {
  error: { mean: 0.03, weight: 40 },
  loose: { mean: 0.04, weight: 12 },
  typo: { mean: 0.5, weight: 4 },
};
/** More frequent dissent than this is put down to the rule, not to the rows. */
const MOST_ERRORS = 0.15;
/** In rows: how firmly a group is expected to have the rule's rate of errors. */
const STEADINESS = 100;
/** For each wrong value of a group: how many errors it takes before a new one is as likely to repeat one as not. */
const VARIETY = 4;
/** The share of loose groups that have one right value after all. */
const CONTESTED = { usually: 0.5, amongCarelessRows: 0.95 };
/** In groups: how firmly a wrong value is expected to be as common as it is in its column. */
const UNSYSTEMATIC = 20;
/** How many of a group's values are considered as the right one. */
const CONTENDERS = 3;
/** The most groups of each kind that the rates are estimated from. */
const SAMPLE = 600;

interface Contender {
  value: Value;
  /** That the group is sound, and this its right value. */
  chance: number;
  /** The votes for other values. */
  against: number;
}

export interface Verdict {
  tally: GroupCounts;
  contenders: Contender[];
  loose: number;
  /** The sum of the squares of each value's credit. */
  squares: number;
}

export class VoteModel {
  error = PRIOR.error.mean;
  loose = PRIOR.loose.mean;
  typos = PRIOR.typo.mean;

  readonly contested: number;
  /** By value, in how many groups it is outvoted. */
  private readonly strays = new Map<Value, number>();
  private allStrays = 0;
  private readonly verdicts = new Map<number, Verdict>();

  /** `careless` has the gaps of each row, if gaps go with errors. */
  constructor(
    readonly counts: VoteCounts,
    readonly column: ColumnValues,
    private readonly careless: Uint8Array | undefined,
    private readonly context: Context,
  ) {
    this.contested = careless ? CONTESTED.amongCarelessRows : CONTESTED.usually;
    this.countStrays();
    this.estimateRates();
  }

  verdict(group: number): Verdict {
    let verdict = this.verdicts.get(group);
    if (!verdict) this.verdicts.set(group, (verdict = this.judge(this.counts.tally(group, this.careless))));
    return verdict;
  }

  /** The chance that a wrong cell shows `shown` where `right` belongs, knowing nothing of its group. */
  slip(shown: Value, right: Value): number {
    const { column, typos } = this;
    const atRandom = column.share(shown) / (1 - column.share(right));
    // Some values, such as a form's default, turn up wrongly again and again.
    const elsewhere = Math.max(0, (this.strays.get(shown) ?? 0) - 1);
    const other = Math.max(atRandom, (elsewhere - atRandom * this.allStrays) / (this.allStrays + UNSYSTEMATIC));
    return (1 - typos) * other + typos * column.typo(shown, right);
  }

  private countStrays(): void {
    for (const group of spread(this.counts.mixed, SAMPLE)) {
      const { ranked, votes } = this.counts.tally(group);
      this.context.poll(votes);
      for (const { value } of ranked[0].votes > votes / 2 ? ranked.slice(1) : []) {
        this.strays.set(value, (this.strays.get(value) ?? 0) + 1);
        this.allStrays++;
      }
    }
  }

  /**
   * The chance that one more row of the group has the right value `right` and shows `shown`. With `isMember`, that
   * row has voted, and its vote is taken back first.
   */
  chance({ tally, contenders, loose, squares }: Verdict, isMember: boolean, right: Value, shown: Value): number {
    const { column, error, typos, contested } = this;
    const own = Number(isMember);
    const variety = varietyIn(tally);
    const others = (value: Value): number => (tally.byValue.get(value)?.votes ?? 0) - (value === shown ? own : 0);
    const [votes, alike] = [tally.votes - own, others(shown)];
    const drawn = (value: Value): number => (others(value) + column.share(value)) / (votes + 1);
    // A member's vote is taken back by dividing each case's chance by what the vote contributed to it.
    const looseBefore = isMember ? loose / drawn(shown) : loose;
    const leads = (tally.byValue.get(right)?.credit ?? 0) ** 2 / squares;
    let sum = looseBefore * drawn(shown) * (contested * leads + (right === shown ? 1 - contested : 0));
    if (right !== shown && alike === 0) sum += looseBefore * drawn(right) * error * typos * column.typo(shown, right);
    let total = looseBefore;
    for (const { value, chance, against } of contenders) {
      const errors = against - (value === shown ? 0 : own);
      const rate = (errors + STEADINESS * error) / (votes + STEADINESS);
      const shows =
        value === shown ? 1 - rate : (rate * (alike + variety * this.slip(shown, value))) / (errors + variety);
      const before = isMember ? chance / shows : chance;
      total += before;
      if (value === right) sum += before * shows;
    }
    return sum / total;
  }

  /** The chance that `value` is right for one more row of the group, whatever that row shows. */
  chanceRight({ tally, contenders, loose, squares }: Verdict, value: Value): number {
    const { votes = 0, credit = 0 } = tally.byValue.get(value) ?? {};
    const sound = contenders.find((contender) => contender.value === value)?.chance ?? 0;
    const inLoose = (this.contested * credit ** 2) / squares + ((1 - this.contested) * votes) / tally.votes;
    return sound + loose * inLoose;
  }

  /** The chance that a lone dissenter is an exception. Its group cannot show that, but how the rule fares does. */
  get exception(): number {
    return (1 - this.contested) * this.loose;
  }

  private judge(tally: GroupCounts): Verdict {
    const { column, error } = this;
    const { ranked, votes } = tally;
    this.context.poll(20 * ranked.length);
    let [asLoose, squares] = [Math.log(this.loose) - logRising(1, votes), 0];
    for (const vote of ranked) {
      asLoose += logRising(column.share(vote.value), vote.votes);
      squares += vote.credit ** 2;
    }
    const leaders = ranked.slice(0, CONTENDERS).filter((vote) => vote.votes >= votes / 2 - 1);
    const variety = varietyIn(tally);
    const asSound = leaders.map(({ value, votes: agreeing }) => {
      const against = votes - agreeing;
      let log = Math.log((1 - this.loose) * column.share(value)) - logRising(variety, against);
      log += logRising(STEADINESS * error, against) + logRising(STEADINESS * (1 - error), agreeing);
      for (const other of ranked)
        if (other.value !== value) log += logRising(variety * this.slip(other.value, value), other.votes);
      return log - logRising(STEADINESS, votes);
    });
    const top = Math.max(asLoose, ...asSound);
    const total = asSound.reduce((sum, log) => sum + Math.exp(log - top), Math.exp(asLoose - top));
    const contenders = leaders.map(({ value, votes: agreeing }, at) => ({
      value,
      chance: Math.exp(asSound[at] - top) / total,
      against: votes - agreeing,
    }));
    return { tally, contenders, loose: Math.exp(asLoose - top) / total, squares };
  }

  /** Expectation and maximisation, on a sample of the groups that agree and one of those that do not. */
  private estimateRates(): void {
    const { counts, column } = this;
    const agreed: number[] = [];
    counts.common.forEach((value, group) => {
      if (value > NULL && counts.groups.sizeOf(group) > 1) agreed.push(group);
    });
    const sample = [agreed, counts.mixed].flatMap((groups) => {
      const chosen = spread(groups, SAMPLE);
      return chosen.map((group) => ({
        tally: counts.tally(group, this.careless),
        stands: groups.length / chosen.length,
      }));
    });
    const mean = (name: keyof typeof PRIOR, part: number, whole: number): number =>
      (part + PRIOR[name].mean * PRIOR[name].weight) / (whole + PRIOR[name].weight);
    for (let round = 0; round < 6; round++) {
      let [groups, loose, votes, errors, kinds, typos] = [0, 0, 0, 0, 0, 0];
      for (const { tally, stands } of sample) {
        if (tally.rows < 2) continue;
        const verdict = this.judge(tally);
        groups += stands;
        loose += stands * verdict.loose;
        for (const { value, chance, against } of verdict.contenders) {
          votes += stands * chance * tally.votes;
          errors += stands * chance * against;
          for (const other of chance > 0.01 ? tally.ranked : []) {
            if (other.value === value) continue;
            kinds += stands * chance;
            typos += (stands * chance * this.typos * column.typo(other.value, value)) / this.slip(other.value, value);
          }
        }
      }
      this.error = Math.min(MOST_ERRORS, mean("error", errors, votes));
      this.loose = mean("loose", loose, groups);
      this.typos = mean("typo", typos, kinds);
    }
  }
}

function varietyIn({ ranked }: GroupCounts): number {
  return VARIETY * Math.max(1, ranked.length - 1);
}

/** The logarithm of x (x + 1) ... (x + n - 1), also for an n that is not whole. */
function logRising(x: number, n: number): number {
  return n === 0 ? 0 : n === 1 ? Math.log(x) : logGamma(x + n) - logGamma(x);
}

/** Stirling's series, once x is large enough for it. */
function logGamma(x: number): number {
  let [z, product] = [x, 1];
  while (z < 7) product *= z++;
  return (
    (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + 1 / (12 * z) - 1 / (360 * z ** 3) - Math.log(product)
  );
}
