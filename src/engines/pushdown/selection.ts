/**
 * Chooses the rows to fetch, so that every task gives on them what it gives on all rows.
 *
 * A row is *exposed* if it is in a match of a goal, either now or once exposed rows are deleted. No minimal set of
 * deletions holds any other row. Besides those, we fetch each row that stands in the way of a match among fetched
 * rows, and so on, or a fetched child would look like an orphan. Taking too many rows at either step is harmless.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Values } from "../../model/values.js";
import type { Atom } from "../../model/rules.js";
import { cellIn, type Batch, type StoredCell } from "../../io/sources/batch.js";
import { OWN, type SourceTable } from "../../io/sources/source.js";
import type { FlatGoal } from "./goals.js";
import { groupedQueries, groupedDependencyOf } from "./grouping.js";
import { storedCellOf, membership, operandFor } from "./operands.js";
import { EVERYTHING, NOTHING, QueryWriter, relationOf, sharingScans, type CellsOf } from "./queries.js";

const MOST_LISTED = 100_000;
/** Each step of a cascade may scan a table. After so many, fetching it is cheaper. */
const MOST_STEPS = 20;
const SAMPLED_ROWS = 1000;

export function isQueryable(table: SourceTable): boolean {
  return table.source.dialect.name !== "SQLite" && !table.options.nulls?.length;
}

/** The results of queries, by their text. */
type Found = Map<string, Batch[]>;

export class Selection {
  /** Why a table is fetched whole after all. */
  readonly whole = new Map<Relation, string>();
  /** Any of their rows may be deleted. */
  readonly whollyExposed = new Set<Relation>();
  private readonly exposed = new Map<Relation, Found>();
  private readonly bystanders = new Map<Relation, Found>();
  private readonly writer: QueryWriter;

  /** The `large` tables are still empty. */
  constructor(
    private readonly large: Set<SourceTable>,
    private readonly exogenous: Set<Relation>,
    private readonly values: Values,
    private readonly context: Context,
  ) {
    this.writer = new QueryWriter(
      (relation) => this.tableOf(relation),
      (relation, column) => (this.isLarge(relation) ? undefined : this.fetchedCells(relation, column)),
      values,
    );
  }

  isLarge({ table }: Relation): boolean {
    return this.large.has(table?.origin as SourceTable);
  }

  isPartial(relation: Relation): boolean {
    return this.isLarge(relation) && !this.whole.has(relation);
  }

  fetchWhole(relation: Relation, why: string): void {
    if (this.isPartial(relation)) this.whole.set(relation, why);
  }

  giveUp(relation: Relation, why: string): void {
    this.fetchWhole(relation, why);
    this.whollyExposed.add(relation);
  }

  /** Call before `select`, with rows that the database has picked by itself. */
  expose(relation: Relation, name: string, batches: Batch[]): void {
    getOrInsert(this.exposed, relation, (): Found => new Map()).set(name, batches);
  }

  exposedRows(relation: Relation): Batch[][] {
    return [...(this.exposed.get(relation)?.values() ?? [])];
  }

  fetchedRows(relation: Relation): Batch[][] {
    return [...this.exposedRows(relation), ...(this.bystanders.get(relation)?.values() ?? [])];
  }

  /** `unbounded` goals count as matching whatever their negations say. */
  select(goals: FlatGoal[], unbounded: Set<FlatGoal>): void {
    const negated = new Set(goals.flatMap(({ obstacles }) => obstacles.map(({ rule }) => relationOf(rule.atoms[0]))));
    const targetsOf = ({ rule }: FlatGoal): Atom[] =>
      rule.atoms.filter((atom) => {
        const relation = relationOf(atom);
        if (!this.tableOf(relation)) this.whollyExposed.add(relation);
        return this.isPartial(relation) || (negated.has(relation) && !this.whollyExposed.has(relation));
      });
    this.repeat(this.exposed, () => this.firstMatches(goals, targetsOf, unbounded));
    this.repeat(this.exposed, () => goals.flatMap((goal) => this.cascades(goal, targetsOf(goal))));
    for (const { rule } of goals) rule.atoms.forEach((atom) => this.sampleConstants(atom));
    this.repeat(this.bystanders, () =>
      goals.flatMap((goal) =>
        goal.obstacles.flatMap((obstacle): [Relation, string][] => {
          const relation = relationOf(obstacle.rule.atoms[0]);
          return this.isPartial(relation) ? [[relation, this.writer.obstacles(goal, obstacle, this.fetchedCells)]] : [];
        }),
      ),
    );
  }

  private tableOf({ table, facts }: Relation): SourceTable | undefined {
    const origin = table?.origin;
    return origin && isQueryable(origin) && facts.length === 0 ? origin : undefined;
  }

  private firstMatches(
    goals: FlatGoal[],
    targetsOf: (goal: FlatGoal) => Atom[],
    unbounded: Set<FlatGoal>,
  ): [Relation, string][] {
    const uses = goals.flatMap((goal) => targetsOf(goal).map((target) => ({ goal, target })));
    return [...groupBy(uses, ({ target }) => relationOf(target))].flatMap(([relation, own]) => {
      const groupings = own.map(({ goal }) => groupedDependencyOf(goal.rule, this.tableOf(relation)!, this.values));
      const others = own.flatMap(({ goal, target }, at) =>
        groupings[at] ? [] : this.writer.matches(goal, target, unbounded.has(goal)),
      );
      const queries = [...groupedQueries(groupings.flatMap((grouping) => grouping ?? [])), ...sharingScans(others)];
      return queries.map((query): [Relation, string] => [relation, query]);
    });
  }

  private cascades(goal: FlatGoal, targets: Atom[]): [Relation, string][] {
    return goal.obstacles.flatMap((obstacle) => {
      const relation = relationOf(obstacle.rule.atoms[0]);
      const isExposed =
        this.whollyExposed.has(relation) || this.exposedRows(relation).some((batches) => batches.length > 0);
      if (!isExposed || this.exogenous.has(relation)) return [];
      return targets.map((target): [Relation, string] => [
        relationOf(target),
        this.writer.matchesWithout(goal, target, obstacle, this.exposedCells),
      ]);
    });
  }

  /** Runs the wanted queries, until there is no new one and no further table is given up. */
  private repeat(results: Map<Relation, Found>, wanted: () => [Relation, string][]): void {
    const progress = (): number =>
      [...results.values()].reduce((sum, { size }) => sum + size, this.whole.size + this.whollyExposed.size);
    for (let step = 0, before = -1; before !== progress(); step++) {
      before = progress();
      const fresh = wanted().filter(([relation, query]) => query !== NOTHING && !results.get(relation)?.has(query));
      for (const [relation, query] of fresh) {
        if (query === EVERYTHING) this.giveUp(relation, "the database can test none of a rule's conditions");
        else if (step > MOST_STEPS) this.giveUp(relation, "a long chain of references");
        if (!this.whollyExposed.has(relation) || this.isPartial(relation)) this.run(results, relation, query);
      }
    }
  }

  private run(results: Map<Relation, Found>, relation: Relation, query: string): Batch[] {
    const found = getOrInsert(results, relation, (): Found => new Map());
    return getOrInsert(found, query, () => this.tableOf(relation)!.fetch(query));
  }

  /** The warnings about a constant that matches nothing need a row that it matches, or else some that it does not. */
  private sampleConstants(atom: Atom): void {
    const relation = relationOf(atom);
    atom.args.forEach((term, column) => {
      if (typeof term !== "number" || term === NULL || !this.isPartial(relation)) return;
      const cell = storedCellOf(term, this.values);
      const operand = operandFor(relation, column, OWN);
      const test = operand && membership(operand, new Set([cell]), this.tableOf(relation)!.source.dialect);
      if (!test || this.fetchedCells(relation, column)?.has(cell)) return;
      if (this.run(this.bystanders, relation, `WHERE ${test} LIMIT 1`).length === 0)
        this.run(this.bystanders, relation, `LIMIT ${SAMPLED_ROWS}`);
    });
  }

  private cellsIn(results: Batch[][], relation: Relation, column: number): Set<StoredCell> | undefined {
    // Such a column's values are not its cells.
    if (!this.tableOf(relation) || !operandFor(relation, column, OWN)) return undefined;
    const cells = new Set<StoredCell>();
    for (const batch of results.flat()) {
      this.context.poll(batch.size);
      for (let row = 0; row < batch.size; row++) cells.add(cellIn(batch, row, column));
      if (cells.size > MOST_LISTED) return undefined;
    }
    return cells;
  }

  private readonly fetchedCells: CellsOf = (relation, column) => {
    if (this.isLarge(relation))
      return this.isPartial(relation) ? this.cellsIn(this.fetchedRows(relation), relation, column) : undefined;
    const values = new Set(relation.column(column));
    return values.size > MOST_LISTED
      ? undefined
      : new Set([...values].map((value) => storedCellOf(value, this.values)));
  };

  private readonly exposedCells: CellsOf = (relation, column) =>
    this.whollyExposed.has(relation)
      ? this.fetchedCells(relation, column)
      : this.cellsIn(this.exposedRows(relation), relation, column);
}
