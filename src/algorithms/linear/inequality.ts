/**
 * Linear inequalities over 0-1 variables, in the normal form of pseudo-Boolean solvers. As in a circuit, a literal is
 * twice a variable's number, plus 1 for its negation.
 */
import { isNegated, not, type Literal } from "../circuit/circuit.js";
import { connectedGroups } from "../hypergraph/components.js";

/** The weights of the true literals add up to at least the bound. They are positive and descend; no variable repeats. */
export interface Inequality {
  literals: Literal[];
  weights: bigint[];
  bound: bigint;
}

/** A whole number, never negative. Of a variable's two literals, one costs nothing. */
export type LiteralCost = (literal: Literal) => number;

export const variableOf = (literal: Literal): number => literal >> 1;
export const taken = (variable: number): Literal => 2 * variable;
export const kept = (variable: number): Literal => 2 * variable + 1;

/** The variables that the literals make true. */
export function takenIn(literals: readonly Literal[]): number[] {
  return literals.filter((literal) => !isNegated(literal)).map(variableOf);
}

/** The weights may have any sign, and a variable may repeat. */
export function atLeast(literals: readonly Literal[], weights: readonly bigint[], least: bigint): Inequality {
  const net = new Map<Literal, bigint>();
  let bound = least;
  literals.forEach((literal, at) => {
    if (isNegated(literal)) bound -= weights[at];
    net.set(literal & ~1, (net.get(literal & ~1) ?? 0n) + (isNegated(literal) ? -weights[at] : weights[at]));
  });
  const terms: [Literal, bigint][] = [];
  for (const [literal, weight] of net) {
    if (weight < 0n) bound -= weight;
    if (weight !== 0n) terms.push(weight < 0n ? [not(literal), -weight] : [literal, weight]);
  }
  terms.sort(([, a], [, b]) => (a > b ? -1 : a < b ? 1 : 0));
  return { literals: terms.map(([literal]) => literal), weights: terms.map(([, weight]) => weight), bound };
}

/** Some literal holds. */
export function clauseOf(given: readonly Literal[]): Inequality {
  const distinct = new Set(given);
  const literals = given.some((literal) => distinct.has(not(literal))) ? undefined : [...distinct];
  return { literals: literals ?? [], weights: literals?.map(() => 1n) ?? [], bound: literals ? 1n : 0n };
}

export function isClause({ weights, bound }: Inequality): boolean {
  return bound > 0n && (weights.at(-1) ?? bound) >= bound;
}

/** All terms weigh the same, so only their number matters. */
export function isCardinality({ weights }: Inequality): boolean {
  return weights[0] === weights.at(-1);
}

export function totalOf({ literals, weights }: Inequality, holds: (literal: Literal) => boolean = () => true): bigint {
  let total = 0n;
  for (let at = 0; at < literals.length; at++) if (holds(literals[at])) total += weights[at];
  return total;
}

/** It takes as many terms to meet a row as it takes of its largest ones. Infinity if all are too few. */
export function fewestTerms({ weights, bound }: Inequality): number {
  let [count, sum] = [0, 0n];
  while (sum < bound && count < weights.length) sum += weights[count++];
  return sum < bound ? Infinity : count;
}

export function isMet(row: Inequality, holds: (literal: Literal) => boolean): boolean {
  return totalOf(row, holds) >= row.bound;
}

export function negationOf(row: Inequality): Inequality {
  return { literals: row.literals.map(not), weights: row.weights, bound: totalOf(row) - row.bound + 1n };
}

/** What is left once some literals have values. */
export function restricted(row: Inequality, valueOf: (literal: Literal) => boolean | undefined): Inequality {
  const rest: Inequality = { literals: [], weights: [], bound: row.bound };
  for (let at = 0; at < row.literals.length; at++) {
    const value = valueOf(row.literals[at]);
    if (value) rest.bound -= row.weights[at];
    if (value !== undefined) continue;
    rest.literals.push(row.literals[at]);
    rest.weights.push(row.weights[at]);
  }
  return rest;
}

export function entriesIn(rows: readonly Inequality[]): number {
  return rows.reduce((sum, { literals }) => sum + literals.length, 0);
}

/** The rows, in groups with no variable in common. */
export function independentGroups(rows: Inequality[]): Inequality[][] {
  if (rows.length < 2) return rows.map((row) => [row]);
  return connectedGroups(rows, ({ literals }, claim) => literals.forEach((literal) => claim(variableOf(literal))));
}

/** Where each literal stands in some rows. */
export class Occurrences {
  private static readonly NOWHERE: readonly never[] = [];
  private readonly lists = new Map<Literal, { row: number; weight: bigint }[]>();

  constructor(rows: readonly Inequality[]) {
    rows.forEach((row, at) => this.add(row, at));
  }

  add({ literals, weights }: Inequality, row: number): void {
    for (let at = 0; at < literals.length; at++) {
      const list = this.lists.get(literals[at]);
      if (list) list.push({ row, weight: weights[at] });
      else this.lists.set(literals[at], [{ row, weight: weights[at] }]);
    }
  }

  of(literal: Literal): readonly { row: number; weight: bigint }[] {
    return this.lists.get(literal) ?? Occurrences.NOWHERE;
  }

  literals(): Iterable<Literal> {
    return this.lists.keys();
  }
}
