/** The proposal distribution: how likely a vertex is to be in a random losing coalition, given those that are decided. */
import type { Context } from "../../../base/context.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

/** The messages need not settle: what is left of their error only costs variance. */
const SWEEPS = 40;
/** The usual guard against oscillation: in a sweep, a message moves half way to its new value. */
const DAMPING = 0.5;

/** A vertex of `members` players is absent in one of their 2^members coalitions. */
export function priorLogOdds(members: number): number {
  return members * Math.LN2 + Math.log1p(-(2 ** -members));
}

const chance = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/**
 * Loopy belief propagation on the edges, none of which a losing coalition holds whole. It is run once; after that, each
 * decision updates its own edges only. Its errors cost variance, and never bias an estimate.
 */
export class ProposalDistribution {
  /** By vertex: its prior, plus the terms of its pins. */
  private readonly logOdds: Float64Array;
  /** By pin: the logarithm of the chance that the rest of the edge is not all present. */
  private readonly terms: Float64Array;
  private readonly start: { logOdds: Float64Array; terms: Float64Array };
  private readonly isPresent: Uint8Array;
  /** By edge: whether one of its vertices is absent. */
  private readonly isBroken: Uint8Array;
  private readonly chances: Float64Array;

  /** Only the first `edges` edges of the graph count. */
  constructor(
    private readonly graph: Hypergraph,
    private readonly edges: number,
    priors: Float64Array,
    context: Context,
  ) {
    this.logOdds = priors;
    this.terms = new Float64Array(graph.start[edges]);
    [this.isPresent, this.isBroken] = [new Uint8Array(graph.n), new Uint8Array(edges)];
    this.chances = new Float64Array(graph.rank);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      context.poll(10 * this.terms.length);
      for (let e = 0; e < edges; e++) this.update(e, DAMPING);
    }
    this.start = { logOdds: this.logOdds.slice(), terms: this.terms.slice() };
  }

  /** Moves the edge's terms by `share` of the way to their new values. */
  private update(e: number, share: number): void {
    const { logOdds, terms, isPresent, chances } = this;
    const { start, pins } = this.graph;
    const from = start[e];
    let all = 1;
    for (let p = from; p < start[e + 1]; p++)
      all *= chances[p - from] = isPresent[pins[p]] ? 1 : Math.max(1e-30, chance(logOdds[pins[p]] - terms[p]));
    for (let p = from; p < start[e + 1]; p++) {
      if (isPresent[pins[p]]) continue;
      const change = share * (Math.log(Math.max(1e-12, 1 - all / chances[p - from])) - terms[p]);
      terms[p] += change;
      logOdds[pins[p]] += change;
    }
  }

  reset(): void {
    this.logOdds.set(this.start.logOdds);
    this.terms.set(this.start.terms);
    this.isPresent.fill(0);
    this.isBroken.fill(0);
  }

  chanceOf(v: number): number {
    return chance(this.logOdds[v]);
  }

  decide(v: number, present: boolean): void {
    const { logOdds, terms, isBroken } = this;
    const { first, incident, start, pins } = this.graph;
    if (present) this.isPresent[v] = 1;
    for (let at = first[v]; at < first[v + 1] && incident[at] < this.edges; at++) {
      const e = incident[at];
      if (isBroken[e]) continue;
      if (present) this.update(e, 1);
      else {
        isBroken[e] = 1;
        for (let p = start[e]; p < start[e + 1]; p++) logOdds[pins[p]] -= terms[p];
      }
    }
  }
}
