/** From a relation's votes to new values for its cells. Each row is judged against the data as given. */
import { groupBy } from "../../base/collections/group-by.js";
import { spread } from "../../base/collections/spread.js";
import { isMissingMarker } from "../../io/cells/markers.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import { RowBeliefs } from "./beliefs.js";
import { findEquations, holdsIn } from "./equations.js";
import { evidenceFor } from "./evidence.js";
import { exceptionsTo } from "./exceptions.js";
import type { Profile } from "./profile.js";

/** No estimate of this kind deserves more. */
const SUREST = 0.99;
/** Where the data does not tell, a left side is taken to be wrong this much as often as its right side. */
const LEFT_ERRORS = 0.08;
/** The rate of errors in a column that nothing checks. */
const UNSEEN_ERRORS = 0.01;
/** A column with a greater share of empty cells is taken to be optional. */
const OPTIONAL = 0.25;
/** How many outvoted rows show how often a left side is wrong. */
const SAMPLE = 200;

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
  const doubted = findSuspects(profile);
  profile.context.count("suspects", doubted.size);
  learnLeftSides(profile, doubted);
  const corrections = [...doubted].flatMap(([row, columns]) => {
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
    return chosen
      .map((change) => ({ ...change, evidence: evidenceFor(profile, row, shown, change.column, after) }))
      .filter(({ evidence }) => evidence.length > 0); // A guess can pass without the guess that it rests on.
  });
  return keepingEquations(withoutTrades(corrections, profile), profile);
}

/** By row, the columns of each rule under which it has a gap, or another value has as many votes. */
function findSuspects(profile: Profile): Map<number, Set<number>> {
  const doubted = new Map<number, Set<number>>();
  for (const rule of profile.rules) {
    const { index, dependent, keys, agreement } = rule;
    const [beaten, suspects]: number[][] = [[], []];
    profile.context.poll(2 * profile.relation.size);
    for (let row = 0; row < profile.relation.size; row++) {
      const [group, value] = [index.groupOf[row], index.cellOf(row)];
      if (group < 0 || (agreement.constant ?? index.common[group]) === value) continue;
      const tally = value === NULL ? undefined : rule.verdict(group).tally;
      if (tally && tally.ranked[0].value !== value) beaten.push(row);
      if (!tally || tally.isOutvoted(value)) suspects.push(row);
    }
    for (const row of exceptionsTo(rule, beaten, profile)) rule.exceptions.add(row);
    for (const row of suspects) {
      const columns = doubted.get(row) ?? doubted.set(row, new Set()).get(row)!;
      for (const column of [dependent, ...keys]) columns.add(column);
    }
  }
  return doubted;
}

/**
 * How often is a column wrong that no rule determines? No vote shows it, but expectation and maximisation do where it
 * has several dependents: they are then outvoted together. Otherwise its empty cells are the faults that show.
 */
function learnLeftSides(profile: Profile, doubted: Map<number, Set<number>>): void {
  const { errorRates, outOf, relation } = profile;
  const leftOnly = [...errorRates.keys()].filter((column) => errorRates[column] === Infinity);
  const gapsIn = (column: number): number =>
    [relation.size - profile.column(column).partition.members.length].find(
      (empty) => empty < OPTIONAL * relation.size,
    ) ?? 0;
  for (const column of leftOnly) {
    const rates = outOf[column].map(
      ({ model, dependent }) =>
        model.error * Math.max(LEFT_ERRORS, Math.min(1, gapsIn(column) / (gapsIn(dependent) + 5))),
    );
    errorRates[column] = rates.length > 0 ? Math.min(...rates) : UNSEEN_ERRORS;
  }
  for (const column of leftOnly.filter((one) => outOf[one].length > 0)) {
    const least = errorRates[column];
    const rows = [...doubted.keys()].filter((row) => doubted.get(row)!.has(column));
    const sample = spread(rows, SAMPLE);
    for (let round = 0; round < 3; round++) {
      const wrong = sample.reduce((sum, row) => sum + new RowBeliefs(profile, row).chanceWrong(column), 0);
      errorRates[column] = Math.max(least, (wrong * rows.length) / (sample.length + 5) / (relation.size + 40));
    }
  }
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
