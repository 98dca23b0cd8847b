/** Conditions on a set of changes, as gates over "this item is changed". Constants are folded away as gates are made. */
import type { Operator } from "../../../grammar/syntax.js";
import { IntList } from "../../base/collections/int-list.js";
import type { Item } from "../../model/database.js";

/** Twice a gate's number, plus 1 for its negation. */
export type Signal = number;

export const TRUE: Signal = 0;
export const FALSE: Signal = 1;

export const not = (signal: Signal): Signal => signal ^ 1;
export const gateOf = (signal: Signal): number => signal >> 1;
export const isNegated = (signal: Signal): boolean => (signal & 1) === 1;

export enum Kind {
  Changed,
  /** All inputs hold. Gate 0 has none. */
  And,
  /** A fact of a recursive view: some input holds, in the least fixpoint. Only these have inputs that come later. */
  Derived,
  /** The weights of the inputs that hold add up to at least, or to exactly, a bound. */
  AtLeast,
  Exactly,
}

export interface Sum {
  weights: bigint[];
  bound: bigint;
}

export class Gates {
  private readonly kinds = new IntList();
  private readonly starts = new IntList();
  /** For a gate of the kind Changed, its item stands here. */
  private readonly inputs = new IntList();
  /** By gate, 0 or the number of the recursion that it is part of. The gates of one are consecutive. */
  private readonly recursions = new IntList();
  private readonly derivations = new Map<number, Signal[]>();
  private readonly sums = new Map<number, Sum>();
  private readonly changes: Int32Array;
  private recursion = 0;

  constructor(items: number) {
    this.changes = new Int32Array(items);
    this.starts.push(0);
    this.add(Kind.And, []);
  }

  get size(): number {
    return this.kinds.length;
  }

  get wires(): number {
    return this.inputs.length;
  }

  kind(gate: number): Kind {
    return this.kinds.data[gate];
  }

  item(gate: number): Item {
    return this.inputs.data[this.starts.data[gate]];
  }

  sum(gate: number): Sum {
    return this.sums.get(gate)!;
  }

  inputsOf(gate: number): Signal[] {
    const kind = this.kind(gate);
    if (kind === Kind.Derived) return this.derivations.get(gate)!;
    const found: Signal[] = [];
    if (kind !== Kind.Changed)
      for (let at = this.starts.data[gate]; at < this.starts.data[gate + 1]; at++) found.push(this.inputs.data[at]);
    return found;
  }

  private add(kind: Kind, inputs: readonly number[]): Signal {
    for (const input of inputs) this.inputs.push(input);
    this.starts.push(this.inputs.length);
    this.recursions.push(this.recursion);
    this.kinds.push(kind);
    return 2 * (this.size - 1);
  }

  changed(item: Item): Signal {
    return (this.changes[item] ||= this.add(Kind.Changed, [item]));
  }

  and(signals: readonly Signal[]): Signal {
    if (signals.includes(FALSE)) return FALSE;
    const open = signals.filter((signal) => signal !== TRUE);
    return open.length > 1 ? this.add(Kind.And, open) : (open[0] ?? TRUE);
  }

  or(signals: readonly Signal[]): Signal {
    return not(this.and(signals.map(not)));
  }

  /** Like `or`, with what all the alternatives need taken out. Each row of a group repeats the test of its aggregate. */
  anyOf(signals: readonly Signal[]): Signal {
    const factorsOf = (signal: Signal): Signal[] =>
      !isNegated(signal) && this.kind(gateOf(signal)) === Kind.And ? this.inputsOf(gateOf(signal)) : [signal];
    let common = signals.length > 1 ? factorsOf(signals[0]) : [];
    for (let at = 1; at < signals.length && common.length > 0; at++) {
      const own = new Set(factorsOf(signals[at]));
      common = common.filter((factor) => own.has(factor));
    }
    if (common.length === 0) return this.or(signals);
    const shared = new Set(common);
    const rests = signals.map((signal) => this.and(factorsOf(signal).filter((factor) => !shared.has(factor))));
    return this.and([...common, this.or(rests)]);
  }

  /** The gates that are made between the two calls may depend on each other. */
  setRecursive(isRecursive: boolean): void {
    this.recursion = isRecursive ? this.size : 0;
  }

  /** Adds a derivation to a recursive fact, or starts one with it. */
  derive(fact: Signal | undefined, derivation: Signal): Signal {
    if (fact === TRUE || (fact === undefined && derivation === TRUE)) return TRUE;
    const signal = fact ?? this.add(Kind.Derived, []);
    (this.derivations.get(gateOf(signal)) ?? this.derivations.set(gateOf(signal), []).get(gateOf(signal))!).push(
      derivation,
    );
    return signal;
  }

  /** Whether the weights of the signals that hold add up to something that compares so to `target`. */
  compare(signals: readonly Signal[], allWeights: readonly bigint[], operator: Operator, target: bigint): Signal {
    const exactly = operator === "=" || operator === "!=";
    const [inputs, weights]: [Signal[], bigint[]] = [[], []];
    let [bound, least, most] = [operator === ">" || operator === "<=" ? target + 1n : target, 0n, 0n];
    signals.forEach((signal, at) => {
      const weight = allWeights[at];
      if (signal === TRUE) bound -= weight;
      if (gateOf(signal) === 0 || weight === 0n) return;
      inputs.push(signal);
      weights.push(weight);
      if (weight < 0n) least += weight;
      else most += weight;
    });
    let signal =
      bound > most || (exactly && bound < least)
        ? FALSE
        : inputs.length === 0 || (!exactly && bound <= least)
          ? TRUE
          : undefined;
    if (signal === undefined)
      this.sums.set(gateOf((signal = this.add(exactly ? Kind.Exactly : Kind.AtLeast, inputs))), { weights, bound });
    return operator === "!=" || operator === "<" || operator === "<=" ? not(signal) : signal;
  }

  /** Calls `update` on the ascending gates, and on those of a recursion again until it reports no change. */
  settle(gates: ArrayLike<number>, update: (gate: number) => boolean): void {
    const recursions = this.recursions.data;
    for (let from = 0, to = 1; from < gates.length; from = to++) {
      const recursion = recursions[gates[from]];
      while (recursion > 0 && to < gates.length && recursions[gates[to]] === recursion) to++;
      for (let again = true; again; again &&= recursion > 0) {
        again = false;
        for (let at = from; at < to; at++) if (update(gates[at])) again = true;
      }
    }
  }

  /** The gates that the signals rest on, in the order of a depth-first search that passes only the gates that `enters`. */
  cone(signals: readonly Signal[], enters: (gate: number) => boolean): number[] {
    const found: number[] = [];
    for (const pending = signals.toReversed(); pending.length > 0;) {
      const gate = gateOf(pending.pop()!);
      if (!enters(gate)) continue;
      found.push(gate);
      const inputs = this.inputsOf(gate);
      for (let at = inputs.length - 1; at >= 0; at--) pending.push(inputs[at]);
    }
    return found;
  }
}

/** For `cone`: enters each gate that passes the test, once. */
export function onceEach(test: (gate: number) => boolean = () => true): (gate: number) => boolean {
  const seen = new Set<number>();
  return (gate) => test(gate) && seen.size < seen.add(gate).size;
}
