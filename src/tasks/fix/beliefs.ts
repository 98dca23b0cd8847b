/**
 * Which cells of one row are wrong? Belief propagation (Pearl, 1988) among the row's cells, with the rules as factors:
 * a group's vote counts as far as the row's key is believed, and a key is believed as far as its dependents fit.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { spread } from "../../base/collections/spread.js";
import { NULL, type Value } from "../../model/values.js";
import { normalised, TINY } from "./chances.js";
import type { Profile } from "./profile.js";
import type { Opinion, VotingRule } from "./voting-rule.js";

/** As a hypothesis: the right value is none of those that were tried. */
const UNKNOWN = -1;
/** How many rules away a cell's evidence may lie. */
const DEPTH = 2;
/** A key that is less likely than this is taken for an unknown one. */
const NEGLIGIBLE = 0.02;
/** A cell that wins so many more votes than it loses is not looked into. That saves time in wide tables. */
const SAFE_MARGIN = 3;
/**
 * Where a column stands on both sides of rules, its swaps and those of its neighbours show in the same votes, so their
 * rates are poorly known. The odds of a swap are then raised to this power, which was fitted to the development tables.
 */
const TEMPERING = 0.6;
/** How many rows are searched for a better left side, and how many of their values are tried. */
const SEARCHED = 200;
const TRIED = 6;

interface Belief {
  /** The values that the cell may be meant to hold. The first is `UNKNOWN`. */
  hypotheses: Value[];
  shares: number[];
  /** For each, the logarithm of its weight: in all, and from each rule. */
  logs: number[];
  messages: { rule: VotingRule; logs: number[] }[];
  /** For each, the chance that a rule really is broken without it. Rules that ask the same rows do not add up. */
  caps: number[];
}

export interface Guess {
  column: number;
  value: Value;
  chance: number;
}

export class RowBeliefs {
  readonly shown: Value[];
  private readonly beliefs: (Belief | undefined)[][] = Array.from({ length: DEPTH + 1 }, () => []);
  private readonly fits: (Map<Value, number[]> | undefined)[] = [];

  constructor(
    private readonly profile: Profile,
    private readonly row: number,
  ) {
    this.shown = profile.relation.row(row);
  }

  /** The cell's likeliest value besides its own. */
  guess(column: number): Guess | undefined {
    let margin = 0;
    for (const rule of this.profile.into[column]) {
      const tally = rule.opinion(this.row, this.shown)?.verdict.tally;
      if (tally) margin += tally.isOutvoted(this.shown[column]) ? -1 : 1;
    }
    if (margin >= SAFE_MARGIN) return undefined;
    const { hypotheses, shares, caps } = this.belief(column, DEPTH);
    const [own, shown] = [this.profile.column(column), this.shown[column]];
    const { into, outOf } = this.profile;
    const isOnBothSides = into[column].length > 0 && outOf[column].length > 0 && !into[column][0].gaps;
    const mayBeSwapped = isOnBothSides && shown !== NULL && own.count(shown) > 1;
    let guess: Guess | undefined;
    shares.forEach((share, at) => {
      const isSwap = mayBeSwapped && at > 0 && own.typo(shown, hypotheses[at]) === 0;
      const chance = Math.min(isSwap ? 1 / (1 + (1 / share - 1) ** TEMPERING) : share, caps[at]);
      if (chance > (guess?.chance ?? 0)) guess = { column, value: hypotheses[at], chance };
    });
    return guess;
  }

  chanceWrong(column: number): number {
    const { hypotheses, shares } = this.belief(column, 1);
    return 1 - (shares[hypotheses.indexOf(this.shown[column])] ?? 1);
  }

  private belief(column: number, depth: number): Belief {
    return (this.beliefs[depth][column] ??= this.weigh(column, depth));
  }

  /** The groups that the row may belong to, by all evidence on its keys but that of the rule's own dependent. */
  private groupsOf({ keys, dependent }: VotingRule, depth: number): { values: Value[]; chance: number }[] {
    let ways = [{ values: this.shown, chance: 1 }];
    for (const key of keys) {
      const belief = this.belief(key, depth);
      const { hypotheses, logs, messages } = belief;
      const own = messages.filter(({ rule }) => rule.dependent === dependent || rule.keys.includes(dependent));
      const shares =
        own.length === 0
          ? belief.shares
          : normalised(logs.map((log, at) => own.reduce((rest, message) => rest - message.logs[at], log)));
      ways = ways.flatMap(({ values, chance }) =>
        hypotheses.flatMap((value, at) =>
          value === UNKNOWN || chance * shares[at] < NEGLIGIBLE
            ? []
            : { values: value === values[key] ? values : values.with(key, value), chance: chance * shares[at] },
        ),
      );
    }
    return ways;
  }

  /** Among careless rows a small group is often a circle of sources that copy each other, so only the largest is asked. */
  private rulesFor(column: number): VotingRule[] {
    const stated = this.profile.into[column];
    if (!stated[0]?.gaps) return [...stated, ...this.profile.companionsOf(column)];
    const votesOf = (rule: VotingRule): number => rule.opinion(this.row, this.shown)?.verdict.tally.votes ?? 0;
    return [stated.reduce((best, rule) => (votesOf(rule) > votesOf(best) ? rule : best))];
  }

  private weigh(index: number, depth: number): Belief {
    const { profile, row } = this;
    const [column, shown, rate] = [profile.column(index), this.shown[index], profile.errorRates[index]];
    const into = depth === 0 ? [] : this.rulesFor(index);
    profile.context.poll(100 * (into.length + 1));
    const caps = new Map<Value, number>([[UNKNOWN, 0]]);
    const offer = (value: Value, cap: number): void =>
      void caps.set(value, value === shown ? 0 : Math.max(cap, caps.get(value) ?? 0));
    if (shown !== NULL) offer(shown, 0);
    // Whether an empty cell is meant is for the largest of its groups to say.
    let emptiness = { rows: 0, isGap: 1 };
    const votes = into.map((rule) =>
      this.groupsOf(rule, depth - 1).flatMap(({ values, chance }) => {
        const own = shown === NULL && rule.mayOffer ? rule.emptinessFor(row, values) : undefined;
        if (own && chance * own.rows > emptiness.rows) emptiness = { ...own, rows: chance * own.rows };
        const opinion = rule.opinion(row, values);
        if (opinion && rule.mayOffer) this.offerLeaders(rule, opinion, offer);
        return opinion ? { ...opinion, chance } : [];
      }),
    );
    // Where two columns determine each other, one of the two rules is enough. Else they would be heard twice.
    const heard = into.flatMap((rule) => (rule.keys.length === 1 && rule.opinion(row, this.shown) ? rule.keys : []));
    const checks = (depth === 0 ? [] : profile.outOf[index]).filter(
      ({ dependent }) => this.shown[dependent] !== NULL && !heard.includes(dependent),
    );
    // Rules that determine the cell offer all that a search would find.
    if (shown !== NULL && !votes.some((own, at) => own.length > 0 && into[at].mayOffer))
      this.offerKeys(index, checks, offer);

    const hypotheses = [...caps.keys()];
    if (depth === DEPTH && Math.max(...caps.values()) === 0)
      return { hypotheses, logs: [], shares: [], messages: [], caps: [] };
    const rest = (chances: number[]): number =>
      Math.max(
        1e-9,
        chances.reduce((left, chance) => left - chance, 1),
      );
    const shares = hypotheses.map((value) => (value === UNKNOWN ? 0 : column.share(value)));
    shares[0] = rest(shares);
    const logs = hypotheses.map((value, at) => {
      if (shown === NULL || value === shown) return Math.log(shares[at] * (1 - rate));
      const right = value === UNKNOWN ? NULL : value;
      const asError =
        profile.into[index][0]?.model.channel.inAnyCell(shown, right) ??
        column.share(shown) + column.typo(shown, right);
      // Careless rows copy each other, so a wrong value is as likely as its group's other errors make it.
      const copied = into.flatMap((rule, place) =>
        rule.gaps
          ? votes[place].map(
              ({ verdict, isMember, chance }) => chance * rule.model.shows(verdict.tally, isMember, shown, right),
            )
          : [],
      );
      return Math.log(shares[at] * Math.max(rate * asError, ...copied) + TINY);
    });
    const known = hypotheses.slice(1);
    const messages = into.map((rule, place) => {
      const stranger = rest(votes[place].map(({ chance }) => chance));
      const ratios = hypotheses.map(() => stranger);
      for (const { verdict, isMember, chance } of votes[place]) {
        const { right } = rule.model.expect(verdict, isMember, shown, known);
        for (let at = 0; at < ratios.length; at++)
          ratios[at] += (chance * (at === 0 ? rest(right) : right[at - 1])) / shares[at];
      }
      if (!rule.mayOffer && known.length > 0) ratios[0] = Math.min(ratios[0], Math.max(...ratios.slice(1)));
      return { rule, logs: ratios.map(Math.log) };
    });
    const fits = hypotheses.map((value) => this.fit(index, value, checks));
    checks.forEach((rule, place) => messages.push({ rule, logs: fits.map((own) => own[place]) }));
    for (const message of messages) message.logs.forEach((log, at) => (logs[at] += log));
    return {
      hypotheses,
      logs,
      shares: normalised(logs),
      messages,
      caps: [...caps.values()].map((cap) => cap * emptiness.isGap),
    };
  }

  /** For each rule, the logarithm of how much likelier its dependent is what it shows, if `column` holds `value`. */
  private fit(column: number, value: Value, checks: VotingRule[]): number[] {
    if (checks.length === 0) return [];
    return getOrInsert((this.fits[column] ??= new Map<Value, number[]>()), value, () => {
      const values = this.shown.with(column, value);
      // Rules with one dependent explain one cell, so they share a say.
      const sharing = groupBy(checks, ({ dependent }) => dependent);
      return checks.map((rule) => {
        const opinion = value === UNKNOWN ? undefined : rule.opinion(this.row, values);
        return opinion ? rule.fit(opinion, values[rule.dependent]) / sharing.get(rule.dependent)!.length : 0;
      });
    });
  }

  /** A value is overruled only in a sound group. An empty cell violates nothing, and takes what its group would draw. */
  private offerLeaders(
    rule: VotingRule,
    { verdict, isMember }: Opinion,
    offer: (value: Value, cap: number) => void,
  ): void {
    const { tally, sound } = verdict;
    const leaders = tally.ranked.slice(0, sound.length - 1).map(({ value }) => value);
    const shown = this.shown[rule.dependent];
    const chances = shown === NULL ? rule.model.expect(verdict, false, NULL, leaders).right : sound;
    leaders.forEach((value, at) => {
      if (at > 0 && chances[at] < NEGLIGIBLE) return;
      if (shown === NULL) return offer(value, chances[at]);
      // One row against another is a tie, also if they only meet once a key is corrected.
      const most =
        !isMember && tally.votes <= 1 ? 0.5 : 1 - (1 - rule.model.channel.isTypo(shown, value)) * (1 - rule.authority);
      offer(value, Math.min(most, chances[at]));
    });
  }

  /** If a dependent is outvoted: the values of the column in the rows that share the most of its dependents. */
  private offerKeys(index: number, checks: VotingRule[], offer: (value: Value, cap: number) => void): void {
    const { profile, row, shown } = this;
    const broken = checks.flatMap((rule) => {
      const verdict = rule.opinion(row, shown)?.verdict;
      const value = shown[rule.dependent];
      // No other group can stand for a value that no other row has.
      const isBroken = verdict?.tally.isOutvoted(value) && rule.model.column.count(value) > 1;
      return isBroken ? { rule, chance: Math.min(1 - verdict!.loose, rule.authority) } : [];
    });
    if (broken.length === 0) return;
    const own = profile.column(index);
    // A dependent that needs other keys too would single out a few rows by chance, and hide the column's other values.
    const direct = profile.outOf[index].flatMap(({ keys, dependent }) => (keys.length === 1 ? dependent : []));
    const dependents = (direct.length > 0 ? [...new Set(direct)] : profile.dependentsOf(index))
      .map((other) => ({ column: profile.column(other), value: shown[other] }))
      .filter(({ column, value }) => column.count(value) > 1)
      .sort((a, b) => a.column.count(a.value) - b.column.count(b.value));
    let [most, found] = [0, new Map<Value, number>()];
    for (const rare of dependents.slice(0, 2)) {
      for (const other of spread(rare.column.rowsWith(rare.value), SEARCHED)) {
        const value = own.cells[other];
        if (value === NULL || value === shown[index]) continue;
        let shared = 0;
        for (const one of dependents) if (one.column.cells[other] === one.value) shared++;
        if (shared > most) [most, found] = [shared, new Map<Value, number>()];
        if (shared === most) found.set(value, (found.get(value) ?? 0) + 1);
      }
    }
    profile.context.poll(SEARCHED * dependents.length);
    const ranked = [...found].sort((a, b) => b[1] - a[1]);
    const rowsOf = (some: [Value, number][]): number => some.reduce((sum, [, rows]) => sum + rows, 0);
    const tried = ranked.slice(0, TRIED).filter(([value]) => own.count(value) > 1);
    for (const [value] of tried) offer(value, 0);
    for (const { rule, chance } of broken) {
      const fitting = tried.filter(([value]) => {
        const [leader] = rule.opinion(row, shown.with(index, value))?.verdict.tally.ranked ?? [];
        return leader?.value === shown[rule.dependent] && leader.votes > 1;
      });
      for (const [value, rows] of fitting) {
        // Among keys that fit alike, such as a state's area codes, only a likeness of spelling can choose.
        const rivals = own.typo(shown[index], value) > 0 ? 0 : rowsOf(fitting) - rows;
        offer(value, Math.min(chance, (profile.isKnownKey(index) * (rowsOf(tried) - rivals)) / rowsOf(ranked)));
      }
    }
  }
}
