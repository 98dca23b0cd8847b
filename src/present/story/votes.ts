/** What the rows with one key say about a column that the key should determine. No pair of rows is ever formed. */
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Dependency } from "../../engines/eval/dependencies.js";
import type { Database } from "../../model/database.js";
import { NULL, type Value } from "../../model/values.js";

/** The rows of a group that say one value. */
export interface VoteSide {
  value: Value;
  /** Ascending. */
  tuples: number[];
  /** One of them that is exogenous. No number of other rows outweighs it. */
  given?: number;
}

export interface Vote {
  /** The rows with this key, including those whose cell is empty. */
  rows: number;
  empty: number;
  /** At least two, the strongest first. */
  sides: VoteSide[];
  own: VoteSide;
  /** The strongest of the others. */
  rival: VoteSide;
  /** Whether its own side is stronger than every other. */
  leads: boolean;
}

interface Group {
  rows: number;
  empty: number;
  byValue: Map<Value, VoteSide>;
  sides?: VoteSide[];
}

const strongerFirst = (a: VoteSide, b: VoteSide): number =>
  Number(b.given !== undefined) - Number(a.given !== undefined) || b.tuples.length - a.tuples.length;

/**
 * Reads the table once, and keeps only the groups of `tuples`, which are of the dependency's relation.
 * Post: for each of them the result gives its vote, or undefined if it violates nothing.
 */
export function votesOn(
  db: Database,
  { relation, keys, dependent }: Dependency,
  tuples: number[],
  context: Context,
): (tuple: number) => Vote | undefined {
  const columns = keys.map((column) => relation.column(column));
  const values = relation.column(dependent);
  const key = new Int32Array(keys.length);
  const keyOf = (row: number): Int32Array => {
    for (let at = 0; at < key.length; at++) key[at] = columns[at][row];
    return key;
  };
  const numbers = new SequenceSet();
  for (const tuple of tuples) if (!keyOf(db.rowOf[tuple]).includes(NULL)) numbers.add(key);
  const groups = Array.from({ length: numbers.size }, (): Group => ({ rows: 0, empty: 0, byValue: new Map() }));
  for (let row = 0; row < values.length; row++) {
    context.poll(4);
    const number = numbers.find(keyOf(row));
    if (number < 0) continue;
    const { byValue } = groups[number];
    const [value, tuple] = [values[row], relation.tuples[row]];
    groups[number].rows++;
    if (value === NULL) {
      groups[number].empty++;
      continue;
    }
    const side = byValue.get(value) ?? byValue.set(value, { value, tuples: [] }).get(value)!;
    side.tuples.push(tuple);
    if (db.exogenous[tuple]) side.given ??= tuple;
  }
  return (tuple) => {
    const row = db.rowOf[tuple];
    const group: Group | undefined = groups[numbers.find(keyOf(row))];
    const own = group?.byValue.get(values[row]);
    if (!group || !own || group.byValue.size < 2) return undefined;
    const sides = (group.sides ??= [...group.byValue.values()].sort(strongerFirst));
    const rival = sides[sides[0] === own ? 1 : 0];
    return {
      rows: group.rows,
      empty: group.empty,
      sides,
      own,
      rival,
      leads: rival.given === undefined && strongerFirst(own, rival) < 0,
    };
  };
}
