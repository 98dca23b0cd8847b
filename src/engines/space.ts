/** All repairs of one goal, as a product of independent parts. Every engine builds one, and every task reads one. */
import { mapped, product } from "../base/collections/iterables.js";
import type { Item } from "../model/database.js";
import { Twins } from "./plan/twins.js";
import type { Part } from "./part.js";

export interface Location {
  part: Part;
  vertex: number;
}

export class Space {
  readonly parts: Part[];
  private locations?: Map<Item, Location>;

  /**
   * `items` has each part's items by vertex, ascending; each stands for its twins too. With `unrepairable`, a
   * conflict is empty: there is no repair, no cause and no part.
   */
  constructor(
    readonly items: ReadonlyMap<Part, Item[]>,
    readonly twins = new Twins(),
    readonly unrepairable = false,
  ) {
    this.parts = [...items.keys()];
  }

  static readonly CONSISTENT = new Space(new Map());
  static readonly UNREPAIRABLE = new Space(new Map(), undefined, true);

  get violated(): boolean {
    return this.unrepairable || this.parts.length > 0;
  }

  itemsOf(part: Part): Item[] {
    return this.items.get(part)!;
  }

  /** Small parts first: if time runs out, it should be in the hard one. */
  partsBySize(): Part[] {
    return this.parts.toSorted((a, b) => a.weights.length - b.weights.length);
  }

  locate(item: Item): Location | undefined {
    if (!this.locations) {
      this.locations = new Map();
      for (const [part, items] of this.items)
        items.forEach((leader, vertex) => this.locations!.set(leader, { part, vertex }));
    }
    return this.locations.get(this.twins.leader(item));
  }

  /** False once the item is proved to be in no repair. */
  mayBeCause(item: Item): boolean {
    const location = this.locate(item);
    return location !== undefined && location.part.bounds.lowerOf(location.vertex) < Infinity;
  }

  expand(part: Part, vertices: readonly number[], into: Item[] = []): Item[] {
    const items = this.itemsOf(part);
    for (const v of vertices) this.twins.members(items[v], into);
    return into;
  }

  /** The changed items of each repair, in no particular order. */
  repairs(minimum: boolean, containing?: Item): Iterable<Item[]> {
    const home = containing === undefined ? undefined : this.locate(containing);
    if (this.unrepairable || (containing !== undefined && !home)) return [];
    // The part that may have no such repair goes first, so that nothing else is solved in vain.
    const parts = home ? [home.part, ...this.parts.filter((part) => part !== home.part)] : this.parts;
    const family = (part: Part) => (): Iterable<Item[]> =>
      mapped(part.repairs({ minimum, containing: part === home?.part ? home.vertex : undefined }), (repair) =>
        this.expand(part, repair),
      );
    return product(parts.map(family));
  }

  *conflicts(): Generator<Item[]> {
    if (this.unrepairable) yield [];
    for (const [part, items] of this.items) {
      for (const conflict of part.conflicts()) yield* this.twins.choices(conflict.map((v) => items[v]));
    }
  }
}
