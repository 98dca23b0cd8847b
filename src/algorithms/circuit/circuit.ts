/**
 * A Boolean circuit: an and-inverter graph, extended with threshold gates for sums and with least fixpoints for
 * recursion. Constants are folded away as gates are made. In a repair problem, a variable says "this item is changed".
 */
import { IntList } from "../../base/collections/int-list.js";

type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** Gates are numbered as they are made. */
export type Gate = number;
/** Twice a gate's number, plus 1 for its negation. */
export type Literal = number;

export const TRUE: Literal = 0;
export const FALSE: Literal = 1;

export const not = (literal: Literal): Literal => literal ^ 1;
export const gateOf = (literal: Literal): Gate => literal >> 1;
export const isNegated = (literal: Literal): boolean => (literal & 1) === 1;

export enum GateKind {
  Input,
  /** All inputs hold. Gate 0 has none. */
  And,
  /** A fact of a recursive view: some input holds, in the least fixpoint. Only these have inputs that come later. */
  Derived,
  /** The weights of the inputs that hold add up to at least, or to exactly, a bound. */
  AtLeast,
  Exactly,
}

export interface WeightedSum {
  weights: bigint[];
  bound: bigint;
}

/** A circuit in which some gates have their values, for one question. */
export interface Settled {
  circuit: Circuit;
  /** Undefined where the value depends on the variables. */
  valueOf(gate: Gate): boolean | undefined;
}

export class Circuit {
  private readonly kinds = new IntList();
  private readonly starts = new IntList();
  /** For a gate of the kind Input, its variable stands here. */
  private readonly inputs = new IntList();
  /** By gate, 0 or the number of the recursion that it is part of. The gates of one are consecutive. */
  private readonly recursions = new IntList();
  private readonly derivations = new Map<number, Literal[]>();
  private readonly sums = new Map<number, WeightedSum>();
  private readonly inputOf: Int32Array;
  private recursion = 0;

  constructor(variables: number) {
    this.inputOf = new Int32Array(variables);
    this.starts.push(0);
    this.add(GateKind.And, []);
  }

  get size(): number {
    return this.kinds.length;
  }

  get wires(): number {
    return this.inputs.length;
  }

  kind(gate: Gate): GateKind {
    return this.kinds.data[gate];
  }

  variable(gate: Gate): number {
    return this.inputs.data[this.starts.data[gate]];
  }

  inputsAmong(gates: readonly Gate[]): Gate[] {
    return gates.filter((gate) => this.kind(gate) === GateKind.Input);
  }

  variablesAmong(gates: readonly Gate[]): number[] {
    return this.inputsAmong(gates).map((gate) => this.variable(gate));
  }

  /** The literal of a variable, or FALSE if nothing has asked for it. */
  knownInput(variable: number): Literal {
    return this.inputOf[variable] || FALSE;
  }

  sum(gate: Gate): WeightedSum {
    return this.sums.get(gate)!;
  }

  inputsOf(gate: Gate): Literal[] {
    const kind = this.kind(gate);
    if (kind === GateKind.Derived) return this.derivations.get(gate)!;
    const found: Literal[] = [];
    if (kind !== GateKind.Input)
      for (let at = this.starts.data[gate]; at < this.starts.data[gate + 1]; at++) found.push(this.inputs.data[at]);
    return found;
  }

  private add(kind: GateKind, inputs: readonly number[]): Literal {
    for (const input of inputs) this.inputs.push(input);
    this.starts.push(this.inputs.length);
    this.recursions.push(this.recursion);
    this.kinds.push(kind);
    return 2 * (this.size - 1);
  }

  input(variable: number): Literal {
    return (this.inputOf[variable] ||= this.add(GateKind.Input, [variable]));
  }

  and(literals: readonly Literal[]): Literal {
    if (literals.includes(FALSE)) return FALSE;
    const open = literals.filter((literal) => literal !== TRUE);
    return open.length > 1 ? this.add(GateKind.And, open) : (open[0] ?? TRUE);
  }

  or(literals: readonly Literal[]): Literal {
    return not(this.and(literals.map(not)));
  }

  /** Literals that all hold exactly when this one does, if it is a conjunction. */
  readonly factorsOf = (literal: Literal): Literal[] | undefined =>
    !isNegated(literal) && this.kind(gateOf(literal)) === GateKind.And ? this.inputsOf(gateOf(literal)) : undefined;

  /** The same, as far down as `factorsOf` goes. */
  conjuncts(literal: Literal, factorsOf = this.factorsOf): Literal[] {
    const [seen, found]: [Set<Literal>, Literal[]] = [new Set([literal]), []];
    for (const next of seen) {
      const factors = factorsOf(next);
      if (!factors) found.push(next);
      else for (const factor of factors) seen.add(factor);
    }
    return found;
  }

  /** Like `or`, with what all the alternatives need taken out. Each row of a group repeats the test of its aggregate. */
  anyOf(literals: readonly Literal[]): Literal {
    const factorsOf = (literal: Literal): Literal[] => this.factorsOf(literal) ?? [literal];
    let common = literals.length > 1 ? factorsOf(literals[0]) : [];
    for (let at = 1; at < literals.length && common.length > 0; at++) {
      const own = new Set(factorsOf(literals[at]));
      common = common.filter((factor) => own.has(factor));
    }
    if (common.length === 0) return this.or(literals);
    const shared = new Set(common);
    const rests = literals.map((literal) => this.and(factorsOf(literal).filter((factor) => !shared.has(factor))));
    return this.and([...common, this.or(rests)]);
  }

  /** The gates that are made between the two calls may depend on each other, but not through a negation or a sum. */
  setRecursive(isRecursive: boolean): void {
    this.recursion = isRecursive ? this.size : 0;
  }

  /** Adds a derivation to a recursive fact, or starts one with it. */
  derive(fact: Literal | undefined, derivation: Literal): Literal {
    if (fact === TRUE || (fact === undefined && derivation === TRUE)) return TRUE;
    const literal = fact ?? this.add(GateKind.Derived, []);
    if (fact === undefined) this.derivations.set(gateOf(literal), []);
    if (derivation !== FALSE) this.derivations.get(gateOf(literal))!.push(derivation);
    return literal;
  }

  /** Whether the weights of the literals that hold add up to something that compares so to `target`. */
  compare(literals: readonly Literal[], allWeights: readonly bigint[], operator: Operator, target: bigint): Literal {
    const exactly = operator === "=" || operator === "!=";
    const [inputs, weights]: [Literal[], bigint[]] = [[], []];
    let [bound, least, most] = [operator === ">" || operator === "<=" ? target + 1n : target, 0n, 0n];
    literals.forEach((literal, at) => {
      const weight = allWeights[at];
      if (literal === TRUE) bound -= weight;
      if (gateOf(literal) === 0 || weight === 0n) return;
      inputs.push(literal);
      weights.push(weight);
      if (weight < 0n) least += weight;
      else most += weight;
    });
    const isOpposite = operator === "!=" || operator === "<" || operator === "<=";
    if (bound > most || (exactly && bound < least)) return isOpposite ? TRUE : FALSE;
    if (inputs.length === 0 || (!exactly && bound <= least)) return isOpposite ? FALSE : TRUE;
    const literal = this.add(exactly ? GateKind.Exactly : GateKind.AtLeast, inputs);
    this.sums.set(gateOf(literal), { weights, bound });
    return isOpposite ? not(literal) : literal;
  }

  /** Calls `update` on the ascending gates, and on those of a recursion again until it reports no change. */
  settle(gates: ArrayLike<Gate>, update: (gate: Gate) => boolean): void {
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

  /** The gates that the literals rest on, in the order of a depth-first search that passes only the gates that `enters`. */
  cone(
    literals: readonly Literal[],
    enters = onceEach(),
    below = (gate: Gate): Literal[] => this.inputsOf(gate),
  ): Gate[] {
    const found: Gate[] = [];
    for (const pending = literals.toReversed(); pending.length > 0;) {
      const gate = gateOf(pending.pop()!);
      if (!enters(gate)) continue;
      found.push(gate);
      const inputs = below(gate);
      for (let at = inputs.length - 1; at >= 0; at--) pending.push(inputs[at]);
    }
    return found;
  }
}

/** For `cone`: enters each gate that passes the test, once. */
export function onceEach(test: (gate: Gate) => boolean = () => true): (gate: Gate) => boolean {
  const seen = new Set<number>();
  return (gate) => test(gate) && seen.size < seen.add(gate).size;
}
