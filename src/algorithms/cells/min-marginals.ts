/**
 * Min-marginals of a calibrated junction tree, when exactly one of several bags must pay a penalty that depends on its
 * state. The method is ours: max-product message passing with one more bit, "paid", over a connected set of bags.
 */
import type { PartialAssignment, JunctionTree } from "../branch/junction-tree.js";

export class MinMarginals {
  /** From the root outward. */
  private readonly order: number[];
  private readonly outward = new Map<number, number[]>();
  /** By bag: what it costs to pay there or further out, for each state shared with the next bag inward. */
  private readonly inward = new Map<number, Float64Array>();

  /** `own` has the penalties of the bags that can pay. They and `root` are among the `bags`. */
  constructor(
    private readonly tree: JunctionTree,
    bags: readonly number[],
    private readonly own: ReadonlyMap<number, Float64Array>,
    private readonly root: number,
  ) {
    const { outward } = this;
    for (const at of bags) outward.set(at, []);
    for (const at of bags) if (outward.get(tree.parents[at])?.push(at)) outward.get(at)!.push(tree.parents[at]);
    const inner = new Map<number, number>();
    this.order = [root];
    for (const at of this.order) {
      const further = outward.get(at)!.filter((next) => next !== inner.get(at));
      outward.set(at, further);
      for (const next of further) inner.set(next, at);
      for (const next of further) this.order.push(next);
    }
    for (const at of this.order.slice(1).reverse())
      this.inward.set(at, this.send(at, inner.get(at)!, this.gather(at)[0]));
  }

  private send(from: number, to: number, extra: Float64Array): Float64Array {
    const { tree } = this;
    const child = Math.min(from, to);
    const [table, shared] = [tree.tables[from], tree.shared(from, child)];
    const plain = tree.least(table, shared, child);
    const message = new Float64Array(plain.length).fill(Infinity);
    for (let state = 0; state < table.length; state++) {
      // Where the table itself is infinite this is not a number, and so not less.
      const cost = table[state] + extra[state] - plain[shared[state]];
      if (cost < message[shared[state]]) message[shared[state]] = cost;
    }
    return message;
  }

  private receive(at: number, from: number, message: Float64Array): Float64Array {
    const shared = this.tree.shared(at, Math.min(at, from));
    const extra = new Float64Array(shared.length);
    for (let state = 0; state < extra.length; state++) extra[state] = message[shared[state]];
    return extra;
  }

  /** The least and the second least penalty: the bag's own, those from further out, and `fromInside`. */
  private gather(at: number, fromInside?: Float64Array): [Float64Array, Float64Array] {
    const size = this.tree.tables[at].length;
    const [least, second] = [new Float64Array(size).fill(Infinity), new Float64Array(size).fill(Infinity)];
    const consider = (extra?: Float64Array): void => {
      for (let state = 0; extra && state < size; state++) {
        const cost = extra[state];
        if (cost >= second[state]) continue;
        second[state] = Math.max(cost, least[state]);
        least[state] = Math.min(cost, least[state]);
      }
    };
    consider(this.own.get(at));
    consider(fromInside);
    for (const next of this.outward.get(at)!) consider(this.receive(at, next, this.inward.get(next)!));
    return [least, second];
  }

  /** Calls `visit` with each bag, and for each of its states what having the penalty paid adds to its table. */
  forEach(visit: (at: number, extra: Float64Array) => void): void {
    const fromInside = new Map<number, Float64Array>();
    for (const at of this.order) {
      const [least, second] = this.gather(at, fromInside.get(at));
      fromInside.delete(at);
      visit(at, least);
      for (const next of this.outward.get(at)!) {
        // What came from a bag must not go back to it.
        const others = this.receive(at, next, this.inward.get(next)!);
        for (let state = 0; state < others.length; state++)
          others[state] = others[state] === least[state] ? second[state] : least[state];
        fromInside.set(next, this.receive(next, at, this.send(at, next, others)));
      }
    }
  }

  /** The cheapest whole assignment if the root also pays `besides`, and the bag that pays the penalty in it. */
  cheapest(besides: Float64Array): { assignment: PartialAssignment; payer: number } {
    const { tree } = this;
    const assignment = tree.undecided();
    for (let at = this.root; ;) {
      const [least] = this.gather(at);
      const state = tree.decide(at, assignment, at === this.root ? least.map((cost, i) => cost + besides[i]) : least);
      if (this.own.get(at)?.[state] === least[state]) return { assignment: tree.complete(at, assignment), payer: at };
      const here = at;
      at = this.outward
        .get(at)!
        .find((next) => this.receive(here, next, this.inward.get(next)!)[state] === least[state])!;
    }
  }
}
