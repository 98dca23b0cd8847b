/**
 * Bounded variable elimination (Eén and Biere 2005) for the variables of gates, carried over to inequalities that such a
 * variable switches off. What is left allows exactly the same values of the other variables.
 */
import type { Context } from "../../base/context.js";
import { not, type Literal } from "../circuit/circuit.js";
import { either } from "./encoding.js";
import {
  clauseOf,
  entriesIn,
  isClause,
  isMet,
  Occurrences,
  restricted,
  taken,
  variableOf,
  type Inequality,
} from "./inequality.js";

/** Resolvents may have so many times the terms of the rows they replace. Enough for a few shared conditions. */
const GROWTH = 4;

/** The rows without a literal that is enough for each. Undefined if it is not. */
function without(rows: Inequality[], literal: Literal): Inequality[] | undefined {
  if (!rows.every(({ literals, weights, bound }) => weights[literals.indexOf(literal)] >= bound)) return undefined;
  return rows.map((row) => restricted(row, (other) => (other === literal ? false : undefined)));
}

/**
 * Each row of a group repeats the group's test: "this row goes, or the test holds". If the test holds once all rows are
 * gone, then one clause says as much, and it has only what they all have in common.
 */
function merged(clauses: Inequality[], rows: Inequality[]): Inequality[] {
  let common = new Set(clauses[0]?.literals);
  for (const { literals } of clauses) common = new Set(literals.filter((literal) => common.has(literal)));
  if (clauses.length < 2 || clauses.some(({ literals }) => literals.length !== common.size + 1)) return clauses;
  const own = new Set(clauses.flatMap(({ literals }) => literals.filter((literal) => !common.has(literal))));
  return rows.every((row) => isMet(row, (literal) => own.has(literal))) ? [clauseOf([...common])] : clauses;
}

function resolvents(given: Inequality[], rows: Inequality[]): Inequality[] | undefined {
  if (!given.every(isClause)) return undefined;
  const clauses = merged(given, rows);
  const terms = clauses.length * entriesIn(rows) + rows.length * entriesIn(clauses);
  if (terms > GROWTH * (entriesIn(given) + entriesIn(rows))) return undefined;
  return clauses.flatMap(({ literals }) => rows.map((row) => either(literals, row))).filter(({ bound }) => bound > 0n);
}

/** The same program over the variables below `first` alone, if all the others can be eliminated. */
export function eliminateFrom(first: number, given: Inequality[], context: Context): Inequality[] | undefined {
  const rows: (Inequality | undefined)[] = [...given];
  const occurrences = new Occurrences(given);
  const isEliminated = (variable: number): boolean => {
    const sides = [taken(variable), not(taken(variable))];
    const places = sides.map((literal) => occurrences.of(literal).flatMap(({ row }) => (rows[row] ? row : [])));
    const own = places.map((side) => side.map((row) => rows[row]!));
    context.poll(50 * entriesIn(own.flat()));
    const [some, others] = sides.map((literal, at) => without(own[at], literal));
    const replacements = some && others && (resolvents(some, others) ?? resolvents(others, some));
    if (!replacements) return false;
    for (const row of places.flat()) rows[row] = undefined;
    for (const row of replacements) occurrences.add(row, rows.push(row) - 1);
    return true;
  };
  let left = [...new Set(Array.from(occurrences.literals(), variableOf))].filter((variable) => variable >= first);
  for (let before = Infinity; left.length > 0; left = left.filter((variable) => !isEliminated(variable))) {
    if (left.length === before) return undefined;
    before = left.length;
  }
  return rows.filter((row) => row !== undefined);
}
