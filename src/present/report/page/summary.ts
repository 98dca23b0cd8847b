/** How the causes spread over the constraints and the columns. A click on a line filters the ranking. */
import { clip } from "../../text/clip.js";
import type { PageTally } from "../data.js";
import { button, grid, html, numeral } from "./dom.js";
import type { Facet, PageFilter } from "./filter.js";
import type { Model } from "./model.js";

const LONGEST_RULE = 120;

function tallies(
  facet: Facet,
  title: string,
  entries: (PageTally & { text?: string; place?: string })[],
  filter: PageFilter,
): HTMLElement {
  const most = entries.reduce((greatest, { suspects }) => Math.max(greatest, suspects), 1);
  const rows = [...entries.entries()]
    .sort(([, a], [, b]) => b.suspects - a.suspects || b.causes - a.causes)
    .map(([at, { name, text, place, causes, suspects }]) => {
      const choose = (): void => filter.toggle(facet, at);
      const label = causes > 0 ? button(name, choose, { "aria-pressed": "false" }) : name;
      if (typeof label !== "string")
        filter.onChange(() => label.setAttribute("aria-pressed", String(filter.chosen(facet) === at)));
      const bar = html("span", { class: "bar", style: `width:${(4 * suspects) / most}rem` });
      return html(
        "tr",
        { class: causes > 0 ? undefined : "quiet" },
        html(
          "th",
          { scope: "row", title: text },
          label,
          name === place && html("code", { class: "quiet" }, ` ${clip(text!, LONGEST_RULE)}`),
        ),
        html("td", { class: "count" }, numeral(causes)),
        html("td", { class: "count" }, numeral(suspects)),
        html("td", { "aria-hidden": "true" }, bar),
      );
    });
  return grid(
    `Causes by ${title.toLowerCase()}`,
    [`${title} (${numeral(rows.length)})`, "Causes", "Suspect", ""],
    rows,
    `by-${facet}`,
  );
}

export function summary({ view }: Model, filter: PageFilter): HTMLElement[] {
  if (!view.tallied) return [];
  const key = html(
    "p",
    { class: "quiet" },
    "A cell that clashes is ",
    html("mark", { class: "suspect" }, "suspect"),
    ", unless it has ",
    html("mark", { class: "backed" }, "the most rows on its side"),
    ".",
  );
  return [
    html(
      "div",
      { class: "summary" },
      tallies("statement", "Constraint", view.statements, filter),
      view.columns.length > 0 && tallies("column", "Column", view.columns, filter),
    ),
    key,
  ];
}
