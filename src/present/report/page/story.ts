/** The selected cause: what it takes part in, its row, and its contingency set. */
import { counted, NAMED, responsibilityText, some } from "../../text/text.js";
import type { PageCause, PageClash } from "../data.js";
import { proposal } from "./corrections.js";
import { grid, html, notes, numeral } from "./dom.js";
import { contrasted, markedCell } from "./marks.js";
import type { Model } from "./model.js";

const NAMED_MEMBERS = 2000;
/** More clashes than this are folded away, unless they are suspect. */
const OPEN_CLASHES = 2;

function votesTable(column: string, { votes, suspect }: PageClash): HTMLElement[] {
  if (!votes) return [];
  const { key, sides, rest } = votes;
  const rows = sides.map(({ value, rows, ids, own }) => {
    const rival = sides[0].value;
    return html(
      "tr",
      {},
      html("td", { class: "count" }, numeral(rows)),
      html("td", {}, ...(own ? [markedCell(value, { suspect, rival }, Infinity)] : contrasted(value, rival))),
      html("td", { class: "quiet" }, ids),
    );
  });
  if (rest) rows.push(html("tr", {}, html("td", { colspan: 3, class: "quiet" }, `and ${rest}`)));
  const header = ["Rows", column, key && `With ${key}`].map((title) => html("th", { scope: "col" }, title));
  return [html("table", { class: "votes" }, html("thead", {}, html("tr", {}, ...header)), html("tbody", {}, ...rows))];
}

function clashItem({ view }: Model, clash: PageClash): HTMLElement {
  const { name, place, text } = view.statements[clash.statement];
  const rule =
    name === place ? [`${place} `, html("code", {}, text)] : [html("code", { title: text }, name), ` ${place}`];
  return html(
    "li",
    { class: clash.suspect && !view.isQuery ? "suspect" : undefined },
    html("p", { class: "words" }, clash.text),
    html("p", { class: "quiet rule" }, ...rule),
    ...votesTable(view.columns[clash.columns[0]]?.name, clash),
  );
}

function clashes(model: Model, item: number): HTMLElement[] {
  const all = model.clashesOf(item);
  const open = all.filter(({ suspect }, at) => suspect || (at < OPEN_CLASHES && !all[0].suspect));
  const folded = all.slice(open.length);
  const list = (own: PageClash[]): HTMLElement =>
    html("ul", { class: "clashes" }, ...own.map((clash) => clashItem(model, clash)));
  const title = `${counted(folded.length, "more clash", "more clashes")}, with the most rows on its side`;
  return [
    ...(model.view.isQuery && all.length > 0 ? [html("p", {}, "It matches these rules:")] : []),
    ...(open.length > 0 ? [list(open)] : []),
    ...(folded.length > 0 ? [html("details", {}, html("summary", {}, title), list(folded))] : []),
  ];
}

function wholeRow(model: Model, item: number): HTMLElement {
  const { table, cells } = model.data.items[item];
  const marks = model.marks(model.clashesOf(item));
  const rows = model.data.tables[table!].columns.map((name, at) => {
    const mark = marks.get(at);
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, name),
      html("td", {}, mark ? markedCell(cells![at], mark, Infinity) : cells![at]),
    );
  });
  return html(
    "details",
    { class: "whole-row" },
    html("summary", {}, "The whole row"),
    grid("The whole row", ["Column", "Value"], rows),
  );
}

function contingency(model: Model, cause: PageCause): HTMLElement[] {
  const set = model.contingency(cause.item);
  if (!set) return notes(["Its contingency set is left out here; whydl causes --tuple shows it."]);
  if (set.size === 0) return [html("p", {}, "It decides the matter alone.")];
  const exact = cause.size === cause.lower;
  const [unit, change] = model.data.unit === "cell" ? ["cell", "nulled"] : ["tuple", "removed"];
  const meaning = `It decides the matter once ${counted(set.size, `other ${unit} is`, `other ${unit}s are`)} ${change}.`;
  const members = Array.from(set, (member) => model.data.items[member].id).sort(
    new Intl.Collator("en", { numeric: true }).compare,
  );
  const summary = html(
    "summary",
    {},
    `${exact ? "A smallest" : "The best known"} contingency set (${numeral(set.size)})`,
  );
  return [
    html(
      "details",
      { open: set.size <= NAMED.inSentence ? "" : undefined },
      summary,
      html(
        "p",
        { class: "ids" },
        `${meaning} ${set.size === 1 ? "That is" : "They are"} ${some(members, NAMED_MEMBERS)}.`,
      ),
    ),
  ];
}

export function story(model: Model, item: number): HTMLElement[] {
  const { id } = model.data.items[item];
  const cause = model.causeOf.get(item);
  if (!cause) return [html("h3", {}, id), html("p", {}, "It is not among the causes on this page.")];
  const corrections = model.data.corrections?.list.filter(({ row, cell }) => id === row || id === cell) ?? [];
  const scores = (cause.scores ?? []).map(({ text }, at) => `, ${model.view.scores[at]} ${text}`).join("");
  return [
    html(
      "h3",
      {},
      `${id}: responsibility ${responsibilityText(cause)}${cause.size === cause.lower ? "" : " (bounds)"}${scores}`,
    ),
    ...(model.view.isQuery ? [] : corrections.map(proposal)),
    ...clashes(model, item),
    wholeRow(model, item),
    ...contingency(model, cause),
  ];
}
