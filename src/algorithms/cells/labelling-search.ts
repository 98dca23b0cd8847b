/**
 * The cheapest labelling by AND/OR branch and bound (Marinescu and Dechter 2009), with a bound of our own. A row that
 * already pays for a cell which hits its other sides no longer cares about them, so one label in a large group often
 * makes the rest fall apart.
 */
import { Budget } from "../../base/budget.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { NO_GROUP, type RowGroups, type RowClass } from "./grouping.js";
import type { Labelling } from "./local-labelling.js";

const [UNDECIDED, SPARED, OPEN] = [0, 1, 2];
/** Stands in for Infinity where costs are subtracted. Above any weight. */
const PROHIBITIVE = 2 ** 32;
/** Keeps the recursion well within the stack. */
const DEEPEST = 400;

/** One row of the class keeps these cells, and has to hit these sides whatever is chosen. */
export interface Keeper {
  owner: RowClass;
  kept: number;
  open: number;
}

export interface SearchOutcome {
  /** No labels cost less. It is short of `weight`, or of `below` if none were found, only if the work ran out. */
  lower: number;
  found?: Labelling;
}

interface Found {
  weight: number;
  /** Pairs (group, label). */
  picks: number[];
}

/** Classes tied by the groups that they still care about. */
interface Cluster {
  classes: number[];
  groups: number[];
  lower: number;
}

export class LabellingSearch {
  private budget = new Budget();
  private ranOut = false;
  private readonly numbers: Map<RowClass, number>;
  /** By class: it costs `times` its table's entry for its open sides. */
  private readonly tables: Float64Array[];
  private readonly times: number[];
  private readonly alwaysOpen: number[];
  private readonly open: Int32Array;
  private readonly undecided: Int32Array;
  private readonly firstSide: number[] = [0];
  /** By side. */
  private readonly groupOf: number[];
  private readonly twinClassOf: number[];
  private readonly odds: number[];
  private readonly firstTwinClass: number[];
  private readonly state: Uint8Array;
  /** By twin class: what its classes lose at least if it is not spared, or -1 if none of them cares. */
  private readonly loss: Float64Array;
  /** By group, for the cluster at hand. */
  private readonly link: Int32Array;
  private readonly total: Float64Array;
  private readonly best: Int32Array;
  private readonly cheapest: Float64Array;
  private readonly runnerUp: Float64Array;

  constructor(
    private readonly grouping: RowGroups,
    private readonly context: Context,
  ) {
    const { groups, classes, sides } = grouping;
    ({ firstTwinClass: this.firstTwinClass, twinClassOf: this.twinClassOf } = grouping);
    for (const owner of classes) this.firstSide.push(this.firstSide.at(-1)! + owner.sides.length);
    const none = this.firstTwinClass[groups.length];
    this.numbers = new Map(classes.map((owner, at) => [owner, at]));
    this.tables = classes.map(({ costs }) => costs.keeping(0));
    this.times = classes.map(({ rows }) => rows.length);
    this.alwaysOpen = classes.map(() => 0);
    [this.open, this.undecided] = [new Int32Array(classes.length), new Int32Array(classes.length)];
    this.groupOf = sides.map(({ group }) => group);
    this.state = new Uint8Array(none + 1).fill(OPEN, none);
    this.loss = new Float64Array(none + 1);
    [this.link, this.best] = [new Int32Array(groups.length).fill(-1), new Int32Array(groups.length)];
    [this.total, this.cheapest, this.runnerUp] = [0, 1, 2].map(() => new Float64Array(groups.length));
    // A side whose twin class has few of its group's rows is likely to be open.
    const [inTwinClass, inGroup] = [new Float64Array(none + 1), groups.map(() => 0)];
    sides.forEach(({ owner }, at) => (inTwinClass[this.twinClassOf[at]] += owner.rows.length));
    groups.forEach(({ sides }, group) => sides.forEach(({ owner }) => (inGroup[group] += owner.rows.length)));
    this.odds = sides.map(({ group }, at) =>
      group === NO_GROUP ? 0 : 1 - inTwinClass[this.twinClassOf[at]] / inGroup[group],
    );
  }

  /** Looks for labels that cost less than `below`, within about this budget. The keepers' classes differ. */
  solve(keepers: Keeper[], below: number, budget: Budget): SearchOutcome {
    const { tables, times, alwaysOpen } = this;
    for (const { owner, kept, open } of keepers) {
      const [at, usual] = [this.numbers.get(owner)!, owner.costs.keeping(0)];
      tables[at] = owner.costs.keeping(kept).map((cost, sides) => cost + (owner.rows.length - 1) * usual[sides]);
      [times[at], alwaysOpen[at]] = [1, open];
    }
    [this.budget, this.ranOut] = [budget, false];
    try {
      const { settled, clusters } = this.split(range(tables.length));
      const found = this.solveAll(settled, clusters, below, 0);
      const bound = clusters.reduce((sum, { lower }) => sum + lower, settled);
      const lower = this.ranOut ? bound : (found?.weight ?? Math.max(below, bound));
      if (!found) return { lower };
      const labels = new Int32Array(this.best.length);
      for (let at = 0; at < found.picks.length; at += 2) labels[found.picks[at]] = found.picks[at + 1];
      return { lower, found: { weight: found.weight, labels } };
    } finally {
      this.state.fill(UNDECIDED, 0, -1);
      for (const { owner } of keepers) {
        const at = this.numbers.get(owner)!;
        [tables[at], times[at], alwaysOpen[at]] = [owner.costs.keeping(0), owner.rows.length, 0];
      }
    }
  }

  private choose(group: number, label: number): void {
    const from = this.firstTwinClass[group];
    this.state.fill(OPEN, from, this.firstTwinClass[group + 1]);
    for (const twinClass of this.grouping.groups[group].labels[label]) this.state[from + twinClass] = SPARED;
  }

  /** Brings the class's open and undecided sides up to date, and returns what the open ones cost. */
  private look(owner: number): number {
    const { state, twinClassOf, firstSide } = this;
    let [open, undecided] = [this.alwaysOpen[owner], 0];
    for (let side = firstSide[owner], bit = 1; side < firstSide[owner + 1]; side++, bit <<= 1) {
      const known = state[twinClassOf[side]];
      if (known === OPEN) open |= bit;
      else if (known === UNDECIDED) undecided |= bit;
    }
    this.open[owner] = open;
    this.undecided[owner] = undecided & ~open;
    return this.times[owner] * this.tables[owner][open];
  }

  /**
   * Sets aside the classes whose cost is settled, and clusters the others. Each class puts what it stands to lose on
   * one of its undecided sides, so that the groups' cheapest labels add up to a lower bound.
   */
  private split(classes: number[]): { settled: number; clusters: Cluster[] } {
    const { link, loss, total, groupOf, twinClassOf, firstTwinClass, odds } = this;
    this.budget.spend(classes.length + 10);
    this.context.poll(10 * classes.length);
    const root = (from: number): number => {
      let group = from;
      while (link[group] !== group) group = link[group] = link[link[group]];
      return group;
    };
    let settled = 0;
    const caring: number[] = [];
    const groups: number[] = [];
    for (const owner of classes) {
      const cost = this.look(owner);
      const table = this.tables[owner];
      const open = this.open[owner];
      if (table[open | this.undecided[owner]] === table[open]) {
        settled += cost;
        continue;
      }
      let [worst, risk, stake] = [-1, -1, 0];
      for (let rest = this.undecided[owner]; rest !== 0; rest &= rest - 1) {
        const side = this.firstSide[owner] + 31 - Math.clz32(rest & -rest);
        const group = groupOf[side];
        if (link[group] < 0) {
          groups.push((link[group] = group));
          loss.fill(-1, firstTwinClass[group], firstTwinClass[group + 1]);
          total[group] = 0;
        }
        if (loss[twinClassOf[side]] < 0) loss[twinClassOf[side]] = 0;
        if (worst >= 0) link[root(group)] = root(groupOf[worst]);
        const more = Math.min(PROHIBITIVE, this.times[owner] * table[open | (rest & -rest)] - cost);
        if (more * odds[side] <= risk) continue;
        worst = side;
        risk = more * odds[side];
        stake = more;
      }
      loss[twinClassOf[worst]] += stake;
      total[groupOf[worst]] += stake;
      caring.push(owner, groupOf[worst]);
    }
    const clusters = new Map<number, Cluster>();
    for (const group of groups) {
      if (!clusters.has(root(group))) clusters.set(root(group), { classes: [], groups: [], lower: 0 });
      const cluster = clusters.get(root(group))!;
      cluster.groups.push(group);
      cluster.lower += this.rate(group);
    }
    for (let at = 0; at < caring.length; at += 2) {
      const [owner, cluster] = [caring[at], clusters.get(root(caring[at + 1]))!];
      cluster.classes.push(owner);
      cluster.lower += this.times[owner] * this.tables[owner][this.open[owner]];
    }
    for (const group of groups) link[group] = -1;
    return { settled, clusters: [...clusters.values()] };
  }

  /** What the label loses at least. Infinity if nobody cares for it, since then any other does as well. */
  private lossOf(group: number, spared: number[]): number {
    let gain = -1;
    for (const twinClass of spared) {
      const loss = this.loss[this.firstTwinClass[group] + twinClass];
      if (loss >= 0) gain = Math.max(0, gain) + loss;
    }
    return gain < 0 ? Infinity : this.total[group] - gain;
  }

  private rate(group: number): number {
    const { labels } = this.grouping.groups[group];
    let [cheapest, runnerUp] = [Infinity, Infinity];
    for (let label = 0; label < labels.length; label++) {
      const loss = this.lossOf(group, labels[label]);
      runnerUp = Math.min(runnerUp, Math.max(loss, cheapest));
      if (loss >= cheapest) continue;
      cheapest = loss;
      this.best[group] = label;
    }
    this.runnerUp[group] = runnerUp;
    return (this.cheapest[group] = cheapest);
  }

  private solveAll(settled: number, clusters: Cluster[], below: number, depth: number): Found | undefined {
    let weight = clusters.reduce((sum, { lower }) => sum + lower, settled);
    if (weight >= below) return undefined;
    const picks: number[] = [];
    for (const cluster of clusters.sort((a, b) => a.classes.length - b.classes.length)) {
      const found = this.branch(cluster, below - (weight -= cluster.lower), depth);
      if (!found) return undefined;
      weight += found.weight;
      for (const pick of found.picks) picks.push(pick);
    }
    return { weight, picks };
  }

  /** Pre: the cluster's ratings are as `split` left them. */
  private branch({ classes, groups, lower }: Cluster, limit: number, depth: number): Found | undefined {
    const { cheapest, runnerUp, total } = this;
    let below = limit;
    let best: Found | undefined;
    const attempt = (picks: number[]): void => {
      for (let at = 0; at < picks.length; at += 2) this.choose(picks[at], picks[at + 1]);
      const { settled, clusters } = this.split(classes);
      const found = this.solveAll(settled, clusters, below, depth + 1);
      for (let at = 0; at < picks.length; at += 2)
        this.state.fill(UNDECIDED, this.firstTwinClass[picks[at]], this.firstTwinClass[picks[at] + 1]);
      if (found) [best, below] = [{ weight: found.weight, picks: picks.concat(found.picks) }, found.weight];
    };
    const favourites = (some: number[]): number[] => {
      const picks: number[] = [];
      for (const group of some) picks.push(group, this.best[group]);
      return picks;
    };
    // With every group decided no class cares, so this leaves the ratings alone.
    attempt(favourites(groups));
    if (lower >= below) return best;
    if (this.budget.left <= 0 || depth > DEEPEST) {
      this.ranOut = true;
      return best;
    }
    const forced = groups.filter((group) => lower + runnerUp[group] - cheapest[group] >= below);
    if (forced.length > 0) attempt(favourites(forced));
    else {
      const group = groups.reduce((a, b) => (total[b] > total[a] ? b : a));
      const bounds = this.grouping.groups[group].labels.map(
        (spared) => lower + this.lossOf(group, spared) - cheapest[group],
      );
      const promising = range(bounds.length).filter((label) => bounds[label] < below);
      for (const label of promising.sort((a, b) => bounds[a] - bounds[b])) {
        if (bounds[label] >= below || (this.ranOut ||= this.budget.left <= 0)) break;
        attempt([group, label]);
      }
    }
    return best;
  }
}
