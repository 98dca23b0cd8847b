/** A family of sets that can be listed more than once. */
export type Family = () => Iterable<number[]>;

/** A factor with at most this many sets is remembered rather than searched again. */
const REMEMBERED_SETS = 64;

function remembering(family: Family): Family {
  let known: number[][] | undefined;
  return function* () {
    if (known) return yield* known;
    const seen: number[][] = [];
    for (const set of family()) {
      if (seen.length <= REMEMBERED_SETS) seen.push(set);
      yield set;
    }
    if (seen.length <= REMEMBERED_SETS) known = seen;
  };
}

/** Every union of one set from each family. It turns like an odometer, the last family fastest. */
export function* product(families: Family[]): Generator<number[]> {
  if (families.length === 1) return yield* families[0]();
  const factors = families.map(remembering);
  const wheels: Iterator<number[]>[] = [];
  const lengths: number[] = [];
  const union: number[] = [];
  try {
    for (let fresh = true; fresh || wheels.length > 0;) {
      if (fresh && wheels.length === factors.length) {
        yield union.slice();
        fresh = false;
        continue;
      }
      if (fresh) {
        lengths[wheels.length] = union.length;
        wheels.push(factors[wheels.length]()[Symbol.iterator]());
      }
      const turn = wheels[wheels.length - 1].next();
      if (turn.done && fresh) return;
      fresh = !turn.done;
      union.length = lengths[wheels.length - 1];
      if (turn.done) wheels.pop();
      else for (const element of turn.value) union.push(element);
    }
  } finally {
    for (const wheel of wheels) wheel.return?.();
  }
}

export function* mapped<From, To>(items: Iterable<From>, change: (item: From) => To): Generator<To> {
  for (const item of items) yield change(item);
}

export function* filtered<T>(items: Iterable<T>, test: (item: T) => boolean): Generator<T> {
  for (const item of items) if (test(item)) yield item;
}

export function firstOf<T>(items: Iterable<T>): T | undefined {
  for (const item of items) return item;
  return undefined;
}

/** In lexicographic order of their places. */
export function* subsets<T>(items: readonly T[], size: number, from = 0): Generator<T[]> {
  if (size === 0) return yield [];
  for (let at = from; at + size <= items.length; at++)
    for (const rest of subsets(items, size - 1, at + 1)) yield [items[at], ...rest];
}
