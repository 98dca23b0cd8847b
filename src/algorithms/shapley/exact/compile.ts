/** From a game to its formula. Parts of the same shape, of which a large table has thousands, are compiled once. */
import { ascending } from "../../../base/collections/int-list.js";
import { SequenceSet } from "../../../base/collections/sequence-set.js";
import type { Recursion } from "../../branch/trampoline.js";
import type { Edge, Splitter } from "../../branch/splitter.js";
import { isVertex } from "../../circuit/horn.js";
import { asRules, spelled, unspelled, type Game } from "../game.js";
import type { Compilation } from "./compilation.js";
import { compileRules } from "./rule-compiler.js";

/** Pre: the game's terms are minimised. */
export function* compileGame(game: Game, compilation: Compilation): Recursion<number> {
  const { compiler } = compilation;
  const { formula, splitter } = compiler;
  const parts: number[] = [];
  // The rules count as one edge, so that the terms that share a vertex with them fall into its piece.
  const ofRules = game.rules.flatMap(({ needs }) => needs.filter(isVertex));
  const pieces = splitter.split(ofRules.length > 0 ? [ofRules, ...spelled(game)] : spelled(game));
  if (ofRules.length > 0) {
    const rules = asRules(unspelled(pieces.shift()!.slice(1)), game.rules);
    parts.push(yield compileRules(rules, (v) => compilation.variable(v, 1), compiler));
  }
  for (const { piece, copies } of byShape(pieces, game.members, splitter)) {
    const { edges, groups } = unspelled(piece);
    const variables = (vertices: Edge): number[] =>
      vertices.map((v) => compilation.variable(v, copies.length)).sort(ascending);
    const terms = { edges: edges.map(variables), groups: groups.map((group) => group.map(variables)) };
    compilation.shareScores(copies);
    parts.push(formula.copies(yield compiler.terms(terms), copies.length));
  }
  return formula.any(parts);
}

/** One piece of each shape, and the vertices of all pieces of that shape, in corresponding order. */
function byShape(pieces: Edge[][], members: Int32Array, splitter: Splitter): { piece: Edge[]; copies: number[][] }[] {
  const shapes = new SequenceSet();
  const local = new Int32Array(members.length);
  const found: { piece: Edge[]; copies: number[][] }[] = [];
  for (const piece of pieces) {
    const { vertices } = splitter.degrees(piece);
    const key = [vertices.length];
    vertices.forEach((v, at) => (local[v] = at));
    for (const v of vertices) key.push(members[v]);
    for (const list of piece) {
      key.push(list.length);
      for (const v of list) key.push(v < 0 ? v : local[v]);
    }
    (found[shapes.add(key)] ??= { piece, copies: [] }).copies.push(vertices);
  }
  return found;
}
