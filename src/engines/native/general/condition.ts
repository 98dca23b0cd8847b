/** What one component asks of a set of changes, as a small circuit of its own whose variables are the part's vertices. */
import type { Context } from "../../../base/context.js";
import { Circuit, FALSE, GateKind, TRUE, type Literal, type Settled } from "../../../algorithms/circuit/circuit.js";
import { CircuitOptimiser, type Objective } from "../../../algorithms/linear/circuit-optimiser.js";
import { Evaluation } from "../../../algorithms/circuit/evaluation.js";
import { rewrite } from "../../../algorithms/circuit/rewrite.js";
import { eliminateFrom } from "../../../algorithms/linear/eliminate.js";
import { LinearEncoding } from "../../../algorithms/linear/encoding.js";
import { clauseOf, taken, takenIn, variableOf, type Inequality } from "../../../algorithms/linear/inequality.js";
import { presolve } from "../../../algorithms/linear/presolve.js";
import type { Item } from "../../../model/database.js";

/** The items of some input gates, as the vertices of a part. */
export interface Vertices {
  /** The gates, in a good order for a BDD. */
  changes: number[];
  /** By vertex, ascending. */
  items: Item[];
  weights: Int32Array;
  vertexOf(gate: number): number;
}

export class ChangeCondition {
  readonly weights: Int32Array;
  readonly circuit: Circuit;
  readonly roots: Literal[];

  /** The vertices are the undecided input gates of `settled`. */
  constructor(
    { circuit: source, valueOf }: Settled,
    roots: Literal[],
    { weights, vertexOf }: Vertices,
    private readonly context: Context,
  ) {
    this.weights = weights;
    const circuit = (this.circuit = new Circuit(weights.length));
    const replace = (gate: number): Literal | undefined => {
      const value = valueOf(gate);
      if (value !== undefined) return value ? TRUE : FALSE;
      return source.kind(gate) === GateKind.Input ? circuit.input(vertexOf(gate)) : undefined;
    };
    this.roots = rewrite(source, roots, circuit, replace, context);
  }

  /** Whether some sum has terms of different sizes. Clause learning is slow on those. */
  get hasAmounts(): boolean {
    const { circuit } = this;
    const isSum = (gate: number): boolean => [GateKind.AtLeast, GateKind.Exactly].includes(circuit.kind(gate));
    const sums = circuit.cone(this.roots).filter(isSum);
    return sums.some((gate) => new Set(circuit.sum(gate).weights).size > 2);
  }

  /** Whether the empty set passes the test, and which single vertices do. The test reads the values of the roots. */
  singles(passes: (holds: (root: Literal) => boolean) => boolean): { isEmptyEnough: boolean; vertices: number[] } {
    const evaluation = new Evaluation(this.circuit);
    const isEnough = (v: number): boolean => {
      const before = evaluation.work;
      evaluation.set(v, true);
      const verdict = passes(evaluation.holds);
      evaluation.set(v, false);
      this.context.poll(evaluation.work - before);
      return verdict;
    };
    const isEmptyEnough = passes(evaluation.holds);
    return { isEmptyEnough, vertices: isEmptyEnough ? [] : [...this.weights.keys()].filter(isEnough) };
  }

  /** Inequalities over the vertices alone with the same minimal solutions, where the gates can be eliminated. */
  inequalities(): Inequality[] | undefined {
    const { length } = this.weights;
    const encoding = new LinearEncoding(this.circuit, length, this.context);
    encoding.require(this.roots);
    if (encoding.needsLoopFormulas) return undefined;
    const costOf = (literal: Literal): number => Number(literal === taken(variableOf(literal)) && literal < 2 * length);
    const simplified = (rows: Inequality[]): Inequality[] => {
      const presolved = presolve(rows, costOf);
      const forced = takenIn(presolved?.fixed ?? []).filter((v) => v < length);
      return presolved ? [...forced.map((v) => clauseOf([taken(v)])), ...presolved.rows] : [clauseOf([])];
    };
    const rows = simplified(encoding.rows);
    const isPlain = rows.every(({ literals }) => literals.every((literal) => literal < 2 * length));
    const plain = isPlain ? undefined : eliminateFrom(length, rows, this.context);
    return isPlain ? rows : plain && simplified(plain);
  }

  /** The search for a lightest set of which `demand` holds. That gets a new circuit, and a way to copy the roots into it. */
  optimiser(
    demand: (circuit: Circuit, rootsWithout: (isKept: (v: number) => boolean) => Literal[]) => Literal[],
  ): CircuitOptimiser {
    const { circuit: source, weights, context } = this;
    const circuit = new Circuit(weights.length);
    const required = demand(circuit, (isKept) => {
      const inputOf = (v: number): Literal => (isKept(v) ? FALSE : circuit.input(v));
      const replace = (gate: number): Literal | undefined =>
        source.kind(gate) === GateKind.Input ? inputOf(source.variable(gate)) : undefined;
      return rewrite(source, this.roots, circuit, replace, context);
    });
    const costs: Objective = Array.from(weights, (weight, v) => [circuit.input(v), weight]);
    return new CircuitOptimiser(circuit, required, [costs], context);
  }
}
