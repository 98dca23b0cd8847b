import { firstAtLeast } from "../base/collections/halving.js";
import { IntList } from "../base/collections/int-list.js";
import type { Context } from "../base/context.js";
import { Hypergraph } from "../algorithms/hypergraph/hypergraph.js";
import { PriorityOrder } from "../algorithms/hitting-set/list/priorities.js";
import type { Item } from "../model/database.js";
import type { Preferences } from "./eval/priority-pairs.js";

/** A hypergraph whose vertex v stands for `items[v]`. The items ascend. */
export interface ItemGraph {
  graph: Hypergraph;
  items: Item[];
}

/** Collects distinct witnesses, each with its items ascending. */
export class WitnessList {
  hasEmpty = false;
  private readonly starts = [0];
  private readonly pins = new IntList();

  readonly add = (items: ArrayLike<Item>, from = 0, to = items.length): void => {
    this.hasEmpty ||= from === to;
    for (let at = from; at < to; at++) this.pins.push(items[at]);
    this.starts.push(this.pins.length);
  };

  static of(witnesses: Iterable<Item[]>): WitnessList {
    const list = new WitnessList();
    for (const witness of witnesses) list.add(witness);
    return list;
  }

  /** The vertices are `given`, or else the items that occur. */
  graph(weightOf: (item: Item) => number, given?: Item[]): ItemGraph {
    const pins = this.pins.view();
    const items = given ?? [];
    if (!given) for (const item of pins.slice().sort()) if (item !== items[items.length - 1]) items.push(item);
    return {
      graph: new Hypergraph(
        new Int32Array(items.map(weightOf)),
        new Int32Array(this.starts),
        pins.map((item) => firstAtLeast(items, item)),
      ),
      items,
    };
  }
}

export function orderOn({ graph, items }: ItemGraph, preferences: Preferences, context: Context): PriorityOrder {
  const better = items.map((item) =>
    Array.from(preferences.get(item)?.keys() ?? [], (other) => firstAtLeast(items, other)),
  );
  return new PriorityOrder(graph, better, context);
}
