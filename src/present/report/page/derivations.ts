/** An answer's derivations, in which tuples can be taken out to see what still follows. */
import { responsibilityText } from "../../text/text.js";
import type { PageDerivations } from "../data.js";
import { Consequences } from "./consequences.js";
import { button, html, numeral, onPress, svg } from "./dom.js";
import { layersOf, type Layers } from "./layers.js";
import type { Model } from "./model.js";

/** A picture that is too wide shrinks down to this share of its size, and then scrolls. */
const LEAST_SCALE = 0.7;

export class DerivationFigure {
  readonly element: HTMLElement;
  private readonly consequences: Consequences;
  private readonly removed = new Set<number>();
  private selected = -1;
  private placed?: { key: string; layers: Layers };
  private readonly picture = html("div", { class: "scroll" });
  private readonly verdict = html("span", { role: "status" });
  private readonly scope = html("span");
  private readonly takeSet = button("Take out its contingency set", () =>
    this.takeOut(this.model.contingency(this.selected)!),
  );
  private readonly putBack = button("Put all back", () => this.takeOut([]));

  constructor(
    private readonly model: Model,
    private readonly graph: PageDerivations,
    legend: HTMLElement,
  ) {
    this.consequences = new Consequences(graph);
    const meaning =
      " A dot joins what one rule needs, and heavy lines are a lowest proof. Click a tuple to take it out.";
    const caveat = graph.isMonotone
      ? ""
      : " Negations and aggregates stay as they are on the whole data, though a deletion may change them.";
    this.element = html(
      "figure",
      { id: "derivations" },
      html("p", { class: "controls" }, this.takeSet, this.putBack, this.verdict),
      this.picture,
      html("figcaption", {}, this.scope, meaning + caveat, legend),
    );
  }

  select(item: number): void {
    this.selected = item;
    this.takeSet.textContent = `Take out the contingency set of ${this.model.data.items[item].id}`;
    this.takeSet.disabled = !this.model.contingency(item)?.size;
    this.draw();
  }

  private takeOut(items: Iterable<number>): void {
    this.removed.clear();
    for (const item of items) this.removed.add(item);
    this.draw();
  }

  private toggle(item: number): void {
    if (!this.removed.delete(item)) this.removed.add(item);
    this.draw();
    this.picture.querySelector<SVGElement>(`[data-item="${item}"]`)?.focus({ preventScroll: true });
  }

  private verdictOn(holds: boolean): string {
    const { removed, graph } = this;
    const answer = graph.atoms[graph.goal].text;
    if (removed.size === 0) return "";
    const without = `Without ${removed.size === 1 ? this.model.data.items[[...removed][0]].id : `these ${numeral(removed.size)} tuples`},`;
    if (graph.isMonotone && (holds || graph.isComplete))
      return `${without} ${answer} ${holds ? "still follows" : "no longer follows"}.`;
    return `${without} ${holds ? "one" : "none"} of the proofs on this page is left.`;
  }

  private draw(): void {
    const { graph, consequences, removed, picture } = this;
    const reasons = consequences.without(removed);
    const holds = reasons.has(graph.goal);
    const proof = consequences.proof(reasons);
    // The last proof stays in view once it is lost.
    const drawn =
      holds || !this.placed
        ? consequences.toDraw(proof, new Set([...removed, this.selected]))
        : this.placed.layers.rules.map(({ rule }) => rule);
    const isNew = this.placed?.key !== drawn.join();
    if (isNew) this.placed = { key: drawn.join(), layers: layersOf(graph, drawn) };
    const { width, height, atoms, rules } = this.placed!.layers;
    const lines = rules.map(({ rule, path, x, y }) => {
      const { needs, statement } = graph.rules[rule];
      const state = proof.includes(rule) ? "proof" : needs.every((need) => reasons.has(need)) ? "" : "lost";
      const title = svg("title", {}, graph.statements[statement]);
      return svg(
        "g",
        { class: `derivation ${state}` },
        title,
        svg("path", { d: path }),
        svg("circle", { cx: x, cy: y, r: 4 }),
      );
    });
    const boxes = atoms.map((box) => this.atom(box, reasons.has(box.atom), consequences.hasMore(box.atom, drawn)));
    const style = `max-width:${width}px;min-width:${LEAST_SCALE * width}px`;
    picture.replaceChildren(
      svg(
        "svg",
        { viewBox: `0 0 ${width} ${height}`, style, role: "group", "aria-label": "Derivations" },
        ...lines,
        ...boxes,
      ),
    );
    if (isNew)
      requestAnimationFrame(
        () => (picture.scrollLeft = (atoms[0].x / width) * picture.scrollWidth - picture.clientWidth / 2),
      );
    this.verdict.textContent = this.verdictOn(holds);
    this.verdict.className = holds ? "holds" : "fails";
    this.putBack.disabled = removed.size === 0;
    const total = `${graph.isComplete ? "" : "over "}${numeral(graph.rules.length)}`;
    const isAll = graph.isComplete && drawn.length === graph.rules.length;
    this.scope.textContent = isAll
      ? "All derivations."
      : `${numeral(drawn.length)} of ${total} derivations; a dotted atom has more.`;
  }

  private atom(
    { atom, label, x, y, width, height }: Layers["atoms"][number],
    holds: boolean,
    hasMore: boolean,
  ): SVGElement {
    const { model, removed, selected } = this;
    const { text, item, isExogenous } = this.graph.atoms[atom];
    const canGo = item !== undefined && !isExogenous;
    const [id, cause] = item === undefined ? [] : [model.data.items[item].id, model.causeOf.get(item)];
    const isContingent = canGo && model.contingency(selected)?.has(item);
    const roles = [
      canGo ? "tuple" : isExogenous ? "exogenous" : "derived",
      !holds && (canGo ? "removed" : "lost"),
      item === selected && "selected",
      isContingent && "contingent",
      hasMore && "more",
      canGo && model.isDark(item) && "dark",
    ];
    const notes = [
      id !== text && id,
      isExogenous && "exogenous",
      cause && `responsibility ${responsibilityText(cause)}`,
      isContingent && "in the contingency set",
    ];
    const description = [text, ...notes].filter(Boolean).join(", ");
    const control = canGo && {
      tabindex: 0,
      role: "button",
      "aria-pressed": String(removed.has(item)),
      "aria-label": description,
      "data-item": item,
    };
    const group = svg(
      "g",
      { class: `atom ${roles.filter(Boolean).join(" ")}`, transform: `translate(${x},${y})`, ...control },
      svg("title", {}, description),
      svg("rect", {
        x: -width / 2,
        y: -height / 2,
        width,
        height,
        rx: item === undefined ? height / 2 : 3,
        fill: canGo ? model.colour(item) : undefined,
      }),
      svg("text", { y: 4 }, label),
    );
    if (canGo) onPress(group, () => this.toggle(item));
    return group;
  }
}
