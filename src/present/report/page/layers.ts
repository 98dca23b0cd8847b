/** Places derivations in layers, with the answer on top. A dot joins the atoms that one derivation needs. */
import { Graph, layout } from "@dagrejs/dagre";
import { distinctLabels, widthOf } from "../../text/clip.js";
import type { PageDerivations } from "../data.js";

const SIZE = { letter: 7.3, padding: 16, height: 24, dot: 8, label: 34 };

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Layers {
  width: number;
  height: number;
  atoms: (Box & { atom: number; label: string })[];
  /** With the SVG path of all its lines. */
  rules: (Box & { rule: number; path: string })[];
}

/** Leaves one box and enters the other upright, and goes straight through the layers between. */
function curve(from: Box, to: Box, points: Box[]): string {
  // Every second point of the layout lies in a layer, and the others lie between two.
  const passed = points.filter((_, at) => at % 2 === 0).slice(1, -1);
  const sign = Math.sign(to.y - from.y);
  let [x, y] = [from.x, from.y + (sign * from.height) / 2];
  let path = `M${x},${y}`;
  for (const next of [...passed, to]) {
    const half = (sign * (next === to ? to.height : SIZE.height)) / 2;
    const middle = (y + next.y - half) / 2;
    path += `C${x},${middle} ${next.x},${middle} ${next.x},${next.y - half}`;
    [x, y] = [next.x, next.y + half];
    if (next !== to) path += `V${y}`;
  }
  return path;
}

export function layersOf({ atoms, rules, goal }: PageDerivations, drawn: number[]): Layers {
  const graph = new Graph();
  graph.setGraph({ rankdir: "TB", nodesep: 14, edgesep: 8, ranksep: 24, marginx: 12, marginy: 12 });
  const shown = [...new Set([goal, ...drawn.flatMap((rule) => [rules[rule].head, ...rules[rule].needs])])];
  const labels = distinctLabels(
    shown.map((atom) => atoms[atom].text),
    SIZE.label,
  );
  shown.forEach((atom, at) =>
    graph.setNode(`a${atom}`, { width: SIZE.letter * widthOf(labels[at]) + SIZE.padding, height: SIZE.height }),
  );
  const lines = (rule: number): [string, string][] => [
    [`a${rules[rule].head}`, `r${rule}`],
    ...rules[rule].needs.map((need): [string, string] => [`r${rule}`, `a${need}`]),
  ];
  for (const rule of drawn) {
    graph.setNode(`r${rule}`, { width: SIZE.dot, height: SIZE.dot });
    // A dot stays close below the atom that it derives.
    lines(rule).forEach(([from, to], at) => graph.setEdge(from, to, { weight: at === 0 ? 4 : 1 }));
  }
  layout(graph);
  const { width, height } = graph.graph() as Box;
  const pathOf = (rule: number): string =>
    lines(rule)
      .map(([from, to]) =>
        curve(graph.node(from) as Box, graph.node(to) as Box, (graph.edge(from, to) as { points: Box[] }).points),
      )
      .join("");
  return {
    width,
    height,
    atoms: shown.map((atom, at) => ({ ...(graph.node(`a${atom}`) as Box), atom, label: labels[at] })),
    rules: drawn.map((rule) => ({ ...(graph.node(`r${rule}`) as Box), rule, path: pathOf(rule) })),
  };
}
