/**
 * Whether a fact still follows once some tuples are deleted. As in the Backward/Forward algorithm (Motik, Nenov, Piro
 * and Horrocks, 2015), it looks back from the fact for other derivations, and carries forward what they prove. It looks
 * no further than a fact whose first derivation survives, so the work follows the damage, not the size of the model.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { COUNT, isTuple, NEEDS, NODE, PREVIOUS, type LazyLineage } from "./lazy-lineage.js";

const enum State {
  Unknown,
  Proved,
  /** Its first derivation does not survive. */
  Doubtful,
  /** Doubtful, and its other derivations are being tried or wait for that. */
  Open,
}

/** Pre: what is negated has no negation of its own that a deletion can affect. */
export class Rederivation {
  private readonly states: Uint8Array;
  /** The record that proves a node, where that is not its first derivation. */
  private readonly reasons = new Map<number, number>();
  /** By node, the records that wait for it. Each waits for one need at a time. */
  private readonly waiting = new Map<number, number[]>();
  private agenda: number[] = [];
  /** For negated facts, which must be settled for good while this search is under way. */
  private inner?: Rederivation;

  constructor(
    private readonly lineage: LazyLineage,
    private readonly deleted: ReadonlySet<number>,
    private readonly context: Context,
  ) {
    this.states = new Uint8Array(lineage.last.length);
    context.poll(100 + (this.states.length >> 6));
  }

  holds(goal: number): boolean {
    const { lineage, states, waiting } = this;
    if (!this.survives(goal)) this.open(goal);
    const isWanted = (node: number): boolean =>
      node === goal ||
      Boolean(waiting.get(node)?.some((record) => states[lineage.records.data[record + NODE]] !== State.Proved));
    while (states[goal] !== State.Proved && this.agenda.length > 0) {
      const layer = this.agenda.filter((node) => isWanted(node) || !(states[node] = State.Doubtful));
      this.agenda = [];
      lineage.expand(layer);
      for (const node of layer)
        for (
          let record = lineage.last.data[node];
          record >= 0 && states[node] !== State.Proved;
          record = lineage.records.data[record + PREVIOUS]
        )
          this.pursue(record);
    }
    return states[goal] === State.Proved;
  }

  /** The tuples of the proof that was found, and whether it also needs some of the deletions. Pre: the goal holds. */
  witness(goal: number): { tuples: number[]; needsDeletions: boolean } {
    const [nodes, tuples] = [new Set([goal]), new Set<number>()];
    let needsDeletions = false;
    for (const node of nodes) {
      this.context.poll(20);
      for (const need of this.needsOf(this.reasons.get(node) ?? this.lineage.first(node))) {
        if (need < 0) needsDeletions = true;
        else (isTuple(need) ? tuples : nodes).add(need >> 1);
      }
    }
    return { tuples: [...tuples], needsDeletions };
  }

  private needsOf(record: number): Int32Array {
    const { data } = this.lineage.records;
    return data.subarray(record + NEEDS, record + NEEDS + data[record + COUNT]);
  }

  private open(node: number): void {
    if (this.states[node] === State.Doubtful) this.agenda.push(node);
    this.states[node] = State.Open;
  }

  /** Whether the node is proved, if need be by its first derivation and theirs. */
  private survives(root: number): boolean {
    const { lineage, states, deleted } = this;
    if (states[root] !== State.Unknown) return states[root] === State.Proved;
    for (const path = [root]; path.length > 0;) {
      this.context.poll(20);
      const node = path.at(-1)!;
      const record = lineage.first(node);
      const lacking =
        record < 0
          ? 1
          : this.needsOf(record).find((need) =>
              isTuple(need) ? deleted.has(need >> 1) : states[need >> 1] !== State.Proved,
            );
      if (lacking !== undefined && !isTuple(lacking) && states[lacking >> 1] === State.Unknown) path.push(lacking >> 1);
      else states[path.pop()!] = lacking === undefined ? State.Proved : State.Doubtful;
    }
    return this.survives(root);
  }

  /** Whether a need rules its record out for good. */
  private isLost(need: number): boolean {
    if (need >= 0) return isTuple(need) && this.deleted.has(need >> 1);
    if (isTuple(~need)) return !this.deleted.has(~need >> 1);
    return (this.inner ??= new Rederivation(this.lineage, this.deleted, this.context)).holds(~need >> 1);
  }

  /** Has the record wait for a need, or else proves its node and goes on with the records that waited for that. */
  private pursue(start: number): void {
    const { states, waiting } = this;
    if (this.needsOf(start).some((need) => this.isLost(need))) return;
    for (let pending = [start], record; (record = pending.pop()) !== undefined;) {
      this.context.poll(20);
      const node = this.lineage.records.data[record + NODE];
      if (states[node] === State.Proved) continue;
      const lacking = this.needsOf(record).find((need) => need >= 0 && !isTuple(need) && !this.survives(need >> 1));
      if (lacking === undefined) {
        states[node] = State.Proved;
        this.reasons.set(node, record);
        for (const other of waiting.get(node) ?? []) pending.push(other);
      } else {
        getOrInsert(waiting, lacking >> 1, () => []).push(record);
        this.open(lacking >> 1);
      }
    }
  }
}
