/**
 * Series and parallel steps on a circuit, in which a vertex stands for a whole read-once formula. A vertex is private
 * if only one gate needs it.
 *   a :- x, y.              becomes   a :- (x and y).      if x and y are private
 *   a :- b, x.  a :- b, y.            a :- b, (x or y).    if x and y are private
 *   a :- b, x.  b :- c, y.            a :- c, x, y.        if b has no other gate and no other user
 */
import { IntList, sortUnique } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Formulas } from "./formulas.js";
import { GOAL, isNode, isVertex, nodeCount, type Gate } from "./gates.js";

/** A gate grows to at most this many needs by taking in another, which keeps the whole linear. */
const MOST_NEEDS = 16;

interface LiveGate extends Gate {
  isAlive: boolean;
  /** Its number in `shapes`, or -1. */
  shape: number;
}

/** The live gates under each key, as linked lists. Dead ones are dropped only when they come to the front. */
class GateIndex {
  private readonly counts: Int32Array;
  /** By key its latest entry, and by entry the one before it. Entries count from 1. */
  private readonly latest: Int32Array;
  private readonly earlier = new IntList();
  private readonly gates: LiveGate[] = [];

  /** The keys are `lowest .. end - 1`. */
  constructor(
    private readonly lowest: number,
    end: number,
  ) {
    this.counts = new Int32Array(end - lowest);
    this.latest = new Int32Array(end - lowest);
    this.earlier.push(0);
  }

  count(key: number): number {
    return this.counts[key - this.lowest];
  }

  add(key: number, gate: LiveGate): void {
    const at = key - this.lowest;
    this.earlier.push(this.counts[at]++ === 0 ? 0 : this.latest[at]);
    this.latest[at] = this.gates.push(gate);
  }

  /** Gives the number that are left. */
  forget(key: number): number {
    return --this.counts[key - this.lowest];
  }

  /** Pre: there is one. */
  any(key: number): LiveGate {
    const at = key - this.lowest;
    while (!this.gates[this.latest[at] - 1].isAlive) this.latest[at] = this.earlier.data[this.latest[at]];
    return this.gates[this.latest[at] - 1];
  }
}

class Contraction {
  readonly gates: LiveGate[] = [];
  private readonly definitions: GateIndex;
  private readonly users: GateIndex;
  /** A gate's shape is its head and the needs that are not private. */
  private readonly shapes = new SequenceSet();
  private readonly key: number[] = [];
  private readonly byShape: LiveGate[] = [];
  /** The gates, and the needs, at which a step may have become possible. */
  private pending: (LiveGate | number)[] = [];

  constructor(
    nodes: number,
    private readonly formulas: Formulas,
    private readonly context: Context,
  ) {
    this.definitions = new GateIndex(0, nodes);
    // Each new formula uses up two, so there are never twice as many as there are vertices.
    this.users = new GateIndex(-nodes, 2 * formulas.n);
  }

  add(head: number, needs: number[]): void {
    needs.length = sortUnique(needs, needs.length);
    if (needs.includes(~head)) return void this.pending.push(~head);
    const gate = { head, needs, isAlive: true, shape: -1 };
    this.gates.push(gate);
    this.pending.push(gate, ~head);
    this.definitions.add(head, gate);
    for (const need of needs) this.users.add(need, gate);
  }

  private remove(gate: LiveGate): void {
    gate.isAlive = false;
    if (this.definitions.forget(gate.head) <= 1) this.pending.push(~gate.head);
    for (const need of gate.needs) if (this.users.forget(need) <= 1) this.pending.push(need);
  }

  run(): void {
    while (this.pending.length > 0) {
      const batch = this.pending;
      this.pending = [];
      for (const next of batch) {
        this.context.poll(30);
        if (typeof next !== "number") this.merge(next);
        else if (isNode(next)) this.inline(~next);
        else if (this.isPrivate(next)) this.merge(this.users.any(next));
      }
    }
  }

  private readonly isPrivate = (need: number): boolean => isVertex(need) && this.users.count(need) === 1;

  /** Replaces the gate's private vertices by a new formula, which has the highest number so far. */
  private replaceOwn(gate: LiveGate, formula: number): void {
    const { needs } = gate;
    let kept = 0;
    for (const need of needs)
      if (this.isPrivate(need)) this.users.forget(need);
      else needs[kept++] = need;
    needs[kept] = formula;
    needs.length = kept + 1;
    this.users.add(formula, gate);
  }

  /** Post: the gate has at most one private vertex, which is the result. */
  private ownVertex(gate: LiveGate): number | undefined {
    const { size } = this.formulas;
    let own: number | undefined;
    for (const need of gate.needs)
      if (this.isPrivate(need)) own = own === undefined ? need : this.formulas.join("and", own, need);
    if (this.formulas.size > size) this.replaceOwn(gate, own!);
    return own;
  }

  private merge(gate: LiveGate): void {
    if (!gate.isAlive) return;
    const own = this.ownVertex(gate);
    if (this.definitions.count(gate.head) === 1) return;
    const { key } = this;
    let length = 0;
    key[length++] = gate.head;
    for (const need of gate.needs) if (need !== own) key[length++] = need;
    gate.shape = this.shapes.add(key, length);
    const other = this.byShape.at(gate.shape);
    if (!other?.isAlive || other === gate || other.shape !== gate.shape) return void (this.byShape[gate.shape] = gate);
    const others = this.ownVertex(other);
    if (own !== undefined && others !== undefined) this.replaceOwn(other, this.formulas.join("or", others, own));
    // A gate without a private vertex makes the other one needless.
    if (own === undefined) this.byShape[gate.shape] = gate;
    this.remove(own === undefined ? other : gate);
  }

  private inline(node: number): void {
    if (node === GOAL) return;
    const { definitions, users } = this;
    const uses = users.count(~node);
    if (uses === 0) while (definitions.count(node) > 0) this.remove(definitions.any(node));
    else if (definitions.count(node) === 0) while (users.count(~node) > 0) this.remove(users.any(~node));
    if (definitions.count(node) !== 1) return;
    const definition = definitions.any(node);
    this.ownVertex(definition);
    const { needs } = definition;
    if (needs.length > 1 && (uses > 1 || needs.length + users.any(~node).needs.length > MOST_NEEDS)) return;
    while (users.count(~node) > 0) {
      const user = users.any(~node);
      this.remove(user);
      this.add(user.head, user.needs.filter((need) => need !== ~node).concat(needs));
    }
    this.remove(definition);
  }
}

/** Post: the result derives the goal from the same sets, with each vertex read as its formula. */
export function contract(gates: readonly Gate[], formulas: Formulas, context: Context): Gate[] {
  const contraction = new Contraction(nodeCount(gates), formulas, context);
  for (const { head, needs } of gates) contraction.add(head, needs.slice());
  contraction.run();
  return contraction.gates.filter(({ isAlive }) => isAlive);
}
