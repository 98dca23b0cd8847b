/** Inequalities whose solutions are read as sets of vertices: variable v says that v is taken, at its positive weight. */
import { strongComponents } from "../../base/collections/strong-components.js";
import { lazy } from "../../base/lazy.js";
import { isNegated, not, type Literal } from "../circuit/circuit.js";
import {
  isClause,
  kept,
  Occurrences,
  taken,
  totalOf,
  variableOf,
  type Inequality,
  type LiteralCost,
} from "./inequality.js";

/** "If one vertex is taken then so is another", as a foreign key says. */
export function isImplication(row: Inequality): boolean {
  return row.literals.length === 2 && isNegated(row.literals[0]) !== isNegated(row.literals[1]) && isClause(row);
}

export class SetProgram {
  readonly occurrences: Occurrences;
  readonly costOf: LiteralCost;
  /** Whether, but for implications, each row only asks for vertices or only limits them. */
  readonly isCovering: boolean;
  private readonly emptySlacks: bigint[];

  /** The vertices that imply each other, each group after those that imply it. */
  readonly groups = lazy(() => {
    const members = strongComponents(this.weights.keys(), (v) => this.parentsOf(v));
    const of = new Int32Array(this.weights.length);
    members.forEach((group, at) => group.forEach((v) => (of[v] = at)));
    return { members, of };
  });

  constructor(
    readonly rows: Inequality[],
    readonly weights: Int32Array,
  ) {
    this.occurrences = new Occurrences(rows);
    this.costOf = (literal) => (isNegated(literal) ? 0 : weights[variableOf(literal)]);
    this.isCovering = rows.every(
      (row) => isImplication(row) || row.literals.every(isNegated) || !row.literals.some(isNegated),
    );
    this.emptySlacks = rows.map((row) => totalOf(row, isNegated) - row.bound);
  }

  /** The vertices that imply v. */
  parentsOf(v: number): number[] {
    return this.occurrences
      .of(taken(v))
      .flatMap(({ row }) =>
        isImplication(this.rows[row]) ? variableOf(this.rows[row].literals.find(isNegated)!) : [],
      );
  }

  rowsWith(v: number): number[] {
    return [...this.occurrences.of(taken(v)), ...this.occurrences.of(kept(v))].map(({ row }) => row);
  }

  /** Adds to `shifts` how the rows' totals move when the literal takes the place of its negation. */
  shift(literal: Literal, shifts = new Map<number, bigint>()): Map<number, bigint> {
    for (const { row, weight } of this.occurrences.of(literal)) shifts.set(row, (shifts.get(row) ?? 0n) + weight);
    for (const { row, weight } of this.occurrences.of(not(literal))) shifts.set(row, (shifts.get(row) ?? 0n) - weight);
    return shifts;
  }

  /** By row, how far a set is above its bound. */
  slacksOf(set: readonly number[]): (row: number) => bigint {
    const shifts = new Map<number, bigint>();
    for (const v of set) this.shift(taken(v), shifts);
    return (row) => this.emptySlacks[row] + (shifts.get(row) ?? 0n);
  }

  /** The rows that a solution with these slacks would violate without its member v. */
  criticalRows(v: number, slackOf: (row: number) => bigint): number[] {
    return this.occurrences.of(taken(v)).flatMap(({ row, weight }) => (slackOf(row) < weight ? row : []));
  }
}
