import { getOrInsert } from "../../base/collections/get-or-insert.js";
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
  private readonly tableNumbers = new Map<Relation, number>();

  constructor(
    private readonly db: Database,
    private readonly unit: Unit,
  ) {}

  readonly named = (item: Item): number =>
    getOrInsert(this.positions, item, () => this.items.push({ id: this.db.id(item, this.unit) }) - 1);

  readonly withValues = (item: Item): number => {
    const { db, unit } = this;
    const position = this.named(item);
    const tuple = db.tupleOf(item, unit);
    const relation = db.relationOf[tuple];
    const table = getOrInsert(this.tableNumbers, relation, ({ name, uses }) => {
      return this.tables.push({ name, columns: uses.map((_, column) => relation.columnName(column)) }) - 1;
    });
    const entry = this.items[position];
    entry.cells ??= cellsOf(db, tuple).map((cell) =>
      cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell,
    );
    Object.assign(entry, { table, column: unit === "cell" ? db.columnOf(item) : undefined });
    return position;
  };
}
