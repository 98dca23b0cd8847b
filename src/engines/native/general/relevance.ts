/**
 * Finds the few items that a minimal set of changes can hold, in time linear in the gates. The method is ours; it is
 * nearest to the cone of influence with polarities.
 *
 * A signal is *wanted* if it would help that it holds, and a gate is *open* if changing open items may flip it. A wanted
 * signal that is false, or open, passes the wish on to its inputs, and an item whose change is wanted opens.
 * Post: whatever wanted signal holds under some changes also holds under just the open ones among them. So no minimal
 * set holds another item, and every other gate keeps the value that it has on the data as given.
 */
import { IntList } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { absolute } from "../../../base/rational.js";
import { gateOf, isNegated, Kind, not, type Gates, type Signal } from "../../ground/gates.js";

export class Relevance {
  private readonly value: Uint8Array;
  private readonly open: Uint8Array;
  /** By signal. */
  private readonly wish: Uint8Array;
  /** By gate: how many more inputs must open before it does. */
  private readonly pins: Int32Array;
  /** By gate, plus 1: the last of its wires to other gates, which are chained by `earlier`. */
  private readonly lastWire: Int32Array;
  private cone: number[] = [];

  constructor(
    readonly gates: Gates,
    private readonly context: Context,
  ) {
    const { size } = gates;
    [this.value, this.open, this.wish] = [new Uint8Array(size), new Uint8Array(size), new Uint8Array(2 * size)];
    [this.pins, this.lastWire] = [new Int32Array(size), new Int32Array(size)];
  }

  /** On the data as given. */
  readonly holds = (signal: Signal): boolean => (this.value[gateOf(signal)] ^ (signal & 1)) === 1;
  readonly isOpen = (gate: number): boolean => this.open[gate] === 1;

  private total(gate: number): bigint {
    const { weights } = this.gates.sum(gate);
    return this.gates.inputsOf(gate).reduce((sum, input, at) => (this.holds(input) ? sum + weights[at] : sum), 0n);
  }

  private evaluate(gate: number): boolean {
    const { gates } = this;
    const kind = gates.kind(gate);
    if (kind === Kind.Changed) return false;
    if (kind === Kind.And) return gates.inputsOf(gate).every(this.holds);
    if (kind === Kind.Derived) return gates.inputsOf(gate).some(this.holds);
    return kind === Kind.Exactly
      ? this.total(gate) === gates.sum(gate).bound
      : this.total(gate) >= gates.sum(gate).bound;
  }

  /** Forgets the last call, in time that depends only on the gates that it touched. */
  want(signals: Signal[]): void {
    const { gates, value, open, wish, pins, lastWire, context } = this;
    for (const gate of this.cone)
      value[gate] = open[gate] = wish[2 * gate] = wish[2 * gate + 1] = pins[gate] = lastWire[gate] = 0;
    this.cone = gates.cone(signals, (gate) => pins[gate] === 0 && (pins[gate] = 1) === 1);
    gates.settle(Int32Array.from(this.cone).sort(), (gate) => {
      context.poll(10);
      const before = value[gate];
      return before !== (value[gate] = Number(this.evaluate(gate)));
    });

    // A wire leads to each gate that an input's flip moves towards flipping.
    const [targets, positions, earlier] = [new IntList(), new IntList(), new IntList()];
    const gaps = new Map<number, bigint>();
    for (const gate of this.cone) {
      context.poll(10);
      const kind = gates.kind(gate);
      const isTrue = value[gate] === 1;
      if (kind === Kind.AtLeast)
        gaps.set(
          gate,
          isTrue ? this.total(gate) - gates.sum(gate).bound + 1n : gates.sum(gate).bound - this.total(gate),
        );
      if (kind === Kind.And && !isTrue) pins[gate] = 0;
      gates.inputsOf(gate).forEach((input, at) => {
        const raises = kind !== Kind.AtLeast || gates.sum(gate).weights[at] > 0n;
        if (kind !== Kind.Exactly && (this.holds(input) === raises) !== isTrue) return;
        if (kind === Kind.And && !isTrue) pins[gate]++;
        targets.push(gate);
        positions.push(at);
        earlier.push(lastWire[gateOf(input)]);
        lastWire[gateOf(input)] = targets.length;
      });
    }

    const [WISHED, PASSED_ON] = [1, 2];
    const [wishes, opened]: [Signal[], number[]] = [[...signals], []];
    const passOn = (signal: Signal): void => {
      const gate = gateOf(signal);
      if (wish[signal] !== WISHED || (this.holds(signal) && !open[gate])) return;
      wish[signal] = PASSED_ON;
      const kind = gates.kind(gate);
      if (kind === Kind.Changed && !isNegated(signal)) opened.push(gate);
      gates.inputsOf(gate).forEach((input, at) => {
        const lowers = kind === Kind.AtLeast && gates.sum(gate).weights[at] < 0n;
        if (kind === Kind.Exactly) wishes.push(input, not(input));
        else wishes.push(isNegated(signal) === lowers ? input : not(input));
      });
    };
    while (wishes.length + opened.length > 0) {
      context.poll(10);
      const signal = wishes.pop();
      if (signal !== undefined) {
        wish[signal] ||= WISHED;
        passOn(signal);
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
        if (gap !== undefined) gaps.set(target, gap - absolute(gates.sum(target).weights[positions.data[wire]]));
        if (gap === undefined ? --pins[target] === 0 : gaps.get(target)! <= 0n) opened.push(target);
      }
    }
  }

  /** Open signals that all hold exactly when this one does, each as small as possible. Undefined if it never does. */
  factors(signal: Signal): Signal[] | undefined {
    const found: Signal[] = [];
    const seen = new Set([signal]);
    for (const next of seen) {
      this.context.poll(10);
      const gate = gateOf(next);
      if (!this.isOpen(gate)) {
        if (this.holds(next)) continue;
        return undefined;
      }
      // An open conjunction has no input that is false for good.
      const inputs =
        this.gates.kind(gate) === Kind.And
          ? this.gates.inputsOf(gate).filter((input) => this.isOpen(gateOf(input)))
          : [];
      if (inputs.length === 0 || (isNegated(next) && inputs.length > 1)) found.push(next);
      else for (const input of inputs) seen.add(isNegated(next) ? not(input) : input);
    }
    return found;
  }
}
