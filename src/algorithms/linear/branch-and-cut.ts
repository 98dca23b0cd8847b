/**
 * A 0-1 program by HiGHS, which works in floating point. So it is given a relaxation in small whole numbers, where its
 * tolerances lose no solution, and whatever it returns is checked exactly. A false solution is cut off by a cover
 * inequality, and HiGHS runs again.
 */
import type { Context } from "../../base/context.js";
import { gcd } from "../../base/rational.js";
import type { CoveringProgram } from "../../solvers/channel.js";
import { CoveringRun } from "../../solvers/covering-run.js";
import { not, type Literal } from "../circuit/circuit.js";
import { assignmentOf, type Assignment } from "./branch-and-bound.js";
import {
  clauseOf,
  fewestTerms,
  isCardinality,
  isMet,
  variableOf,
  type Inequality,
  type LiteralCost,
} from "./inequality.js";

/** HiGHS takes what is within 1e-6 of a whole number for that number. With larger weights that hides a whole unit. */
const LARGEST_WEIGHT = 1_000_000n;

/** One independent piece of a program, with what is known about it. That is true at every moment. */
export interface LinearPiece {
  rows: Inequality[];
  lower: number;
  best?: Assignment;
}

/** Chvátal-Gomory rounding: every solution of the row meets the result. */
function rounded({ literals, weights: given, bound }: Inequality): Inequality {
  const weights = given.map((weight) => (weight < bound ? weight : bound));
  const [shared, needed] = [weights.reduce(gcd), 1n + (weights[0] - 1n) / LARGEST_WEIGHT];
  const divisor = shared > needed ? shared : needed;
  const up = (value: bigint): bigint => (value + divisor - 1n) / divisor;
  return { literals, weights: weights.map(up), bound: up(bound) };
}

/** So many terms are needed, whichever they are. This closes most of a knapsack's gap. */
function cardinalityCut(row: Inequality): Inequality[] {
  return isCardinality(row) ? [] : [{ ...row, weights: row.weights.map(() => 1n), bound: BigInt(fewestTerms(row)) }];
}

/** A column is 1 where its literal holds. */
function programOf(rows: Inequality[], columns: Literal[], costOf: LiteralCost, below: number): CoveringProgram {
  const columnOf = new Map(columns.map((literal, column) => [literal, column]));
  const coefficients: number[] = [];
  const program = { costs: Float64Array.from(columns, costOf), starts: [0], columns: [], demands: [], below };
  const { starts, columns: entries, demands }: CoveringProgram = program;
  for (const { literals, weights, bound } of rows.flatMap((row) => [rounded(row), ...cardinalityCut(row)])) {
    let demand = bound;
    literals.forEach((literal, at) => {
      const column = columnOf.get(literal);
      if (column === undefined) demand -= weights[at];
      entries.push(column ?? columnOf.get(not(literal))!);
      coefficients.push(Number(column === undefined ? -weights[at] : weights[at]));
    });
    starts.push(entries.length);
    demands.push(Number(demand));
  }
  return { ...program, coefficients };
}

/** Post: `lower` is the cost of `best`, or at least `below`. Pre: the rows are presolved. */
export function branchAndCut(piece: LinearPiece, costOf: LiteralCost, below: number, context: Context): void {
  const variables = new Set(piece.rows.flatMap(({ literals }) => literals.map(variableOf)));
  const columns = Array.from(variables, (variable) => 2 * variable + Number(costOf(2 * variable + 1) > 0));
  const cuts: Inequality[] = [];
  const cutoff = (): number => Math.min(below, piece.best?.cost ?? Infinity);
  /** Returns the cost of a solution that turns out to be none. */
  const check = (chosen: number[]): number => {
    const literals = columns.map(not);
    for (const column of chosen) literals[column] = columns[column];
    const [holding, solution] = [new Set(literals), assignmentOf(literals, costOf)];
    const violated = piece.rows.filter((row) => !isMet(row, (literal) => holding.has(literal)));
    for (const row of violated) cuts.push(clauseOf(row.literals.filter((literal) => !holding.has(literal))));
    if (violated.length > 0) return solution.cost;
    if (solution.cost < (piece.best?.cost ?? Infinity)) piece.best = solution;
    return Infinity;
  };
  while (piece.lower < cutoff()) {
    const run = new CoveringRun("HiGHS", programOf([...piece.rows, ...cuts], columns, costOf, cutoff()), context);
    try {
      for (let spent = 0, refuted = Infinity, isLast = false; !isLast;) {
        const report = run.next();
        if (report.chosen) refuted = Math.min(refuted, check(report.chosen));
        piece.lower = Math.max(piece.lower, Math.min(report.lower, refuted, cutoff()));
        context.poll(Math.max(0, report.work - spent));
        [spent, isLast] = [report.work, Boolean(report.isLast)];
      }
    } finally {
      run.stop();
    }
  }
}
