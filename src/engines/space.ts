/** All repairs of one goal, as a product of independent parts. Every engine builds one, and every task reads one. */
import type { Item } from "../spec/data/database.js";
import { mapped, product } from "../base/collections/iterables.js";
import { Twins } from "./native/join/twins.js";
import type { Context } from "../base/context.js";
import type { Part } from "./part.js";

export interface Placed {
  part: Part;
  /** By vertex, ascending. Each stands for its twins too. */
  items: Item[];
}

export interface Location {
  placed: Placed;
  vertex: number;
}

export class Space {
  private locations?: Map<Item, Location>;

  /** With `unrepairable`, a conflict is empty: there is no repair, no cause and no part. */
  constructor(
    readonly parts: Placed[],
    readonly twins = new Twins(),
    readonly unrepairable = false,
  ) {}

  static readonly CONSISTENT = new Space([]);
  static readonly UNREPAIRABLE = new Space([], undefined, true);

  get violated(): boolean {
    return this.unrepairable || this.parts.length > 0;
  }

  locate(item: Item): Location | undefined {
    if (!this.locations) {
      this.locations = new Map();
      for (const placed of this.parts)
        placed.items.forEach((leader, vertex) => this.locations!.set(leader, { placed, vertex }));
    }
    return this.locations.get(this.twins.leader(item));
  }

  expand({ items }: Placed, vertices: readonly number[], into: Item[] = []): Item[] {
    for (const v of vertices) this.twins.members(items[v], into);
    return into;
  }

  /** The changed items of each repair, in no particular order. */
  repairs(minimum: boolean, containing?: Item): Iterable<Item[]> {
    const home = containing === undefined ? undefined : this.locate(containing);
    if (this.unrepairable || (containing !== undefined && !home)) return [];
    // The part that may have no such repair goes first, so that nothing else is solved in vain.
    const parts = home ? [home.placed, ...this.parts.filter((placed) => placed !== home.placed)] : this.parts;
    const family = (placed: Placed) => (): Iterable<Item[]> =>
      mapped(
        placed.part.repairs({ minimum, containing: placed === home?.placed ? home.vertex : undefined }),
        (repair) => this.expand(placed, repair),
      );
    return product(parts.map(family));
  }

  *conflicts(): Generator<Item[]> {
    if (this.unrepairable) yield [];
    for (const placed of this.parts) {
      for (const conflict of placed.part.conflicts()) yield* this.twins.choices(conflict.map((v) => placed.items[v]));
    }
  }

  /** `tally` always holds a true lower bound, and the count itself once this returns. */
  count(minimum: boolean, tally: { count: bigint }, context: Context): void {
    tally.count = this.unrepairable ? 0n : 1n;
    for (const { part } of this.parts.toSorted((a, b) => a.items.length - b.items.length)) {
      if (part.count) {
        tally.count *= BigInt(part.count(minimum));
        continue;
      }
      let own = 0;
      context.detail = () => `${own} repairs of one component so far`;
      try {
        const repairs = part.repairs({ minimum })[Symbol.iterator]();
        while (!repairs.next().done) own++;
      } finally {
        tally.count *= BigInt(Math.max(1, own));
      }
    }
  }
}
