/** The violations of dependencies and keys, by grouping. No pair of rows is ever formed. */
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { asDependency, violatedGroups, type Dependency } from "../../engines/eval/dependencies.js";
import { StoredExtension } from "../../engines/eval/extension.js";
import type { Database } from "../../model/database.js";
import { ANY, calculates, type Rule } from "../../model/rules.js";
import type { ViolationTally } from "./tally.js";

/** A schema's `UNIQUE` tells even equal rows apart: its key determines the column that holds the row's identity. */
function asUniqueness(rule: Rule): Dependency | undefined {
  const { atoms, negated, comparisons, nonNull } = rule;
  if (atoms.length !== 2 || comparisons.length !== 1 || negated.length > 0 || calculates(rule)) return undefined;
  const [[a, b], [{ operator, left, right }]] = [atoms, comparisons];
  const { relation } = a.predicate;
  if (!relation || a.predicate !== b.predicate || operator !== "!=" || left !== a.row || right !== b.row)
    return undefined;
  const keys = a.args.flatMap((term, column) => (term === ANY ? [] : [column]));
  const isKey = (column: number): boolean =>
    typeof a.args[column] === "string" && a.args.indexOf(a.args[column]) === column && nonNull.includes(a.args[column]);
  return keys.every(isKey) && a.args.every((term, column) => term === b.args[column])
    ? { relation, keys, dependent: relation.arity }
    : undefined;
}

/** The dependencies that a statement's rules are, if they all are, and have one left side. */
export function asDependencies(rules: Rule[]): Dependency[] | undefined {
  const found = rules.flatMap((rule) => asDependency(rule) ?? asUniqueness(rule) ?? []);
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
  const groupOf = violatedGroups(dependency, rows, context);
  const numbering = new SequenceSet();
  const sides: { group: number; rows: number; weight: number }[] = [];
  const groups = new Map<number, { rows: number; heaviest: number; isTied: boolean }>();
  const key = new Int32Array(2);
  const sideOf = groupOf.map((group, row) => {
    if (group < 0) return -1;
    context.poll(8);
    key[0] = group;
    key[1] = rows.value(row, dependency.dependent);
    const [number, tuple] = [numbering.add(key), rows.tuple(row)];
    const side = (sides[number] ??= { group, rows: 0, weight: 0 });
    side.rows++;
    side.weight += db.exogenous[tuple] ? Infinity : db.weightOf(tuple);
    return number;
  });
  let deleted = 0;
  for (const { group: number, rows: count, weight } of sides) {
    const group = groups.get(number) ?? groups.set(number, { rows: 0, heaviest: 0, isTied: false }).get(number)!;
    deleted += Math.min(weight, group.heaviest);
    group.rows += count;
    if (weight >= group.heaviest) [group.isTied, group.heaviest] = [weight === group.heaviest, weight];
  }
  tally.raiseLeastRepair(deleted);
  sideOf.forEach((number, row) => {
    if (number < 0) return;
    const side = sides[number];
    const group = groups.get(side.group)!;
    tally.add(rows.tuple(row), side.weight === group.heaviest && !group.isTied ? 0 : group.rows - side.rows);
  });
}
