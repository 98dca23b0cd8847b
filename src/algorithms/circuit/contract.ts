/**
 * Series-parallel reduction, as in network reliability, extended by us to Horn rules, in which a vertex stands for a
 * whole read-once formula. A vertex is private if only one rule needs it.
 *   a :- x, y.              becomes   a :- (x and y).      if x and y are private
 *   a :- b, x.  a :- b, y.            a :- b, (x or y).    if x and y are private
 *   a :- b, x.  b :- c, y.            a :- c, x, y.        if b has no other rule and no other user
 */
import { IntList, sortUnique } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Formulas } from "./formulas.js";
import { GOAL, isNode, isVertex, nodeCount, type HornRule } from "./horn.js";

/** A rule grows to at most this many needs by taking in another, which keeps the whole linear. */
const MOST_NEEDS = 16;

interface LiveRule extends HornRule {
  isAlive: boolean;
  /** Its number in `shapes`, or -1. */
  shape: number;
}

/** The live rules under each key, as linked lists. Dead ones are dropped only when they come to the front. */
class RuleIndex {
  private readonly counts: Int32Array;
  /** By key its latest entry, and by entry the one before it. Entries count from 1. */
  private readonly latest: Int32Array;
  private readonly earlier = new IntList();
  private readonly rules: LiveRule[] = [];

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

  add(key: number, rule: LiveRule): void {
    const at = key - this.lowest;
    this.earlier.push(this.counts[at]++ === 0 ? 0 : this.latest[at]);
    this.latest[at] = this.rules.push(rule);
  }

  /** Gives the number that are left. */
  forget(key: number): number {
    return --this.counts[key - this.lowest];
  }

  /** Pre: there is one. */
  any(key: number): LiveRule {
    const at = key - this.lowest;
    while (!this.rules[this.latest[at] - 1].isAlive) this.latest[at] = this.earlier.data[this.latest[at]];
    return this.rules[this.latest[at] - 1];
  }
}

class Contraction {
  readonly rules: LiveRule[] = [];
  private readonly definitions: RuleIndex;
  private readonly users: RuleIndex;
  /** A rule's shape is its head and the needs that are not private. */
  private readonly shapes = new SequenceSet();
  private readonly key: number[] = [];
  private readonly byShape: LiveRule[] = [];
  /** The rules, and the needs, at which a step may have become possible. */
  private pending: (LiveRule | number)[] = [];

  constructor(
    nodes: number,
    private readonly formulas: Formulas,
    private readonly context: Context,
  ) {
    this.definitions = new RuleIndex(0, nodes);
    // Each new formula uses up two, so there are never twice as many as there are vertices.
    this.users = new RuleIndex(-nodes, 2 * formulas.n);
  }

  add(head: number, needs: number[]): void {
    needs.length = sortUnique(needs, needs.length);
    if (needs.includes(~head)) return void this.pending.push(~head);
    const rule = { head, needs, isAlive: true, shape: -1 };
    this.rules.push(rule);
    this.pending.push(rule, ~head);
    this.definitions.add(head, rule);
    for (const need of needs) this.users.add(need, rule);
  }

  private remove(rule: LiveRule): void {
    rule.isAlive = false;
    if (this.definitions.forget(rule.head) <= 1) this.pending.push(~rule.head);
    for (const need of rule.needs) if (this.users.forget(need) <= 1) this.pending.push(need);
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

  /** Replaces the rule's private vertices by a new formula, which has the highest number so far. */
  private replaceOwn(rule: LiveRule, formula: number): void {
    const { needs } = rule;
    let kept = 0;
    for (const need of needs)
      if (this.isPrivate(need)) this.users.forget(need);
      else needs[kept++] = need;
    needs[kept] = formula;
    needs.length = kept + 1;
    this.users.add(formula, rule);
  }

  /** Post: the rule has at most one private vertex, which is the result. */
  private ownVertex(rule: LiveRule): number | undefined {
    const { size } = this.formulas;
    let own: number | undefined;
    for (const need of rule.needs)
      if (this.isPrivate(need)) own = own === undefined ? need : this.formulas.join("and", own, need);
    if (this.formulas.size > size) this.replaceOwn(rule, own!);
    return own;
  }

  private merge(rule: LiveRule): void {
    if (!rule.isAlive) return;
    const own = this.ownVertex(rule);
    if (this.definitions.count(rule.head) === 1) return;
    const { key } = this;
    let length = 0;
    key[length++] = rule.head;
    for (const need of rule.needs) if (need !== own) key[length++] = need;
    rule.shape = this.shapes.add(key, length);
    const other = this.byShape.at(rule.shape);
    if (!other?.isAlive || other === rule || other.shape !== rule.shape) return void (this.byShape[rule.shape] = rule);
    const others = this.ownVertex(other);
    if (own !== undefined && others !== undefined) this.replaceOwn(other, this.formulas.join("or", others, own));
    // A rule without a private vertex makes the other one needless.
    if (own === undefined) this.byShape[rule.shape] = rule;
    this.remove(own === undefined ? other : rule);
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
export function contract(rules: readonly HornRule[], formulas: Formulas, context: Context): HornRule[] {
  const contraction = new Contraction(nodeCount(rules), formulas, context);
  for (const { head, needs } of rules) contraction.add(head, needs.slice());
  contraction.run();
  return contraction.rules.filter(({ isAlive }) => isAlive);
}
