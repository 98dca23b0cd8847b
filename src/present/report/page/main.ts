/** Runs in the browser, and builds the page from the embedded data. */
import type { PageData } from "../data.js";
import { correctionList } from "./corrections.js";
import { grid, html, notes, scrolling } from "./dom.js";
import { explorer } from "./explorer.js";
import { Model } from "./model.js";
import { repairList } from "./repairs.js";

const data = JSON.parse(document.getElementById("data")!.textContent!) as PageData;

function causes(): HTMLElement[] {
  const place = html("div");
  const chooser = html("select", { id: "view" }, ...data.views.map(({ title }) => html("option", {}, title)));
  const show = (): void => place.replaceChildren(explorer(new Model(data, data.views[chooser.selectedIndex])));
  chooser.addEventListener("change", show);
  if (data.views.length > 0) show();
  const meaning =
    "A cause has responsibility 1/n if the smallest minimal repair that includes it makes n changes. The smaller n, the more it is to blame.";
  return [
    html("p", { class: "quiet" }, meaning),
    ...(data.views.length > 1
      ? [html("p", { class: "controls" }, html("label", { for: "view" }, "Explain"), chooser)]
      : []),
    place,
    ...(data.closest ? [scrolling("The closest matches", html("pre", {}, data.closest))] : []),
  ];
}

function answers({ summary, list }: NonNullable<PageData["answers"]>): HTMLElement[] {
  const rows = list.map(({ answer, certain }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, answer),
      html("td", {}, certain ? "every repair" : "only some repairs"),
    ),
  );
  return [html("p", {}, summary), ...(rows.length > 0 ? [grid("Answers", ["Answer", "Holds in"], rows)] : [])];
}

const listing = (title: string, text: string, open: boolean): HTMLElement =>
  html("details", { open: open ? "" : undefined }, html("summary", {}, title), scrolling(title, html("pre", {}, text)));

const sections: [string, HTMLElement[] | undefined][] = [
  ["Causes", causes()],
  ["Corrections", data.corrections && correctionList(data.corrections)],
  ["Repairs", [html("p", {}, data.repairs.summary), ...repairList(data)]],
  ["Consistent answers", data.answers && answers(data.answers)],
  [
    "Specification",
    [...data.sources.map(({ name, text }) => listing(name, text, true)), listing("ASP program", data.program, false)],
  ],
];
const present = sections.flatMap(([title, content]) =>
  content ? [{ title, content, id: `section-${title.split(" ").at(-1)!.toLowerCase()}` }] : [],
);
document.title = `whydl report: ${data.title}`;
document.body.append(
  html(
    "header",
    {},
    html("h1", {}, data.title),
    html("p", { class: "quiet" }, data.summary),
    html("nav", { "aria-label": "Sections" }, ...present.map(({ title, id }) => html("a", { href: `#${id}` }, title))),
  ),
  html(
    "main",
    {},
    ...notes(data.notes),
    ...present.map(({ title, content, id }) => html("section", { id }, html("h2", {}, title), ...content)),
  ),
);
