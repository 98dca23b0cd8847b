/**
 * An upper bound on independent sets, by MaxSAT reasoning on a partition into cliques (after Li and Quan 2010).
 *
 * A set could have one vertex of each clique. If keeping any vertex of some clique forces, by unit propagation, another
 * clique to be empty, the cliques involved form a core: one of them must go without, and the bound falls by one.
 * Cores are used again, as in the OLL algorithm: a core whose `slack` is s is known to leave s cliques empty, and only
 * a further empty one is a conflict. Invariant: the cores are disjoint, and the bound is the cliques less all slack.
 */
import { CliquePartition } from "./clique-partition.js";
import type { ShrinkingGraph } from "./shrinking-graph.js";

/** In a larger clique, some vertex nearly always survives. */
const LARGEST_TRIED = 3;

export class CliqueCores {
  /** What the last bound cost. */
  work = 0;
  private readonly cliques: CliquePartition;
  /** By clique: its vertices that are not barred. */
  private readonly left: Int32Array;
  /** A core is a list of cliques, named after its first. Each clique starts as a core of its own, without slack. */
  private readonly coreOf: Int32Array;
  private readonly nextInCore: Int32Array;
  private readonly slack: Int32Array;
  /** By vertex: the clique whose kept vertex is its neighbour, or -1. */
  private readonly barredBy: Int32Array;
  private readonly barred: Int32Array;
  private barredCount = 0;
  private readonly queue: Int32Array;
  /** The cores that the conflicts of the clique on trial rest on. */
  private readonly blamed: Int32Array;
  private blamedCount = 0;
  /** Stamps: by core, the trial that blamed it; by core and by clique, the conflict that traced it. */
  private readonly blamedIn: Int32Array;
  private readonly coreTracedIn: Int32Array;
  private readonly tracedIn: Int32Array;
  private clock = 0;

  constructor(private readonly graph: ShrinkingGraph) {
    const ints = (): Int32Array => new Int32Array(graph.n + 1);
    this.cliques = new CliquePartition(graph);
    [this.left, this.coreOf, this.nextInCore, this.slack] = [ints(), ints(), ints(), ints()];
    [this.barredBy, this.barred, this.queue, this.blamed] = [ints().fill(-1), ints(), ints(), ints()];
    [this.blamedIn, this.coreTracedIn, this.tracedIn] = [ints(), ints(), ints()];
  }

  /** No independent set is larger. It stops once it is down to `target`. */
  bound(target: number): number {
    const { cliques, graph, left, coreOf, nextInCore, slack } = this;
    cliques.renew();
    const { count, start, members } = cliques;
    for (let c = 0; c < count; c++) {
      left[c] = start[c + 1] - start[c];
      coreOf[c] = c;
      nextInCore[c] = -1;
      slack[c] = this.blamedIn[c] = this.coreTracedIn[c] = this.tracedIn[c] = 0;
    }
    this.clock = 0;
    this.work = 4 * graph.size * graph.degree[graph.vertices[0]];
    let bound = count;
    for (let size = 1; size <= LARGEST_TRIED; size++) {
      for (let c = count - 1; c >= 0 && bound > target; c--) {
        if (left[c] !== size || slack[coreOf[c]] > 0) continue;
        const trial = ++this.clock;
        this.blamedCount = 0;
        let p = start[c];
        while (p < start[c + 1] && this.fails(members[p], trial)) p++;
        if (p < start[c + 1]) continue;
        this.mergeBlamed(c);
        bound--;
      }
    }
    return bound;
  }

  private mergeBlamed(c: number): void {
    const { coreOf, nextInCore, slack, blamed } = this;
    slack[c] = 1;
    for (let at = 0; at < this.blamedCount; at++) {
      const core = blamed[at];
      slack[c] += slack[core];
      let last = core;
      for (; nextInCore[last] >= 0; last = nextInCore[last]) coreOf[last] = c;
      coreOf[last] = c;
      nextInCore[last] = nextInCore[c];
      nextInCore[c] = core;
    }
  }

  /** Whether keeping v leads to a conflict, whose cores are then blamed. It leaves no other trace. */
  private fails(v: number, trial: number): boolean {
    const { left, coreOf, slack, barred, barredBy } = this;
    const { cliqueOf } = this.cliques;
    const conflict = this.propagate(v);
    if (conflict >= 0) this.blame(conflict, cliqueOf[v], trial);
    this.work += 2 * this.barredCount;
    for (let at = 0; at < this.barredCount; at++) {
      const c = cliqueOf[barred[at]];
      barredBy[barred[at]] = -1;
      if (left[c]++ === 0) slack[coreOf[c]]++;
    }
    return conflict >= 0;
  }

  /** Keeps `first`, then the last vertex of each clique that may not be empty. Returns a clique that is, or -1. */
  private propagate(first: number): number {
    const { n, degree, neighbours } = this.graph;
    const { cliqueOf, start, members } = this.cliques;
    const { left, coreOf, nextInCore, slack, barredBy, barred, queue } = this;
    const home = (queue[0] = cliqueOf[first]);
    this.barredCount = 0;
    for (let head = 0, tail = 1; head < tail; head++) {
      const from = queue[head];
      let v = first;
      if (head > 0) for (let p = start[from]; barredBy[(v = members[p])] >= 0;) p++;
      for (let i = v * n, end = i + degree[v]; i < end; i++) {
        const u = neighbours[i];
        if (barredBy[u] >= 0) continue;
        barredBy[u] = from;
        barred[this.barredCount++] = u;
        const c = cliqueOf[u];
        if (--left[c] > 1 || c === home) continue;
        const core = coreOf[c];
        if (left[c] === 1) {
          if (slack[core] === 0) queue[tail++] = c;
        } else if (--slack[core] < 0) return c;
        else if (slack[core] === 0) for (let d = core; d >= 0; d = nextInCore[d]) if (left[d] === 1) queue[tail++] = d;
      }
    }
    return -1;
  }

  /** Traces a conflict back, through the cliques that barred its vertices and those that used up its core's slack. */
  private blame(conflict: number, home: number, trial: number): void {
    const { start, members } = this.cliques;
    const { left, coreOf, nextInCore, barredBy, queue, blamed, blamedIn, coreTracedIn, tracedIn } = this;
    const trace = (tracedIn[home] = tracedIn[conflict] = ++this.clock);
    queue[0] = conflict;
    for (let head = 0, tail = 1; head < tail; head++) {
      const c = queue[head];
      const core = coreOf[c];
      if (blamedIn[core] !== trial) blamed[this.blamedCount++] = core;
      blamedIn[core] = trial;
      for (let d = coreTracedIn[core] === trace ? -1 : core; d >= 0; d = nextInCore[d])
        if (left[d] === 0 && tracedIn[d] !== trace) tracedIn[(queue[tail++] = d)] = trace;
      coreTracedIn[core] = trace;
      for (let p = start[c]; p < start[c + 1]; p++) {
        const d = barredBy[members[p]];
        if (d >= 0 && tracedIn[d] !== trace) tracedIn[(queue[tail++] = d)] = trace;
      }
    }
  }
}
