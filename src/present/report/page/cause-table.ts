/** The ranked causes: sortable, filtered, and drawn a page at a time. */
import type { PageCause } from "../data.js";
import { columnsFor, type ShownColumn } from "./columns.js";
import { button, html, numeral, scrolling } from "./dom.js";
import type { PageFilter } from "./filter.js";
import type { Model } from "./model.js";

const PAGE = 50;

export class CauseTable {
  readonly element: HTMLElement;
  private readonly columns: ShownColumn[];
  private readonly headers: HTMLElement[];
  private readonly body = html("tbody");
  private readonly status = html("span", { role: "status" });
  private readonly more = button(`Show ${PAGE} more`, () => this.showMore());
  private matching: PageCause[] = [];
  private sorting = { column: 1, direction: -1 };
  private selected?: number;

  constructor(
    private readonly model: Model,
    private readonly filter: PageFilter,
    private readonly onSelect: (item: number) => void,
  ) {
    this.columns = columnsFor(model, filter);
    this.headers = this.columns.map(({ title }, column) =>
      html(
        "th",
        { scope: "col" },
        button(title, () => this.sortBy(column)),
      ),
    );
    filter.onChange(() => {
      this.refresh();
      const [first] = this.matching;
      if (first && !this.body.querySelector(".selected")) onSelect(first.item);
    });
    this.body.addEventListener("keydown", (event) => this.step(event));
    const controls = html("div", { class: "controls" }, ...filter.controls);
    const table = html("table", { id: "causes" }, html("thead", {}, html("tr", {}, ...this.headers)), this.body);
    const footer = html("div", { class: "controls" }, this.status, this.more);
    this.element = html("div", { class: "ranking" }, controls, scrolling("Causes", table), footer);
    this.refresh();
  }

  /** The table is one stop for the Tab key: at the selected row, or else at the first. */
  mark(item: number | undefined): void {
    this.selected = item;
    const rows = [...this.body.rows];
    const selected = rows.find((row) => row.dataset.item === String(item));
    for (const row of rows) {
      row.classList.toggle("selected", row === selected);
      row.setAttribute("aria-current", String(row === selected));
      row.querySelector("button")!.tabIndex = row === (selected ?? rows[0]) ? 0 : -1;
    }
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
    this.matching = this.model.view.causes
      .filter((cause) => this.filter.accepts(cause, () => this.columns.map((any) => any.text(cause))))
      .map((cause) => ({ cause, text: text(cause) }))
      .sort((a, b) => direction * (key ? key(a.cause) - key(b.cause) : byText(a.text, b.text)))
      .map(({ cause }) => cause);
    this.headers.forEach((header, at) =>
      header.setAttribute("aria-sort", at !== column ? "none" : direction > 0 ? "ascending" : "descending"),
    );
    this.body.replaceChildren();
    this.showMore();
  }

  private showMore(): void {
    const from = this.body.rows.length;
    this.body.append(...this.matching.slice(from, from + PAGE).map((cause) => this.row(cause)));
    this.status.textContent = `${numeral(this.body.rows.length)} of ${numeral(this.matching.length)} shown`;
    this.more.hidden = this.body.rows.length === this.matching.length;
    this.mark(this.selected);
  }

  private row(cause: PageCause): HTMLElement {
    const cells = this.columns.map(({ text, draw }, at) =>
      html(
        at === 0 ? "th" : "td",
        { scope: at === 0 ? "row" : undefined, title: text(cause) },
        ...(draw?.(cause) ?? [text(cause)]),
      ),
    );
    const row = html("tr", { "data-item": cause.item }, ...cells);
    row.addEventListener("click", () => this.onSelect(cause.item));
    return row;
  }

  /** The arrow keys, Home and End move the selection. */
  private step(event: KeyboardEvent): void {
    const row = (event.target as Element).closest("tr");
    if (event.key === "ArrowDown" && !row?.nextElementSibling) this.showMore();
    const next = {
      ArrowDown: row?.nextElementSibling,
      ArrowUp: row?.previousElementSibling,
      Home: this.body.firstElementChild,
      End: this.body.lastElementChild,
    }[event.key];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.querySelector("button")!.focus();
    next.click();
  }
}
