/** Writes the queries that select a table's rows. Each is what follows the table and its alias. */
import type { Relation } from "../../model/relation.js";
import type { Values } from "../../model/values.js";
import { isVariable, type Atom, type Rule, type Term } from "../../model/rules.js";
import type { StoredCell } from "../../io/sources/batch.js";
import { aliasFor } from "../../io/sources/dialects/dialect.js";
import { OWN, type SourceTable } from "../../io/sources/source.js";
import { conjunctionSql, Conjunction, type PushedCondition } from "./conjunction.js";
import type { FlatGoal, Obstacle } from "./goals.js";
import { storedCellOf } from "./operands.js";

export const EVERYTHING = "WHERE TRUE";
export const NOTHING = "WHERE FALSE";

/** The cells of a column in some of the relation's rows. Undefined if they are unknown, or too many to list. */
export type CellsOf = (relation: Relation, column: number) => Set<StoredCell> | undefined;

export const relationOf = ({ predicate }: Atom): Relation => predicate.relation!;

/** The conditions that need no alias but the table's own, and groups of the others that share none. */
function separated(conditions: PushedCondition[]): {
  own: PushedCondition[];
  groups: { aliases: string[]; conditions: PushedCondition[] }[];
} {
  let groups: ReturnType<typeof separated>["groups"] = [];
  const own: PushedCondition[] = [];
  for (const condition of conditions) {
    const aliases = condition.aliases.filter((alias) => alias !== OWN);
    const linked = groups.filter((group) => group.aliases.some((alias) => aliases.includes(alias)));
    const merged = {
      aliases: [...new Set([...linked.flatMap((group) => group.aliases), ...aliases])],
      conditions: [...linked.flatMap((group) => group.conditions), condition],
    };
    if (aliases.length === 0) own.push(condition);
    else groups = [...groups.filter((group) => !linked.includes(group)), merged];
  }
  return { own, groups };
}

/** `[NOT] EXISTS`, over `inner` aliases that `from` defines. */
function existence(isAbsent: boolean, from: string[], inner: string[], conditions: PushedCondition[]): PushedCondition {
  const isInner = (alias: string): boolean => inner.includes(alias);
  const linking = conditions.filter(({ aliases }) => aliases.length === 0 || !aliases.every(isInner));
  const isHashed =
    linking.length > 0 &&
    linking.every(({ isEquation, aliases }) => isEquation && aliases.some(isInner)) &&
    !conditions.some(({ sql }) => sql.startsWith("NOT EXISTS"));
  const tables = from.length > 1 ? `(${from.join(" CROSS JOIN ")})` : from[0];
  return {
    sql: `${isAbsent ? "NOT " : ""}EXISTS (SELECT 1 FROM ${from.join(", ")} WHERE ${conjunctionSql(conditions)})`,
    aliases: linking.flatMap(({ aliases }) => aliases.filter((alias) => !isInner(alias))),
    asJoin: isHashed ? `${isAbsent ? "ANTI" : "SEMI"} JOIN ${tables} ON ${conjunctionSql(conditions)}` : undefined,
  };
}

/** Queries that test each row by itself become one. Under OR, a subquery would be run anew for each row. */
export function sharingScans(queries: string[]): string[] {
  if (queries.includes(EVERYTHING)) return [EVERYTHING];
  const isAlone = (query: string): boolean => query.startsWith("WHERE ") && !query.includes("EXISTS (");
  const tests = new Set(
    queries.filter((query) => isAlone(query) && query !== NOTHING).map((query) => query.slice("WHERE ".length)),
  );
  return [
    ...(tests.size > 0 ? [`WHERE ${[...tests].join(" OR ")}`] : []),
    ...queries.filter((query) => !isAlone(query)),
  ];
}

export class QueryWriter {
  /** `tableOf` gives the tables that can be queried, and `allCells` knows the relations that are wholly in memory. */
  constructor(
    private readonly tableOf: (relation: Relation) => SourceTable | undefined,
    private readonly allCells: CellsOf,
    private readonly values: Values,
  ) {}

  /** The rows that `target` matches in the data as it is, or with `mayPass` whatever the negations say. */
  matches({ rule, obstacles }: FlatGoal, target: Atom, mayPass: boolean): string {
    const conjunction = this.positive(rule, target);
    for (const obstacle of mayPass ? [] : obstacles) conjunction.add(this.absence(conjunction, obstacle, target));
    return this.rowsOf(conjunction);
  }

  /** The rows that `target` matches where the obstacle is among the rows that `doomed` tells of. */
  matchesWithout({ rule }: FlatGoal, target: Atom, obstacle: Obstacle, doomed: CellsOf): string {
    const conjunction = this.positive(rule, target);
    for (const [outer, inner] of obstacle.links)
      conjunction.restrict(outer, this.cellsOf(inner, obstacle.rule, doomed));
    return this.rowsOf(conjunction);
  }

  /** The rows that stand in the way of matches among the rows that `fetched` tells of. */
  obstacles({ rule }: FlatGoal, obstacle: Obstacle, fetched: CellsOf): string {
    const conjunction = this.positive(obstacle.rule, obstacle.rule.atoms[0]);
    for (const [outer, inner] of obstacle.links) {
      const cells = this.cellsOf(outer, rule, fetched);
      conjunction.restrict(inner, cells && rule.nonNull.includes(outer) ? new Set([...cells].filter(Boolean)) : cells);
    }
    return this.rowsOf(conjunction);
  }

  /** The fewest cells that are known to hold all values of the term. */
  private cellsOf(term: Term, { atoms }: Pick<Rule, "atoms">, known: CellsOf): Set<StoredCell> | undefined {
    if (typeof term === "number") return new Set([storedCellOf(term, this.values)]);
    const places = atoms.filter(({ args }) => args.includes(term));
    const found = places.flatMap((atom) => known(relationOf(atom), atom.args.indexOf(term)) ?? []);
    return found.sort((a, b) => a.size - b.size).at(0);
  }

  /** Atoms that the target's database does not hold only narrow the variables that they share. */
  private positive(rule: Rule, target: Atom): Conjunction {
    const { source } = this.tableOf(relationOf(target))!;
    const others = rule.atoms.filter((atom) => atom !== target);
    const near = others.filter((atom) => this.tableOf(relationOf(atom))?.source === source);
    const aliases = new Map([[target, OWN], ...near.map((atom, at) => [atom, aliasFor(String(at + 1))] as const)]);
    const conjunction = new Conjunction(rule, aliases, source.dialect, this.values);
    const atoms = others.filter((atom) => !near.includes(atom));
    for (const variable of new Set(atoms.flatMap(({ args }) => args.filter(isVariable))))
      if (conjunction.operandOf(variable))
        conjunction.restrict(variable, this.cellsOf(variable, { atoms }, this.allCells));
    return conjunction;
  }

  /** Undefined unless the database finds an obstacle only where we do. */
  private absence(outer: Conjunction, { rule, links }: Obstacle, target: Atom): PushedCondition | undefined {
    const table = this.tableOf(relationOf(rule.atoms[0]));
    if (table?.source !== this.tableOf(relationOf(target))!.source) return undefined;
    const alias = aliasFor(`not${outer.conditions.length}`);
    const inner = new Conjunction(rule, new Map([[rule.atoms[0], alias]]), table.source.dialect, this.values);
    for (const [own, other] of links)
      inner.add(
        inner.test("=", inner.side(other), outer.side(own), outer.rejectsNull(own) || inner.rejectsNull(other)),
      );
    return inner.isExact ? existence(true, [`${table.schema.from} AS ${alias}`], [alias], inner.conditions) : undefined;
  }

  /** Each group of the other atoms is a semi-join of its own, so that groups are never paired with each other. */
  private rowsOf({ conditions, aliases, isExact, dialect }: Conjunction): string {
    if (conditions.some(({ sql }) => sql === "FALSE")) return NOTHING;
    if (!isExact && conditions.every(({ isWeak }) => isWeak)) return EVERYTHING;
    const tables = new Map(
      [...aliases].map(([atom, alias]) => [alias, `${this.tableOf(relationOf(atom))!.schema.from} AS ${alias}`]),
    );
    const { own, groups } = separated(conditions);
    const all = [
      ...own,
      ...groups.map((group) =>
        existence(
          false,
          group.aliases.map((alias) => tables.get(alias)!),
          group.aliases,
          group.conditions,
        ),
      ),
    ];
    const joins = dialect.name === "DuckDB" ? all.filter(({ asJoin }) => asJoin) : [];
    return [
      ...joins.map(({ asJoin }) => asJoin),
      `WHERE ${conjunctionSql(all.filter((condition) => !joins.includes(condition)))}`,
    ].join(" ");
  }
}
