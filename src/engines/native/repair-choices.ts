/**
 * The repairs of a space as independent *units* of choice, with conditions on them as BDDs. A part with few repairs is
 * one unit. In a part with many, each vertex is a unit, and being a repair is stated as requirements on them.
 */
import { ALL, BddManager, MOST_VERTICES, NONE, TooLarge, type Bdd } from "../../algorithms/bdd/bdd.js";
import {
  Circuit,
  FALSE,
  GateKind,
  gateOf,
  isNegated,
  not,
  onceEach,
  TRUE,
  type Literal,
} from "../../algorithms/circuit/circuit.js";
import type { Edge } from "../../algorithms/branch/splitter.js";
import { weightOf, type Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Problem } from "../problem.js";
import type { Space } from "../space.js";
import { gateBdd } from "./general/compile.js";

/** Of a part whose conflicts cannot stand in for its repairs, so many are listed before clingo is likely to be quicker. */
const MOST_LISTED = 20_000;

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
  private readonly ways: ({ options: Option[] } | { requirements: Literal[] })[] = [];
  private readonly bdds: BddManager;
  /** By level. They stand in the order in which they are met, which keeps those of one match together. */
  private readonly levels: number[] = [];
  private readonly byGate = new Map([[gateOf(TRUE), ALL]]);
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
    this.bdds = new BddManager(context.shortcuts.bddWork + 2 * context.maxWitnesses, context);
  }

  readonly changed = (tuple: number): Literal => {
    const variable = this.variables[this.space.twins.leader(tuple)] - 1;
    return variable < 0 ? FALSE : this.circuit.input(variable);
  };

  /** Once it has thrown TooLarge, no BDD may be asked for again. */
  bddOf(root: Literal): Bdd {
    const { circuit, bdds, byGate } = this;
    const of = (literal: Literal): Bdd =>
      isNegated(literal) ? bdds.not(byGate.get(gateOf(literal))!) : byGate.get(gateOf(literal))!;
    if (byGate.has(gateOf(root))) return of(root);
    const fresh = circuit.cone([root], (gate) => !byGate.has(gate) && Boolean(byGate.set(gate, NONE)));
    if (fresh.length > MOST_VERTICES) throw new TooLarge();
    for (const variable of circuit.variablesAmong(fresh))
      byGate.set(gateOf(circuit.input(variable)), bdds.holds(this.levels.push(variable) - 1));
    circuit.settle(fresh.sort(ascending), (gate) => {
      if (circuit.kind(gate) === GateKind.Input) return false;
      const before = byGate.get(gate);
      return before !== byGate.set(gate, gateBdd(circuit, gate, of, bdds)).get(gate);
    });
    return of(root);
  }

  /** Every conflict loses a vertex, and a vertex goes only if it is the one loss of some conflict. */
  private asRequirements(graph: Hypergraph, first: number): Literal[] {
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
    const most = graph ? this.context.shortcuts.listedRepairs * (1 + graph.m / graph.n / 16) : MOST_LISTED;
    let repairs: number[][] = [];
    // A few minimal repairs are listed sooner than the lightest are searched for.
    for (const repair of part.repairs({ minimum: minimum && !graph })) {
      this.context.poll(10 * repair.length);
      if (repairs.push(repair) <= most && (graph || repairs.length * repair.length <= this.context.maxWitnesses))
        continue;
      if (!graph) throw new TooLarge();
      return (this.ways[number] = { requirements: this.asRequirements(graph, first) });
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
      supports.set(bdd, { levels, units: [...new Set(levels.map((level) => this.unitOf(this.levels[level])))] });
    }
    return supports.get(bdd)!;
  }

  /** Pre: it is no constant. The list is the same object each time, and differs between BDDs. */
  unitsOf(bdd: Bdd): Edge {
    return this.supportOf(bdd).units;
  }

  /** What must hold of the parts that these units lie in. */
  requirementsOf(units: number[]): Bdd[] {
    const parts = new Set(units.map((unit) => this.partOf[unit]));
    return Array.from(parts, (part) => this.waysOf(part)).flatMap((ways) =>
      "options" in ways ? [] : ways.requirements.map((literal) => this.bddOf(literal)),
    );
  }

  /** Literals that all hold exactly in the repairs of the parts that these literals rest on. */
  beingRepaired(literals: Literal[]): Literal[] {
    const { circuit } = this;
    const parts = new Set(circuit.variablesAmong(circuit.cone(literals, onceEach())).map((v) => this.partOf[v]));
    return [...parts].flatMap((number) => {
      const [part, ways, first] = [this.space.parts[number], this.waysOf(number), this.firsts[number]];
      const changes = Array.from(part.weights, (_, v) => circuit.input(first + v));
      const isTaken = ({ changed }: Option): Literal =>
        circuit.and(changes.map((own, v) => (changed.has(first + v) ? own : not(own))));
      if ("options" in ways) return circuit.or(ways.options.map(isTaken));
      if (this.problem.semantics !== "cardinality") return ways.requirements;
      part.optimise(Infinity);
      return [
        ...ways.requirements,
        circuit.compare(changes, Array.from(part.weights, BigInt), "<=", BigInt(part.bounds.optimumUpper)),
      ];
    });
  }

  /** A requirement's first unit, if only one of its options can meet it. */
  forcedBy(bdd: Bdd): [number, Option] | undefined {
    const { bdds } = this;
    if (bdds.low(bdd) !== NONE && bdds.high(bdd) !== NONE) return undefined;
    const unit = this.levels[bdds.vertex(bdd)];
    return [unit, this.optionsOf(unit)[Number(bdds.low(bdd) === NONE)]];
  }

  /** The condition once some units are decided. */
  given(bdd: Bdd, decided: Map<number, Option>): Bdd {
    const { bdds, levels } = this;
    const optionAt = (level: number): Option | undefined => decided.get(this.unitOf(levels[level]));
    let rest = bdd;
    for (let option; rest > ALL && (option = optionAt(bdds.vertex(rest)));)
      rest = option.changed.has(levels[bdds.vertex(rest)]) ? bdds.high(rest) : bdds.low(rest);
    for (const level of rest > ALL ? this.supportOf(rest).levels : []) {
      const option = optionAt(level);
      if (option) rest = bdds.restrict(rest, level, option.changed.has(levels[level]));
    }
    return rest;
  }
}
