/** A hash index with open addressing, laid out so that a probe with a key of one or two values reads one cache line. */
import { IntList, range } from "../../base/collections/int-list.js";

export interface Columns {
  readonly size: number;
  /** By row. It may be longer than `size`, and is replaced as rows are added. */
  column(column: number): Int32Array;
}

/** A slot is four integers: the key's first value, its second or a hash of all the rest, and these two. */
const [NEWEST, COUNT, SLOT] = [2, 3, 4];
/** The usual limit for linear probing, whose runs grow quickly beyond it. */
const MOST_LOAD = 0.7;

function spread(first: number, rest: number): number {
  const mixed = Math.imul(Math.imul(first, 0x9e3779b1) ^ rest, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 4;
}

/** Rows with equal values in some columns, chained from the newest to the oldest. */
export class Index {
  readonly previous = new IntList();
  /** How many rows the last `probe` found. */
  found = 0;
  /** A slot with a count of 0 is free. */
  private slots = new Int32Array(8 * SLOT);
  private keys = 0;
  /** What the last `slotOf` made of its key. */
  private first = 0;
  private rest = 0;
  private readonly cells: Int32Array[] = [];
  private readonly key: Int32Array;
  private readonly inOrder: Int32Array;

  constructor(
    private readonly table: Columns,
    private readonly columns: number[],
  ) {
    this.key = new Int32Array(columns.length);
    this.inOrder = Int32Array.from(range(columns.length));
  }

  /** Takes in the rows added since the last call. */
  update(): void {
    const { key, inOrder, previous, cells, columns } = this;
    const { size } = this.table;
    if (previous.length === size) return;
    for (let at = 0; at < columns.length; at++) cells[at] = this.table.column(columns[at]);
    for (let row = previous.length; row < size; row++) {
      for (let at = 0; at < key.length; at++) key[at] = cells[at][row];
      this.link(this.slotOf(key, inOrder));
    }
  }

  /** The newest row whose key is `values[places[0]], values[places[1]], ...`, or -1. */
  probe(values: Int32Array, places: Int32Array): number {
    const slot = this.slotOf(values, places);
    return (this.found = this.slots[slot + COUNT]) === 0 ? -1 : this.slots[slot + NEWEST];
  }

  last(key: Int32Array): number {
    return this.probe(key, this.inOrder);
  }

  /** The rows with this key, oldest first. */
  rows(key: Int32Array): number[] {
    const rows: number[] = [];
    for (let row = this.last(key); row >= 0; row = this.previous.data[row]) rows.push(row);
    return rows.reverse();
  }

  private slotOf(values: Int32Array, places: Int32Array): number {
    const { slots, cells } = this;
    const width = places.length;
    const first = (this.first = width > 0 ? values[places[0]] : 0);
    let rest = width > 1 ? values[places[1]] : 0;
    for (let at = 2; at < width; at++) rest = spread(rest, values[places[at]]);
    this.rest = rest;
    const mask = slots.length - 1;
    for (let slot = (spread(first, rest) * SLOT) & mask; ; slot = (slot + SLOT) & mask) {
      if (slots[slot + COUNT] === 0) return slot;
      if (slots[slot] !== first || slots[slot + 1] !== rest) continue;
      if (width <= 2) return slot;
      let at = 1;
      while (at < width && cells[at][slots[slot + NEWEST]] === values[places[at]]) at++;
      if (at === width) return slot;
    }
  }

  /** Puts the next row into the slot that `slotOf` has just given. */
  private link(slot: number): void {
    const { slots, previous } = this;
    const isNew = slots[slot + COUNT]++ === 0;
    previous.push(isNew ? -1 : slots[slot + NEWEST]);
    slots[slot] = this.first;
    slots[slot + 1] = this.rest;
    slots[slot + NEWEST] = previous.length - 1;
    if (isNew && ++this.keys * SLOT > MOST_LOAD * slots.length) this.grow();
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + COUNT] === 0) continue;
      let slot = (spread(old[from], old[from + 1]) * SLOT) & mask;
      while (slots[slot + COUNT] !== 0) slot = (slot + SLOT) & mask;
      for (let at = 0; at < SLOT; at++) slots[slot + at] = old[from + at];
    }
  }
}
