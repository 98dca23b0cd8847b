/**
 * The cheapest set of a circuit's variables under which some literals hold, for a linear objective over any literals.
 * Only the variables that can help are kept, the circuit over those is folded and hashed, and the rest is a 0-1 program.
 */
import type { Context } from "../../base/context.js";
import { Circuit, FALSE, GateKind, not, TRUE, type Literal } from "../circuit/circuit.js";
import { Evaluation } from "../circuit/evaluation.js";
import { Relevance } from "../circuit/relevance.js";
import { rewrite } from "../circuit/rewrite.js";
import { LinearEncoding } from "./encoding.js";
import { clauseOf, kept, takenIn, type Inequality } from "./inequality.js";
import { Minimisation } from "./minimise.js";

/** What it costs if a literal holds: a whole number of either sign. A literal may come several times. */
export type Objective = readonly (readonly [literal: Literal, cost: number])[];

export interface CircuitOptimum {
  /** The variables that are true, ascending. */
  variables: number[];
  /** The value of each objective. */
  costs: number[];
}

/** Without negative costs: one of a literal is a constant, less one of its negation. */
function positiveTerms(objective: Objective): { constant: number; terms: [Literal, number][] } {
  const net = new Map<Literal, number>();
  const add = (literal: Literal, cost: number): unknown => net.set(literal, (net.get(literal) ?? 0) + cost);
  for (const [literal, cost] of objective) {
    add(literal & ~1, literal & 1 ? -cost : cost);
    if (literal & 1) add(TRUE, cost);
  }
  let constant = net.get(TRUE) ?? 0;
  const terms: [Literal, number][] = [];
  for (const [literal, cost] of net) {
    if (literal === TRUE || cost === 0) continue;
    constant += Math.min(0, cost);
    terms.push(cost < 0 ? [not(literal), -cost] : [literal, cost]);
  }
  return { constant, terms };
}

/** `best` and `lower` are true at every moment, so they are what to report when a search is stopped. */
export class CircuitOptimiser {
  best?: CircuitOptimum;
  /** By variable of the folded circuit, that of the given one. */
  private readonly variables: number[] = [];
  private readonly required: Literal[];
  private readonly objectives: Objective[];
  private readonly evaluation: Evaluation;
  private readonly encoding: LinearEncoding;
  /** All objectives in one. A unit of one outweighs all the later ones, and the first is multiplied by `scale`. */
  private readonly combined: { scale: number; first: number; constant: number; terms: [Literal, number][] };
  private readonly costs = new Map<Literal, number>();
  /** The variables of `best` in the folded circuit, and what another set must cost less than to take its place. */
  private incumbent: { chosen?: number[]; cost: number } = { cost: Infinity };
  private proved = 0;

  /**
   * The objectives are minimised one after the other, and there is at least one. A `Relevance` of the circuit may be given,
   * which saves time when there are many small questions about a large circuit.
   */
  constructor(
    source: Circuit,
    required: readonly Literal[],
    objectives: readonly Objective[],
    private readonly context: Context,
    relevance = new Relevance(source, context),
  ) {
    const charged = objectives.flat();
    relevance.want([...required, ...charged.map(([literal, cost]) => (cost > 0 ? not(literal) : literal))]);
    const circuit = new Circuit(relevance.openInputs);
    const replace = (gate: number): Literal | undefined => {
      if (!relevance.isOpen(gate)) return relevance.holds(2 * gate) ? TRUE : FALSE;
      if (source.kind(gate) === GateKind.Input) return circuit.input(this.variables.push(source.variable(gate)) - 1);
      return undefined;
    };
    const roots = rewrite(source, [...required, ...charged.map(([literal]) => literal)], circuit, replace, context);
    let at = required.length;
    this.required = roots.slice(0, at);
    this.objectives = objectives.map((objective) => objective.map(([, cost]) => [roots[at++], cost]));
    this.evaluation = new Evaluation(circuit);

    const levels = this.objectives.map(positiveTerms);
    let [scale, scaled] = [1, [] as [Literal, number][]];
    for (const { terms } of levels.toReversed()) {
      scale = scaled.reduce((sum, [, cost]) => sum + cost, 1);
      scaled = scaled.concat(terms.map(([literal, cost]) => [literal, cost * scale]));
    }
    this.combined = { scale, first: levels[0].constant, ...positiveTerms(scaled) };
    this.encoding = new LinearEncoding(circuit, this.variables.length, context);
    this.encoding.require(this.required);
    for (const [literal, cost] of this.combined.terms) this.costs.set(not(this.encoding.implying(not(literal))), cost);
    // A variable gets a value only if some row has it, so this one that always holds has all with a cost.
    const literals = [...this.costs.keys()];
    this.encoding.rows.push({ literals, weights: literals.map(() => 1n), bound: 0n });
  }

  /** No set does better by the first objective. Infinity once it is proved that there is none. */
  get lower(): number {
    const { scale, first, constant } = this.combined;
    return first + Math.floor((this.proved + constant) / scale);
  }

  /** Judges a solution of the rows by the circuit itself, and leaves `evaluation` at it. */
  private offer(literals: Literal[]): void {
    const { evaluation } = this;
    const chosen = takenIn(literals).filter((variable) => variable < this.variables.length);
    const valueOf = (objective: Objective): number =>
      objective.reduce((sum, [literal, cost]) => (evaluation.holds(literal) ? sum + cost : sum), 0);
    evaluation.reset();
    evaluation.setAll(chosen, true);
    const cost = valueOf(this.combined.terms);
    if (!this.required.every(evaluation.holds) || cost >= this.incumbent.cost) return;
    this.incumbent = { chosen, cost };
    const variables = chosen.map((variable) => this.variables[variable]).sort((a, b) => a - b);
    this.best = { variables, costs: this.objectives.map(valueOf) };
  }

  private search(limit: number, exactly = true, assumed: Inequality[] = []): void {
    const below = (): number => Math.min(limit, this.incumbent.cost);
    while (this.proved < below()) {
      const program = new Minimisation(
        this.encoding.rows.concat(assumed),
        (literal) => this.costs.get(literal) ?? 0,
        this.context,
      );
      let found;
      try {
        program.estimate();
        if (exactly) found = program.solve(below());
      } finally {
        const { best } = program;
        if (best) this.offer(best.literals);
        this.proved = Math.max(this.proved, Math.min(program.lower, below()));
      }
      if (!found || this.proved >= below()) return;
      const claimed = new Set(found.literals);
      if (!this.encoding.addLoopFormulas((name) => claimed.has(name), this.evaluation.holds))
        throw new Error("a solution of the inequalities is none of the circuit");
    }
  }

  /** Raises `lower` and looks for a good set, in about linear time. */
  estimate(): CircuitOptimum | undefined {
    this.search(Infinity, false);
    return this.best;
  }

  /** A best set, if there is one whose first objective is less than `below`. */
  solve(below = Infinity): CircuitOptimum | undefined {
    const { scale, first, constant } = this.combined;
    this.search((below - first) * scale - constant);
    return this.best && this.best.costs[0] < below ? this.best : undefined;
  }

  /**
   * Every best set. Two are told apart by a variable, which splits the search in two, so a program forbids only one set
   * however many are listed. Call it once, and last. Pre: some objective charges for every variable, and for nothing else.
   */
  *all(): Generator<CircuitOptimum> {
    this.solve();
    const { chosen: first, cost } = this.incumbent;
    if (!first) return;
    yield this.best!;
    const parts = [{ known: first, fixed: [] as Inequality[] }];
    for (let part; (part = parts.pop());) {
      const { known, fixed } = part;
      this.incumbent = { cost: cost + 1 };
      this.search(Infinity, true, [...fixed, clauseOf(known.map(kept))]);
      this.proved = cost;
      const { chosen } = this.incumbent;
      if (!chosen) continue;
      yield this.best!;
      const others = new Set(chosen);
      const lacking = kept(known.find((variable) => !others.has(variable))!);
      parts.push(
        { known, fixed: [...fixed, clauseOf([not(lacking)])] },
        { known: chosen, fixed: [...fixed, clauseOf([lacking])] },
      );
    }
  }
}
