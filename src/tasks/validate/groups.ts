/** The violations of dependencies and keys, by grouping. No pair of rows is ever formed. */
import { IntList } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { asDependencyOrUnique, keyIndexOf, violatedGroups, type Dependency } from "../../engines/eval/dependencies.js";
import { StoredExtension } from "../../engines/eval/extension.js";
import type { Database } from "../../model/database.js";
import type { Rule } from "../../model/rules.js";
import type { ViolationTally } from "./tally.js";

/** The dependencies that a statement's rules are, if they all are, and have one left side. */
export function asDependencies(rules: Rule[]): Dependency[] | undefined {
  const found = rules.flatMap((rule) => asDependencyOrUnique(rule) ?? []);
  const sides = new Set(found.map(({ relation, keys }) => `${relation.name} ${keys}`));
  return found.length === rules.length && sides.size === 1 ? found : undefined;
}

export function tallyGroups(dependencies: Dependency[], db: Database, tally: ViolationTally, context: Context): void {
  const [{ relation, keys }] = dependencies;
  let rows = new StoredExtension(relation);
  if (dependencies.length > 1) {
    // Only rows whose key is repeated can disagree, so a sound key costs one pass however wide its table is.
    const repeated = new IntList();
    violatedGroups({ relation, keys, dependent: relation.arity }, rows, context).forEach(
      (group, row) => group >= 0 && repeated.push(row),
    );
    rows = new StoredExtension(relation, repeated.view());
  }
  for (const dependency of dependencies) tallySides(dependency, rows, db, tally, context);
  tally.isExact = true;
}

/**
 * A side is the rows of a group that have one value. One side of each group can stay, so a repair deletes at least
 * all but the heaviest. A row that is not on the one heaviest side is blamed once for each row that it disagrees with.
 */
function tallySides(
  dependency: Dependency,
  rows: StoredExtension,
  db: Database,
  tally: ViolationTally,
  context: Context,
): void {
  const weightOf = (tuple: number): number => (db.exogenous[tuple] ? Infinity : db.weightOf(tuple));
  const blame = new Int32Array(rows.size).fill(-1);
  let deleted = 0;
  for (const sides of keyIndexOf(dependency, context, rows).disagreements(context)) {
    let [all, heaviest, winner] = [0, 0, -1];
    sides.forEach((side, at) => {
      const weight = side.reduce((sum, row) => sum + weightOf(rows.tuple(row)), 0);
      deleted += Math.min(weight, heaviest);
      all += side.length;
      if (weight >= heaviest) [winner, heaviest] = [weight === heaviest ? -1 : at, weight];
    });
    sides.forEach((side, at) => side.forEach((row) => (blame[row] = at === winner ? 0 : all - side.length)));
  }
  tally.leastRepair = Math.max(tally.leastRepair, deleted);
  blame.forEach((count, row) => count >= 0 && tally.add(rows.tuple(row), count));
}
