type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | undefined>;

/** A string child becomes a text node, so no value can ever be read as markup. */
function fill<Kind extends Element>(element: Kind, attributes: Attributes, children: Child[]): Kind {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, String(value));
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** For an element of a picture that acts as a button. */
export function onPress(element: SVGElement, act: () => void): void {
  element.addEventListener("click", act);
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    act();
  });
}

export function notes(texts: string[]): HTMLElement[] {
  return texts.map((text) => html("p", { class: "note" }, text));
}

export function scrolling(label: string, content: HTMLElement): HTMLElement {
  return html("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": label }, content);
}

/** A scrolling table with these column titles. */
export function grid(label: string, titles: string[], rows: HTMLElement[], id?: string): HTMLElement {
  const header = html("tr", {}, ...titles.map((title) => html("th", { scope: "col" }, title)));
  return scrolling(label, html("table", { id }, html("thead", {}, header), html("tbody", {}, ...rows)));
}

export const numeral = (value: number): string => value.toLocaleString("en");
