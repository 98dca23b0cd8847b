/** Gates as a ground program, for listing the repairs where a BDD grows too large. Its items are the vertices' numbers. */
import { ascending, range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { failure } from "../../../base/diagnostics/problems.js";
import { absolute } from "../../../base/rational.js";
import { LARGEST_INTEGER } from "../../../solvers/clingo.js";
import { ChangeSession } from "../../clingo/changes.js";
import { GUESS_AND_TEST, OBJECTIVE, sessionWith } from "../../clingo/encodings.js";
import {
  gateOf,
  isNegated,
  GateKind,
  not,
  onceEach,
  type Circuit,
  type Gate,
  type Literal,
  type Settled,
} from "../../../algorithms/circuit/circuit.js";
import type { GateClause } from "./clauses.js";
import type { Vertices } from "./condition.js";

/** In each world W, there is a violation if all the literals of one of the clauses fail. */
function violationRules(
  { circuit, valueOf }: Settled,
  clauses: GateClause[],
  vertexOf: (gate: Gate) => number,
): string[] {
  const textOf = (literal: Literal): string => {
    const gate = gateOf(literal);
    const value = valueOf(gate);
    if (value !== undefined) return value === isNegated(literal) ? "#false" : "#true";
    const atom = circuit.kind(gate) === GateKind.Input ? `changed(W,${vertexOf(gate)})` : `gate(W,${gate})`;
    return isNegated(literal) ? `not ${atom}` : atom;
  };
  const rule = (head: string, body: string[]): string => `${head} :- ${["world(W)", ...body].join(", ")}.`;
  const isOpen = onceEach((gate) => valueOf(gate) === undefined);
  const definitions = circuit
    .cone(clauses.flat(), isOpen)
    .sort(ascending)
    .flatMap((gate) => {
      const [kind, head, inputs] = [circuit.kind(gate), `gate(W,${gate})`, circuit.inputsOf(gate).map(textOf)];
      if (kind === GateKind.Input) return [];
      if (kind === GateKind.Derived) return inputs.map((input) => rule(head, [input]));
      return rule(head, kind === GateKind.And ? inputs : [sumOf(circuit, gate, inputs)]);
    });
  return [...definitions, ...clauses.map((clause) => rule("violated(W)", clause.map(not).map(textOf)))];
}

function sumOf(circuit: Circuit, gate: Gate, inputs: string[]): string {
  const { weights, bound } = circuit.sum(gate);
  if (weights.reduce((sum, weight) => sum + absolute(weight), 0n) > LARGEST_INTEGER)
    throw failure(
      "limit",
      "a sum has too many terms for a BDD, and too large ones for clingo's 32-bit integers",
      "round the amounts, or declare the rows that are not in doubt #exogenous",
    );
  return `#sum{ ${inputs.map((input, at) => `${weights[at]},${at} : ${input}`).join("; ")} } ${circuit.kind(gate) === GateKind.Exactly ? "=" : ">="} ${bound}`;
}

/** A clause on single items is a disjunctive rule, and the answer sets of such rules are minimal by themselves. */
function disjunctiveRule(clause: GateClause, vertexOf: (gate: Gate) => number): string {
  const atoms = (negated: boolean): string[] =>
    clause.filter((literal) => isNegated(literal) === negated).map((literal) => `del(${vertexOf(gateOf(literal))})`);
  return `${atoms(false).join("; ")} :- ${["#true", ...atoms(true)].join(", ")}.`;
}

export function groundProgram(
  settled: Settled,
  clauses: GateClause[],
  { weights, vertexOf }: Vertices,
  context: Context,
): ChangeSession {
  const isChange = (gate: Gate): boolean =>
    settled.circuit.kind(gate) === GateKind.Input && settled.valueOf(gate) === undefined;
  const guessed = !clauses.flat().map(gateOf).every(isChange);
  const facts = Array.from(weights, (weight, v) => `endogenous(${v}). weight(${v},${weight}).`);
  const rules = guessed
    ? violationRules(settled, clauses, vertexOf)
    : clauses.map((clause) => disjunctiveRule(clause, vertexOf));
  context.choose("clingo on the ground gates");
  const session = sessionWith([...facts, ...rules], [...(guessed ? GUESS_AND_TEST : []), ...OBJECTIVE], context);
  return new ChangeSession(session, Number, guessed, (v) => weights[v], range(weights.length));
}
