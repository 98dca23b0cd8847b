/** Recovers the groups of a table from conflicts between cells, whichever constraints they came from. */
import { Budget } from "../../base/budget.js";
import { groupBy } from "../../base/collections/group-by.js";
import { IntList, range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { components } from "../hypergraph/components.js";
import { Hypergraph, marked } from "../hypergraph/hypergraph.js";
import { RepairSearch } from "../hitting-set/list/repair-search.js";
import { RowGroups, NO_GROUP, type RowGroup, type RowClass } from "./grouping.js";
import { RowCosts } from "./row-costs.js";

/** The cells of a row are the bits of one integer, and its table of costs doubles with each side. */
const [MOST_CELLS, MOST_SIDES] = [30, 14];
/** Rules of thumb: the labels of one group, and the steps allowed to listing them. */
const [MOST_LABELS, LISTING_STEPS] = [2000, 40_000];

interface Sides {
  /** Each is a row's first vertex and a mask of its cells. */
  sides: SequenceSet;
  /** Its vertices are the sides, and its edges the conflicts between two rows. */
  pairs: Hypergraph;
}

function sidesOf({ m, start, pins }: Hypergraph, firstOf: Int32Array, context: Context): Sides | undefined {
  const sides = new SequenceSet();
  const pairs = new IntList(2 * m);
  const side = new Int32Array(2);
  for (let e = 0; e < m; e++) {
    context.poll(10);
    const before = pairs.length;
    for (let p = start[e]; p < start[e + 1]; pairs.push(sides.add(side))) {
      side[0] = firstOf[pins[p]];
      side[1] = 0;
      for (; p < start[e + 1] && firstOf[pins[p]] === side[0]; p++) side[1] |= 1 << (pins[p] - side[0]);
    }
    if (pairs.length > before + 2) return undefined;
    if (pairs.length < before + 2) pairs.length = before;
  }
  return { sides, pairs: Hypergraph.ofPairs(new Int32Array(sides.size), pairs.view()) };
}

/** Each side's twin class, and the conflicts between twin classes. */
function twinClassesOf(pairs: Hypergraph, context: Context): { twinClassOf: number[]; conflicts: Hypergraph } {
  const opponents = new SequenceSet();
  const twinClassOf = range(pairs.n).map((side) => {
    context.poll(10 * pairs.degree(side));
    const own = pairs.edgesAt(side).map((e) => pairs.otherEnd(e, side));
    return opponents.add(own.sort());
  });
  const conflicts = new IntList();
  for (let twinClass = 0; twinClass < opponents.size; twinClass++)
    for (const other of new Set(opponents.get(twinClass).map((side) => twinClassOf[side]))) {
      if (other < twinClass) continue;
      conflicts.push(twinClass);
      conflicts.push(other);
    }
  return { twinClassOf, conflicts: Hypergraph.ofPairs(new Int32Array(opponents.size).fill(1), conflicts.view()) };
}

/** The maximal sets of twin classes without a conflict, unless there are too many. */
function maximalIndependentSets(quotient: Hypergraph, context: Context): number[][] | undefined {
  if (2 * quotient.m === quotient.n * (quotient.n - 1)) return range(quotient.n).map((twinClass) => [twinClass]);
  const search = new RepairSearch(quotient, {}, context);
  search.budget = new Budget(LISTING_STEPS);
  const labels: number[][] = [];
  for (const cover of search) {
    const hit = marked(quotient.n, cover);
    if (labels.push(range(quotient.n).filter((twinClass) => !hit[twinClass])) > MOST_LABELS) return undefined;
  }
  return search.budget.left < 0 ? undefined : labels;
}

/** Pre: a row's vertices are consecutive. Undefined if a conflict spans three rows, or a row or group is too rich. */
export function findGroups(graph: Hypergraph, rowOf: (v: number) => number, context: Context): RowGroups | undefined {
  const firstOf = new Int32Array(graph.n);
  for (let v = 1; v < graph.n; v++) firstOf[v] = rowOf(v) === rowOf(v - 1) ? firstOf[v - 1] : v;
  const found = firstOf.every((first, v) => v - first < MOST_CELLS) && sidesOf(graph, firstOf, context);
  if (!found || found.pairs.m === 0) return undefined;
  const { twinClassOf, conflicts } = twinClassesOf(found.pairs, context);
  const groups: RowGroup[] = [];
  const placeOf = range(conflicts.n).map(() => ({ group: NO_GROUP, twinClass: 0 }));
  for (const piece of components(conflicts)) {
    const labels = maximalIndependentSets(piece.graph, context);
    if (!labels) return undefined;
    piece.vertices.forEach((v, twinClass) => (placeOf[v] = { group: groups.length, twinClass }));
    groups.push({ quotient: piece.graph, labels, sides: [] });
  }

  const sides = found.sides.elements.data;
  const classes = new Map<string, RowClass>();
  const shapes = new Map<string, RowCosts>();
  for (const [first, own] of groupBy(range(found.sides.size), (side) => sides[2 * side])) {
    if (own.length > MOST_SIDES) return undefined;
    own.sort((a, b) => sides[2 * a + 1] - sides[2 * b + 1]);
    const masks = own.map((side) => sides[2 * side + 1]);
    const weights = [...graph.weights.subarray(first, first + 32 - Math.clz32(masks.at(-1)!))];
    const shape = `${weights.join()};${masks.join()}`;
    if (!shapes.has(shape)) shapes.set(shape, new RowCosts(weights, masks));
    const key = `${shape};${own.map((side) => twinClassOf[side]).join()}`;
    if (!classes.has(key)) {
      const owner: RowClass = { rows: [], costs: shapes.get(shape)!, sides: [] };
      owner.sides = own.map((side, at) => ({ owner, cells: masks[at], bit: 1 << at, ...placeOf[twinClassOf[side]] }));
      for (const side of owner.sides) if (side.group !== NO_GROUP) groups[side.group].sides.push(side);
      classes.set(key, owner);
    }
    classes.get(key)!.rows.push(first);
    context.poll(100);
  }
  return new RowGroups(graph, groups, [...classes.values()]);
}
