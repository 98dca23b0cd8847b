/** The columns of the ranking. */
import { distinctLabels } from "../../text/clip.js";
import { responsibilityText } from "../../text/text.js";
import type { PageCause, PageClash } from "../data.js";
import { html, numeral } from "./dom.js";
import type { PageFilter } from "./filter.js";
import { cutter, markedCell, type Mark } from "./marks.js";
import type { Model } from "./model.js";

/** A table with more columns does not fit, so its cells that clash are repeated up front. */
const NARROW_TABLE = 6;
const CELLS_UP_FRONT = 2;

export interface ShownColumn {
  title: string;
  /** What is searched, and without a `key` sorted by. */
  text(cause: PageCause): string;
  key?(cause: PageCause): number;
  /** What is shown, if it is not just the text. */
  draw?(cause: PageCause): (Node | string)[];
}

function valueColumns(model: Model, tables: number[]): ShownColumn[] {
  const { data, view } = model;
  const cells = ({ item }: PageCause): string[] => data.items[item].cells!;
  if (tables.length > 1) {
    const named = (cause: PageCause): string =>
      data.tables[data.items[cause.item].table!].columns.map((name, at) => `${name}: ${cells(cause)[at]}`).join(", ");
    const cut = cutter(view.causes.map(named));
    return [{ title: "Values", text: named, draw: (cause) => [cut(named(cause))] }];
  }
  return data.tables[tables[0]].columns.map((title, at) => {
    const text = (cause: PageCause): string => cells(cause)[at];
    const cut = cutter(view.causes.map(text));
    const draw = (cause: PageCause): (Node | string)[] => {
      const mark = model.marks(model.clashesOf(cause.item)).get(at);
      return [mark ? markedCell(text(cause), mark) : cut(text(cause))];
    };
    return { title, text, draw };
  });
}

function clashColumns(model: Model, filter: PageFilter, withCells: boolean): ShownColumn[] {
  const { data, view } = model;
  // A row that is suspect somewhere is listed for that, and not for the rows that it outvotes elsewhere.
  const decisive = (cause: PageCause): PageClash[] => {
    const clashes = filter.clashesOf(cause);
    return clashes.filter(({ suspect }) => suspect === clashes[0].suspect);
  };
  const more = (count: number): HTMLElement[] => (count > 0 ? [html("span", { class: "quiet" }, ` +${count}`)] : []);
  const names = (cause: PageCause): string[] => [
    ...new Set(decisive(cause).map(({ statement }) => view.statements[statement].name)),
  ];
  const constraint: ShownColumn = {
    title: "Constraint",
    text: (cause) => names(cause).join("; "),
    draw: (cause) => [html("span", { class: "constraint" }, names(cause)[0], ...more(names(cause).length - 1))],
  };
  const clashing = (cause: PageCause): { name: string; value: string; mark: Mark }[] => {
    const { table, cells } = data.items[cause.item];
    return [...model.marks(decisive(cause))].map(([at, mark]) => ({
      name: data.tables[table!].columns[at],
      value: cells![at],
      mark,
    }));
  };
  const cells: ShownColumn = {
    title: "Cells that clash",
    text: (cause) =>
      clashing(cause)
        .map(({ name, value }) => `${name} ${value}`)
        .join("; "),
    draw: (cause) => {
      const all = clashing(cause);
      const lines = all
        .slice(0, CELLS_UP_FRONT)
        .map(({ name, value, mark }) => html("div", {}, `${name} `, markedCell(value, mark, 28)));
      lines.at(-1)?.append(...more(all.length - lines.length));
      return lines;
    },
  };
  return withCells ? [cells, constraint] : [constraint];
}

export function columnsFor(model: Model, filter: PageFilter): ShownColumn[] {
  const { data, view } = model;
  const tables = [...new Set(view.causes.map(({ item }) => data.items[item].table!))];
  const id = ({ item }: PageCause): string => data.items[item].id;
  const labels = distinctLabels(view.causes.map(id), 40);
  const labelOf = new Map(view.causes.map((cause, at) => [cause, labels[at]]));
  const values = valueColumns(model, tables);
  const isWide = tables.length > 1 || values.length > NARROW_TABLE;
  const clashes = view.isQuery || view.clashes.length === 0 ? [] : clashColumns(model, filter, isWide);
  const scores = view.scores.map((title, at): ShownColumn => ({
    title,
    text: (cause) => cause.scores?.[at].text ?? "",
    key: (cause) => -(cause.scores?.[at].place ?? 0),
  }));
  const proof: ShownColumn = { title: "Most responsible", text: ({ mostResponsible }) => mostResponsible ?? "" };
  const conflicts: ShownColumn = {
    title: view.isQuery ? "Witnesses" : "Conflicts",
    text: ({ conflicts }) => (conflicts === undefined ? "" : numeral(conflicts)),
    key: ({ conflicts = 0 }) => conflicts,
  };
  const counts = view.causes.some((cause) => cause.conflicts !== undefined) ? [conflicts] : [];
  return [
    {
      title: data.unit === "cell" ? "Cell" : "Tuple",
      text: id,
      draw: (cause) => [html("button", { type: "button", tabindex: -1 }, labelOf.get(cause))],
    },
    {
      title: "Responsibility",
      text: responsibilityText,
      key: ({ size }) => -size,
      draw: (cause) => [
        html("span", { class: "swatch", style: `background:${model.colour(cause.item)}` }),
        responsibilityText(cause),
      ],
    },
    ...(view.causes.some(({ mostResponsible }) => mostResponsible === "possible") ? [proof] : []),
    ...scores,
    ...(isWide ? [...clashes, ...counts, ...values] : [...values, ...clashes, ...counts]),
  ];
}
