/**
 * Finds the few items that a minimal set of changes can hold, in time linear in the gates. The method is ours; it is
 * nearest to the cone of influence with polarities.
 *
 * A literal is *wanted* if it would help that it holds, and a gate is *open* if changing open items may flip it. A wanted
 * literal that is false, or open, passes the wish on to its inputs, and an item whose change is wanted opens.
 * Post: whatever wanted literal holds under some changes also holds under just the open ones among them. So no minimal
 * set holds another item, and every other gate keeps the value that it has on the data as given.
 */
import { IntList } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { absolute } from "../../base/rational.js";
import { gateOf, isNegated, GateKind, not, type Circuit, type Literal } from "./circuit.js";

export class Relevance {
  private readonly value: Uint8Array;
  private readonly open: Uint8Array;
  /** By literal. */
  private readonly wish: Uint8Array;
  /** By gate: how many more inputs must open before it does. */
  private readonly pins: Int32Array;
  /** By gate, plus 1: the last of its wires to other gates, which are chained by `earlier`. */
  private readonly lastWire: Int32Array;
  private cone: number[] = [];

  constructor(
    readonly circuit: Circuit,
    private readonly context: Context,
  ) {
    const { size } = circuit;
    [this.value, this.open, this.wish] = [new Uint8Array(size), new Uint8Array(size), new Uint8Array(2 * size)];
    [this.pins, this.lastWire] = [new Int32Array(size), new Int32Array(size)];
  }

  /** On the data as given. */
  readonly holds = (literal: Literal): boolean => (this.value[gateOf(literal)] ^ (literal & 1)) === 1;
  readonly isOpen = (gate: number): boolean => this.open[gate] === 1;

  get openInputs(): number {
    return this.circuit.variablesAmong(this.cone.filter(this.isOpen)).length;
  }

  /** A sum's total, less its bound. */
  private slack(gate: number): bigint {
    const { weights, bound } = this.circuit.sum(gate);
    return this.circuit
      .inputsOf(gate)
      .reduce((sum, input, at) => (this.holds(input) ? sum + weights[at] : sum), -bound);
  }

  private evaluate(gate: number): boolean {
    const { circuit } = this;
    const kind = circuit.kind(gate);
    if (kind === GateKind.Input) return false;
    if (kind === GateKind.And) return circuit.inputsOf(gate).every(this.holds);
    if (kind === GateKind.Derived) return circuit.inputsOf(gate).some(this.holds);
    return kind === GateKind.Exactly ? this.slack(gate) === 0n : this.slack(gate) >= 0n;
  }

  /** Forgets the last call, in time that depends only on the gates that it touched. */
  want(literals: Literal[]): void {
    const { circuit, value, open, wish, pins, lastWire, context } = this;
    for (const gate of this.cone)
      value[gate] = open[gate] = wish[2 * gate] = wish[2 * gate + 1] = pins[gate] = lastWire[gate] = 0;
    this.cone = circuit.cone(literals, (gate) => pins[gate] === 0 && (pins[gate] = 1) === 1);
    circuit.settle(Int32Array.from(this.cone).sort(), (gate) => {
      context.poll(10);
      const before = value[gate];
      return before !== (value[gate] = Number(this.evaluate(gate)));
    });

    // A wire leads to each gate that an input's flip moves towards flipping.
    const [targets, positions, earlier] = [new IntList(), new IntList(), new IntList()];
    const gaps = new Map<number, bigint>();
    for (const gate of this.cone) {
      context.poll(10);
      const kind = circuit.kind(gate);
      const isTrue = value[gate] === 1;
      const slack = kind === GateKind.AtLeast ? this.slack(gate) : undefined;
      if (slack !== undefined) gaps.set(gate, isTrue ? slack + 1n : -slack);
      if (kind === GateKind.And && !isTrue) pins[gate] = 0;
      circuit.inputsOf(gate).forEach((input, at) => {
        const raises = kind !== GateKind.AtLeast || circuit.sum(gate).weights[at] > 0n;
        if (kind !== GateKind.Exactly && (this.holds(input) === raises) !== isTrue) return;
        if (kind === GateKind.And && !isTrue) pins[gate]++;
        targets.push(gate);
        positions.push(at);
        earlier.push(lastWire[gateOf(input)]);
        lastWire[gateOf(input)] = targets.length;
      });
    }

    const [WISHED, PASSED_ON] = [1, 2];
    const [wishes, opened]: [Literal[], number[]] = [[...literals], []];
    const passOn = (literal: Literal): void => {
      const gate = gateOf(literal);
      if (wish[literal] !== WISHED || (this.holds(literal) && !open[gate])) return;
      wish[literal] = PASSED_ON;
      const kind = circuit.kind(gate);
      if (kind === GateKind.Input && !isNegated(literal)) opened.push(gate);
      circuit.inputsOf(gate).forEach((input, at) => {
        const lowers = kind === GateKind.AtLeast && circuit.sum(gate).weights[at] < 0n;
        if (kind === GateKind.Exactly) wishes.push(input, not(input));
        else wishes.push(isNegated(literal) === lowers ? input : not(input));
      });
    };
    while (wishes.length + opened.length > 0) {
      context.poll(10);
      const literal = wishes.pop();
      if (literal !== undefined) {
        wish[literal] ||= WISHED;
        passOn(literal);
        continue;
      }
      const gate = opened.pop()!;
      if (open[gate]) continue;
      open[gate] = 1;
      passOn(2 * gate);
      passOn(2 * gate + 1);
      for (let wire = lastWire[gate] - 1; wire >= 0; wire = earlier.data[wire] - 1) {
        const target = targets.data[wire];
        const gap = gaps.get(target);
        if (gap !== undefined) gaps.set(target, gap - absolute(circuit.sum(target).weights[positions.data[wire]]));
        if (gap === undefined ? --pins[target] === 0 : gaps.get(target)! <= 0n) opened.push(target);
      }
    }
  }

  /** Open literals that all hold exactly when this one does, each as small as possible. Undefined if it never does. */
  factors(literal: Literal): Literal[] | undefined {
    const { circuit } = this;
    if (!this.isOpen(gateOf(literal))) return this.holds(literal) ? [] : undefined;
    return circuit.conjuncts(literal, (next) => {
      this.context.poll(10);
      // An open conjunction has no input that is false for good.
      const inputs = circuit.factorsOf(2 * gateOf(next))?.filter((input) => this.isOpen(gateOf(input))) ?? [];
      if (isNegated(next)) return inputs.length === 1 ? inputs.map(not) : undefined;
      return inputs.length > 0 ? inputs : undefined;
    });
  }
}
