import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import type { PageCause, PageClash, PageData, PageView } from "../data.js";
import type { Mark } from "./marks.js";

/** One view's data, indexed. */
export class Model {
  readonly causeOf: Map<number, PageCause>;
  readonly conflictsOf = new Map<number, number[][]>();
  private readonly sizes: [number, number];

  constructor(
    readonly data: PageData,
    readonly view: PageView,
  ) {
    this.causeOf = new Map(view.causes.map((cause) => [cause.item, cause]));
    for (const conflict of view.conflicts)
      for (const item of conflict) getOrInsert(this.conflictsOf, item, () => []).push(conflict);
    this.sizes = [view.causes[0]?.size ?? 1, view.causes.at(-1)?.size ?? 1];
  }

  clashesOf(item: number): PageClash[] {
    return this.causeOf.get(item)?.clashes.map((at) => this.view.clashes[at]) ?? [];
  }

  /** By column of the row. Nothing clashes in a witness of a query. Pre: the suspect clashes come first. */
  marks(clashes: PageClash[]): Map<number, Mark> {
    const marks = new Map<number, Mark>();
    for (const { columns, suspect, votes } of this.view.isQuery ? [] : clashes) {
      const rival = votes?.sides.find(({ own }) => !own)?.value;
      for (const { column } of columns.map((at) => this.view.columns[at]))
        if (!marks.has(column)) marks.set(column, { suspect, rival });
    }
    return marks;
  }

  contingency(item: number): Set<number> | undefined {
    const changes = this.causeOf.get(item)?.contingency;
    if (!changes) return undefined;
    const members = new Set([...this.view.base, ...changes.added]);
    for (const dropped of changes.dropped) members.delete(dropped);
    return members;
  }

  /** From 0 for the most responsible causes to 1 for the least. */
  private distance(item: number): number | undefined {
    const cause = this.causeOf.get(item);
    const [least, most] = this.sizes;
    return cause && Math.sqrt((cause.size - least) / Math.max(1, most - least));
  }

  /** Whether text on its colour must be light. */
  isDark(item: number): boolean {
    return (this.distance(item) ?? 1) < 0.25;
  }

  /** Dark red for the most responsible, pale yellow for the least: lightness alone carries the order. */
  colour(item: number): string {
    const distance = this.distance(item);
    if (distance === undefined) return "#d5d9de";
    return `hsl(${Math.round(356 + 52 * distance) % 360} ${Math.round(72 + 22 * distance)}% ${Math.round(38 + 44 * distance)}%)`;
  }
}
