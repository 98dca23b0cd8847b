/**
 * Banzhaf values for terms, by sequential importance sampling. A player's value is twice the chance that a random coalition
 * loses while the player is decisive. On real data a coalition loses once in 2^300, so only losing ones are drawn,
 * a vertex at a time, each weighted by how much likelier we made it. Components are weighed apart, and multiplied.
 */
import type { Context } from "../../../base/context.js";
import type { Random } from "../../../base/random.js";
import { Splitter } from "../../branch/splitter.js";
import { pairCount, spelled, withPairs, type Scores, type Terms } from "../game.js";
import type { VetoFreeGame } from "./core.js";
import { ProposalDistribution, priorLogOdds } from "./proposal.js";
import { TermPlay } from "../play.js";
import { estimate, SampleMeans, type Mean, type Sampler } from "./tally.js";

/** A rule of thumb: the least chance of a choice is one in `odds`, plus one for each choice that is `rare`. */
const DEFENSIVE = { odds: 10, rare: 0.01 };

export class ImportanceSampler implements Sampler {
  private readonly play: TermPlay;
  private readonly proposal: ProposalDistribution;
  /** The vertices of each component, those in most terms first. */
  private readonly components: number[][];
  /** By component: no choice is made with a smaller chance, so that rare ones are seen. */
  private readonly leastChances: number[];
  /** By vertex, and then by component for its chance of losing. */
  private readonly tally: SampleMeans;
  private samples = 0;

  constructor(
    private readonly core: VetoFreeGame,
    private readonly random: Random,
    private readonly context: Context,
  ) {
    const { members, groups } = core;
    const splitter = new Splitter(context.budget());
    const isSmall = groups.length > 0 && pairCount(groups) <= context.shortcuts.scoredPairs;
    const terms: Terms = isSmall ? { edges: withPairs(core, splitter), groups: [] } : core;
    const { graph } = (this.play = new TermPlay(members, terms));
    const priors = Float64Array.from(members, priorLogOdds);
    // Being present rules out the other classes of a group, and so all but one of their coalitions.
    for (const group of terms.groups) {
      const sizes = group.map((side) => side.reduce((sum, v) => sum + members[v], 0));
      const [largest, second] = sizes.toSorted((a, b) => b - a);
      const rivals = Math.log(sizes.reduce((sum, size) => sum + 2 ** Math.min(0, size - second), -1));
      group.forEach((side, at) => {
        const lead = sizes[at] - (sizes[at] === largest ? second : largest);
        for (const v of side) priors[v] -= Math.log1p(2 ** Math.min(1000, -lead) * Math.exp(rivals));
      });
    }
    this.proposal = new ProposalDistribution(graph, terms.edges.length, priors, context);
    this.components = splitter
      .split(spelled(terms))
      .map((piece) => splitter.degrees(piece).vertices.sort((a, b) => graph.degree(b) - graph.degree(a)));
    this.leastChances = this.components.map((vertices) => {
      const chances = vertices.map((v) => this.proposal.chanceOf(v));
      return 1 / (DEFENSIVE.odds + chances.filter((chance) => Math.min(chance, 1 - chance) < DEFENSIVE.rare).length);
    });
    this.tally = new SampleMeans(members.length + this.components.length);
  }

  draw(work: number): void {
    const { play, proposal, tally, core } = this;
    const each = 4 * play.graph.pins.length + 12 * core.vertices.length;
    for (let left = work; ; this.context.poll(each)) {
      play.reset();
      proposal.reset();
      this.samples++;
      this.components.forEach((vertices, at) => {
        const logWeight = this.drawComponent(vertices, this.leastChances[at]);
        tally.addLog(core.members.length + at, logWeight);
        for (const v of vertices) if (play.isDecisive[v]) tally.addLog(v, logWeight);
      });
      if ((left -= each) <= 0) return;
    }
  }

  private drawComponent(vertices: number[], leastChance: number): number {
    const { play, proposal, random } = this;
    const { members } = this.core;
    const { decisive } = play;
    let logWeight = 0;
    for (const v of vertices) {
      logWeight -= members[v] * Math.LN2;
      if (play.isDecisive[v]) continue;
      const chance = Math.min(1 - leastChance, Math.max(leastChance, proposal.chanceOf(v)));
      const isPresent = random.next() < chance;
      logWeight -= Math.log(isPresent ? chance : 1 - chance);
      proposal.decide(v, isPresent);
      if (!isPresent) continue;
      if (members[v] > 1) logWeight += priorLogOdds(members[v]);
      const known = decisive.length;
      play.add(v);
      for (let at = known; at < decisive.length; at++) proposal.decide(decisive.data[at], false);
    }
    return logWeight;
  }

  scores(): Scores {
    const { tally, samples, play } = this;
    const { members, common, vertices, smallest } = this.core;
    const losing = this.components.map((_, at) => tally.mean(members.length + at, samples)!);
    const logLoss = losing.reduce((sum, { log }) => sum + log, 0);
    const variance = losing.reduce((sum, mean) => sum + mean.variance, 0);
    const logCommon = -common.length * Math.LN2;
    const low = logCommon + (1 - vertices.reduce((sum, v) => sum + members[v], 0)) * Math.LN2;
    const loss = estimate({ log: logLoss, variance }, low - logCommon - Math.LN2, 0).interval!;
    const scores: Scores = [];
    this.components.forEach((own, at) => {
      const others = variance < Infinity ? Math.max(0, variance - losing[at].variance) : variance;
      for (const v of own) {
        // A vertex that was never decisive is guessed to be so about once in all the samples.
        const rare = Math.min(-Math.log(samples), (1 - smallest[v] - members[v]) * Math.LN2);
        const mean: Mean = tally.mean(v, samples) ?? { log: losing[at].log + rare, variance: Infinity };
        const log = Math.LN2 + logCommon + logLoss - losing[at].log + mean.log;
        const high = logCommon + Math.min(0, Math.LN2 + loss[1], this.logUnion(v, play));
        scores[v] = estimate({ log, variance: mean.variance + others }, Math.min(low, high), high);
      }
    });
    // A common player decides whenever the others are present and the core wins, as it does with any one term.
    const term = -vertices.reduce((least, v) => Math.min(least, smallest[v]), Infinity) * Math.LN2;
    const winning = (log: number): number =>
      Math.LN2 + logCommon + Math.max(term, Math.log(-Math.expm1(Math.min(0, log))));
    for (const v of common) scores[v] = { log: winning(logLoss), interval: [winning(loss[1]), winning(loss[0])] };
    return scores;
  }

  /** To decide, a player needs its twins absent and the rest of one of its terms present. */
  private logUnion(v: number, { graph }: TermPlay): number {
    const { members, groups } = this.core;
    const isPresent = (u: number): number => 1 - 2 ** -members[u];
    const rests = Array.from(graph.edgesAt(v), (e) =>
      groups.length > 0 ? 1 : graph.edge(e, v).reduce((all, u) => all * isPresent(u), 1),
    );
    const someRest = rests.reduce((sum, rest) => sum + rest, 1e-300);
    return (1 - members[v]) * Math.LN2 + Math.log(Math.min(1, someRest));
  }
}
