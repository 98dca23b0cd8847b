/** The contingency sets of a view's causes, each as a few changes to one repair. */
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import { contingencyOf, type Ranked } from "../../tasks/responsibility.js";
import type { PageCause } from "./data.js";
import type { ItemStore } from "./items.js";

/** An id that is written into the page costs about so many that are only read. */
const WRITING_COST = 10;

export class Contingencies {
  /** The first cause and its contingency set. */
  readonly base: Set<Item>;

  /** `room` bounds the ids that are read and written. */
  constructor(
    private readonly first: Ranked,
    private room: number,
    private readonly store: ItemStore,
    private readonly context: Context,
  ) {
    this.base = new Set([first.item, ...contingencyOf(first, context)]);
  }

  of(cause: Ranked): PageCause["contingency"] {
    const { base, store } = this;
    // The rest of a repair is a contingency set for each of its members.
    if (cause.size === this.first.size && base.has(cause.item))
      return { added: [], dropped: [store.named(cause.item)] };
    if (this.room <= 0) return undefined;
    const members = new Set(contingencyOf(cause, this.context));
    const added = [...members].filter((member) => !base.has(member));
    const dropped = [...base].filter((member) => !members.has(member));
    this.room -= members.size + WRITING_COST * (added.length + dropped.length);
    return { added: added.map(store.named), dropped: dropped.map(store.named) };
  }
}
