/** Recovers the groups of a table from conflicts between cells, whichever constraints they came from. */
import { Budget } from "../../base/budget.js";
import { groupBy } from "../../base/collections/group-by.js";
import { IntList, range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { components } from "../hypergraph/components.js";
import { Hypergraph, marked } from "../hypergraph/hypergraph.js";
import { RepairSearch } from "../hitting-set/list/repair-search.js";
import { Grouping, NO_GROUP, type Group, type RowClass } from "./grouping.js";
import { RowCosts } from "./row-costs.js";

const MOST_CELLS = 30;
const MOST_SIDES = 14;
const MOST_CHOICES = 2000;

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

/** Each side's camp, and the conflicts between camps. */
function campsOf(pairs: Hypergraph, context: Context): { campOf: number[]; conflicts: Hypergraph } {
  const opponents = new SequenceSet();
  const campOf = range(pairs.n).map((side) => {
    context.poll(10 * pairs.degree(side));
    return opponents.add(
      pairs
        .edgesAt(side)
        .map((e) => pairs.pins[2 * e] + pairs.pins[2 * e + 1] - side)
        .sort(),
    );
  });
  const conflicts = new IntList();
  for (let camp = 0; camp < opponents.size; camp++)
    for (const other of new Set(opponents.get(camp).map((side) => campOf[side]))) {
      if (other < camp) continue;
      conflicts.push(camp);
      conflicts.push(other);
    }
  return { campOf, conflicts: Hypergraph.ofPairs(new Int32Array(opponents.size).fill(1), conflicts.view()) };
}

/** The maximal sets of camps without a conflict, unless there are too many. */
function choicesAmong(camps: Hypergraph, context: Context): number[][] | undefined {
  if (2 * camps.m === camps.n * (camps.n - 1)) return range(camps.n).map((camp) => [camp]);
  const search = new RepairSearch(camps, {}, context);
  search.budget = new Budget(20 * MOST_CHOICES);
  const choices: number[][] = [];
  for (const cover of search) {
    const hit = marked(camps.n, cover);
    if (choices.push(range(camps.n).filter((camp) => !hit[camp])) > MOST_CHOICES) return undefined;
  }
  return search.budget.left < 0 ? undefined : choices;
}

/** Pre: a row's vertices are consecutive. Undefined if a conflict spans three rows, or a row or group is too rich. */
export function findGroups(graph: Hypergraph, rowOf: (v: number) => number, context: Context): Grouping | undefined {
  const firstOf = new Int32Array(graph.n);
  for (let v = 1; v < graph.n; v++) firstOf[v] = rowOf(v) === rowOf(v - 1) ? firstOf[v - 1] : v;
  const found = firstOf.every((first, v) => v - first < MOST_CELLS) && sidesOf(graph, firstOf, context);
  if (!found || found.pairs.m === 0) return undefined;
  const { campOf, conflicts } = campsOf(found.pairs, context);
  const groups: Group[] = [];
  const placeOf = range(conflicts.n).map(() => ({ group: NO_GROUP, camp: 0 }));
  for (const piece of components(conflicts)) {
    const choices = choicesAmong(piece.graph, context);
    if (!choices) return undefined;
    piece.vertices.forEach((v, camp) => (placeOf[v] = { group: groups.length, camp }));
    groups.push({ camps: piece.graph, choices, sides: [] });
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
    const key = `${shape};${own.map((side) => campOf[side]).join()}`;
    if (!classes.has(key)) {
      const owner: RowClass = { rows: [], costs: shapes.get(shape)!, sides: [] };
      owner.sides = own.map((side, at) => ({ owner, cells: masks[at], bit: 1 << at, ...placeOf[campOf[side]] }));
      for (const side of owner.sides) if (side.group !== NO_GROUP) groups[side.group].sides.push(side);
      classes.set(key, owner);
    }
    classes.get(key)!.rows.push(first);
    context.poll(100);
  }
  return new Grouping(graph, groups, [...classes.values()]);
}
