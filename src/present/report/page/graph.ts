/** The conflict hypergraph: all of a small one, otherwise the neighbourhood of the selection. */
import {
  forceCollide,
  forceLink,
  forceManyBody,
  forceSimulation,
  forceX,
  forceY,
  type SimulationNodeDatum,
} from "d3-force";
import { distinctLabels, widthOf } from "../../text/clip.js";
import { responsibilityText } from "../../text/text.js";
import { onPress, svg } from "./dom.js";
import type { Model } from "./model.js";

const WHOLE_UP_TO = 40;
const MOST_NEIGHBOURS = 36;
const MOST_CONFLICTS = 300;
const LABEL_WIDTH = 22;
/** A graph of up to this many items has room for longer labels. */
const FEW = 12;
const LETTER = 7;

/** An item, or without one the dot that stands for a conflict of other than two. */
interface Point extends SimulationNodeDatum {
  item?: number;
}

interface Link {
  source: Point;
  target: Point;
  active: boolean;
}

export interface Drawing {
  element: SVGElement;
  whole: boolean;
  /** How many of the selection's conflicts are drawn. */
  own: number;
}

function neighbourhood(model: Model, selected: number): number[][] {
  const members = new Set([selected]);
  const own = (model.conflictsOf.get(selected) ?? []).filter(
    (conflict) => members.size <= MOST_NEIGHBOURS && conflict.map((item) => members.add(item)),
  );
  const among = [...members]
    .flatMap((item) => model.conflictsOf.get(item) ?? [])
    .filter((conflict) => conflict.every((item) => members.has(item)));
  return [...new Set([...own, ...among])].slice(0, Math.max(own.length, MOST_CONFLICTS));
}

export function drawGraph(model: Model, selected: number, onSelect: (item: number) => void): Drawing {
  const whole =
    model.view.allConflictsShown &&
    model.conflictsOf.size <= WHOLE_UP_TO &&
    model.view.conflicts.length <= MOST_CONFLICTS;
  const conflicts = whole ? model.view.conflicts : neighbourhood(model, selected);
  const pointOf = new Map(
    [...new Set([...conflicts.flat(), selected])].map((item): [number, Point] => [
      item,
      !whole && item === selected ? { item, fx: 0, fy: 0 } : { item },
    ]),
  );
  const points = [...pointOf.values()];
  const links = conflicts.flatMap((conflict): Link[] => {
    const ends = conflict.map((item) => pointOf.get(item)!);
    const active = conflict.includes(selected);
    if (ends.length === 2) return [{ source: ends[0], target: ends[1], active }];
    const hub: Point = {};
    points.push(hub);
    return ends.map((target) => ({ source: hub, target, active }));
  });
  // With one table, its name would only crowd the picture.
  const ids = Array.from(pointOf.keys(), (item) => model.data.items[item].id);
  const bare = ids.map((id) => id.replace(/^[^(#]*(?=#)/, ""));
  const isOneTable = new Set(ids.map((id) => id.replace(/[(#].*/s, ""))).size === 1;
  const labels = distinctLabels(isOneTable && !whole ? bare : ids, ids.length <= FEW ? 2 * LABEL_WIDTH : LABEL_WIDTH);
  const radius = ({ item }: Point, at: number): number =>
    item === undefined ? 8 : Math.max(36, (LETTER * widthOf(labels[at])) / 2.4);
  forceSimulation(points)
    .force(
      "link",
      forceLink<Point, Link>(links).distance(({ source }) => (source.item === undefined ? 50 : whole ? 90 : 150)),
    )
    .force("charge", forceManyBody().strength(-260))
    .force("collide", forceCollide<Point>(radius))
    .force("x", forceX().strength(0.05))
    .force("y", forceY().strength(0.1))
    .stop()
    .tick(250);

  const contingency = model.contingency(selected);
  const node = ({ item, x, y }: Point, at: number): SVGElement => {
    if (item === undefined) return svg("rect", { class: "hub", x: x! - 3, y: y! - 3, width: 6, height: 6 });
    const { id } = model.data.items[item];
    const cause = model.causeOf.get(item);
    const roles = [item === selected && "selected", contingency?.has(item) && "contingent"].filter(Boolean).join(" ");
    const label = [
      id,
      cause && `responsibility ${responsibilityText(cause)}`,
      contingency?.has(item) && "in the contingency set",
    ]
      .filter(Boolean)
      .join(", ");
    const group = svg(
      "g",
      {
        class: `node ${roles}`,
        transform: `translate(${x},${y})`,
        tabindex: 0,
        role: "button",
        "aria-label": label,
        "data-item": item,
      },
      svg("title", {}, label),
      svg("circle", { class: "ring", r: 15 }),
      svg("circle", { class: "disc", r: 10, fill: model.colour(item) }),
      svg("text", { y: 28 }, labels[at]),
    );
    onPress(group, () => onSelect(item));
    return group;
  };
  const extent = (values: number[], least: number): [number, number] => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const size = Math.max(least, high - low + least / 5);
    return [(low + high - size) / 2, size];
  };
  const [[left, width], [top, height]] = [
    extent(
      points.flatMap((point, at) => [point.x! - radius(point, at) / 2, point.x! + radius(point, at) / 2]),
      560,
    ),
    extent(
      points.map(({ y }) => y!),
      380,
    ),
  ];
  const lines = links
    .toSorted((a, b) => Number(a.active) - Number(b.active))
    .map(({ source, target, active }) =>
      svg("line", { class: active ? "active" : undefined, x1: source.x, y1: source.y, x2: target.x, y2: target.y }),
    );
  const element = svg(
    "svg",
    {
      viewBox: `${left} ${top} ${width} ${height}`,
      role: "group",
      "aria-label": model.view.isQuery ? "Witness graph" : "Conflict graph",
    },
    ...lines,
    ...points.map(node),
  );
  return { element, whole, own: conflicts.filter((conflict) => conflict.includes(selected)).length };
}
