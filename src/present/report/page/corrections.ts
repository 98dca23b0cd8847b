/** The corrections of `fix`, as a before and after. */
import type { PageCorrection, PageCorrections } from "../data.js";
import { button, grid, html } from "./dom.js";
import { contrasted } from "./marks.js";

const PAGE = 200;
const WIDEST_VALUE = 32;

function before({ from, to }: PageCorrection): HTMLElement {
  return from === ""
    ? html("em", { class: "quiet" }, "empty")
    : html("del", { class: "replaced" }, ...contrasted(from, to, WIDEST_VALUE));
}

function after({ from, to }: PageCorrection): HTMLElement {
  return html("ins", {}, ...contrasted(to, from, WIDEST_VALUE));
}

/** Rounded down, so that it never claims certainty. */
function percent({ confidence }: PageCorrection): string {
  return `${Math.min(99, Math.floor(100 * confidence + 1e-9))}%`;
}

export function proposal(correction: PageCorrection): HTMLElement {
  const { column } = correction;
  return html(
    "p",
    { class: "proposal" },
    `Proposed correction: ${column} `,
    before(correction),
    " → ",
    after(correction),
    ` (${percent(correction)} confidence)`,
  );
}

function row(correction: PageCorrection): HTMLElement {
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, correction.row),
    html("td", {}, correction.column),
    html("td", { title: correction.from }, before(correction)),
    html("td", { title: correction.to }, after(correction)),
    html("td", { class: "count" }, percent(correction)),
    html("td", { class: "prose" }, ...correction.evidence.map((sentence) => html("div", {}, sentence))),
  );
}

export function correctionList({ summary, list }: PageCorrections): HTMLElement[] {
  if (list.length === 0) return [html("p", {}, summary)];
  const table = grid("Corrections", ["Row", "Column", "Before", "After", "Confidence", "Evidence"], [], "corrections");
  const body = table.querySelector("tbody")!;
  const showMore = (): void => {
    body.append(...list.slice(body.rows.length, body.rows.length + PAGE).map(row));
    more.hidden = body.rows.length === list.length;
  };
  const more = button(`Show ${PAGE} more`, showMore);
  showMore();
  const caveat =
    "These are a heuristic's guesses, and nothing has been changed. whydl fix --write DIR writes the corrected tables.";
  return [
    html("p", {}, summary),
    html("p", { class: "quiet" }, caveat),
    table,
    html("div", { class: "controls" }, more),
  ];
}
