/**
 * From gates to a formula. Inputs that share no tuple are compiled apart, and those of one shape once. Alternatives
 * over independent conditions, as most uses of negation give, are compiled as witnesses are. What is left becomes a BDD.
 */
import { GateBdds } from "../../algorithms/bdd/gate-bdds.js";
import { ALWAYS, DecompositionTree, NEVER } from "../../algorithms/shapley/exact/formula.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Recursion } from "../../algorithms/branch/trampoline.js";
import { connectedGroups } from "../../algorithms/hypergraph/components.js";
import { ALL, NONE, WORK_PER_STEP, type Bdd } from "../../algorithms/bdd/bdd.js";
import type { Compilation } from "../../algorithms/shapley/exact/compilation.js";
import {
  gateOf,
  isNegated,
  GateKind,
  not,
  TRUE,
  type Circuit,
  type Literal,
} from "../../algorithms/circuit/circuit.js";

/** The steps of the first try at a BDD. Each further try has four times as many. */
const FIRST_TRY = 8000;

/** Literals that all hold exactly when this one does, if there are such. A sum may need each of its inputs. */
function factorsOf(circuit: Circuit, literal: Literal): Literal[] | undefined {
  const gate = gateOf(literal);
  const kind = circuit.kind(gate);
  if (kind !== GateKind.AtLeast && kind !== GateKind.Exactly) return circuit.factorsOf(literal);
  const { weights, bound } = circuit.sum(gate);
  const raising = circuit.inputsOf(gate).map((input, at) => (weights[at] > 0n ? input : not(input)));
  const extreme = (isMost: boolean): bigint =>
    weights.reduce((sum, weight) => (weight > 0n === isMost ? sum + weight : sum), 0n);
  if (!isNegated(literal) && bound === extreme(true)) return raising;
  const needsLeast =
    kind === GateKind.Exactly
      ? !isNegated(literal) && bound === extreme(false)
      : isNegated(literal) && bound === extreme(false) + 1n;
  return needsLeast ? raising.map(not) : undefined;
}

function conjuncts(circuit: Circuit, literal: Literal): Literal[] {
  return circuit.conjuncts(literal, (next) => factorsOf(circuit, next));
}

export class CircuitCompiler {
  private readonly formula: DecompositionTree;
  private readonly vertexOf: Map<number, number>;

  constructor(
    private readonly circuit: Circuit,
    /** By vertex: the variable that says it is absent, and the number of its players. */
    absences: number[],
    private readonly members: Int32Array,
    private readonly compilation: Compilation,
    private readonly context: Context,
  ) {
    this.formula = compilation.compiler.formula;
    this.vertexOf = new Map(absences.map((variable, v) => [gateOf(circuit.input(variable)), v]));
  }

  /** The literal stands for `copies` parts of the game. Pre: nothing else is compiled that shares a tuple with it. */
  *formulaOf(literal: Literal, copies: number): Recursion<number> {
    const { circuit, formula, compilation } = this;
    const v = this.vertexOf.get(gateOf(literal));
    if (v !== undefined)
      return isNegated(literal) ? compilation.variable(v, copies) : formula.not(compilation.variable(v, copies));
    if (!factorsOf(circuit, literal))
      return factorsOf(circuit, not(literal))
        ? formula.not(yield this.formulaOf(not(literal), copies))
        : yield this.byBdd([literal], copies, FIRST_TRY);
    const failures: number[] = [];
    for (const { piece, vertices } of this.byShape(this.independent(conjuncts(circuit, literal).map(not)))) {
      const all = copies * vertices.length;
      const node = yield piece.length === 1 ? this.formulaOf(piece[0], all) : this.anyOf(piece, all);
      compilation.shareScores(vertices);
      failures.push(formula.copies(node, vertices.length));
    }
    return formula.not(formula.any(failures));
  }

  private *anyOf(alternatives: Literal[], copies: number): Recursion<number> {
    const { compiler } = this.compilation;
    const terms = alternatives.map((literal) => conjuncts(this.circuit, literal));
    const conditions = [...new Set(terms.flat())];
    if (this.independent(conditions).length < conditions.length)
      return yield this.byBdd(alternatives, copies, FIRST_TRY);
    const nodes = new Map<Literal, number>();
    for (const condition of conditions) nodes.set(condition, yield this.formulaOf(condition, copies));
    const edges = terms
      .map((term) => term.map((condition) => nodes.get(condition)!).filter((node) => node !== ALWAYS))
      .filter((edge) => !edge.includes(NEVER))
      .map((edge) => edge.sort(ascending));
    if (edges.some((edge) => edge.length === 0)) return ALWAYS;
    return yield compiler.terms({ edges: compiler.splitter.thin(edges, edges), groups: [] });
  }

  /** A BDD cannot be built in instalments, so it is tried with a growing budget. */
  private *byBdd(alternatives: Literal[], copies: number, steps: number): Recursion<number> {
    const { circuit, formula, compilation, context } = this;
    const { budget } = compilation.compiler;
    const bdds = new GateBdds(circuit, steps, context);
    const root = bdds.budget.attempt(() => bdds.some(alternatives.map(bdds.compile(alternatives).of)));
    if (root === undefined) {
      if (steps >= context.shortcuts.bddWork) budget.giveUp();
      budget.spend(WORK_PER_STEP * steps);
      return yield this.byBdd(alternatives, copies, 4 * steps);
    }
    const nodes = new Map([
      [NONE, NEVER],
      [ALL, ALWAYS],
    ]);
    const nodeOf = (bdd: Bdd): number => {
      if (nodes.has(bdd)) return nodes.get(bdd)!;
      budget.spend(WORK_PER_STEP);
      const present = compilation.variable(this.vertexOf.get(bdds.inputs[bdds.vertex(bdd)])!, copies);
      const node = formula.decide(present, nodeOf(bdds.low(bdd)), nodeOf(bdds.high(bdd)));
      nodes.set(bdd, node);
      return node;
    };
    return nodeOf(root);
  }

  /** Literals of different lists share no gate. */
  private independent(literals: Literal[]): Literal[][] {
    return connectedGroups(literals, (literal, claim) => {
      const own = this.circuit.cone([literal], (gate) => gate !== gateOf(TRUE) && claim(gate));
      this.compilation.compiler.budget.spend(20 * (own.length + 1));
    });
  }

  /** One piece of each shape, and the vertices of all pieces of that shape, in corresponding order. */
  private byShape(pieces: Literal[][]): Iterable<{ piece: Literal[]; vertices: number[][] }> {
    const { circuit, vertexOf } = this;
    const shapes = new Map<string, { piece: Literal[]; vertices: number[][] }>();
    for (const piece of pieces) {
      const cone = circuit.cone(piece);
      const local = new Map(cone.map((gate, at) => [gate, at]));
      const spell = (literals: Literal[]): string =>
        literals.map((literal) => 2 * local.get(gateOf(literal))! + (literal & 1)).join();
      const described = cone.map((gate) => {
        const kind = circuit.kind(gate);
        if (kind === GateKind.Input) return this.members[vertexOf.get(gate)!];
        const sum = kind === GateKind.AtLeast || kind === GateKind.Exactly ? circuit.sum(gate) : undefined;
        return `${kind}:${spell(circuit.inputsOf(gate))}:${sum?.weights.join() ?? ""}:${sum?.bound ?? ""}`;
      });
      const key = `${spell(piece)} ${described.join(" ")}`;
      this.compilation.compiler.budget.spend(40 * cone.length);
      const shape = getOrInsert(shapes, key, () => ({ piece, vertices: [] }));
      shape.vertices.push(cone.flatMap((gate) => vertexOf.get(gate) ?? []));
    }
    return shapes.values();
  }
}
