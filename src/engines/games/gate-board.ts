/** Keeps the value of a goal's gates while tuples come and go. */
import { ascending } from "../../base/collections/int-list.js";
import type { Switchboard } from "../../algorithms/shapley/estimate/flips.js";
import { gateOf, isNegated, Kind, type Gates, type Signal, type Sum } from "../ground/gates.js";

/** A goal, and the gates that it rests on. */
export interface Circuit {
  gates: Gates;
  root: Signal;
  cone: number[];
  /** By vertex: the gate that says it is absent, and the number of its players. */
  changes: number[];
  members: Int32Array;
}

interface Wire {
  from: Node;
  to: Node;
  isNegated: boolean;
  weight: bigint;
}

/** Every gate is read as a sum: a conjunction needs all its inputs, and a recursive fact one. */
interface Node {
  kind: Kind;
  value: boolean;
  total: bigint;
  bound: bigint;
  inputs: Wire[];
  outputs: Wire[];
}

const carries = ({ from, isNegated }: Wire): boolean => from.value !== isNegated;
const isMet = ({ kind, total, bound }: Node): boolean => (kind === Kind.Exactly ? total === bound : total >= bound);

export class GateBoard implements Switchboard {
  work = 0;
  private readonly nodes = new Map<number, Node>();
  private readonly absences: Node[];
  private readonly goal: Node;
  /** The gates that have inputs, ascending. */
  private readonly inner: number[];
  private readonly isRecursive: boolean;

  constructor(private readonly circuit: Circuit) {
    const { gates, root, cone, changes } = circuit;
    const { nodes } = this;
    for (const gate of cone)
      nodes.set(gate, { kind: gates.kind(gate), value: false, total: 0n, bound: 0n, inputs: [], outputs: [] });
    this.inner = cone.filter((gate) => gates.kind(gate) !== Kind.Changed).sort(ascending);
    for (const gate of this.inner) {
      const to = nodes.get(gate)!;
      const inputs = gates.inputsOf(gate);
      const sum: Sum | undefined = to.kind === Kind.And || to.kind === Kind.Derived ? undefined : gates.sum(gate);
      to.bound = sum?.bound ?? BigInt(to.kind === Kind.And ? inputs.length : 1);
      to.inputs = inputs.map((input, at) => ({
        from: nodes.get(gateOf(input))!,
        to,
        isNegated: isNegated(input),
        weight: sum?.weights[at] ?? 1n,
      }));
      for (const wire of to.inputs) wire.from.outputs.push(wire);
    }
    this.absences = changes.map((gate) => nodes.get(gate)!);
    this.goal = nodes.get(gateOf(root))!;
    this.isRecursive = cone.some((gate) => gates.kind(gate) === Kind.Derived);
    this.evaluateAll();
  }

  get wins(): boolean {
    return this.goal.value !== isNegated(this.circuit.root);
  }

  set(v: number, isPresent: boolean): void {
    const absence = this.absences[v];
    if (absence.value !== isPresent) return;
    if (!this.isRecursive) return this.flip(absence);
    // Passing the change on would let a cycle of facts hold itself up.
    absence.value = !isPresent;
    this.evaluateAll();
  }

  private flip(node: Node): void {
    node.value = !node.value;
    this.work += 8 * node.outputs.length;
    for (const wire of node.outputs) wire.to.total += carries(wire) ? wire.weight : -wire.weight;
    for (const { to } of node.outputs) if (isMet(to) !== to.value) this.flip(to);
  }

  private evaluateAll(): void {
    for (const gate of this.inner) this.nodes.get(gate)!.value = false;
    this.circuit.gates.settle(this.inner, (gate) => {
      const node = this.nodes.get(gate)!;
      const before = node.value;
      this.work += 10 + 3 * node.inputs.length;
      node.total = node.inputs.reduce((sum, wire) => (carries(wire) ? sum + wire.weight : sum), 0n);
      return (node.value = isMet(node)) !== before;
    });
  }
}
