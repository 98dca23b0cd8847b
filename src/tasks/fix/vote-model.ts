/**
 * What a rule's votes mean. `discover` and `fix` share this model, and docs/fixing.md writes it down. It is ours: a
 * mixture of a noisy channel and a Pólya urn, with the posterior of its rates summed over a grid.
 *
 * - In a sound group one value is right, and each row misses it at the rule's rate of errors.
 * - In a loose group all values are right. They come as from an urn, where each makes itself likelier.
 *
 * A law has few loose groups, and a tendency has nothing else. Each group is one observation, however large it is.
 */
import { groupBy } from "../../base/collections/group-by.js";
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import { NULL, type Value } from "../../model/values.js";
import { logBetaBinomial, logRising, normalised, TINY } from "./chances.js";
import type { ColumnValues } from "./column.js";
import { ErrorChannel, varietyIn } from "./error-channel.js";
import { ANY_TABLE, ERRORS, type ErrorPrior } from "./error-rates.js";
import type { GroupVotes, VoteCounts } from "./vote-counts.js";
import {
  CONCENTRATIONS,
  GRID,
  GridPosterior,
  RATES,
  STEADINESS,
  type GroupChances,
  type Setting,
} from "./vote-grid.js";

// Round numbers, chosen on the development tables of docs/evidence.md.
/** Keys are mistyped at this share of the rate of errors. Groups so small that they hold no more rows are likely their work. */
const MISTYPED_KEYS = { share: 0.3, most: 0.9 };
/** The least chance at which a rule counts as a law. */
export const LEAST_LAW = 0.5;
/** How many of a group's values are considered as the right one. */
const CONTENDERS = 2;
/** The most groups of each kind, mixed and agreed, that a rule is judged by. */
const SAMPLE = 300;

interface Likelihoods extends GroupChances {
  /** The parts of `sound`: by contender, and last for a value that no row shows. Each is `scale` times `byRate`. */
  contenders: { scale: number; byRate: number[] }[];
}

export interface GroupPosterior {
  tally: GroupVotes;
  /** That the group is sound, and which of its ranked values is right. The last is for one that no row shows. */
  sound: number[];
  loose: number;
  /** That of its urn, if it is loose. */
  concentration: number;
}

export class VoteModel {
  /** The chance that the rule is a law. */
  law = 0;
  /** The rate of errors, if there are any. */
  error = 0;
  /** What the rule's own votes say of its rate of errors, if it is a law. */
  readonly rates: ErrorPrior;
  readonly channel: ErrorChannel;
  private readonly posterior: GridPosterior;
  private settings: Setting[] = [];
  private tested?: number;

  /** `prior` is the chance of a law before any vote is seen. */
  constructor(
    readonly counts: VoteCounts,
    readonly column: ColumnValues,
    private readonly prior: number,
    private readonly context: Context,
  ) {
    const kinds = [counts.agreed, counts.mixed];
    const samples = kinds.map((groups) => spread(groups, SAMPLE).map((group) => counts.tally(group)));
    this.channel = new ErrorChannel(column, samples.flat());
    this.posterior = new GridPosterior(
      samples.flatMap((sample, kind) => {
        const alike = [...groupBy(sample, (tally) => this.signature(tally)).values()];
        context.poll(alike.length * GRID.length);
        return Array.from(
          groupBy(alike, ({ length }) => length),
          ([copies, own]) => ({
            groups: own.map(([tally]) => this.likelihoods(tally)),
            stands: (copies * kinds[kind].length) / sample.length,
          }),
        );
      }),
    );
    this.rates = normalised(this.posterior.logs.slice(0, ERRORS.length));
    this.expectErrors(ANY_TABLE);
  }

  /** Weighs the grid anew, with another prior for a law's rate of errors. */
  expectErrors(rates: ErrorPrior): void {
    const priors = [...rates.map((chance, at) => (this.prior * chance) / ANY_TABLE[at]), 1 - this.prior];
    const logs = this.posterior.logs.map((log, at) => log + Math.log(priors[at]));
    this.settings = this.posterior.settings(normalised(logs));
    this.law = this.settings.reduce((sum, { isLaw, weight }) => sum + (isLaw ? weight : 0), 0);
    this.error = normalised(logs.slice(1, -1)).reduce((sum, share, at) => sum + share * ERRORS[at + 1], 0);
    this.tested = undefined;
  }

  get isLaw(): boolean {
    return this.law >= LEAST_LAW;
  }

  judge(group: number): GroupPosterior {
    const tally = this.counts.tally(group);
    const { contenders, sound, urns, mistyped } = this.likelihoods(tally);
    const verdict = { tally, sound: contenders.map(() => 0), loose: 0, concentration: 0 };
    for (const { isLaw, error, loose: least, urn, weight } of this.settings) {
      const loose = Math.max(least, mistyped[error]);
      const share = weight / ((1 - loose) * sound[error] + loose * urns[urn]);
      // A group of a tendency may look sound, but that makes none of its rows wrong.
      const asLoose = isLaw ? share * loose * urns[urn] : weight;
      verdict.loose += asLoose;
      verdict.concentration += asLoose * Math.log(CONCENTRATIONS[urn % CONCENTRATIONS.length]);
      for (let at = 0; isLaw && at < contenders.length; at++)
        verdict.sound[at] += share * (1 - loose) * (contenders[at].scale * contenders[at].byRate[error] + TINY);
    }
    verdict.concentration = Math.exp(verdict.concentration / (verdict.loose + 1e-300));
    return verdict;
  }

  /**
   * What the group's other rows expect of one row: the chance that it shows `shown`, and of each of `values` that it is
   * the right one. With `isMember` the row has voted, and its vote is taken back by dividing by what it contributed.
   */
  expect(
    verdict: GroupPosterior,
    isMember: boolean,
    shown: Value,
    values: Value[] = [],
  ): { shows: number; right: number[] } {
    const { column } = this;
    const { tally, sound, concentration } = verdict;
    const others = (value: Value): number => (tally.for(value)?.votes ?? 0) - Number(isMember && value === shown);
    const votes = tally.votes - Number(isMember);
    const drawn = (value: Value): number =>
      (others(value) + concentration * this.inUrn(value, tally.ranked[0].value)) / (votes + concentration);
    const unseen = sound.length - 1;
    const shows = sound.map((_, at) =>
      this.shows(tally, isMember, shown, at === unseen ? NULL : tally.ranked[at].value),
    );
    const before = sound.map((chance, at) => (isMember ? chance / shows[at] : chance));
    const loose = isMember ? verdict.loose / drawn(shown) : verdict.loose;
    const total = before.reduce((sum, chance) => sum + chance, loose);
    const right = values.map((value) => {
      const at = tally.ranked.findIndex((one, place) => place >= unseen || one.value === value);
      return (
        (loose * drawn(value) + (at >= 0 && at < unseen ? before[at] : before[unseen] * column.share(value))) / total
      );
    });
    return { shows: before.reduce((sum, chance, at) => sum + chance * shows[at], loose * drawn(shown)) / total, right };
  }

  /** The chance that a row of a sound group shows `shown` where `right` belongs, given the group's other rows. */
  shows(tally: GroupVotes, isMember: boolean, shown: Value, right: Value): number {
    const others = (value: Value): number => (tally.for(value)?.votes ?? 0) - Number(isMember && value === shown);
    const [votes, variety] = [tally.votes - Number(isMember), varietyIn(tally)];
    const errors = votes - others(right);
    const rate = (errors + STEADINESS * this.error) / (votes + STEADINESS);
    return right === shown
      ? 1 - rate
      : (rate * (others(shown) + variety * this.channel.inWrongCell(shown, right))) / (errors + variety);
  }

  /** How many groups put the rule to a test, without those of mistyped keys. */
  get tests(): number {
    const { agreed, mixed, index } = this.counts;
    return (this.tested ??= [...agreed, ...mixed].reduce(
      (sum, group) => sum + 1 - mistypedKeys(this.error, this.counts.shareUpTo(index.groups.sizeOf(group))),
      0,
    ));
  }

  private inUrn(value: Value, usual: Value): number {
    return value === usual
      ? this.column.share(value)
      : this.channel.rival(value, usual) * (1 - this.column.share(usual));
  }

  /** Groups with one signature have the same likelihoods. */
  private signature(tally: GroupVotes): unknown {
    const { ranked, votes, rows, empty } = tally;
    if (ranked.length > 1) return tally;
    const [{ value }] = ranked;
    return `${votes} ${rows + empty} ${this.column.count(value)} ${this.channel.timesOutvoted(value)}`;
  }

  private likelihoods(tally: GroupVotes): Likelihoods {
    const { column } = this;
    const { ranked, votes } = tally;
    this.context.poll(100 * ranked.length);
    const variety = varietyIn(tally);
    const contenders = [...ranked.slice(0, CONTENDERS), { value: NULL, votes: 0 }].map(({ value, votes: agreeing }) => {
      const against = votes - agreeing;
      const { top, byRate } = errorCounts(against, agreeing);
      let log = top + (value === NULL ? 0 : Math.log(column.share(value))) - logRising(variety, against);
      for (const other of ranked)
        if (other.value !== value)
          log += logRising(variety * this.channel.inWrongCell(other.value, value), other.votes);
      return { scale: log, byRate };
    });
    const urns = CONCENTRATIONS.map((concentration) => -logRising(concentration, votes));
    let near = 0;
    for (const { value, votes: own } of ranked) {
      const share = this.inUrn(value, ranked[0].value);
      for (let at = 0; at < urns.length; at++) urns[at] += logRising(CONCENTRATIONS[at] * share, own);
      near += Math.log(column.nearness(value, ranked[0].value));
    }
    for (let at = 0; at < CONCENTRATIONS.length; at++) urns.push(urns[at] + near);
    // So far these are logarithms.
    let top = Math.max(...urns);
    for (const { scale } of contenders) top = Math.max(top, scale);
    for (let at = 0; at < urns.length; at++) urns[at] = Math.exp(urns[at] - top) + TINY;
    for (const contender of contenders) contender.scale = Math.exp(contender.scale - top);
    const [sound, mistyped]: number[][] = [[], []];
    const smaller = this.counts.shareUpTo(tally.rows + tally.empty);
    for (let error = 0; error < RATES.length; error++) {
      let sum = 0;
      for (let at = 0; at < contenders.length; at++) sum += contenders[at].scale * contenders[at].byRate[error] + TINY;
      sound.push(sum);
      mistyped.push(mistypedKeys(RATES[error].rate, smaller));
    }
    return { contenders, sound, urns, mistyped };
  }
}

const SMALL = 64;
const smallCounts = new Array<ReturnType<typeof errorCounts> | undefined>(SMALL * SMALL);

/** By rate of errors, the beta-binomial chance that given rows are wrong and the others right, over e to the `top`. */
function errorCounts(wrong: number, right: number): { top: number; byRate: number[] } {
  const place =
    wrong < SMALL && right < SMALL && Number.isInteger(wrong) && Number.isInteger(right) ? wrong * SMALL + right : -1;
  if (place >= 0 && smallCounts[place]) return smallCounts[place];
  const logs = RATES.map(({ rate, steadiness }) => logBetaBinomial(wrong, right, rate, steadiness));
  const top = Math.max(...logs);
  const counts = { top, byRate: logs.map((log) => Math.exp(log - top)) };
  return place < 0 ? counts : (smallCounts[place] = counts);
}

function mistypedKeys(rate: number, shareOfRows: number): number {
  return Math.min(MISTYPED_KEYS.most, ((MISTYPED_KEYS.share * rate) / shareOfRows) ** 2);
}
