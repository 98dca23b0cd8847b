/** From a relation's votes to new values for its cells. Each row is judged against the data as given. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { isMissingMarker } from "../../io/cells/markers.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import { RowBeliefs } from "./beliefs.js";
import { findEquations, holdsIn } from "./equations.js";
import { evidenceFor } from "./evidence.js";
import { exceptionsTo } from "./exceptions.js";
import { learnLeftSides } from "./left-sides.js";
import type { Profile } from "./profile.js";

/** No estimate of this kind deserves more. */
const SUREST = 0.99;

export interface Correction {
  relation: Relation;
  row: number;
  column: number;
  from: Value;
  to: Value;
  confidence: number;
  evidence: string[];
}

export function propose(profile: Profile, minConfidence: number): Correction[] {
  const { relation, db } = profile;
  const suspects = findSuspects(profile);
  profile.context.count("suspects", suspects.size);
  learnLeftSides(profile, suspects);
  const corrections = [...suspects].flatMap(([row, columns]) => {
    if (db.exogenous[relation.tuples[row]]) return [];
    const beliefs = new RowBeliefs(profile, row);
    const { shown } = beliefs;
    const after = [...shown];
    const chosen: Omit<Correction, "evidence">[] = [];
    for (const column of columns) {
      const { value: to = NULL, chance = 0 } = beliefs.guess(column) ?? {};
      const confidence = Math.min(SUREST, Math.round(100 * chance) / 100);
      // A new key puts the row in new groups, which have their say too.
      if (chance > 0.5) for (const dependent of profile.dependentsOf(column)) columns.add(dependent);
      if (confidence === 0 || confidence < minConfidence || isMissingMarker(db.values.spelling(to))) continue;
      after[column] = to;
      chosen.push({ relation, row, column, from: shown[column], to, confidence });
    }
    const contradicted = chosen.filter(({ column }) => movesAmongStrangers(profile, row, shown, after, column));
    for (const { column, from } of contradicted) after[column] = from;
    return chosen
      .filter((change) => !contradicted.includes(change))
      .map((change) => ({ ...change, evidence: evidenceFor(profile, row, shown, change.column, after) }))
      .filter(({ evidence }) => evidence.length > 0); // A guess can pass without the guess that it rests on.
  });
  return keepingEquations(withoutTrades(corrections, profile), profile);
}

/** Whether a new key, unlike the old one in spelling, puts the row in a group that outvotes a cell which is left as it is. */
function movesAmongStrangers(profile: Profile, row: number, shown: Value[], after: Value[], column: number): boolean {
  if (shown[column] === NULL || profile.column(column).typo(shown[column], after[column]) > 0) return false;
  return profile.outOf[column].some((rule) => {
    const isOutvoted = (values: Value[]): boolean | undefined =>
      rule.opinion(row, values)?.verdict.tally.isOutvoted(values[rule.dependent]);
    return rule.model.isLaw && after[rule.dependent] !== NULL && isOutvoted(after) && !isOutvoted(shown);
  });
}

/** By row, the columns of each rule under which it has a gap, or another value has as many votes. */
function findSuspects(profile: Profile): Map<number, Set<number>> {
  const suspects = new Map<number, Set<number>>();
  for (const rule of profile.rules) {
    const { index, dependent, keys, agreement } = rule;
    const [odd, empty]: number[][] = [[], []];
    profile.context.poll(2 * profile.relation.size);
    for (let row = 0; row < profile.relation.size; row++) {
      const [group, value] = [index.groupOf[row], index.cellOf(row)];
      if (group >= 0 && value === NULL) empty.push(row);
      if (group < 0 || (agreement.constant ?? index.common[group]) === value) continue;
      const tally = value === NULL ? undefined : rule.verdict(group).tally;
      if (tally && tally.ranked[0].value !== value) rule.outvoted.push(row);
      if (!tally || tally.isOutvoted(value)) odd.push(row);
    }
    for (const row of exceptionsTo(rule, empty, profile)) rule.exceptions.add(row);
    for (const row of odd) {
      const columns = getOrInsert(suspects, row, () => new Set<number>());
      for (const column of [dependent, ...keys]) columns.add(column);
    }
  }
  return suspects;
}

/** Two rows of a group that would each take the other's value have only each other as witness. */
function withoutTrades(corrections: Correction[], { into }: Profile): Correction[] {
  const moves = groupBy(corrections, ({ column, from, to }) => `${column} ${from} ${to}`);
  return corrections.filter(({ row, column, from, to }) =>
    (moves.get(`${column} ${to} ${from}`) ?? []).every(
      (other) =>
        !into[column].some(({ index: { groupOf } }) => groupOf[row] >= 0 && groupOf[row] === groupOf[other.row]),
    ),
  );
}

/** A sum or product that holds in a row and in most others is a rule, stated or not. */
function keepingEquations(corrections: Correction[], { relation, db: { values }, context }: Profile): Correction[] {
  if (!corrections.some(({ from }) => values.isNumber(from))) return corrections;
  const equations = findEquations(relation, values, context);
  return [...groupBy(corrections, ({ row }) => row)].flatMap(([row, own]) => {
    const before = (column: number): Value => relation.column(column)[row];
    const after = (column: number): Value => own.find((one) => one.column === column)?.to ?? before(column);
    for (let count = Infinity; own.length < count;) {
      count = own.length;
      const broken = equations.filter((one) => holdsIn(one, before, values) && !holdsIn(one, after, values));
      own = own.filter(({ column }) => !broken.some(({ total, terms }) => total === column || terms.includes(column)));
    }
    return own;
  });
}
