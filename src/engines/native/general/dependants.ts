/** A row that goes exactly when its parent does changes together with it, as twins do, and so becomes part of its weight. */
import { groupBy } from "../../../base/collections/group-by.js";
import type { Item } from "../../../model/database.js";
import { Twins } from "../../plan/twins.js";

export class TwinsWithDependants extends Twins {
  private readonly dependants: Map<Item, Item[]>;

  /** `parents` relates leaders of `rows`. No parent is itself a dependant. */
  constructor(
    private readonly rows: Twins,
    private readonly parents: ReadonlyMap<Item, Item>,
  ) {
    super();
    this.dependants = groupBy(parents.keys(), (item) => parents.get(item)!);
  }

  override get alike(): Twins {
    return this.rows;
  }

  private classesOf(leader: Item): Item[] {
    return [leader, ...(this.dependants.get(leader) ?? [])];
  }

  override leader(item: Item): Item {
    const twin = this.rows.leader(item);
    return this.parents.get(twin) ?? twin;
  }

  override weight(leader: Item): number {
    return this.classesOf(leader).reduce((sum, own) => sum + this.rows.weight(own), 0);
  }

  override count(leader: Item): number {
    return this.classesOf(leader).reduce((sum, own) => sum + this.rows.count(own), 0);
  }

  override members(leader: Item, into: Item[] = []): Item[] {
    for (const own of this.classesOf(leader)) this.rows.members(own, into);
    return into;
  }
}
