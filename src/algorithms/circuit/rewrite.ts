/** Copies part of a circuit, with constants folded, structural hashing, and recursion only where there is a real cycle. */
import { ascending } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { FALSE, gateOf, GateKind, not, TRUE, type Circuit, type Gate, type Literal } from "./circuit.js";

/**
 * The roots' literals in `target`, which may be the source itself. `replace` gives what stands for a gate there, and must
 * do so for every input that is reached.
 */
export function rewrite(
  source: Circuit,
  roots: readonly Literal[],
  target: Circuit,
  replace: (gate: Gate) => Literal | undefined,
  context: Context,
): Literal[] {
  const copies = new Map<Gate, Literal>([[gateOf(TRUE), TRUE]]);
  const copyOf = (literal: Literal): Literal => copies.get(gateOf(literal))! ^ (literal & 1);
  const [conjunctions, made] = [new SequenceSet(), [] as Literal[]];
  const and = (given: Literal[]): Literal => {
    const inputs = [...new Set(given)].filter((input) => input !== TRUE).sort(ascending);
    if (inputs.some((input, at) => inputs[at + 1] === not(input))) return FALSE;
    return (made[conjunctions.add(inputs)] ??= target.and(inputs));
  };
  const plainCopy = (gate: Gate): Literal => {
    const [kind, inputs] = [source.kind(gate), source.inputsOf(gate).map(copyOf)];
    if (kind === GateKind.And) return and(inputs);
    if (kind === GateKind.Derived) return not(and(inputs.map(not)));
    const { weights, bound } = source.sum(gate);
    return target.compare(inputs, weights, kind === GateKind.Exactly ? "=" : ">=", bound);
  };
  const below = (gate: Gate): Gate[] => {
    const replacement = copies.get(gate) ?? replace(gate);
    if (replacement !== undefined) copies.set(gate, replacement);
    const inputs = replacement === undefined ? source.inputsOf(gate).map(gateOf) : [];
    context.poll(50 + 20 * inputs.length);
    // The search starts from the last input. It need not enter variables, which are nearly all that a sum has.
    for (let last; inputs.length > 0 && source.kind((last = inputs.at(-1)!)) === GateKind.Input; inputs.pop())
      if (!copies.has(last)) copies.set(last, replace(last)!);
    return inputs;
  };
  for (const gates of strongComponents(roots.map(gateOf), below)) {
    const [first] = gates;
    if (copies.has(first)) continue;
    if (gates.length === 1) {
      // A fact that rests on itself gains nothing by that.
      copies.set(first, FALSE).set(first, plainCopy(first));
      continue;
    }
    const facts = gates.filter((gate) => source.kind(gate) === GateKind.Derived);
    target.setRecursive(true);
    for (const fact of facts) copies.set(fact, target.derive(undefined, FALSE));
    for (const gate of gates.sort(ascending)) if (!copies.has(gate)) copies.set(gate, plainCopy(gate));
    for (const fact of facts)
      for (const derivation of new Set(source.inputsOf(fact).map(copyOf)))
        if (derivation !== copies.get(fact)) target.derive(copies.get(fact), derivation);
    target.setRecursive(false);
  }
  return roots.map(copyOf);
}
