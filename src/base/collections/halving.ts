/** Binary search, and folding by halves. */

/** The first place from `from` on where `isBefore` fails, or else `to`. Pre: it holds nowhere after such a place. */
export function partitionPoint(to: number, isBefore: (at: number) => boolean, from = 0): number {
  let low = from;
  for (let high = to; low < high;) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The same for ascending numbers, with no call in the loop: the first place whose number is at least `wanted`. */
export function firstAtLeast(numbers: ArrayLike<number>, wanted: number, from = 0, to = numbers.length): number {
  let low = from;
  for (let high = to; low < high;) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A balanced tree keeps rounding errors small, and most exact numbers short. */
export function byHalves<T>(
  items: readonly T[],
  combine: (a: T, b: T) => T,
  from = 0,
  to = items.length,
): T | undefined {
  if (to - from < 2) return items[from];
  const middle = (from + to) >> 1;
  return combine(byHalves(items, combine, from, middle)!, byHalves(items, combine, middle, to)!);
}
