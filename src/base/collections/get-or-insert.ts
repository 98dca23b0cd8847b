/** `Map.prototype.getOrInsertComputed`, which Node 20 lacks. A value that is undefined is remembered too. */
export function getOrInsert<Key, Value>(map: Map<Key, Value>, key: Key, make: (key: Key) => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = make(key)));
  return value as Value;
}
