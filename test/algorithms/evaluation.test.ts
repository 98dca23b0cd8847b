import { expect, test } from "vitest";
import { Circuit, FALSE, gateOf, GateKind, not, type Literal } from "../../src/algorithms/circuit/circuit.js";
import { Evaluation } from "../../src/algorithms/circuit/evaluation.js";
import { Random } from "../../src/base/random.js";

const VARIABLES = 7;

/** Strata of conjunctions, sums and recursions. Some sums are too large for doubles. */
function randomCircuit(random: Random) {
  const circuit = new Circuit(VARIABLES);
  const literals = Array.from({ length: VARIABLES }, (_, v) => circuit.input(v));
  const pick = (from: Literal[]) => from[random.below(from.length)];
  const signed = () => (random.below(2) ? pick(literals) : not(pick(literals)));
  for (let step = 0; step < 12; step++) {
    const inputs = Array.from({ length: 2 + random.below(3) }, signed);
    const amount = () => BigInt(random.below(7) - 3) * (step % 2 ? 1n : 10n ** 20n) + BigInt(random.below(2));
    const kind = random.below(3);
    if (kind === 0) literals.push(circuit.and(inputs.slice(0, 2)));
    else if (kind === 1)
      literals.push(circuit.compare(inputs, inputs.map(amount), random.below(3) ? ">=" : "=", amount()));
    else {
      circuit.setRecursive(true);
      const facts = inputs.map(() => circuit.derive(undefined, FALSE));
      for (let rule = 0; rule < 7; rule++)
        circuit.derive(
          pick(facts),
          circuit.and([signed(), ...Array.from({ length: random.below(3) }, () => pick(facts))]),
        );
      circuit.setRecursive(false);
      literals.push(...facts);
    }
  }
  return { circuit, literals };
}

function fromScratch(circuit: Circuit, assignment: boolean[]) {
  const values = new Array<boolean>(circuit.size).fill(false);
  const holds = (literal: Literal) => values[gateOf(literal)] !== (literal % 2 === 1);
  const valueOf = (gate: number) => {
    const [kind, inputs] = [circuit.kind(gate), circuit.inputsOf(gate)];
    if (kind === GateKind.Input) return assignment[circuit.variable(gate)];
    if (kind === GateKind.And) return inputs.every(holds);
    if (kind === GateKind.Derived) return inputs.some(holds);
    const { weights, bound } = circuit.sum(gate);
    const total = inputs.reduce((sum, input, at) => (holds(input) ? sum + weights[at] : sum), 0n);
    return kind === GateKind.Exactly ? total === bound : total >= bound;
  };
  circuit.settle([...values.keys()], (gate) => values[gate] !== (values[gate] = valueOf(gate)));
  return holds;
}

test("after any changes, every gate has the value that evaluating from scratch gives", () => {
  for (let seed = 1; seed <= 300; seed++) {
    const random = new Random(seed);
    const { circuit, literals } = randomCircuit(random);
    const roots = seed % 2 ? literals.slice(-3) : undefined;
    const evaluation = new Evaluation(circuit, roots);
    const assignment = new Array<boolean>(VARIABLES).fill(false);
    for (let step = 0; step < 30; step++) {
      const asked = roots ?? literals;
      expect(asked.map(evaluation.holds).join(), `seed ${seed}`).toBe(
        asked.map(fromScratch(circuit, assignment)).join(),
      );
      const changed = Array.from({ length: 1 + random.below(3) }, () => random.below(VARIABLES));
      const value = random.below(2) === 1;
      evaluation.setAll(changed, value);
      for (const v of changed) assignment[v] = value;
      if (step !== 15) continue;
      evaluation.reset();
      assignment.fill(false);
    }
  }
});
