/** Constraints that are functional dependencies, however they were written. Their conflicts come from grouping. */
import type { Context } from "../../base/context.js";
import type { Relation } from "../../model/relation.js";
import { NULL } from "../../model/values.js";
import { ANY, calculates, type Rule, type Term } from "../../model/rules.js";
import { StoredExtension } from "./extension.js";
import { STOP, type OnMatch } from "./join.js";
import { KeyIndex, MIXED, numberKeys } from "./key-index.js";

export interface Dependency {
  relation: Relation;
  keys: number[];
  dependent: number;
}

export interface SelfJoin {
  relation: Relation;
  /** The columns in which both atoms have the same term. */
  keys: number[];
  /** The columns between which there is a `!=`. One past the last stands for the row's identity. */
  differing: number[];
}

/** Recognises a rule about two rows of one table, whatever else it asks of them. */
export function asSelfJoin({ atoms, negated, comparisons }: Rule): SelfJoin | undefined {
  const [a, b] = atoms;
  const relation = a?.predicate.relation;
  if (!relation || atoms.length !== 2 || negated.length > 0 || a.predicate !== b.predicate) return undefined;
  const [own, other] = atoms.map(({ args, row }) => [...args, row]);
  const differs = (at: number): boolean =>
    own[at] !== other[at] &&
    comparisons.some(
      ({ operator, left, right }) =>
        operator === "!=" && ((left === own[at] && right === other[at]) || (left === other[at] && right === own[at])),
    );
  const keys = a.args.flatMap((term, column) => (term !== ANY && term === b.args[column] ? [column] : []));
  return { relation, keys, differing: [...own.keys()].filter(differs) };
}

/** As `asDependency`, and also a schema's `UNIQUE`, which tells even equal rows apart: it determines their identity. */
export function asDependencyOrUnique(rule: Rule): Dependency | undefined {
  const { head, atoms, comparisons, nonNull } = rule;
  const join = head.args.length === 0 && comparisons.length === 1 && !calculates(rule) && asSelfJoin(rule);
  if (!join || join.differing.length === 0 || String(atoms[0].guard) !== String(atoms[1].guard)) return undefined;
  const { relation, keys, differing } = join;
  const [dependent] = differing;
  // The nulls that are skipped must be just those of the dependency's own columns.
  const isPlain = (term: Term, column: number, args: Term[]): boolean =>
    (term === ANY || (typeof term === "string" && args.indexOf(term) === column)) &&
    nonNull.includes(term) === (column === dependent || keys.includes(column));
  return atoms.every(({ args }) => args.every(isPlain)) ? { relation, keys, dependent } : undefined;
}

/** Recognises `:- r(K, A, _), r(K, B, _), A != B.` */
export function asDependency(rule: Rule): Dependency | undefined {
  return rule.atoms.some(({ row }) => row) ? undefined : asDependencyOrUnique(rule);
}

export function keyIndexOf(
  { relation, keys, dependent }: Dependency,
  context: Context,
  rows = new StoredExtension(relation),
): KeyIndex {
  return new KeyIndex(numberKeys(keys, rows, context), (row) => rows.value(row, dependent));
}

/** For each row, the number of its group of equal keys, or -1 if it takes part in no violation. */
export function violatedGroups(dependency: Dependency, rows: StoredExtension, context: Context): Int32Array {
  const { groupOf, common, cellOf } = keyIndexOf(dependency, context, rows);
  for (let row = 0; row < groupOf.length; row++)
    if (groupOf[row] >= 0 && (common[groupOf[row]] !== MIXED || cellOf(row) === NULL)) groupOf[row] = -1;
  return groupOf;
}

/** Reports each violating pair once, and never looks at a pair that agrees. */
export function dependencyMatches(
  dependency: Dependency,
  rows: StoredExtension,
  context: Context,
  onMatch: OnMatch,
): void {
  const head = new Int32Array(0);
  const pair = new Int32Array(2);
  for (const classes of keyIndexOf(dependency, context, rows).disagreements(context)) {
    const earlier: number[] = [];
    for (const agreeing of classes) {
      for (pair[1] of agreeing) {
        context.poll(4 * earlier.length);
        for (pair[0] of earlier) if (onMatch(head, pair) === STOP) return;
      }
      for (const row of agreeing) earlier.push(row);
    }
  }
}
