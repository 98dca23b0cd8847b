/** From gates to BDDs. */
import { ascending } from "../../../base/collections/int-list.js";
import { ALL, MOST_VERTICES, NONE, TooLarge, type Bdd, type BddManager } from "../../../algorithms/bdd/bdd.js";
import {
  gateOf,
  isNegated,
  GateKind,
  onceEach,
  type Circuit,
  type Literal,
} from "../../../algorithms/circuit/circuit.js";

/** What is settled about the gates, for one question. */
export interface Settled {
  circuit: Circuit;
  /** Undefined where the value depends on the changes. */
  valueOf(gate: number): boolean | undefined;
}

/** The undecided gates that the literals rest on, ascending. */
export function openCone({ circuit, valueOf }: Settled, literals: Literal[]): number[] {
  return circuit
    .cone(
      literals,
      onceEach((gate) => valueOf(gate) === undefined),
    )
    .sort(ascending);
}

/** The function of a gate that is no input, from those of its inputs. */
export function gateBdd(circuit: Circuit, gate: number, of: (literal: Literal) => Bdd, bdds: BddManager): Bdd {
  bdds.spend();
  const [kind, inputs] = [circuit.kind(gate), circuit.inputsOf(gate).map(of)];
  if (kind === GateKind.And) return bdds.every(inputs);
  if (kind === GateKind.Derived) return bdds.some(inputs);
  const { weights, bound } = circuit.sum(gate);
  return bdds.sum(
    inputs.map((input, at) => [input, weights[at]]),
    bound,
    kind === GateKind.Exactly,
  );
}

/** The function of each of `literals`. The gate `changes[level]` is the BDDs' variable `level`. */
export function compile(
  settled: Settled,
  literals: Literal[],
  changes: number[],
  bdds: BddManager,
): (literal: Literal) => Bdd {
  if (changes.length > MOST_VERTICES) throw new TooLarge();
  const { circuit, valueOf } = settled;
  const known = new Map(changes.map((gate, level) => [gate, bdds.holds(level)]));
  const of = (literal: Literal): Bdd => {
    const plain = known.get(gateOf(literal)) ?? (valueOf(gateOf(literal)) ? ALL : NONE);
    return isNegated(literal) ? bdds.not(plain) : plain;
  };
  circuit.settle(openCone(settled, literals), (gate) => {
    if (circuit.kind(gate) === GateKind.Input) return false;
    const before = known.get(gate);
    return before !== known.set(gate, gateBdd(circuit, gate, of, bdds)).get(gate);
  });
  return of;
}
