/**
 * The junction tree algorithm (Lauritzen and Spiegelhalter 1988), in min-sum form. Each variable owns a bag: itself,
 * then its neighbours at the time it was eliminated. A bag's table has an entry for each state, in which the first
 * variable counts fastest.
 */
import type { Context } from "../../base/context.js";

const MOST_ENTRIES = 16_000_000;
/** Bags are ordered by the logarithm of their size, in this many steps to a doubling. */
const STEPS = 4;

/** Smallest bag first, lazily. Undefined if a bag would have more than `2 ** bits` states. */
function eliminate(
  domains: ArrayLike<number>,
  scopes: Iterable<readonly number[]>,
  bits: number,
  context: Context,
): number[][] | undefined {
  const own = Array.from(domains, Math.log2);
  const logSize = Float64Array.from(own);
  const neighbours = own.map((): Set<number> | undefined => new Set());
  const connect = (variables: readonly number[]): void => {
    context.poll(10 + variables.length ** 2);
    for (const u of variables) {
      const known = neighbours[u]!;
      for (const v of variables) if (u !== v && known.size < known.add(v).size) logSize[u] += own[v];
    }
  };
  for (const scope of scopes) connect(scope);
  const waiting = Array.from({ length: STEPS * bits + 1 }, (): number[] => []);
  const levelOf = (v: number): number => Math.round(STEPS * logSize[v]);
  const file = (v: number): unknown => waiting[levelOf(v)]?.push(v);
  own.forEach((_, v) => file(v));
  const bags: number[][] = [];
  for (let entries = 0; bags.length < own.length;) {
    const level = waiting.findIndex((variables) => variables.length > 0);
    if (level < 0 || entries > MOST_ENTRIES) return undefined;
    const v = waiting[level].pop()!;
    if (!neighbours[v] || levelOf(v) !== level) continue;
    const others = [...neighbours[v]];
    neighbours[v] = undefined;
    for (const u of others) {
      neighbours[u]!.delete(v);
      logSize[u] -= own[v];
    }
    connect(others);
    others.forEach(file);
    bags.push([v, ...others]);
    entries += 2 ** logSize[v];
  }
  return bags;
}

/** A value for each variable, or -1 while it is undecided. */
export type PartialAssignment = Int32Array;

/** Add costs to the `tables`, then `calibrate`; all else needs the calibrated tree. */
export class JunctionTree {
  readonly tables: Float64Array[];
  /** A bag comes before its parent. The last bag's is Infinity. */
  readonly parents: number[];
  private readonly position: Int32Array;

  private constructor(
    private readonly domains: ArrayLike<number>,
    readonly bags: number[][],
    readonly context: Context,
  ) {
    this.position = new Int32Array(bags.length);
    bags.forEach(([v], at) => (this.position[v] = at));
    this.parents = bags.map((bag) => this.homeOf(bag.slice(1)));
    this.tables = bags.map((bag) => new Float64Array(bag.reduce((size, v) => size * domains[v], 1)));
  }

  /** Pre: the scopes connect all variables. Undefined if the tree would be too wide. */
  static over(
    domains: ArrayLike<number>,
    scopes: Iterable<readonly number[]>,
    bits: number,
    context: Context,
  ): JunctionTree | undefined {
    const bags = eliminate(domains, scopes, bits, context);
    return bags && new JunctionTree(domains, bags, context);
  }

  /** A bag that holds the whole scope. */
  homeOf(scope: readonly number[]): number {
    return scope.reduce((least, v) => Math.min(least, this.position[v]), Infinity);
  }

  /** For each state of a bag, the sum of what its variables' values contribute. */
  spread(at: number, contribution: (variable: number, value: number) => number): Int32Array {
    const sums = new Int32Array(this.tables[at].length);
    this.context.poll(sums.length);
    let filled = 1;
    for (const v of this.bags[at]) {
      for (let value = this.domains[v] - 1; value >= 0; value--) {
        const share = contribution(v, value);
        for (let state = 0, to = value * filled; state < filled; state++) sums[to++] = sums[state] + share;
      }
      filled *= this.domains[v];
    }
    return sums;
  }

  /** For each state of `at`, which is `child` or its parent, the state of the variables that those two share. */
  shared(at: number, child: number): Int32Array {
    const bag = this.bags[child];
    const strides = [0, 1];
    for (let i = 1; i < bag.length; i++) strides.push(strides[i] * this.domains[bag[i]]);
    return this.spread(at, (v, value) => value * strides[Math.max(0, bag.indexOf(v))]);
  }

  /** The least of `costs` for each state that `child` shares with its parent. `shared` maps the one to the other. */
  least(costs: Float64Array, shared: Int32Array, child: number): Float64Array {
    const least = new Float64Array(this.tables[child].length / this.domains[this.bags[child][0]]).fill(Infinity);
    for (let state = 0; state < costs.length; state++)
      if (costs[state] < least[shared[state]]) least[shared[state]] = costs[state];
    return least;
  }

  /** Post: each entry is the least cost of a whole assignment that agrees with its state. */
  calibrate(): void {
    const { tables, parents } = this;
    const send = (from: number, to: number, child: number): void => {
      const [source, target] = [tables[from], tables[to]];
      const [inSource, inTarget] = [this.shared(from, child), this.shared(to, child)];
      const message = this.least(source, inSource, child);
      // The parent has already counted what the child knows.
      if (to === child)
        this.least(target, inTarget, child).forEach((own, rest) => own < Infinity && (message[rest] -= own));
      for (let state = 0; state < target.length; state++) target[state] += message[inTarget[state]];
    };
    for (let at = 0; at < tables.length - 1; at++) send(at, parents[at], at);
    for (let at = tables.length - 2; at >= 0; at--) send(parents[at], at, at);
  }

  undecided(): PartialAssignment {
    return new Int32Array(this.bags.length).fill(-1);
  }

  /** Gives the bag's undecided variables the values that cost least, with `extra` added, and returns that state. */
  decide(at: number, assignment: PartialAssignment, extra?: ArrayLike<number>): number {
    const [table, bag] = [this.tables[at], this.bags[at]];
    const states = [0];
    let [offset, stride] = [0, 1];
    for (const v of bag) {
      if (assignment[v] >= 0) offset += assignment[v] * stride;
      else {
        const count = states.length;
        for (let i = count; i < count * this.domains[v]; i++) states.push(states[i - count] + stride);
      }
      stride *= this.domains[v];
    }
    let [best, lowest] = [offset, Infinity];
    for (const free of states) {
      const cost = table[offset + free] + (extra ? extra[offset + free] : 0);
      if (cost < lowest) [best, lowest] = [offset + free, cost];
    }
    let rest = best;
    for (const v of bag) rest = (rest - (assignment[v] = rest % this.domains[v])) / this.domains[v];
    return best;
  }

  /** Decides all else at the least cost. Pre: the decided bags are connected, and `from` is one of them. */
  complete(from: number, assignment: PartialAssignment): PartialAssignment {
    for (let at = from; at < this.bags.length; at = this.parents[at]) this.decide(at, assignment);
    for (let at = this.bags.length - 1; at >= 0; at--)
      if (assignment[this.bags[at][0]] < 0) this.decide(at, assignment);
    return assignment;
  }

  /** An assignment of the least cost. */
  best(): PartialAssignment {
    return this.complete(this.bags.length - 1, this.undecided());
  }
}
