/**
 * Series and parallel steps on a circuit, in which a vertex stands for a whole read-once formula. A vertex is private
 * if only one gate needs it.
 *   a :- x, y.              becomes   a :- (x and y).      if x and y are private
 *   a :- b, x.  a :- b, y.            a :- b, (x or y).    if x and y are private
 *   a :- b, x.  b :- c, y.            a :- c, x, y.        if b has no other gate and no other user
 */
import { sortUnique } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Formulas } from "./formulas.js";
import { GOAL, isNode, isVertex, type Gate } from "./gates.js";

/** A gate grows to at most this many needs by taking in another, which keeps the whole linear. */
const MOST_NEEDS = 16;

interface LiveGate extends Gate {
  isAlive: boolean;
  /** Its number in `shapes`, or -1. */
  shape: number;
}

/** The live gates under each key. Dead ones are swept out only when the list is read. */
class GateIndex {
  private readonly counts: number[] = [];
  private readonly lists: (LiveGate[] | undefined)[] = [];

  count(key: number): number {
    return key < this.counts.length ? this.counts[key] : 0;
  }

  add(key: number, gate: LiveGate): void {
    while (this.counts.length <= key) this.lists[this.counts.push(0) - 1] = undefined;
    if (this.counts[key]++ === 0) this.lists[key] = [gate];
    else this.lists[key]!.push(gate);
  }

  /** Gives the number that are left. */
  forget(key: number): number {
    return --this.counts[key];
  }

  get(key: number): LiveGate[] {
    return this.count(key) === 0 ? [] : (this.lists[key] = this.lists[key]!.filter(({ isAlive }) => isAlive));
  }
}

/** Nodes and vertices alternate in the index of users. */
const keyOf = (need: number): number => (isNode(need) ? 2 * ~need : 2 * need + 1);

class Contraction {
  readonly gates: LiveGate[] = [];
  private readonly definitions = new GateIndex();
  private readonly users = new GateIndex();
  /** A gate's shape is its head and the needs that are not private. */
  private readonly shapes = new SequenceSet();
  private readonly byShape: (LiveGate | undefined)[] = [];
  /** The gates, and the needs, at which a step may have become possible. */
  private pending: (LiveGate | number)[] = [];

  constructor(
    private readonly formulas: Formulas,
    private readonly context: Context,
  ) {}

  add(head: number, needs: number[]): void {
    needs.length = sortUnique(needs, needs.length);
    if (needs.includes(~head)) return void this.pending.push(~head);
    const gate = { head, needs, isAlive: true, shape: -1 };
    this.gates.push(gate);
    this.pending.push(gate, ~head);
    this.definitions.add(head, gate);
    for (const need of needs) this.users.add(keyOf(need), gate);
  }

  private remove(gate: LiveGate): void {
    gate.isAlive = false;
    if (this.definitions.forget(gate.head) <= 1) this.pending.push(~gate.head);
    for (const need of gate.needs) if (this.users.forget(keyOf(need)) <= 1) this.pending.push(need);
  }

  run(): void {
    while (this.pending.length > 0) {
      const batch = this.pending;
      this.pending = [];
      for (const next of batch) {
        this.context.poll(30);
        if (typeof next !== "number") this.merge(next);
        else if (isNode(next)) this.inline(~next);
        else if (this.isPrivate(next)) this.merge(this.users.get(keyOf(next))[0]);
      }
    }
  }

  private readonly isPrivate = (need: number): boolean => isVertex(need) && this.users.count(keyOf(need)) === 1;

  /** Replaces the gate's private vertices by a new formula, which has the highest number so far. */
  private replaceOwn(gate: LiveGate, formula: number): void {
    const own = gate.needs.filter(this.isPrivate);
    gate.needs = [...gate.needs.filter((need) => !this.isPrivate(need)), formula];
    for (const v of own) this.users.forget(keyOf(v));
    this.users.add(keyOf(formula), gate);
  }

  /** Post: the gate has at most one private vertex, which is the result. */
  private ownVertex(gate: LiveGate): number | undefined {
    const own = gate.needs.filter(this.isPrivate);
    if (own.length <= 1) return own[0];
    const formula = own.reduce((a, b) => this.formulas.join("and", a, b));
    this.replaceOwn(gate, formula);
    return formula;
  }

  private merge(gate: LiveGate): void {
    if (!gate.isAlive) return;
    const own = this.ownVertex(gate);
    if (this.definitions.count(gate.head) === 1) return;
    gate.shape = this.shapes.add([gate.head, ...gate.needs.filter((need) => need !== own)]);
    const other = this.byShape[gate.shape];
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
    const uses = users.count(keyOf(~node));
    if (uses === 0) for (const gate of definitions.get(node)) this.remove(gate);
    else if (definitions.count(node) === 0) for (const gate of users.get(keyOf(~node))) this.remove(gate);
    if (uses === 0 || definitions.count(node) !== 1) return;
    const [definition] = definitions.get(node);
    this.ownVertex(definition);
    const { needs } = definition;
    if (needs.length > 1 && (uses > 1 || needs.length + users.get(keyOf(~node))[0].needs.length > MOST_NEEDS)) return;
    for (const user of users.get(keyOf(~node))) {
      this.remove(user);
      this.add(user.head, [...user.needs.filter((need) => need !== ~node), ...needs]);
    }
    this.remove(definition);
  }
}

/** Post: the result derives the goal from the same sets, with each vertex read as its formula. */
export function contract(gates: readonly Gate[], formulas: Formulas, context: Context): Gate[] {
  const contraction = new Contraction(formulas, context);
  for (const { head, needs } of gates) contraction.add(head, [...needs]);
  contraction.run();
  return contraction.gates.filter(({ isAlive }) => isAlive);
}
