import type { PageCause, PageData, PageView } from "../data.js";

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
    for (const conflict of view.conflicts) {
      for (const item of conflict)
        (this.conflictsOf.get(item) ?? this.conflictsOf.set(item, []).get(item)!).push(conflict);
    }
    this.sizes = [view.causes[0]?.size ?? 1, view.causes.at(-1)?.size ?? 1];
  }

  contingency(item: number): Set<number> | undefined {
    const changes = this.causeOf.get(item)?.contingency;
    if (!changes) return undefined;
    const members = new Set([...this.view.base, ...changes.added]);
    for (const dropped of changes.dropped) members.delete(dropped);
    return members;
  }

  /** Dark red for the most responsible, pale yellow for the least: lightness alone carries the order. */
  colour(item: number): string {
    const cause = this.causeOf.get(item);
    if (!cause) return "#d5d9de";
    const [least, most] = this.sizes;
    const distance = Math.sqrt((cause.size - least) / Math.max(1, most - least));
    return `hsl(${Math.round(356 + 52 * distance) % 360} ${Math.round(72 + 22 * distance)}% ${Math.round(38 + 44 * distance)}%)`;
  }
}

export function responsibility({ size, lower }: PageCause): string {
  const fraction = (denominator: number): string => (denominator === 1 ? "1" : `1/${denominator}`);
  return size === lower ? fraction(size) : `${fraction(size)} to ${fraction(lower)}`;
}
