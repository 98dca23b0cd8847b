import { IntList } from "./int-list.js";

/** Numbers distinct sequences of integers 0, 1, 2, ... It serves as hash index, fact store and edge set. */
export class SequenceSet {
  /** Sequence i is `elements[starts[i] .. starts[i + 1]]`. */
  readonly elements = new IntList();
  readonly starts = new IntList();
  private readonly hashes = new IntList();
  /** Open addressing; a slot holds a sequence's number plus 1. At most half are in use. */
  private slots = new Int32Array(16);

  constructor() {
    this.starts.push(0);
  }

  get size(): number {
    return this.hashes.length;
  }

  /** The sequence's number, or -1. */
  find(key: ArrayLike<number>, length = key.length): number {
    return this.slots[this.slotOf(key, length, hashOf(key, length))] - 1;
  }

  add(key: ArrayLike<number>, length = key.length): number {
    const hash = hashOf(key, length);
    const slot = this.slotOf(key, length, hash);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    for (let at = 0; at < length; at++) this.elements.push(key[at]);
    this.starts.push(this.elements.length);
    this.hashes.push(hash);
    this.slots[slot] = this.size;
    if (2 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  get(number: number): number[] {
    const sequence: number[] = [];
    for (let at = this.starts.data[number]; at < this.starts.data[number + 1]; at++)
      sequence.push(this.elements.data[at]);
    return sequence;
  }

  private slotOf(key: ArrayLike<number>, length: number, hash: number): number {
    const { slots } = this;
    const starts = this.starts.data;
    const elements = this.elements.data;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const number = slots[slot] - 1;
      if (number < 0) return slot;
      if (this.hashes.data[number] !== hash || starts[number + 1] - starts[number] !== length) continue;
      let at = 0;
      while (at < length && elements[starts[number] + at] === key[at]) at++;
      if (at === length) return slot;
    }
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(2 * this.slots.length));
    const mask = slots.length - 1;
    for (let number = 0; number < this.size; number++) {
      let slot = this.hashes.data[number] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = number + 1;
    }
  }
}

function hashOf(key: ArrayLike<number>, length: number): number {
  let hash = length;
  for (let at = 0; at < length; at++) {
    hash = Math.imul(hash ^ key[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b) >> 1;
}
