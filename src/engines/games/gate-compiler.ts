/**
 * From gates to a formula. Inputs that share no tuple are compiled apart, and those of one shape once. Alternatives
 * over independent conditions, as most uses of negation give, are compiled as witnesses are. What is left becomes a
 * decision diagram.
 */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Recursion } from "../../algorithms/branch/trampoline.js";
import { UnionFind } from "../../algorithms/hypergraph/components.js";
import { ALL, BddManager, ifSmall, NONE, TooLarge, type Bdd } from "../../algorithms/bdd/bdd.js";
import type { Compilation } from "../../algorithms/shapley/exact/compilation.js";
import * as Node from "../../algorithms/shapley/exact/formula.js";
import { compile } from "../native/general/compile.js";
import { gateOf, isNegated, Kind, not, onceEach, TRUE, type Gates, type Signal } from "../ground/gates.js";
import type { Circuit } from "./gate-board.js";

/** The steps of the first try at a diagram. Each further try has four times as many. */
const FIRST_TRY = 8000;

const isVariable = (gate: number): boolean => gate !== gateOf(TRUE);

/** Signals that all hold exactly when this one does, if there are such. A sum may need each of its inputs. */
function factorsOf(gates: Gates, signal: Signal): Signal[] | undefined {
  const gate = gateOf(signal);
  const kind = gates.kind(gate);
  if (kind === Kind.And) return isNegated(signal) ? undefined : gates.inputsOf(gate);
  if (kind === Kind.Changed || kind === Kind.Derived) return undefined;
  const { weights, bound } = gates.sum(gate);
  const raising = gates.inputsOf(gate).map((input, at) => (weights[at] > 0n ? input : not(input)));
  const extreme = (isMost: boolean): bigint =>
    weights.reduce((sum, weight) => (weight > 0n === isMost ? sum + weight : sum), 0n);
  if (!isNegated(signal) && bound === extreme(true)) return raising;
  const needsLeast =
    kind === Kind.Exactly
      ? !isNegated(signal) && bound === extreme(false)
      : isNegated(signal) && bound === extreme(false) + 1n;
  return needsLeast ? raising.map(not) : undefined;
}

function conjuncts(gates: Gates, signal: Signal): Signal[] {
  const [seen, found]: [Set<Signal>, Signal[]] = [new Set([signal]), []];
  for (const next of seen) {
    const factors = factorsOf(gates, next);
    if (!factors) found.push(next);
    else for (const factor of factors) seen.add(factor);
  }
  return found;
}

export class GateCompiler {
  private readonly gates: Gates;
  private readonly formula: Node.DecompositionTree;
  private readonly vertexOf: Map<number, number>;

  constructor(
    private readonly circuit: Circuit,
    private readonly compilation: Compilation,
    private readonly context: Context,
  ) {
    this.gates = circuit.gates;
    this.formula = compilation.compiler.formula;
    this.vertexOf = new Map(circuit.changes.map((gate, v) => [gate, v]));
  }

  /** The signal stands for `copies` parts of the game. Pre: nothing else is compiled that shares a tuple with it. */
  *formulaOf(signal: Signal, copies: number): Recursion<number> {
    const { gates, formula, compilation } = this;
    const v = this.vertexOf.get(gateOf(signal));
    if (v !== undefined)
      return isNegated(signal) ? compilation.variable(v, copies) : formula.not(compilation.variable(v, copies));
    if (!factorsOf(gates, signal))
      return factorsOf(gates, not(signal))
        ? formula.not(yield this.formulaOf(not(signal), copies))
        : yield this.byDiagram([signal], copies, FIRST_TRY);
    const failures: number[] = [];
    for (const { piece, vertices } of this.byShape(this.independent(conjuncts(gates, signal).map(not)))) {
      const all = copies * vertices.length;
      const node = yield piece.length === 1 ? this.formulaOf(piece[0], all) : this.anyOf(piece, all);
      compilation.shareScores(vertices);
      failures.push(formula.copies(node, vertices.length));
    }
    return formula.not(formula.any(failures));
  }

  private *anyOf(alternatives: Signal[], copies: number): Recursion<number> {
    const { compiler } = this.compilation;
    const terms = alternatives.map((signal) => conjuncts(this.gates, signal));
    const conditions = [...new Set(terms.flat())];
    if (this.independent(conditions).length < conditions.length)
      return yield this.byDiagram(alternatives, copies, FIRST_TRY);
    const nodes = new Map<Signal, number>();
    for (const condition of conditions) nodes.set(condition, yield this.formulaOf(condition, copies));
    const edges = terms
      .map((term) => term.map((condition) => nodes.get(condition)!).filter((node) => node !== Node.TRUE))
      .filter((edge) => !edge.includes(Node.FALSE))
      .map((edge) => edge.sort(ascending));
    if (edges.some((edge) => edge.length === 0)) return Node.TRUE;
    return yield compiler.terms({ edges: compiler.splitter.thin(edges, edges), groups: [] });
  }

  /** A diagram cannot be built in instalments, so it is tried with a growing allowance. */
  private *byDiagram(alternatives: Signal[], copies: number, steps: number): Recursion<number> {
    const { gates, formula, compilation, context } = this;
    const changes = gates.cone(alternatives, onceEach()).filter((gate) => this.vertexOf.has(gate));
    const diagrams = new BddManager(steps, context);
    const settled = { gates, valueOf: (gate: number) => (isVariable(gate) ? undefined : true) };
    const root = ifSmall(() => diagrams.some(alternatives.map(compile(settled, alternatives, changes, diagrams))));
    if (root === undefined) {
      if (steps >= context.shortcuts.diagramWork) throw new TooLarge();
      compilation.compiler.meter.spend(30 * steps);
      return yield this.byDiagram(alternatives, copies, 4 * steps);
    }
    const nodes = new Map([
      [NONE, Node.FALSE],
      [ALL, Node.TRUE],
    ]);
    const nodeOf = (diagram: Bdd): number => {
      if (nodes.has(diagram)) return nodes.get(diagram)!;
      compilation.compiler.meter.spend(30);
      const present = compilation.variable(this.vertexOf.get(changes[diagrams.vertex(diagram)])!, copies);
      const node = formula.decide(present, nodeOf(diagrams.low(diagram)), nodeOf(diagrams.high(diagram)));
      nodes.set(diagram, node);
      return node;
    };
    return nodeOf(root);
  }

  /** Signals of different lists share no gate. */
  private independent(signals: Signal[]): Signal[][] {
    const ties = new UnionFind(signals.length);
    const owners = new Map<number, number>();
    signals.forEach((signal, at) => {
      const own = this.gates.cone([signal], (gate) => {
        if (owners.has(gate)) ties.unite(at, owners.get(gate)!);
        return isVariable(gate) && !owners.has(gate) && Boolean(owners.set(gate, at));
      });
      this.compilation.compiler.meter.spend(20 * (own.length + 1));
    });
    return Array.from(groupBy(signals.keys(), (at) => ties.find(at)).values(), (list) => list.map((at) => signals[at]));
  }

  /** One piece of each shape, and the vertices of all pieces of that shape, in corresponding order. */
  private byShape(pieces: Signal[][]): Iterable<{ piece: Signal[]; vertices: number[][] }> {
    const { gates, vertexOf } = this;
    const shapes = new Map<string, { piece: Signal[]; vertices: number[][] }>();
    for (const piece of pieces) {
      const cone = gates.cone(piece, onceEach());
      const local = new Map(cone.map((gate, at) => [gate, at]));
      const spell = (signals: Signal[]): string =>
        signals.map((signal) => 2 * local.get(gateOf(signal))! + (signal & 1)).join();
      const described = cone.map((gate) => {
        const kind = gates.kind(gate);
        if (kind === Kind.Changed) return this.circuit.members[vertexOf.get(gate)!];
        const sum = kind === Kind.AtLeast || kind === Kind.Exactly ? gates.sum(gate) : undefined;
        return `${kind}:${spell(gates.inputsOf(gate))}:${sum?.weights.join() ?? ""}:${sum?.bound ?? ""}`;
      });
      const key = `${spell(piece)} ${described.join(" ")}`;
      this.compilation.compiler.meter.spend(40 * cone.length);
      const shape = shapes.get(key) ?? shapes.set(key, { piece, vertices: [] }).get(key)!;
      shape.vertices.push(cone.flatMap((gate) => vertexOf.get(gate) ?? []));
    }
    return shapes.values();
  }
}
