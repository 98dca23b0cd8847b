import { ascending } from "../../base/collections/int-list.js";
import type { Step } from "../../engines/provenance/derivation.js";
import { Twins } from "../../engines/plan/twins.js";
import type { Database } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import { isVariable, testedVariables, type Term } from "../../model/rules.js";

const VALUES_KEPT = 3;
const NO_CELL = { position: -1, column: -1 };

/** The values that a variable takes in a group of matches, and the cell that they are read from. */
export interface Spread {
  /** -1 for a value that no tuple holds. That is known only of the first match. */
  position: number;
  column: number;
  /** The first few different ones. */
  values: Value[];
  lowest: Value;
  highest: Value;
}

/** All matches of one rule in which one tuple stands at one position, summed up. */
export class MatchGroup {
  /** Whether in some match it needs no other tuple. */
  alone = false;
  private readonly leaders = new Set<number>();
  private readonly spreads = new Map<Term, Spread>();

  /** Each tuple of a match stands for its twins too. */
  constructor(
    private readonly db: Database,
    readonly first: Step,
    readonly position: number,
    private readonly twins = new Twins(),
  ) {
    const { atoms } = first.rule;
    for (const term of new Set([...testedVariables(first.rule), ...atoms[position].args.filter(isVariable)])) {
      const at = [position, ...atoms.keys()].find(
        (own) => this.isRow(first.tuples[own]) && atoms[own].args.includes(term),
      );
      const cell = at === undefined ? NO_CELL : { position: at, column: atoms[at].args.indexOf(term) };
      const value = at === undefined ? first.values?.get(term) : this.valueAt(cell, first.tuples);
      if (value !== undefined) this.spreads.set(term, { ...cell, values: [value], lowest: value, highest: value });
    }
    this.add(first.tuples);
  }

  private isRow(tuple: number): boolean {
    return tuple >= 0 && !this.db.isVerdict(tuple);
  }

  private valueAt({ position, column }: Pick<Spread, "position" | "column">, tuples: number[]): Value {
    return this.db.relationOf[tuples[position]].column(column)[this.db.rowOf[tuples[position]]];
  }

  add(tuples: number[]): void {
    const own = tuples[this.position];
    for (const tuple of tuples) if (this.isRow(tuple) && tuple !== own) this.leaders.add(tuple);
    this.alone ||= tuples.every((tuple) => tuple === own);
    for (const spread of this.spreads.values()) {
      if (spread.position === this.position || spread.position < 0) continue;
      const value = this.valueAt(spread, tuples);
      if (spread.values.length < VALUES_KEPT && !spread.values.includes(value)) spread.values.push(value);
      if (this.db.values.compare(value, spread.lowest) < 0) spread.lowest = value;
      if (this.db.values.compare(value, spread.highest) > 0) spread.highest = value;
    }
  }

  /** Undefined for a constant, and where the value is not known. */
  spreadOf(term: Term): Spread | undefined {
    return this.spreads.get(term);
  }

  /** The spelling of a value that its cell in this column is compared with. */
  rivalOf(column: number): string | undefined {
    const { atoms, comparisons } = this.first.rule;
    const own = atoms[this.position].args[column];
    const [other] = comparisons.flatMap(({ left, right }) => (left === own ? [right] : right === own ? [left] : []));
    const value = typeof other === "number" ? other : this.spreads.get(other)?.values[0];
    return value === undefined ? undefined : this.db.values.spelling(value);
  }

  /** How many other tuples its matches hold, and the first of them. */
  partners(most: number): { count: number; first: number[] } {
    const leaders = [...this.leaders].sort(ascending);
    const first: number[] = [];
    for (const leader of leaders.slice(0, most)) {
      let taken = 0;
      for (const [tuple] of this.twins.choices([leader])) {
        first.push(tuple);
        if (++taken >= most) break;
      }
    }
    const count = leaders.reduce((sum, leader) => sum + this.twins.count(leader), 0);
    return { count, first: first.sort(ascending).slice(0, most) };
  }

  /** Whether it meets just the tuples that `other` does, as the two sides of a symmetric rule do. */
  mirrors(other: MatchGroup): boolean {
    const { leaders } = other;
    return leaders.size === this.leaders.size && [...this.leaders].every((leader) => leaders.has(leader));
  }
}
