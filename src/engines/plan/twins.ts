/**
 * Rows that no rule of a plan can tell apart are twins. A minimal witness holds at most one of them, since one row
 * can match several atoms, and any twin can take its place. So a minimal repair deletes all of them or none, and
 * the joins need only one, weighted by how many it stands for.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { IntList } from "../../base/collections/int-list.js";
import { product } from "../../base/collections/iterables.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Database, Item, Unit } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import type { Plan } from "./plan.js";
import { significantVariables } from "../../model/substitute.js";
import { asDependency, violatedGroups, type Dependency } from "../eval/dependencies.js";
import { givenColumns, StoredExtension } from "../eval/extension.js";

interface Use {
  columns: Set<number>;
  dependencies: Dependency[];
  byIdentity: boolean;
}

/** The first row of a class of twins is its leader, and stands for it everywhere. */
export class Twins {
  private readonly leaderRows = new Map<Relation, Int32Array>();
  /** By tuple, plus 1; 0 where the tuple leads, or ends, its class. */
  private readonly leaders: Int32Array;
  private readonly followers: Int32Array;
  /** By leader: how many twins follow it, and what they weigh. */
  private readonly extra: Int32Array;
  private readonly extraWeight: Int32Array;
  private ownWeight: (item: Item) => number = () => 1;

  /** With no `plan`, every item stands alone and weighs 1. Rows to which `apart` gives different numbers stay apart. */
  constructor(plan?: Plan, context?: Context, apart: (tuple: number) => number = () => 0) {
    const size = plan?.db.size ?? 0;
    [this.leaders, this.followers, this.extra] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
    this.extraWeight = plan?.db.weights ? new Int32Array(size) : this.extra;
    if (!plan || !context) return;
    this.ownWeight = (item) => plan.db.weightOf(item, plan.unit);
    for (const [relation, use] of usesIn(plan, context)) {
      if (!use.byIdentity) this.merge(relation, use, (tuple) => 2 * apart(tuple) + plan.db.exogenous[tuple], context);
    }
  }

  /** Every item stands alone, with the weight that the database gives it. */
  static unmerged(db: Database, unit: Unit): Twins {
    const twins = new Twins();
    twins.ownWeight = (item) => db.weightOf(item, unit);
    return twins;
  }

  private merge(
    relation: Relation,
    { columns, dependencies }: Use,
    apart: (tuple: number) => number,
    context: Context,
  ): void {
    const features = [...columns].map((column) => relation.column(column));
    for (const dependency of dependencies) {
      // Where a dependency holds, its columns make no difference.
      const groups = violatedGroups(dependency, new StoredExtension(relation), context);
      const values = relation.column(dependency.dependent);
      features.push(
        groups,
        groups.map((group, row) => (group < 0 ? 0 : values[row])),
      );
    }
    const classes = new SequenceSet();
    const key = new Int32Array(features.length + 1);
    const rows = new IntList();
    const last = new IntList();
    relation.tuples.forEach((tuple, row) => {
      context.poll(key.length);
      for (let at = 0; at < features.length; at++) key[at] = features[at][row];
      key[features.length] = apart(tuple);
      const number = classes.add(key);
      if (number === rows.length) {
        rows.push(row);
        last.push(tuple);
        return;
      }
      const leader = relation.tuples[rows.data[number]];
      this.leaders[tuple] = leader + 1;
      this.extra[leader]++;
      if (this.extraWeight !== this.extra) this.extraWeight[leader] += this.ownWeight(tuple);
      this.followers[last.data[number]] = tuple + 1;
      last.data[number] = tuple;
    });
    this.leaderRows.set(relation, rows.view());
  }

  readonly rowsOf = (relation: Relation): Int32Array | undefined => this.leaderRows.get(relation);

  /** Just the rows that can take each other's place in a match, where more than those change together. */
  get alike(): Twins {
    return this;
  }

  leader(item: Item): Item {
    return item < this.leaders.length && this.leaders[item] > 0 ? this.leaders[item] - 1 : item;
  }

  /** What changing the leader and all its twins costs. */
  weight(leader: Item): number {
    return this.ownWeight(leader) + (leader < this.extraWeight.length ? this.extraWeight[leader] : 0);
  }

  /** The number of items that the leader stands for, itself included. */
  count(leader: Item): number {
    return leader < this.extra.length ? this.extra[leader] + 1 : 1;
  }

  private after(item: Item): Item {
    return item < this.followers.length ? this.followers[item] - 1 : -1;
  }

  /** Appends the leader and its twins to `into`. */
  members(leader: Item, into: Item[] = []): Item[] {
    for (let item = leader; item >= 0; item = this.after(item)) into.push(item);
    return into;
  }

  /** Every way to pick one twin of each leader. */
  choices(leaders: Item[]): Iterable<Item[]> {
    if (leaders.every((leader) => this.after(leader) < 0)) return [leaders];
    return product(leaders.map((leader) => () => this.singletons(leader)));
  }

  private *singletons(leader: Item): Generator<Item[]> {
    for (let item = leader; item >= 0; item = this.after(item)) yield [item];
  }
}

function usesIn({ goals, views, fixed }: Plan, context: Context): Map<Relation, Use> {
  const uses = new Map<Relation, Use>();
  const useOf = (relation: Relation): Use =>
    getOrInsert(uses, relation, () => ({ columns: new Set(), dependencies: [], byIdentity: false }));
  for (const rule of [...goals, ...views, ...fixed]) {
    const dependency = context.shortcuts.groupDependencies ? asDependency(rule) : undefined;
    if (dependency) {
      useOf(dependency.relation).dependencies.push(dependency);
      continue;
    }
    const significant = significantVariables(rule);
    for (const { predicate, args, row } of [...rule.atoms, ...rule.negated]) {
      if (!predicate.relation) continue;
      const use = useOf(predicate.relation);
      use.byIdentity ||= row !== undefined;
      for (const column of givenColumns(args))
        if (typeof args[column] === "number" || significant.has(args[column])) use.columns.add(column);
    }
  }
  return uses;
}
