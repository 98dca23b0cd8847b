/** At most `most` of the items, evenly spaced. */
export function spread<T>(items: ArrayLike<T>, most: number): T[] {
  const count = Math.min(items.length, most);
  const chosen: T[] = [];
  for (let at = 0; at < count; at++) chosen.push(items[Math.floor((at * items.length) / count)]);
  return chosen;
}
