/** Plain hypergraphs: PACE's `.hgr`, or one edge a line. */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import type { Source, Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import { ARROW } from "./dependencies.js";
import { tidy } from "../../io/table.js";

export interface HypergraphFile {
  kind: "hypergraph";
  /** In input order: all that a PACE file declares, by number, and otherwise by first mention. */
  vertices: string[];
  edges: string[][];
  span: Span;
}

export function isPace(text: string): boolean {
  return /^p[ \t]+hs[ \t]+\d+[ \t]+\d+[ \t]*$/m.test(text);
}

export function readHypergraph(source: Source, pace: boolean, context: Context): HypergraphFile {
  const { problems } = context;
  const edges: string[][] = [];
  let declared: { vertices: number; edges: number; span: Span } | undefined;
  pace ||= isPace(source.text);
  for (const { 0: line, index: start } of source.text.matchAll(/\S[^\r\n]*/g)) {
    const span = { source, start, end: start + line.length };
    if ((pace ? /^[c%#]/ : /^[%#]/).test(line)) continue;
    if (pace && !declared) {
      const header = /^p\s+hs\s+(\d+)\s+(\d+)\s*$/.exec(line);
      if (!header)
        throw refusal(
          "expected the line 'p hs VERTICES EDGES'",
          "for one edge a line with no such header, name the file .edges",
          span,
        );
      declared = { vertices: Number(header[1]), edges: Number(header[2]), span };
      if (declared.vertices > LIMITS.vertices)
        throw failure(
          "limit",
          `these are over ${LIMITS.vertices} vertices, which is the limit`,
          "renumber them from 1",
          span,
        );
      continue;
    }
    const edge = [...new Set(tidy(line).split(/[\s,]+/))].filter(Boolean);
    context.poll(edge.length);
    if (!pace && edge.some((vertex) => ARROW.exec(vertex)?.[0] === vertex))
      throw refusal(
        "this edge holds an arrow",
        "give a list of dependencies the extension .txt, and list only vertices here",
        span,
      );
    if (edge.length > LIMITS.hyperedgeSize) {
      throw failure(
        "limit",
        `this edge has ${edge.length} vertices; the limit is ${LIMITS.hyperedgeSize}`,
        "check the file's line ends",
        span,
      );
    }
    const bad = declared && edge.find((vertex) => !/^[1-9]\d*$/.test(vertex) || Number(vertex) > declared!.vertices);
    if (bad) problems.error(span, `${bad} is not a vertex`, `vertices are numbered from 1 to ${declared!.vertices}`);
    else if (edge.length === 0)
      problems.error(span, "this edge has no vertex", "list its vertices with spaces between them");
    edges.push(edge);
  }
  if (pace && !declared)
    throw refusal("the line 'p hs VERTICES EDGES' is missing", "a PACE file starts with it", source.line(1));
  if (declared && declared.edges !== edges.length) {
    problems.error(
      declared.span,
      `the header announces ${declared.edges} edges, but ${edges.length} follow`,
      "the file may be cut short",
    );
  }
  const vertices = declared ? range(declared.vertices).map((vertex) => String(vertex + 1)) : [...new Set(edges.flat())];
  return { kind: "hypergraph", vertices, edges, span: source.line(1) };
}
