/** The ranking beside the selected cause's graph and story. */
import { counted, responsibilityText } from "../../text/text.js";
import { CauseTable } from "./cause-table.js";
import { DerivationFigure } from "./derivations.js";
import { html, notes, numeral } from "./dom.js";
import { PageFilter } from "./filter.js";
import { drawGraph } from "./graph.js";
import type { Model } from "./model.js";
import { story } from "./story.js";
import { summary } from "./summary.js";

function legend(model: Model): HTMLElement {
  const { causes } = model.view;
  const key = (style: string, text: string, kind = ""): HTMLElement =>
    html("span", {}, html("span", { class: `swatch ${kind}`, style }), text);
  const ends = [...new Map([causes[0], causes.at(-1)!].map((cause) => [cause.size, cause])).values()];
  const colours = ends.map((cause) =>
    key(`background:${model.colour(cause.item)}`, `responsibility ${responsibilityText(cause)}`),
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
  const { causes, isQuery } = model.view;
  const lead = [html("p", { class: "lead" }, model.view.summary), ...notes(model.view.notes)];
  if (causes.length === 0) return html("div", {}, ...lead);
  const figure = html("figure", { id: "graph", hidden: model.view.conflicts.length === 0 ? "" : undefined });
  const text = html("div", { id: "selection", "aria-live": "polite" });
  const { derivations } = model.view;
  const layers = derivations && new DerivationFigure(model, derivations, legend(model));
  const showConflicts = (item: number): void => {
    const hadFocus = figure.contains(document.activeElement);
    const { element, whole, own } = drawGraph(model, item, select);
    const total = model.causeOf.get(item)?.conflicts;
    const [one, many] = isQuery ? ["witness", "witnesses"] : ["conflict", "conflicts"];
    const scope = whole
      ? `All ${many}.`
      : total === own
        ? `Its ${counted(own, one, many)}, and some among its neighbours.`
        : `${numeral(own)} of its ${total === undefined ? "" : `${numeral(total)} `}${many}.`;
    const pair = isQuery ? "together make the answer true" : "cannot both stay";
    const caption = `${scope} A line joins two that ${pair}; a square stands for a ${one} of another size.`;
    figure.replaceChildren(element, html("figcaption", {}, caption, legend(model)));
    if (hadFocus) figure.querySelector<SVGElement>(".node.selected")?.focus();
  };
  const select = (item: number): void => {
    if (layers) layers.select(item);
    else showConflicts(item);
    text.replaceChildren(...story(model, item));
    table.mark(item);
  };
  const filter = new PageFilter(model);
  const table = new CauseTable(model, filter, select);
  select(causes[0].item);
  return html(
    "div",
    {},
    ...lead,
    layers?.element,
    ...summary(model, filter),
    html("div", { class: "explorer" }, table.element, html("div", { class: "detail" }, text, figure)),
  );
}
