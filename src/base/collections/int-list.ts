/** A growing list of 32-bit integers. `data` is replaced as it grows, so do not hold on to it across a push. */
export class IntList {
  data: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.data = new Int32Array(capacity);
  }

  push(value: number): void {
    if (this.length === this.data.length) {
      const larger = new Int32Array(2 * this.length + 16);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length++] = value;
  }

  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }
}

/** Sorts the first `length` elements, drops repeats, and returns how many are left. Meant for short lists. */
export function sortUnique(list: number[] | Int32Array, length: number): number {
  let kept = 0;
  for (let next = 0; next < length; next++) {
    const value = list[next];
    let at = kept;
    while (at > 0 && list[at - 1] > value) at--;
    if (at > 0 && list[at - 1] === value) continue;
    for (let from = kept++; from > at; from--) list[from] = list[from - 1];
    list[at] = value;
  }
  return kept;
}

export const ascending = (a: number, b: number): number => a - b;

export function range(length: number): number[] {
  const numbers: number[] = [];
  for (let number = 0; number < length; number++) numbers.push(number);
  return numbers;
}
