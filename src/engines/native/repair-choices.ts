/**
 * The repairs of a space as independent *units* of choice, with conditions on them as BDDs. A part with few repairs is
 * one unit. In a part with many, each vertex is a unit, and being a repair is stated as constraints on them.
 */
import { ALL, NONE, type Bdd } from "../../algorithms/bdd/bdd.js";
import { GateBdds } from "../../algorithms/bdd/gate-bdds.js";
import { Circuit, FALSE, not, type Literal } from "../../algorithms/circuit/circuit.js";
import type { Edge } from "../../algorithms/branch/splitter.js";
import { weightOf, type Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import type { Context } from "../../base/context.js";
import type { Problem } from "../problem.js";
import type { Space } from "../space.js";

/** Of a part whose conflicts cannot stand in for its repairs, so many are listed before clingo is likely to be quicker. */
const MOST_LISTED = 20_000;
/** Dense conflicts make many constraints, so `listedRepairs` more are listed for each so many conflicts a vertex. */
const DENSITY_STEP = 16;

export interface Option {
  /** The variables that are true. */
  changed: Set<number>;
  /** Under the cardinality semantics, the weight of a single tuple that is changed. */
  cost: number;
}

/** A variable is a vertex of some part, and says that it is changed. A unit has the number of its first variable. */
export class RepairChoices {
  readonly circuit: Circuit;
  private readonly firsts: number[] = [];
  private readonly partOf: number[] = [];
  /** By leader, plus 1. */
  private readonly variables: Int32Array;
  /** By part: its repairs, or else the conditions that make a repair. */
  private readonly ways: ({ options: Option[] } | { constraints: Literal[] })[] = [];
  /** Its budget is also given up where a part has too many repairs, and no conflicts. */
  readonly bdds: GateBdds;
  private readonly supports = new Map<Bdd, { levels: number[]; units: Edge }>();

  constructor(
    private readonly space: Space,
    private readonly problem: Problem,
    private readonly context: Context,
  ) {
    this.variables = new Int32Array(problem.plan.db.size);
    [...space.items.values()].forEach((items, part) => {
      this.firsts.push(this.partOf.length);
      for (const item of items) this.variables[item] = this.partOf.push(part);
    });
    this.circuit = new Circuit(this.partOf.length);
    this.bdds = new GateBdds(this.circuit, context.shortcuts.bddWork + 2 * context.maxWitnesses, context);
  }

  readonly changed = (tuple: number): Literal => {
    const variable = this.variables[this.space.twins.leader(tuple)] - 1;
    return variable < 0 ? FALSE : this.circuit.input(variable);
  };

  private variableAt(level: number): number {
    return this.circuit.variable(this.bdds.inputs[level]);
  }

  /** Every conflict loses a vertex, and a vertex goes only if it is the one loss of some conflict. */
  private asConstraints(graph: Hypergraph, first: number): Literal[] {
    const { circuit } = this;
    const allStay = (vertices: number[]): Literal => circuit.and(vertices.map((v) => not(circuit.input(first + v))));
    const literals = Array.from(graph.edges(), (edge) => not(allStay(edge)));
    for (let v = 0; v < graph.n; v++)
      literals.push(circuit.or([allStay([v]), ...Array.from(graph.edgesAt(v), (e) => allStay(graph.edge(e, v)))]));
    return literals;
  }

  private waysOf(number: number): RepairChoices["ways"][number] {
    if (this.ways[number]) return this.ways[number];
    const [part, first] = [this.space.parts[number], this.firsts[number]];
    const graph = part.order ? undefined : part.graph;
    const minimum = this.problem.semantics === "cardinality";
    const most = graph ? this.context.shortcuts.listedRepairs * (1 + graph.m / graph.n / DENSITY_STEP) : MOST_LISTED;
    let repairs: number[][] = [];
    // A few minimal repairs are listed sooner than the lightest are searched for.
    for (const repair of part.repairs({ minimum: minimum && !graph })) {
      this.context.poll(10 * repair.length);
      if (repairs.push(repair) <= most && (graph || repairs.length * repair.length <= this.context.maxWitnesses))
        continue;
      if (!graph) return this.bdds.budget.giveUp();
      return (this.ways[number] = { constraints: this.asConstraints(graph, first) });
    }
    const least = minimum && Math.min(...repairs.map((repair) => weightOf(repair, part.weights)));
    if (minimum) repairs = repairs.filter((repair) => weightOf(repair, part.weights) === least);
    const options = repairs.map((repair) => ({ changed: new Set(repair.map((v) => first + v)), cost: 0 }));
    return (this.ways[number] = { options });
  }

  private unitOf(variable: number): number {
    const part = this.partOf[variable];
    return "options" in this.waysOf(part) ? this.firsts[part] : variable;
  }

  optionsOf(unit: number): Option[] {
    const part = this.partOf[unit];
    const ways = this.waysOf(part);
    if ("options" in ways) return ways.options;
    const cost =
      this.problem.semantics === "cardinality" ? this.space.parts[part].weights[unit - this.firsts[part]] : 0;
    return [
      { changed: new Set(), cost: 0 },
      { changed: new Set([unit]), cost },
    ];
  }

  private supportOf(bdd: Bdd): { levels: number[]; units: Edge } {
    const { bdds, supports } = this;
    if (!supports.has(bdd)) {
      const nodes = new Set([bdd]);
      for (const node of nodes) for (const next of [bdds.low(node), bdds.high(node)]) if (next > ALL) nodes.add(next);
      for (let left = nodes.size; left > 0; left -= 8) bdds.spend();
      const levels = [...new Set(Array.from(nodes, (node) => bdds.vertex(node)))];
      supports.set(bdd, { levels, units: [...new Set(levels.map((level) => this.unitOf(this.variableAt(level))))] });
    }
    return supports.get(bdd)!;
  }

  /** Pre: it is no constant. The list is the same object each time, and differs between BDDs. */
  unitsOf(bdd: Bdd): Edge {
    return this.supportOf(bdd).units;
  }

  /** What must hold of the parts that these units lie in. */
  constraintsOf(units: number[]): Bdd[] {
    const parts = new Set(units.map((unit) => this.partOf[unit]));
    return Array.from(parts, (part) => this.waysOf(part)).flatMap((ways) =>
      "options" in ways ? [] : ways.constraints.map(this.bdds.of),
    );
  }

  /** Literals that all hold exactly in the repairs of the parts that these literals rest on. */
  beingRepaired(literals: Literal[]): Literal[] {
    const { circuit } = this;
    const parts = new Set(circuit.variablesAmong(circuit.cone(literals)).map((v) => this.partOf[v]));
    return [...parts].flatMap((number) => {
      const [part, ways, first] = [this.space.parts[number], this.waysOf(number), this.firsts[number]];
      const changes = Array.from(part.weights, (_, v) => circuit.input(first + v));
      const isTaken = ({ changed }: Option): Literal =>
        circuit.and(changes.map((own, v) => (changed.has(first + v) ? own : not(own))));
      if ("options" in ways) return circuit.or(ways.options.map(isTaken));
      if (this.problem.semantics !== "cardinality") return ways.constraints;
      part.optimise(Infinity);
      return [
        ...ways.constraints,
        circuit.compare(changes, Array.from(part.weights, BigInt), "<=", BigInt(part.bounds.optimumUpper)),
      ];
    });
  }

  /** A constraint's first unit, if only one of its options can meet it. */
  forcedBy(bdd: Bdd): [number, Option] | undefined {
    const { bdds } = this;
    if (bdds.low(bdd) !== NONE && bdds.high(bdd) !== NONE) return undefined;
    const unit = this.variableAt(bdds.vertex(bdd));
    return [unit, this.optionsOf(unit)[Number(bdds.low(bdd) === NONE)]];
  }

  /** The condition once some units are decided. */
  given(bdd: Bdd, decided: Map<number, Option>): Bdd {
    const { bdds } = this;
    const optionAt = (level: number): Option | undefined => decided.get(this.unitOf(this.variableAt(level)));
    let rest = bdd;
    for (let option; rest > ALL && (option = optionAt(bdds.vertex(rest)));)
      rest = option.changed.has(this.variableAt(bdds.vertex(rest))) ? bdds.high(rest) : bdds.low(rest);
    for (const level of rest > ALL ? this.supportOf(rest).levels : []) {
      const option = optionAt(level);
      if (option) rest = bdds.restrict(rest, level, option.changed.has(this.variableAt(level)));
    }
    return rest;
  }
}
