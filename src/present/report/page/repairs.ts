import type { PageData, PageRepair } from "../data.js";
import { html, notes, number, scrolling } from "./dom.js";

/** The changed rows of each table, with what goes struck out. */
function changes(data: PageData, repair: PageRepair): HTMLElement[] {
  const items = repair.changes.map((item) => data.items[item]);
  const tables = data.tables.flatMap(({ name, columns }, table) => {
    const rows = items
      .filter((item) => item.table === table)
      .map(({ id, cells, column }) =>
        html(
          "tr",
          {},
          html("th", { scope: "row" }, id),
          ...cells!.map((cell, at) =>
            html("td", { title: cell }, column === undefined || column === at ? html("del", {}, cell) : cell),
          ),
        ),
      );
    const header = html("tr", {}, ...[name, ...columns].map((title) => html("th", { scope: "col" }, title)));
    return rows.length > 0
      ? [scrolling(`Changes to ${name}`, html("table", {}, html("thead", {}, header), html("tbody", {}, ...rows)))]
      : [];
  });
  const leftOut = repair.size - items.length;
  return [
    ...tables,
    ...notes(
      leftOut > 0
        ? [
            `${number(leftOut)} more changes are left out here; whydl repairs --write lists all changes of a smallest repair.`,
          ]
        : [],
    ),
  ];
}

export function repairList(data: PageData): HTMLElement[] {
  return data.repairs.list.map((repair, at) => {
    const title = `Repair ${at + 1}: ${data.unit === "cell" ? "null" : "delete"} ${number(repair.size)} ${data.unit}${repair.size === 1 ? "" : "s"}`;
    const details = html("details", { open: at === 0 ? "" : undefined }, html("summary", {}, title));
    // Drawn when first opened, which keeps a page with wide tables quick.
    const draw = (): void =>
      void (details.open && details.children.length === 1 && details.append(...changes(data, repair)));
    details.addEventListener("toggle", draw);
    draw();
    return details;
  });
}
