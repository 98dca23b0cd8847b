/** The ranking beside the selected cause's graph and story. */
import { CauseTable } from "./cause-table.js";
import { html, notes, number } from "./dom.js";
import { drawGraph } from "./graph.js";
import { responsibility, type Model } from "./model.js";

const NAMED_MEMBERS = 2000;

function story(model: Model, item: number): HTMLElement[] {
  const { id } = model.data.items[item];
  const cause = model.causeOf.get(item);
  if (!cause) return [html("h3", {}, id), html("p", {}, "It is not among the causes on this page.")];
  const exact = cause.size === cause.lower;
  const [unit, change] = model.data.unit === "cell" ? ["cell", "nulled"] : ["tuple", "removed"];
  const others = cause.size - 1;
  const meaning =
    others === 0
      ? "It decides the matter alone."
      : `It decides the matter once ${number(others)} other ${unit}${others === 1 ? " is" : "s are"} ${change}${exact ? "; no fewer will do" : "; fewer may do"}.`;
  const members = Array.from(model.contingency(item) ?? [], (member) => model.data.items[member].id).sort(
    new Intl.Collator("en", { numeric: true }).compare,
  );
  const names =
    members.slice(0, NAMED_MEMBERS).join(", ") +
    (members.length > NAMED_MEMBERS ? ` and ${number(members.length - NAMED_MEMBERS)} more` : "");
  const summary = html("summary", {}, `${exact ? "A smallest" : "The best known"} contingency set (${number(others)})`);
  const set = cause.contingency
    ? html("details", { open: others <= 12 ? "" : undefined }, summary, html("p", { class: "ids" }, names))
    : notes(["Its contingency set is left out here; whydl causes --tuple shows it."])[0];
  return [
    html("h3", {}, `${id}: responsibility ${responsibility(cause)}${exact ? "" : " (bounds)"}`),
    html("p", {}, meaning),
    ...(others > 0 ? [set] : []),
  ];
}

function legend(model: Model): HTMLElement {
  const { causes } = model.view;
  const key = (style: string, text: string, kind = ""): HTMLElement =>
    html("span", {}, html("span", { class: `swatch ${kind}`, style }), text);
  const ends = [...new Map([causes[0], causes.at(-1)!].map((cause) => [cause.size, cause])).values()];
  const colours = ends.map((cause) =>
    key(`background:${model.colour(cause.item)}`, `responsibility ${responsibility(cause)}`),
  );
  return html(
    "p",
    { class: "legend" },
    ...colours,
    key("", "selected", "selected"),
    key("", "in its contingency set", "contingent"),
  );
}

export function explorer(model: Model): HTMLElement {
  const { summary, causes } = model.view;
  const lead = [html("p", { class: "lead" }, summary), ...notes(model.view.notes)];
  if (causes.length === 0) return html("div", {}, ...lead);
  const figure = html("figure", { id: "graph" });
  const text = html("div", { id: "selection", "aria-live": "polite" });
  const select = (item: number): void => {
    const hadFocus = figure.contains(document.activeElement);
    const { element, whole, own } = drawGraph(model, item, select);
    const total = model.causeOf.get(item)?.conflicts;
    const scope = whole
      ? "All conflicts."
      : total === own
        ? `Its ${number(own)} ${own === 1 ? "conflict" : "conflicts"}, and some among its neighbours.`
        : `${number(own)} of its ${total === undefined ? "" : `${number(total)} `}conflicts.`;
    figure.replaceChildren(
      element,
      html(
        "figcaption",
        {},
        `${scope} A line joins two that cannot both stay; a square stands for a conflict of another size.`,
        legend(model),
      ),
    );
    text.replaceChildren(...story(model, item));
    table.mark(item);
    if (hadFocus) figure.querySelector<SVGElement>(".node.selected")?.focus();
  };
  const table = new CauseTable(model, select);
  select(causes[0].item);
  return html(
    "div",
    {},
    ...lead,
    html("div", { class: "explorer" }, table.element, html("div", { class: "detail" }, text, figure)),
  );
}
