/** From a relation's votes to new values for its cells. Each row is judged against the data as given. */
import type { Item } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import { evidenceFor } from "./evidence.js";
import { exceptionsTo } from "./exceptions.js";
import { Filler } from "./fills.js";
import { learnLeftSides } from "./left-sides.js";
import type { Profile } from "./profile.js";
import { Hypotheses } from "./hypotheses.js";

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
  const { relation, db, gaps } = profile;
  const { outvoted, exceptions } = findSuspects(profile);
  const rows: number[] = [];
  outvoted.forEach(
    (isOutvoted, row) => (isOutvoted || gaps[row]) && !db.exogenous[relation.tuples[row]] && rows.push(row),
  );
  profile.context.count("suspects", rows.length);
  learnLeftSides(
    profile,
    rows.filter((row) => outvoted[row]),
  );
  const filler = new Filler(profile);
  return rows.flatMap((row) => {
    const hypotheses = new Hypotheses(profile, row, outvoted[row] === 1);
    const fills = gaps[row] ? filler.fills(hypotheses) : [];
    const chosen = [...hypotheses.guesses(), ...fills]
      .map((guess) => {
        const doubt = exceptions.get(db.cell(relation.tuples[row], guess.column)) ?? 1;
        return { ...guess, chance: Math.min(SUREST, Math.round(100 * doubt * guess.chance) / 100) };
      })
      .filter(({ chance }) => chance >= minConfidence && chance > 0)
      .sort((a, b) => a.column - b.column);
    const after = [...hypotheses.shown];
    for (const { column, value } of chosen) after[column] = value;
    return chosen.flatMap(({ column, value: to, chance: confidence }) => {
      const evidence = evidenceFor(profile, hypotheses, column, after);
      // At a low threshold a guess can pass without the guess that it rests on.
      if (evidence.length === 0) return [];
      return { relation, row, column, from: hypotheses.shown[column], to, confidence, evidence };
    });
  });
}

interface Suspects {
  /** By row: whether some group has as many votes for another value. */
  outvoted: Uint8Array;
  /** The cells that are outvoted along with all their kind, each with the chance that it is wrong even so. */
  exceptions: Map<Item, number>;
}

function findSuspects(profile: Profile): Suspects {
  const { models, relation, db, context } = profile;
  const suspects = { outvoted: new Uint8Array(relation.size), exceptions: new Map<Item, number>() };
  for (const model of models) {
    const { counts } = model;
    const beaten: number[] = [];
    for (let row = 0; row < relation.size; row++) {
      context.poll(2);
      const group = counts.groups.groupOf[row];
      const value = counts.valueOf(row);
      if (group < 0 || value === NULL || counts.common[group] === value) continue;
      const [first, second] = model.verdict(group).tally.ranked;
      if (first.value !== value) beaten.push(row);
      if (first.value !== value || second.credit === first.credit) suspects.outvoted[row] = 1;
    }
    for (const row of exceptionsTo(model, beaten, profile))
      suspects.exceptions.set(db.cell(relation.tuples[row], counts.agreement.dependent), model.contested);
  }
  return suspects;
}
