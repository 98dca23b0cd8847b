/** The ranked causes: sortable, searchable, and drawn a page at a time. */
import type { PageCause } from "../data.js";
import { button, html, number, scrolling } from "./dom.js";
import { responsibility, type Model } from "./model.js";

const PAGE = 50;

interface Column {
  title: string;
  text(cause: PageCause): string;
  key?(cause: PageCause): number;
}

function columnsFor({ data, view }: Model): Column[] {
  const tables = [...new Set(view.causes.map(({ item }) => data.items[item].table!))];
  const cells = ({ item }: PageCause): string[] => data.items[item].cells!;
  const named = (cause: PageCause): string =>
    data.tables[data.items[cause.item].table!].columns.map((name, at) => `${name}: ${cells(cause)[at]}`).join(", ");
  const values: Column[] =
    tables.length === 1
      ? data.tables[tables[0]].columns.map((title, at) => ({ title, text: (cause) => cells(cause)[at] }))
      : [{ title: "Values", text: named }];
  return [
    { title: data.unit === "cell" ? "Cell" : "Tuple", text: ({ item }) => data.items[item].id },
    { title: "Responsibility", text: responsibility, key: ({ size }) => -size },
    {
      title: "Conflicts",
      text: ({ conflicts }) => (conflicts === undefined ? "" : number(conflicts)),
      key: ({ conflicts = 0 }) => conflicts,
    },
    ...values,
  ];
}

export class CauseTable {
  readonly element: HTMLElement;
  private readonly columns: Column[];
  private readonly headers: HTMLElement[];
  private readonly body = html("tbody");
  private readonly status = html("span", { role: "status" });
  private readonly search = html("input", { type: "search", id: "search", placeholder: "Search ids and values" });
  private readonly more = button(`Show ${PAGE} more`, () => this.showMore());
  private matching: PageCause[] = [];
  private sorting = { column: 1, direction: -1 };
  private selected?: number;

  constructor(
    private readonly model: Model,
    private readonly onSelect: (item: number) => void,
  ) {
    this.columns = columnsFor(model);
    this.headers = this.columns.map(({ title }, column) =>
      html(
        "th",
        { scope: "col" },
        button(title, () => this.sortBy(column)),
      ),
    );
    this.search.addEventListener("input", () => this.refresh());
    this.body.addEventListener("keydown", (event) => this.step(event));
    const controls = html(
      "div",
      { class: "controls" },
      html("label", { for: "search" }, "Search"),
      this.search,
      this.status,
    );
    const table = html("table", { id: "causes" }, html("thead", {}, html("tr", {}, ...this.headers)), this.body);
    this.element = html("div", { class: "ranking" }, controls, scrolling("Causes", table), this.more);
    this.refresh();
  }

  mark(item: number): void {
    this.selected = item;
    for (const row of this.body.rows) row.classList.toggle("selected", row.dataset.item === String(item));
  }

  private sortBy(column: number): void {
    this.sorting = { column, direction: this.sorting.column === column ? -this.sorting.direction : 1 };
    this.refresh();
  }

  private refresh(): void {
    const { column, direction } = this.sorting;
    const { key, text } = this.columns[column];
    const { compare } = new Intl.Collator("en", { numeric: true });
    const byText = (a: string, b: string): number => (a !== "" && b !== "" && Number(a) - Number(b)) || compare(a, b);
    const wanted = this.search.value.trim().toLowerCase();
    this.matching = this.model.view.causes
      .filter((cause) => this.columns.some((any) => any.text(cause).toLowerCase().includes(wanted)))
      .sort((a, b) => direction * (key ? key(a) - key(b) : byText(text(a), text(b))));
    this.headers.forEach((header, at) =>
      header.setAttribute("aria-sort", at !== column ? "none" : direction > 0 ? "ascending" : "descending"),
    );
    this.body.replaceChildren();
    this.showMore();
  }

  private showMore(): void {
    const from = this.body.rows.length;
    this.body.append(...this.matching.slice(from, from + PAGE).map((cause) => this.row(cause)));
    this.status.textContent = `${number(this.body.rows.length)} of ${number(this.matching.length)} shown`;
    this.more.hidden = this.body.rows.length === this.matching.length;
  }

  private row(cause: PageCause): HTMLElement {
    const [id, share, ...others] = this.columns.map(({ text }) => text(cause));
    const swatch = html("span", { class: "swatch", style: `background:${this.model.colour(cause.item)}` });
    const cells = [
      html("th", { scope: "row" }, html("button", { type: "button" }, id)),
      html("td", {}, swatch, share),
      ...others.map((text) => html("td", { title: text }, text)),
    ];
    const row = html(
      "tr",
      { "data-item": cause.item, class: cause.item === this.selected ? "selected" : undefined },
      ...cells,
    );
    row.addEventListener("click", () => this.onSelect(cause.item));
    return row;
  }

  /** The arrow keys move the selection. */
  private step(event: KeyboardEvent): void {
    const row = (event.target as Element).closest("tr");
    if (event.key === "ArrowDown" && !row?.nextElementSibling) this.showMore();
    const next =
      event.key === "ArrowDown"
        ? row?.nextElementSibling
        : event.key === "ArrowUp"
          ? row?.previousElementSibling
          : undefined;
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.querySelector("button")!.focus();
    next.click();
  }
}
