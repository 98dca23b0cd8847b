/** All that is learnt about one relation from the data as given. No correction changes it. */
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import type { Partition } from "../../engines/eval/partition.js";
import type { Database } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import type { Agreement } from "./agreements.js";
import { VoteCounts } from "./vote-counts.js";
import { gapsGoWithErrors, gapsOf } from "./carelessness.js";
import { ColumnValues } from "./column.js";
import { Companions } from "./companions.js";
import { VoteModel } from "./vote-model.js";

export class Profile {
  readonly models: VoteModel[];
  /** By column, the rules that determine it, and those that have it on their left. */
  readonly into: VoteModel[][];
  readonly outOf: VoteModel[][];
  /** By row, how many of its empty cells have a value in their group. */
  readonly gaps: Uint8Array;
  /** The columns that some rule uses. */
  readonly used: number[];
  /** The sets of columns that determine each other. */
  readonly cycles: number[][];
  /** By column, the share of its cells that are taken to be wrong. Those of left sides are learnt later. */
  readonly errorRates: number[];
  private readonly columns: (ColumnValues | undefined)[] = [];
  private readonly companions: (Companions | undefined)[] = [];
  private readonly knownKeys: (number | undefined)[] = [];

  constructor(
    readonly relation: Relation,
    agreements: Agreement[],
    readonly db: Database,
    readonly context: Context,
  ) {
    const all = [...relation.uses.keys()];
    const counts = agreements.map((agreement) => new VoteCounts(agreement, db, context));
    this.gaps = gapsOf(counts, relation.size, context);
    const careless = gapsGoWithErrors(counts, this.gaps, context) ? this.gaps : undefined;
    const models = counts.map((one) => new VoteModel(one, this.column(one.agreement.dependent), careless, context));
    this.models = models;
    this.into = all.map((column) => models.filter(({ counts }) => counts.agreement.dependent === column));
    this.outOf = all.map((column) => models.filter(({ counts }) => counts.agreement.keys.includes(column)));
    this.used = all.filter((column) => this.into[column].length + this.outOf[column].length > 0);
    this.cycles = strongComponents(this.used, (column) => this.dependentsOf(column)).filter(({ length }) => length > 1);
    this.errorRates = this.into.map((rules) => Math.min(1, ...rules.map(({ error }) => error)));
  }

  column(index: number): ColumnValues {
    this.context.poll(this.columns[index] ? 1 : this.relation.size);
    return (this.columns[index] ??= new ColumnValues(this.relation.column(index), this.db.values));
  }

  dependentsOf(column: number): number[] {
    return [...new Set(this.outOf[column].map(({ counts }) => counts.agreement.dependent))];
  }

  /** The columns that a rule ties to this one, or to the same left side, have had their say in the votes. */
  companionsOf(index: number): Companions {
    if (this.companions[index]) return this.companions[index];
    const keys = this.into[index].flatMap(({ counts }) => counts.agreement.keys);
    const linked = new Set([index, ...keys].flatMap((column) => [column, ...this.dependentsOf(column)]));
    const others = [...this.relation.uses.keys()].filter((other) => !linked.has(other));
    return (this.companions[index] = new Companions(
      this.column(index),
      others.map((other) => this.column(other)),
    ));
  }

  /**
   * The chance that a row's right value in a left-side column is one that other rows with its dependents have.
   * It is low where, as with the zip codes of a city, most such rows have a value of their own.
   */
  isKnownKey(column: number): number {
    return (this.knownKeys[column] ??= this.measureKnownKeys(column));
  }

  private measureKnownKeys(column: number): number {
    const alike = this.dependentsOf(column)
      .map((dependent): Partition => this.column(dependent).partition)
      .reduce((all, next) => all.refine(next));
    const both = alike.refine(this.column(column).partition);
    let [accompanied, alone] = [0, 0];
    for (const row of both.members) {
      if (alike.sizeOf(alike.groupOf[row]) < 2) continue;
      accompanied++;
      if (both.sizeOf(both.groupOf[row]) === 1) alone++;
    }
    return 1 - alone / (accompanied + 1);
  }
}
