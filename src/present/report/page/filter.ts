/** Which causes the ranking lists: by words, by constraint and by column. */
import type { PageCause, PageClash, PageTally } from "../data.js";
import { html } from "./dom.js";
import type { Model } from "./model.js";

export type Facet = "statement" | "column";

function chooser(id: string, label: string, all: string, entries: PageTally[]): HTMLSelectElement {
  const options = entries.flatMap(({ name, causes }, at) => (causes > 0 ? [html("option", { value: at }, name)] : []));
  return html("select", { id, "aria-label": label }, html("option", { value: "" }, all), ...options);
}

export class PageFilter {
  readonly controls: HTMLElement[];
  private readonly search = html("input", {
    type: "search",
    id: "search",
    "aria-label": "Search",
    placeholder: "Search ids and values",
  });
  private readonly onlySuspects = html("input", { type: "checkbox", id: "only-suspects" });
  private readonly choosers: Record<Facet, HTMLSelectElement>;
  private readonly listeners: (() => void)[] = [];

  constructor(private readonly model: Model) {
    const { statements, columns, tallied } = model.view;
    this.choosers = {
      statement: chooser("constraint", "Filter by constraint", "All constraints", statements),
      column: chooser("column", "Filter by column", "All columns", columns),
    };
    const facets = [...Object.values(this.choosers), html("label", {}, this.onlySuspects, " Only suspects")];
    this.controls = [this.search, ...(tallied ? facets : [])];
    for (const control of this.controls) control.addEventListener("input", () => this.changed());
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  private changed(): void {
    for (const listener of this.listeners) listener();
  }

  chosen(facet: Facet): number | undefined {
    const { value } = this.choosers[facet];
    return value === "" ? undefined : Number(value);
  }

  toggle(facet: Facet, at: number): void {
    this.choosers[facet].value = this.chosen(facet) === at ? "" : String(at);
    this.changed();
  }

  /** The cause's clashes that pass every filter, the suspect ones first. */
  clashesOf(cause: PageCause): PageClash[] {
    const [statement, column] = [this.chosen("statement"), this.chosen("column")];
    return this.model
      .clashesOf(cause.item)
      .filter(
        (clash) =>
          (statement === undefined || clash.statement === statement) &&
          (column === undefined || clash.columns.includes(column)) &&
          (clash.suspect || !this.onlySuspects.checked),
      );
  }

  accepts(cause: PageCause, texts: () => string[]): boolean {
    const isNarrowed = this.onlySuspects.checked || (this.chosen("statement") ?? this.chosen("column")) !== undefined;
    const wanted = this.search.value.trim().toLowerCase();
    return (
      (!isNarrowed || this.clashesOf(cause).length > 0) &&
      (wanted === "" || texts().some((text) => text.toLowerCase().includes(wanted)))
    );
  }
}
