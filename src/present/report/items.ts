import type { Database, Item, Unit } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { cellsOf } from "../text/rows.js";
import type { PageData, PageItem } from "./data.js";

export const LONGEST_CELL = 300;

/** Numbers the items that the page mentions. */
export class ItemStore {
  readonly items: PageItem[] = [];
  readonly tables: PageData["tables"] = [];
  private readonly positions = new Map<Item, number>();
  private readonly relations: Relation[] = [];

  constructor(
    private readonly db: Database,
    private readonly unit: Unit,
  ) {}

  readonly named = (item: Item): number =>
    this.positions.get(item) ??
    this.positions.set(item, this.items.push({ id: this.db.id(item, this.unit) }) - 1).get(item)!;

  readonly withValues = (item: Item): number => {
    const { db, unit } = this;
    const position = this.named(item);
    const tuple = db.tupleOf(item, unit);
    const relation = db.relationOf[tuple];
    if (!this.relations.includes(relation)) {
      this.relations.push(relation);
      this.tables.push({ name: relation.name, columns: relation.uses.map((_, column) => relation.columnName(column)) });
    }
    const entry = this.items[position];
    entry.cells ??= cellsOf(db, tuple).map((cell) =>
      cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell,
    );
    Object.assign(entry, {
      table: this.relations.indexOf(relation),
      column: unit === "cell" ? db.columnOf(item) : undefined,
    });
    return position;
  };
}
