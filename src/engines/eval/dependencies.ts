/** Constraints that are functional dependencies, however they were written. Their conflicts come from grouping. */
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Relation } from "../../model/relation.js";
import { NULL } from "../../model/values.js";
import { ANY, calculates, type Rule, type Term } from "../../model/rules.js";
import type { StoredExtension } from "./extension.js";
import type { OnMatch } from "./join.js";

export interface Dependency {
  relation: Relation;
  keys: number[];
  dependent: number;
}

/** Recognises `:- r(K, A, _), r(K, B, _), A != B.` */
export function asDependency(rule: Rule): Dependency | undefined {
  const { head, atoms, negated, comparisons, nonNull } = rule;
  if (calculates(rule)) return undefined;
  if (head.args.length > 0 || atoms.length !== 2 || negated.length > 0 || comparisons.length !== 1) return undefined;
  const [a, b] = atoms;
  const [{ operator, left, right }] = comparisons;
  const { relation } = a.predicate;
  if (
    !relation ||
    a.predicate !== b.predicate ||
    operator !== "!=" ||
    left === right ||
    a.row ||
    b.row ||
    String(a.guard) !== String(b.guard)
  )
    return undefined;
  const dependent = a.args.findIndex(
    (term, column) => (term === left && b.args[column] === right) || (term === right && b.args[column] === left),
  );
  const keys = a.args.flatMap((term, column) => (term !== ANY && term === b.args[column] ? [column] : []));
  const isPlain = (args: Term[]): boolean =>
    args.every((term, column) => term === ANY || (typeof term === "string" && args.indexOf(term) === column));
  const isFree = (term: Term, column: number): boolean =>
    column === dependent || keys.includes(column) || !nonNull.includes(term);
  const skipsNulls = [left, right, ...keys.map((column) => a.args[column])].every((term) => nonNull.includes(term));
  return dependent >= 0 && skipsNulls && [a.args, b.args].every((args) => isPlain(args) && args.every(isFree))
    ? { relation, keys, dependent }
    : undefined;
}

/** Numbers the rows' keys in the order in which they first occur. A key with a null gets -1. */
function keyNumbering(keys: number[], rows: StoredExtension): (row: number) => number {
  if (keys.length === 1) {
    // Values are numbered densely, so one column needs no hashing.
    const [column] = keys;
    let [most, count] = [0, 0];
    for (let row = 0, { size } = rows; row < size; row++) most = Math.max(most, rows.value(row, column));
    const numbers = new Int32Array(most + 1);
    return (row) => {
      const value = rows.value(row, column);
      return value === NULL ? -1 : (numbers[value] ||= ++count) - 1;
    };
  }
  const numbering = new SequenceSet();
  const key = new Int32Array(keys.length);
  return (row) => {
    for (let at = 0; at < keys.length; at++) if ((key[at] = rows.value(row, keys[at])) === NULL) return -1;
    return numbering.add(key);
  };
}

/** For each row, the number of its group of equal keys, or -1 if it takes part in no violation. */
export function violatedGroups({ keys, dependent }: Dependency, rows: StoredExtension, context: Context): Int32Array {
  const { size } = rows;
  const groups = new Int32Array(size);
  const numberOf = keyNumbering(keys, rows);
  const MIXED = -1;
  const common: number[] = [];
  for (let row = 0; row < size; row++) {
    context.poll(4);
    const value = rows.value(row, dependent);
    const group = (groups[row] = value === NULL ? -1 : numberOf(row));
    if (group === common.length) common.push(value);
    else if (group >= 0 && common[group] !== value) common[group] = MIXED;
  }
  for (let row = 0; row < size; row++) if (groups[row] >= 0 && common[groups[row]] !== MIXED) groups[row] = -1;
  return groups;
}

/** Reports each violating pair once, and never looks at a pair that agrees. */
export function dependencyMatches(
  dependency: Dependency,
  rows: StoredExtension,
  context: Context,
  onMatch: OnMatch,
): void {
  const members = new Map<number, Map<number, number[]>>();
  violatedGroups(dependency, rows, context).forEach((group, row) => {
    if (group < 0) return;
    const byValue = members.get(group) ?? members.set(group, new Map()).get(group)!;
    const value = rows.value(row, dependency.dependent);
    (byValue.get(value) ?? byValue.set(value, []).get(value)!).push(row);
  });
  const head = new Int32Array(0);
  const pair = new Int32Array(2);
  for (const byValue of members.values()) {
    const earlier: number[] = [];
    for (const agreeing of byValue.values()) {
      for (pair[1] of agreeing) {
        context.poll(4 * earlier.length);
        for (pair[0] of earlier) onMatch(head, pair);
      }
      for (const row of agreeing) earlier.push(row);
    }
  }
}
