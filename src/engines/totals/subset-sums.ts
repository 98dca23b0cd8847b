/** Which totals one sum can come to in an AND/OR graph: Bellman's recurrence for subset sums, on the bits of one integer. */
import type { Context } from "../../base/context.js";
import { absolute, gcd } from "../../base/rational.js";
import { accumulated, type Accumulator } from "./accumulators.js";
import type { AndNode } from "./frontier.js";
import type { OutcomeSlice } from "./ranges.js";

/** The widest set of totals, and the most nodes with all sharing undone. So many free choices nearly always hit a target. */
const MOST = { bits: 2n ** 28n, nodes: 1_000_000, free: 64 };

/** The totals `low + step * i` for each bit i, all with these totals in the tracked accumulators. */
interface Reached {
  state: bigint[];
  low: bigint;
  bits: bigint;
}

export class SubsetSums {
  /** All totals are the base plus a multiple of it. */
  private readonly step: bigint;
  private all?: Reached[];

  constructor(
    private readonly root: AndNode,
    private readonly accumulators: Accumulator[],
    private readonly at: number,
    private readonly tracked: number[],
    private readonly context: Context,
  ) {
    this.step = accumulators[at].amounts.reduce(gcd, 0n);
  }

  /** Whether the sets fit in memory, and the graph is little more than a tree. */
  private isFeasible({ choices }: AndNode): boolean {
    const nodes = choices.flat();
    let width = 0n;
    for (const node of nodes) {
      width += absolute(node.totals[this.at] ?? 0n);
      for (const choice of node.choices) for (const alternative of choice) nodes.push(alternative);
      if (nodes.length > MOST.nodes) return false;
    }
    return width / this.step <= MOST.bits;
  }

  private united(sets: Reached[]): Reached[] {
    const byState = new Map<string, Reached>();
    for (const set of sets) {
      const other = byState.get(set.state.join());
      const [first, second] = !other || set.low <= other.low ? [set, other] : [other, set];
      if (second) this.context.check();
      const bits = second ? first.bits | (second.bits << ((second.low - first.low) / this.step)) : first.bits;
      byState.set(set.state.join(), { ...first, bits });
    }
    return [...byState.values()];
  }

  private through({ totals, choices }: AndNode, before: Reached[]): Reached[] {
    const start = before.map(({ state, low, bits }) => ({
      state: this.tracked.map((at, own) => accumulated(this.accumulators[at], state[own], totals[at] ?? 0n)),
      low: low + (totals[this.at] ?? 0n),
      bits,
    }));
    return choices.reduce((sets, choice) => this.united(choice.flatMap((node) => this.through(node, sets))), start);
  }

  private reachedIn(root: AndNode): Reached[] {
    return this.through(root, [{ state: this.tracked.map(() => 0n), low: 0n, bits: 1n }]);
  }

  /** The graph with all but a few choices made, greedily, so that the target lies in the middle of what is left. */
  private aimedAt(target: bigint): AndNode {
    const total = ({ totals }: AndNode): bigint => totals[this.at] ?? 0n;
    const sorted = this.root.choices.map((choice) => choice.toSorted((a, b) => Number(total(a) - total(b))));
    const spread = (choice: AndNode[]): bigint => total(choice.at(-1)!) - total(choice[0]);
    const varying = sorted.filter((choice) => spread(choice) > 0n).sort((a, b) => Number(spread(b) - spread(a)));
    const free = new Set(varying.filter((_, at) => at % Math.ceil(varying.length / MOST.free) === 0));
    let missing = target - total(this.root);
    for (const choice of sorted) missing -= total(choice[0]) + (free.has(choice) ? spread(choice) / 2n : 0n);
    const choices = [...varying, ...sorted.filter((choice) => spread(choice) === 0n)].map((choice) => {
      if (free.has(choice) || spread(choice) > missing) return free.has(choice) ? choice : choice.slice(0, 1);
      missing -= spread(choice);
      return choice.slice(-1);
    });
    return { totals: this.root.totals, choices };
  }

  /** The first total in the slice from `bound` on, going up or down as the sign says. Pre: there is one. Undefined if too dear. */
  nearest(bound: bigint, sign: bigint, { sample }: OutcomeSlice): bigint | undefined {
    const { step, root, tracked } = this;
    const target = bound + sign * ((((sign * (sample[this.at] - bound)) % step) + step) % step);
    const inSlice = (sets: Reached[]): Reached | undefined =>
      sets.find(({ state }) => tracked.every((at, own) => state[own] === sample[at]));
    if (!this.all && root.choices.length > 2 * MOST.free) {
      const aimed = this.aimedAt(target);
      const free = {
        ...aimed,
        choices: aimed.choices.filter((choice) => choice.length > 1 || choice[0].choices.length > 0),
      };
      const near = this.isFeasible(free) ? inSlice(this.reachedIn(aimed)) : undefined;
      if (near && target >= near.low && ((near.bits >> ((target - near.low) / step)) & 1n) === 1n) return target;
    }
    if (!this.all && !this.isFeasible(root)) return undefined;
    const { low, bits } = inSlice((this.all ??= this.reachedIn(root)))!;
    const place = (target - low) / step;
    const highest = (some: bigint): bigint => {
      const digits = some.toString(16);
      return BigInt(4 * digits.length - 4 + parseInt(digits[0], 16).toString(2).length - 1);
    };
    if (sign < 0n) return low + step * highest(BigInt.asUintN(Number(place) + 1, bits));
    return target + step * highest((bits >> place) & -(bits >> place));
  }
}
