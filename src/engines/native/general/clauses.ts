/**
 * What a repair must achieve, as clauses: simplified by unit propagation and by two rules of our own, and split into
 * connected components. The minimal solutions stay the same.
 */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import type { Context } from "../../../base/context.js";
import { connectedGroups } from "../../../algorithms/hypergraph/components.js";
import {
  gateOf,
  isNegated,
  GateKind,
  not,
  onceEach,
  type Circuit,
  type Gate,
  type Literal,
} from "../../../algorithms/circuit/circuit.js";
import type { Relevance } from "../../../algorithms/circuit/relevance.js";

/** One of these literals must hold. Most are about a single item. */
export type GateClause = Literal[];

export interface ClauseComponent {
  clauses: GateClause[];
  /** The gates of its items, with those that belong together close to each other. */
  changes: number[];
}

export class Clauses {
  /** By the gate of an item: whether every repair changes it, or none does. */
  readonly decided = new Map<number, boolean>();
  /** By the gate of an item: that of the one item whose change brings it about, in every repair. */
  readonly parents = new Map<number, number>();
  isImpossible = false;
  private readonly circuit: Circuit;
  private live: Set<GateClause>;
  /** By the literal of an item. */
  private readonly mentions = new Map<Literal, GateClause[]>();

  constructor(
    private readonly relevance: Relevance,
    goal: Literal,
    mergesDependants: boolean,
    private readonly context: Context,
  ) {
    this.circuit = relevance.circuit;
    const all = relevance.factors(goal)?.map((factor) => relevance.factors(not(factor))!.map(not)) ?? [[]];
    this.live = new Set(all);
    for (const clause of all)
      for (const literal of clause.filter(this.isItem)) getOrInsert(this.mentions, literal, () => []).push(clause);
    this.propagate();
    if (this.isImpossible) return;
    const deeper = [...this.live].flatMap((clause) => clause.filter((literal) => !this.isItem(literal)));
    const entangled = new Set(this.circuit.cone(deeper, onceEach(this.isUndecided)));
    this.dropIdle(entangled);
    if (mergesDependants) this.mergeDependants(entangled);
  }

  readonly isItem = (literal: Literal): boolean => this.circuit.kind(gateOf(literal)) === GateKind.Input;
  readonly isChange = (literal: Literal): boolean => !isNegated(literal) && this.isItem(literal);
  readonly isUndecided = (gate: number): boolean => this.relevance.isOpen(gate) && !this.decided.has(gate);

  private liveWith(literal: Literal): GateClause[] {
    return this.mentions.get(literal)?.filter((clause) => this.live.has(clause)) ?? [];
  }

  private left(clause: GateClause): GateClause {
    return clause.filter((literal) => !this.decided.has(gateOf(literal)));
  }

  /** An orphan must go, and then so must what depends on it alone. */
  private propagate(): void {
    const counts = new Map(Array.from(this.live, (clause) => [clause, clause.length]));
    const pending = [...this.live].filter(({ length }) => length <= 1);
    for (const clause of pending) {
      this.context.poll(20);
      if (!this.live.has(clause)) continue;
      const [literal] = this.left(clause);
      if (literal === undefined) return void (this.isImpossible = true);
      if (!this.isItem(literal)) continue;
      this.decided.set(gateOf(literal), !isNegated(literal));
      for (const met of this.liveWith(literal)) this.live.delete(met);
      for (const other of this.liveWith(not(literal)))
        if (counts.set(other, counts.get(other)! - 1).get(other)! <= 1) pending.push(other);
    }
  }

  /**
   * A clause that arises only once all of some items are changed is idle, if one of them is then needless: no
   * minimal set gets that far. So the children of a duplicated key stay out of it, since one of the rows survives.
   */
  private dropIdle(entangled: Set<number>): void {
    const pending = new Set([...this.mentions.keys()].filter(isNegated).map(not));
    for (const change of pending) {
      pending.delete(change);
      if (entangled.has(gateOf(change)) || this.decided.has(gateOf(change))) continue;
      const helped = this.liveWith(change);
      for (const clause of this.liveWith(not(change))) {
        this.context.poll(20 + clause.length);
        const premises = new Set(clause.map(not));
        const isOtherPremise = (literal: Literal): boolean =>
          literal !== change && this.isChange(literal) && premises.has(literal) && !this.decided.has(gateOf(literal));
        if (!helped.every((other) => other.some(isOtherPremise))) continue;
        this.live.delete(clause);
        for (const literal of clause) if (this.isChange(literal)) pending.add(literal);
      }
    }
  }

  /**
   * An item that is only ever required because one other item is changed is changed just when that one is, so that one
   * can stand for both. What is left of keys and foreign keys is then plain conflicts between weighted parents.
   */
  private mergeDependants(entangled: Set<number>): void {
    const { parents } = this;
    const rootOf = (start: number): number => {
      const path: number[] = [];
      let gate = start;
      for (; parents.has(gate); gate = parents.get(gate)!) path.push(gate);
      for (const passed of path) parents.set(passed, gate);
      return gate;
    };
    for (const change of this.mentions.keys()) {
      this.context.poll(20);
      if (isNegated(change) || entangled.has(gateOf(change)) || !this.isUndecided(gateOf(change))) continue;
      const others = this.liveWith(change).map((own) => this.left(own).filter((literal) => literal !== change));
      const [unchanged] = others[0] ?? [];
      const isImplied = others.every((rest) => rest.length === 1 && rest[0] === unchanged);
      if (unchanged === undefined || !isImplied || !this.isChange(not(unchanged))) continue;
      const root = rootOf(gateOf(unchanged));
      if (root !== gateOf(change)) parents.set(gateOf(change), root);
    }
    if (parents.size === 0) return;
    for (const gate of parents.keys()) rootOf(gate);
    const replaced = (literal: Literal): Literal => 2 * rootOf(gateOf(literal)) + Number(isNegated(literal));
    const rewritten = Array.from(this.live, (clause) => new Set(this.left(clause).map(replaced)));
    const isOpen = (literals: Set<Literal>): boolean => ![...literals].some((literal) => literals.has(not(literal)));
    this.live = new Set(rewritten.filter(isOpen).map((literals) => [...literals]));
  }

  /** Clauses with no undecided gate in common are in different components. */
  components(): ClauseComponent[] {
    const clauses = Array.from(this.live, (clause) => ({ clause: this.left(clause), changes: [] as Gate[] }));
    const groups = connectedGroups(clauses, ({ clause, changes }, claim) =>
      this.circuit.cone(clause, (gate) => {
        this.context.poll(10);
        if (!this.isUndecided(gate)) return false;
        if (this.circuit.kind(gate) === GateKind.Input) changes.push(gate);
        return claim(gate);
      }),
    );
    return groups.map((members) => ({
      clauses: members.map(({ clause }) => clause),
      changes: depthFirst(members.map(({ changes }) => changes)),
    }));
  }
}

/** The members of overlapping lists, each followed by those of its other lists: a parent, then all that hangs on it. */
function depthFirst(lists: number[][]): number[] {
  if (lists.length === 1) return [...new Set(lists[0])];
  const listsOf = new Map<number, number[][]>();
  for (const list of lists) for (const member of list) getOrInsert(listsOf, member, () => []).push(list);
  const [order, entered] = [new Set<number>(), new Set<number[]>()];
  for (const pending = lists.toReversed().flatMap((list) => list.toReversed()); pending.length > 0;) {
    const member = pending.pop()!;
    if (order.has(member)) continue;
    order.add(member);
    const fresh = listsOf.get(member)!.filter((list) => entered.size < entered.add(list).size);
    for (const list of fresh.reverse()) for (const other of list.toReversed()) pending.push(other);
  }
  return [...order];
}
