import { IntList } from "../../base/collections/int-list.js";

/** Numbers the distinct stretches of one buffer 0, 1, 2, ... Most cells repeat, and so never become strings. */
export class ByteDictionary {
  /** Three numbers for each entry: its start, its length and its hash. */
  private readonly entries = new IntList();
  /** Open addressing; a slot holds an entry's number plus 1. At most half are in use. */
  private slots = new Int32Array(64);
  private size = 0;

  constructor(private readonly bytes: Uint8Array) {}

  code(start: number, end: number): number {
    const { bytes, slots } = this;
    const entries = this.entries.data;
    const length = end - start;
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash ^= hash >>> 15;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot] - 1;
      if (entries[3 * code + 2] !== hash || entries[3 * code + 1] !== length) continue;
      const other = entries[3 * code];
      let same = 0;
      while (same < length && bytes[other + same] === bytes[start + same]) same++;
      if (same === length) return code;
    }
    this.entries.push(start);
    this.entries.push(length);
    this.entries.push(hash);
    slots[slot] = ++this.size;
    if (2 * this.size > slots.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(4 * this.slots.length));
    const mask = slots.length - 1;
    for (let code = 0; code < this.size; code++) {
      let slot = this.entries.data[3 * code + 2] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = code + 1;
    }
  }
}
