/**
 * Permutation sampling (Castro, Gómez and Tejada, 2009). A Shapley value is the chance of being the one with whom a
 * random order of the players wins.
 */
import { IntList } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import type { Random } from "../../../base/random.js";
import { asRules, type Game, type Measure, type Score, type Scores } from "../game.js";
import type { VetoFreeGame } from "./core.js";
import { RulePlay, TermPlay, type Play } from "../play.js";
import { estimate, logAdd, SampleMeans, type Sampler } from "./tally.js";

/** Plays random orders, each only as far as it takes to win. */
class Permutations {
  /** Each player's vertex. After a play, the order starts here. */
  readonly players: Int32Array;
  samples = 0;
  /** By vertex, the last sample in which it was present. */
  private readonly presentIn: Float64Array;

  constructor(
    vertices: number[],
    members: Int32Array,
    private readonly play: Play,
    private readonly random: Random,
    private readonly context: Context,
  ) {
    const players = new IntList();
    for (const v of vertices) for (let count = members[v]; count > 0; count--) players.push(v);
    this.players = players.view();
    this.presentIn = new Float64Array(members.length);
  }

  /** `onLoss` and `onWin` get the number of players in the coalition, not counting the one who wins. */
  draw(work: number, onWin: (size: number) => void, onLoss?: (size: number) => void): void {
    const { players, presentIn, play, random } = this;
    for (let left = work; ;) {
      const before = play.work;
      const sample = ++this.samples;
      play.reset();
      let size = 0;
      for (; ; size++) {
        onLoss?.(size);
        const pick = size + random.below(players.length - size);
        const v = players[pick];
        players[pick] = players[size];
        players[size] = v;
        if (presentIn[v] === sample) continue;
        presentIn[v] = sample;
        if (play.add(v)) break;
      }
      onWin(size);
      const spent = play.work - before + 3 * size;
      if ((left -= spent) <= 0) return;
      this.context.poll(spent);
    }
  }
}

/** The logarithms of 0!, 1!, ..., n!. */
function logFactorials(n: number): Float64Array {
  const logs = new Float64Array(n + 1);
  for (let k = 2; k <= n; k++) logs[k] = logs[k - 1] + Math.log(k);
  return logs;
}

/** The Shapley value of deciding just one coalition of k others, among n players. */
const logShare = (k: number, n: number, factorials: Float64Array): number =>
  factorials[k] + factorials[n - 1 - k] - factorials[n];

/**
 * Shapley values for terms. At each step of an order, every decisive player is credited with its chance of coming
 * next. That has the same mean as crediting the one who does come, and far less variance (Rao-Blackwellisation).
 */
export class TermPermutations implements Sampler {
  private readonly play: TermPlay;
  private readonly orders: Permutations;
  /** By vertex, and then one for the common players. */
  private readonly tally: SampleMeans;
  /** By size k: the chance that all common players come before the next one, and the credits of the steps below k. */
  private readonly commonFirst: Float64Array;
  private readonly credits: Float64Array;
  private steps = 0;

  constructor(
    private readonly core: VetoFreeGame,
    random: Random,
    context: Context,
  ) {
    const { vertices, members, common } = core;
    this.play = new TermPlay(members, core);
    this.orders = new Permutations(vertices, members, this.play, random, context);
    this.tally = new SampleMeans(members.length + 1);
    const n = this.orders.players.length;
    [this.commonFirst, this.credits] = [new Float64Array(n).fill(1), new Float64Array(n + 1)];
    for (let k = n - 1; k > 0; k--) this.commonFirst[k - 1] = (this.commonFirst[k] * k) / (k + common.length);
    for (let k = 0; k < n; k++) {
      this.commonFirst[k] *= n / (n + common.length);
      this.credits[k + 1] = this.credits[k] + this.commonFirst[k] / (n - k);
    }
  }

  draw(work: number): void {
    const { tally, credits } = this;
    const { decisive } = this.play;
    /** Parallel to `decisive`. */
    const since = new IntList();
    const onLoss = (size: number): void => {
      while (since.length < decisive.length) since.push(size);
    };
    const onWin = (size: number): void => {
      for (let at = 0; at < since.length; at++)
        tally.add(decisive.data[at], credits[size + 1] - credits[since.data[at]]);
      tally.add(this.core.members.length, 1 - this.commonFirst[size]);
      this.steps += size + 1;
      since.length = 0;
    };
    this.orders.draw(work, onWin, onLoss);
  }

  scores(): Scores {
    const { tally, core } = this;
    const { samples, players } = this.orders;
    const c = core.common.length;
    const n = players.length + c;
    const factorials = logFactorials(n);
    const scores: Scores = [];
    for (const v of core.vertices) {
      const size = core.smallest[v] + c;
      // A player who was never decisive is guessed to be last in its smallest term, by the time an order usually wins.
      const guess = size * Math.log(this.steps / samples / (n + 1)) - Math.log(size);
      // To win an order a player must be decisive in it, and that has a Poisson bound.
      const hits = tally.hits[v];
      const high = Math.log(Math.min(1, (hits + 3 * Math.sqrt(hits) + 5) / samples));
      const mean = tally.mean(v, samples) ?? { log: guess, variance: Infinity };
      scores[v] = estimate(mean, Math.min(high, logShare(size - 1, n, factorials)), high);
    }
    const shared = tally.mean(core.members.length, samples);
    // No player outdoes one who is in every term.
    for (const v of core.common)
      scores[v] = estimate({ ...shared!, log: shared!.log - Math.log(c) }, -Math.log(n), -Math.log(c));
    return scores;
  }
}

/** Either score for recursive rules, where only the player who does win an order is known to be decisive. */
export class RulePermutations implements Sampler {
  private readonly orders: Permutations;
  private readonly tally: SampleMeans;
  private readonly factorials: Float64Array;

  constructor(
    private readonly game: Game,
    private readonly measure: Measure,
    random: Random,
    context: Context,
  ) {
    const { members } = game;
    const play = new RulePlay(members.length, asRules(game, game.rules));
    this.orders = new Permutations([...members.keys()], members, play, random, context);
    this.tally = new SampleMeans(members.length);
    this.factorials = logFactorials(this.orders.players.length);
  }

  /** What deciding a coalition of k others adds to the score, for each unit that it adds to the Shapley value. */
  private logWeight(k: number): number {
    const n = this.orders.players.length;
    return this.measure === "shapley" ? 0 : (1 - n) * Math.LN2 - logShare(k, n, this.factorials);
  }

  draw(work: number): void {
    const { players } = this.orders;
    this.orders.draw(work, (size) => this.tally.addLog(players[size], this.logWeight(size)));
  }

  scores(): Scores {
    const { players, samples } = this.orders;
    const n = players.length;
    return Array.from(this.game.members, (count, v): Score | undefined => {
      const mean = this.tally.mean(v, samples);
      if (!mean) return undefined;
      const perPlayer = -Math.log(count);
      // No sample weighs more than this, which bounds what the unseen ones can add.
      const most = this.logWeight((n - 1) >> 1) + perPlayer;
      const unseen = most + Math.log(5 / samples);
      const sum = mean.log + perPlayer;
      const high = Math.min(0, logAdd(logAdd(sum, unseen), Math.log(3) + (sum + most - Math.log(samples)) / 2));
      const low = this.measure === "shapley" ? logShare((n - 1) >> 1, n, this.factorials) : (1 - n) * Math.LN2;
      const { log, interval } = estimate({ ...mean, log: sum }, low, high);
      return { log, interval: [interval![0], high] };
    });
  }
}
