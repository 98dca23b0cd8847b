/** What the rows with one key say about a column that the key should determine. No pair of rows is ever formed. */
import type { Context } from "../../base/context.js";
import { keyIndexOf, type Dependency } from "../../engines/eval/dependencies.js";
import { MIXED } from "../../engines/eval/key-index.js";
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

const strongerFirst = (a: VoteSide, b: VoteSide): number =>
  Number(b.given !== undefined) - Number(a.given !== undefined) || b.tuples.length - a.tuples.length;

/** For each of `tuples`, which are of the dependency's relation, the result gives its vote, or undefined if it violates nothing. */
export function votesOn(
  db: Database,
  dependency: Dependency,
  tuples: number[],
  context: Context,
): (tuple: number) => Vote | undefined {
  const index = keyIndexOf(dependency, context);
  const known = new Map<number, Pick<Vote, "rows" | "empty" | "sides"> & { byValue: Map<Value, VoteSide> }>();
  for (const group of new Set(tuples.map((tuple) => index.groupOf[db.rowOf[tuple]]))) {
    if (index.common[group] !== MIXED) continue;
    context.poll(10 * index.groups.sizeOf(group));
    const sides = Array.from(index.classes(group), ([value, rows]): VoteSide => {
      const tuples = rows.map((row) => dependency.relation.tuples[row]);
      return { value, tuples, given: tuples.find((tuple) => db.exogenous[tuple]) };
    }).sort(strongerFirst);
    const rows = index.groups.sizeOf(group);
    const empty = sides.reduce((rest, { tuples }) => rest - tuples.length, rows);
    known.set(group, { rows, empty, sides, byValue: new Map(sides.map((side) => [side.value, side])) });
  }
  return (tuple) => {
    const [group, value] = [index.groupOf[db.rowOf[tuple]], index.cellOf(db.rowOf[tuple])];
    if (value === NULL || !known.has(group)) return undefined;
    const { byValue, ...vote } = known.get(group)!;
    const own = byValue.get(value)!;
    const rival = vote.sides[vote.sides[0] === own ? 1 : 0];
    return { ...vote, own, rival, leads: rival.given === undefined && strongerFirst(own, rival) < 0 };
  };
}
