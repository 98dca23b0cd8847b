/** At most `most` of the items, evenly spaced. */
export function spread<T>(items: ArrayLike<T>, most: number): T[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, at) => items[Math.floor((at * items.length) / count)]);
}
