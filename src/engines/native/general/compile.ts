/** From gates to BDDs. */
import { ascending } from "../../../base/collections/int-list.js";
import { ALL, MOST_VERTICES, NONE, TooLarge, type Bdd, type BddManager } from "../../../algorithms/bdd/bdd.js";
import { gateOf, isNegated, Kind, onceEach, type Gates, type Signal, type Sum } from "../../ground/gates.js";

/** What is settled about the gates, for one question. */
export interface Settled {
  gates: Gates;
  /** Undefined where the value depends on the changes. */
  valueOf(gate: number): boolean | undefined;
}

/** The undecided gates that the signals rest on, ascending. */
export function openCone({ gates, valueOf }: Settled, signals: Signal[]): number[] {
  return gates
    .cone(
      signals,
      onceEach((gate) => valueOf(gate) === undefined),
    )
    .sort(ascending);
}

/** The function of each of `signals`. The gate `changes[level]` is the BDDs' variable `level`. */
export function compile(
  settled: Settled,
  signals: Signal[],
  changes: number[],
  bdds: BddManager,
): (signal: Signal) => Bdd {
  if (changes.length > MOST_VERTICES) throw new TooLarge();
  const { gates, valueOf } = settled;
  const known = new Map(changes.map((gate, level) => [gate, bdds.holds(level)]));
  const of = (signal: Signal): Bdd => {
    const plain = known.get(gateOf(signal)) ?? (valueOf(gateOf(signal)) ? ALL : NONE);
    return isNegated(signal) ? bdds.not(plain) : plain;
  };
  gates.settle(openCone(settled, signals), (gate) => {
    const kind = gates.kind(gate);
    if (kind === Kind.Changed) return false;
    bdds.spend();
    const inputs = gates.inputsOf(gate).map(of);
    const sum = ({ weights, bound }: Sum): Bdd =>
      bdds.sum(
        inputs.map((input, at) => [input, weights[at]]),
        bound,
        kind === Kind.Exactly,
      );
    const before = known.get(gate);
    known.set(
      gate,
      kind === Kind.And ? bdds.every(inputs) : kind === Kind.Derived ? bdds.some(inputs) : sum(gates.sum(gate)),
    );
    return before !== known.get(gate);
  });
  return of;
}
