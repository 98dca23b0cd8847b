/** All that is learnt about one relation from the data as given. No correction changes it. */
import { spread } from "../../base/collections/spread.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import type { Partition } from "../../engines/native/join/partition.js";
import type { Database } from "../../spec/data/database.js";
import type { Relation } from "../../spec/data/relation.js";
import { NULL, type Value } from "../../spec/data/values.js";
import type { Agreement } from "./agreements.js";
import { Ballots } from "./ballots.js";
import { Column } from "./column.js";
import { VoteModel } from "./vote-model.js";

/** Where the data cannot tell which side of a dependency is wrong, the left is taken to be wrong this much as often. */
const LEFT_SIDE = 0.1;
/** How many rows with a value are looked at, to learn what goes with it. */
const LOOKED_AT = 24;
/** The most columns that are asked about another. */
const COMPANIONS = 3;

/** A column that tends to agree where another does, though no rule says so. */
interface Companion {
  column: Column;
  /** From 0 for chance to 1 for a dependency. */
  tie: number;
}

export class Profile {
  readonly models: VoteModel[];
  /** By column, the rules that determine it, and those that have it on their left. */
  readonly into: VoteModel[][];
  readonly outOf: VoteModel[][];
  /** The columns that some rule uses. */
  readonly used: number[];
  /** The sets of columns that determine each other. */
  readonly cycles: number[][];
  /** By column, the share of its cells that are taken to be wrong. */
  readonly errorRates: number[];
  private readonly columns: (Column | undefined)[] = [];
  private readonly companions: (Companion[] | undefined)[] = [];
  private readonly knownKeys: (number | undefined)[] = [];

  constructor(
    readonly relation: Relation,
    agreements: Agreement[],
    readonly db: Database,
    readonly context: Context,
  ) {
    const all = [...relation.uses.keys()];
    const models = agreements.map(
      (one) => new VoteModel(new Ballots(one, db, context), this.column(one.dependent), context),
    );
    this.models = models;
    this.into = all.map((column) => models.filter(({ ballots }) => ballots.agreement.dependent === column));
    this.outOf = all.map((column) => models.filter(({ ballots }) => ballots.agreement.keys.includes(column)));
    this.used = all.filter((column) => this.into[column].length + this.outOf[column].length > 0);
    this.cycles = strongComponents(this.used, (column) => this.dependentsOf(column)).filter(({ length }) => length > 1);
    this.errorRates = all.map((column) => {
      const [rules, factor] = this.into[column].length > 0 ? [this.into[column], 1] : [this.outOf[column], LEFT_SIDE];
      return factor * Math.min(1, ...rules.map(({ error }) => error));
    });
  }

  column(index: number): Column {
    this.context.poll(this.columns[index] ? 1 : this.relation.size);
    return (this.columns[index] ??= new Column(this.relation.column(index), this.db.values));
  }

  dependentsOf(column: number): number[] {
    return [...new Set(this.outOf[column].map(({ ballots }) => ballots.agreement.dependent))];
  }

  /** How much likelier the rest of the row is if `column` holds `value` than if nothing is known of it. */
  fit(row: number, column: number, value: Value): number {
    const companions = (this.companions[column] ??= this.findCompanions(column));
    if (companions.length === 0) return 1;
    const others = spread(this.column(column).rowsWith(value), LOOKED_AT).filter((other) => other !== row);
    let fit = 1;
    for (const { column: companion, tie } of companions) {
      const own = companion.cells[row];
      if (own === NULL || others.length === 0 || companion.count(own) < 2) continue;
      let alike = 0;
      for (const other of others) if (companion.cells[other] === own) alike++;
      fit *= Math.min(100, Math.max(0.02, 1 - tie + (tie * alike) / others.length / companion.share(own)));
    }
    // Companions tend to say the same thing, and so do the two sides of a rule.
    return fit ** (0.6 / Math.sqrt(companions.length));
  }

  private findCompanions(index: number): Companion[] {
    const { partition } = this.column(index);
    const keys = this.into[index].flatMap(({ ballots }) => ballots.agreement.keys);
    const linked = new Set([index, ...keys].flatMap((column) => [column, ...this.dependentsOf(column)]));
    const pairs = spread(partition.members, 1000).flatMap((row, at) => {
      const group = partition.rows(partition.groupOf[row]);
      const other = group[(Math.imul(at + 1, 0x9e3779b1) >>> 8) % group.length];
      return other === row ? [] : [[row, other]];
    });
    return [...this.relation.uses.keys()]
      .filter((other) => !linked.has(other) && pairs.length > 0)
      .map((other) => {
        const column = this.column(other);
        const { cells } = column;
        const filled = pairs.filter(([a, b]) => cells[a] !== NULL && cells[b] !== NULL);
        const agreeing = filled.filter(([a, b]) => cells[a] === cells[b]).length;
        const byChance = filled.reduce((sum, [a]) => sum + column.count(cells[a]) / column.partition.members.length, 0);
        return { column, tie: (agreeing - byChance) / (filled.length - byChance + 10) };
      })
      .filter(({ tie }) => tie > 0.2)
      .sort((a, b) => b.tie - a.tie)
      .slice(0, COMPANIONS);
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
