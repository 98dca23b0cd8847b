/**
 * Which cells of one row are wrong? A hypothesis is a guess at what the row should hold. Each is weighed by how well it
 * explains the row as it is, under all rules together, so a wrong left side competes with wrong right sides.
 */
import { spread } from "../../base/collections/spread.js";
import { NULL, type Value } from "../../model/values.js";
import type { Profile } from "./profile.js";
import type { Verdict, VoteModel } from "./vote-model.js";

/** In a hypothesis: the cell is wrong, and its right value is none that was tried. */
const UNKNOWN = -1;
/** How many rows are searched for a better left side, and how many of their values are tried. */
const SEARCHED = 200;
const TRIED = 6;

interface Hypothesis {
  values: Value[];
  /** A logarithm. */
  weight: number;
  expanded: boolean;
}

export interface Guess {
  column: number;
  value: Value;
  chance: number;
}

export class Hypotheses {
  readonly shown: Value[];
  private readonly hypotheses = new Map<string, Hypothesis>();
  /** By column and value, for a left side: the chance that the right value is among those that were tried. */
  private readonly coverage = new Map<string, number>();
  private readonly fits = new Map<string, number>();

  /** Without `search`, the row is taken as it is. */
  constructor(
    private readonly profile: Profile,
    private readonly row: number,
    search: boolean,
  ) {
    this.shown = profile.relation.uses.map(() => NULL);
    for (const column of profile.used) this.shown[column] = profile.column(column).cells[row];
    if (search) this.search();
    else this.hypotheses.set("", { values: this.shown, weight: 0, expanded: true });
  }

  /** Post: the heaviest hypothesis has been compared with all that differ from it in one cell. */
  private search(): void {
    this.consider(this.shown);
    for (let steps = 0; steps < 4 * this.profile.used.length + 8; steps++) {
      const { weight: best } = this.best();
      let next: Hypothesis | undefined;
      for (const hypothesis of this.hypotheses.values())
        if (!hypothesis.expanded && hypothesis.weight > (next?.weight ?? -Infinity)) next = hypothesis;
      if (!next || (steps >= 3 && next.weight < best - 2) || (steps >= 8 && next.weight < best)) return;
      next.expanded = true;
      this.expand(next.values);
    }
  }

  best(): Hypothesis {
    let best: Hypothesis | undefined;
    for (const hypothesis of this.hypotheses.values()) if (!best || hypothesis.weight > best.weight) best = hypothesis;
    return best!;
  }

  /** Each cell's likeliest value besides its own, with the share of the weight that the hypotheses with it have. */
  guesses(): Guess[] {
    return this.profile.used.flatMap((column) => {
      let guess: Guess | undefined;
      for (const [value, share] of this.shares(column)) {
        if (value === this.shown[column] || value === UNKNOWN) continue;
        const chance = Math.min(share * (this.coverage.get(`${column} ${value}`) ?? 1), this.ceiling(column, value));
        if (chance > (guess?.chance ?? 0)) guess = { column, value, chance };
      }
      return guess ?? [];
    });
  }

  /** A cell may well be a misspelling of a value that is itself wrong. */
  private ceiling(column: number, value: Value): number {
    const { values } = this.best();
    const chances = this.profile.into[column].flatMap((model) => {
      const verdict = this.opinion(model, values)?.verdict;
      return verdict ? model.chanceRight(verdict, value) * (1 - model.exception) : [];
    });
    return chances.length > 0 ? Math.max(...chances) : 1;
  }

  shares(column: number): Map<Value, number> {
    const { weight: best } = this.best();
    const shares = new Map<Value, number>();
    let total = 0;
    for (const { values, weight } of this.hypotheses.values()) {
      shares.set(values[column], (shares.get(values[column]) ?? 0) + Math.exp(weight - best));
      total += Math.exp(weight - best);
    }
    for (const [value, share] of shares) shares.set(value, share / total);
    return shares;
  }

  /** What the rule's group says of a row that holds `values`, unless no other row votes there. */
  opinion(model: VoteModel, values: Value[]): { verdict: Verdict; isMember: boolean } | undefined {
    const { counts } = model;
    const group = counts.groupFor(this.row, values);
    if (group < 0 || counts.common[group] === NULL) return undefined;
    const verdict = model.verdict(group);
    const isMember = counts.groups.groupOf[this.row] === group && counts.valueOf(this.row) !== NULL;
    return verdict.tally.votes > Number(isMember) ? { verdict, isMember } : undefined;
  }

  private consider(values: Value[]): void {
    const name = this.profile.used.map((column) => values[column]).join();
    if (!this.hypotheses.has(name)) this.hypotheses.set(name, { values, weight: this.weigh(values), expanded: false });
  }

  private expand(values: Value[]): void {
    const { profile, shown } = this;
    const doubted = new Set<number>();
    for (const model of profile.models) {
      const { keys, dependent } = model.counts.agreement;
      const tally = shown[dependent] === NULL ? undefined : this.opinion(model, values)?.verdict.tally;
      if (!tally) continue;
      const own = tally.byValue.get(values[dependent])?.credit ?? 0;
      const rivals = tally.ranked
        .slice(0, 2)
        .filter(({ value, credit }) => value !== values[dependent] && credit >= own);
      for (const { value } of rivals) {
        this.coverage.set(`${dependent} ${value}`, 1);
        this.consider(values.with(dependent, value));
      }
      if (rivals.length > 0) for (const key of keys) doubted.add(key);
    }
    for (const column of profile.used) {
      if (values[column] !== shown[column]) this.consider(values.with(column, shown[column]));
      if (doubted.has(column))
        for (const value of [UNKNOWN, ...this.otherKeys(column, values)]) this.consider(values.with(column, value));
    }
  }

  /** The values of `column` in the rows that share the most of its dependents with `values`. */
  private otherKeys(column: number, values: Value[]): Value[] {
    const { profile, row, shown } = this;
    const { cells } = profile.column(column);
    const dependents = profile
      .dependentsOf(column)
      .map((index) => ({ column: profile.column(index), value: values[index] }))
      .filter((one) => one.column.count(one.value) > 1)
      .sort((a, b) => a.column.count(a.value) - b.column.count(b.value));
    let found = new Map<Value, number>();
    let most = 0;
    for (const rare of dependents.slice(0, 2)) {
      for (const other of spread(rare.column.rowsWith(rare.value), SEARCHED)) {
        if (other === row || cells[other] === NULL || cells[other] === shown[column]) continue;
        let shared = 0;
        for (const one of dependents) if (one.column.cells[other] === one.value) shared++;
        if (shared > most) [most, found] = [shared, new Map<Value, number>()];
        if (shared === most) found.set(cells[other], (found.get(cells[other]) ?? 0) + 1);
      }
    }
    profile.context.poll(SEARCHED * dependents.length);
    const ranked = [...found].sort((a, b) => b[1] - a[1]);
    const rowsOf = (some: [Value, number][]): number => some.reduce((sum, [, rows]) => sum + rows, 0);
    const tried = ranked.slice(0, TRIED);
    for (const [value] of tried) {
      const name = `${column} ${value}`;
      if (!this.coverage.has(name))
        this.coverage.set(name, (profile.isKnownKey(column) * rowsOf(tried)) / rowsOf(ranked));
    }
    return tried.map(([value]) => value);
  }

  /** The logarithm of the chance that the row should hold `values` and shows what it does. */
  private weigh(values: Value[]): number {
    const { profile, shown } = this;
    profile.context.poll(30 * profile.models.length);
    const support: number[] = [];
    let weight = 0;
    for (const column of profile.used) {
      if (shown[column] === NULL) continue;
      const alone = this.chanceAlone(column, values[column]);
      support[column] = this.support(column, values, alone);
      weight += Math.log(alone) + support[column];
      if (values[column] !== shown[column]) weight += this.betterFit(column, values[column]);
    }
    // Columns that determine each other cannot all be predicted: one of them has to come first.
    for (const cycle of profile.cycles) {
      const filled = cycle.filter((column) => shown[column] !== NULL);
      if (filled.length > 1) weight -= Math.max(...filled.map((column) => support[column]));
    }
    return weight;
  }

  /** That the cell should hold `value` and shows what it does, if no rule had a say. */
  private chanceAlone(index: number, value: Value): number {
    const [column, rate, shown] = [this.profile.column(index), this.profile.errorRates[index], this.shown[index]];
    if (value === shown) return column.share(shown);
    if (value === UNKNOWN) return (rate * column.share(shown)) / 4;
    const [model] = this.profile.into[index];
    const slip = model?.slip(shown, value) ?? (column.share(shown) + column.typo(shown, value)) / 2;
    return column.share(value) * rate * slip;
  }

  /**
   * The logarithm of how much the rules into a column raise or lower `alone`. They mostly ask the same rows, so only
   * the strongest for the value and the strongest against it count.
   */
  private support(column: number, values: Value[], alone: number): number {
    const [value, shown] = [values[column], this.shown[column]];
    let [most, least, isTypo] = [0, 0, false];
    for (const model of this.profile.into[column]) {
      const opinion = this.opinion(model, values);
      if (!opinion) continue;
      const { verdict, isMember } = opinion;
      // Whatever the group makes of a value that it has never seen, a wrong cell may hide one.
      const unseen = (alone * verdict.loose) / (verdict.tally.votes + 1) + alone * 1e-9;
      const chance = value === UNKNOWN ? 0 : model.chance(verdict, isMember, value, shown);
      const log = Math.log(Math.max(chance, value === shown ? 1e-300 : unseen) / alone);
      [most, least] = [Math.max(most, log), Math.min(least, log)];
      const [leader] = verdict.tally.ranked;
      isTypo ||= value === shown && log < 0 && leader.value !== shown && model.column.looksLike(shown, leader.value);
    }
    // Rows that belong together are often copied from each other, typos and all.
    return (isTypo ? 0 : most) + least;
  }

  private betterFit(column: number, value: Value): number {
    const gain = this.fit(column, value) - this.fit(column, this.shown[column]);
    // A value that no other row has cannot show that it fits, so its rival gains nothing by showing it.
    return this.profile.column(column).count(this.shown[column]) > 1 ? gain : Math.min(0, gain);
  }

  private fit(column: number, value: Value): number {
    if (value === UNKNOWN) return 0;
    const name = `${column} ${value}`;
    let fit = this.fits.get(name);
    if (fit === undefined) this.fits.set(name, (fit = this.profile.companionsOf(column).fit(this.row, value)));
    return fit;
  }
}
