/** The violations of one dependency, from its groups. */
import type { Context } from "../../base/context.js";
import { violatedGroups, type Dependency } from "../../engines/native/join/dependencies.js";
import { StoredExtension } from "../../engines/native/join/extension.js";

/** The tuples of each violated group, by their dependent value. */
function classesOf(dependency: Dependency, context: Context): number[][][] {
  const { relation, dependent } = dependency;
  const cells = relation.column(dependent);
  const groups = new Map<number, Map<number, number[]>>();
  violatedGroups(dependency, new StoredExtension(relation), context).forEach((group, row) => {
    if (group < 0) return;
    const byValue = groups.get(group) ?? groups.set(group, new Map()).get(group)!;
    (byValue.get(cells[row]) ?? byValue.set(cells[row], []).get(cells[row])!).push(relation.tuples[row]);
  });
  return [...groups.values()].map((byValue) => [...byValue.values()]);
}

/** The endogenous tuples that an exogenous one contradicts. Each is a conflict on its own. */
export function againstExogenous(dependency: Dependency, exogenous: Uint8Array, context: Context): number[] {
  if (!exogenous.includes(1)) return [];
  return classesOf(dependency, context).flatMap((classes) => {
    const given = classes.filter((tuples) => tuples.some((tuple) => exogenous[tuple]));
    const contradicted = classes.filter((tuples) => given.some((other) => other !== tuples));
    return contradicted.flat().filter((tuple) => !exogenous[tuple]);
  });
}

/**
 * The pairs that hold none of those. The work is in proportion to the rows and to the pairs that are taken, however
 * many others there are.
 */
export function* violatingPairs(
  dependency: Dependency,
  exogenous: Uint8Array,
  touching: Uint8Array | undefined,
  context: Context,
): Generator<number[]> {
  const counts = (tuple: number): boolean => !touching || touching[tuple] === 1;
  for (const all of classesOf(dependency, context)) {
    const given = all.map((tuples) => tuples.filter((tuple) => exogenous[tuple])).filter(({ length }) => length > 0);
    const classes = given.length > 0 ? given : all;
    for (const own of classes) {
      for (const tuple of own.filter(counts)) {
        for (const others of classes) {
          if (others === own) continue;
          context.poll(4 * others.length);
          for (const other of others) {
            if (other > tuple) yield [tuple, other];
            else if (!counts(other)) yield [other, tuple];
          }
        }
      }
    }
  }
}

/** How many violating pairs hold a tuple of `touching`, without forming them. */
export function countPairs(dependency: Dependency, touching: Uint8Array, context: Context): number {
  let count = 0;
  for (const classes of classesOf(dependency, context)) {
    let [earlier, earlierUntouched] = [0, 0];
    for (const tuples of classes) {
      const untouched = tuples.reduce((sum, tuple) => sum + 1 - touching[tuple], 0);
      count += tuples.length * earlier - untouched * earlierUntouched;
      earlier += tuples.length;
      earlierUntouched += untouched;
    }
  }
  return count;
}
