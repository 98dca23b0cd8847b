/**
 * A circuit as linear inequalities. A gate gets a variable, which is tied to it only in the direction that is needed
 * (Plaisted and Greenbaum 1986), and a threshold gate is one inequality. Facts could hold each other up in a cycle, so
 * loop formulas (Lin and Zhao 2004) are added when a solution does that.
 */
import { strongComponents } from "../../base/collections/strong-components.js";
import type { Context } from "../../base/context.js";
import { gateOf, GateKind, isNegated, not, type Circuit, type Gate, type Literal } from "../circuit/circuit.js";
import { atLeast, clauseOf, negationOf, restricted, taken, totalOf, type Inequality } from "./inequality.js";

/** One of the literals holds, or else the row. Pre: the literals have different variables. */
export function either(literals: readonly Literal[], row: Inequality): Inequality {
  if (literals.length === 0) return row;
  const given = new Set(literals);
  const rest = restricted(row, (literal) => (given.has(literal) ? false : given.has(not(literal)) || undefined));
  const { bound } = rest;
  if (bound <= 0n) return { literals: [], weights: [], bound: 0n };
  const weights = [...literals.map(() => bound), ...rest.weights.map((weight) => (weight < bound ? weight : bound))];
  return { literals: [...literals, ...rest.literals], weights, bound };
}

/** The circuit's variables keep their numbers, and those of gates come after them. */
export class LinearEncoding {
  readonly rows: Inequality[] = [];
  /** Whether some fact is needed true, so that the rows alone may allow too much. */
  needsLoopFormulas = false;
  private readonly names = new Map<Gate, Literal>();
  private readonly defined = new Set<Literal>();
  private readonly pending: Literal[] = [];

  constructor(
    private readonly circuit: Circuit,
    public variables: number,
    private readonly context: Context,
  ) {}

  private nameOf(literal: Literal): Literal {
    const gate = gateOf(literal);
    if (this.circuit.kind(gate) === GateKind.Input) return taken(this.circuit.variable(gate)) ^ (literal & 1);
    if (!this.names.has(gate)) this.names.set(gate, taken(this.variables++));
    if (!this.defined.has(literal)) this.pending.push(literal);
    this.defined.add(literal);
    return this.names.get(gate)! ^ (literal & 1);
  }

  /** A literal of the rows that can hold only if this one of the circuit does. */
  implying(literal: Literal): Literal {
    const name = this.nameOf(literal);
    this.flush();
    return name;
  }

  require(literals: readonly Literal[]): void {
    const required = new Set(literals);
    for (const literal of required) {
      const kind = this.circuit.kind(gateOf(literal));
      if (kind === GateKind.Input || kind === GateKind.Derived) this.rows.push(clauseOf([this.nameOf(literal)]));
      else if (kind !== GateKind.And || isNegated(literal)) this.define(literal, []);
      else for (const input of this.circuit.inputsOf(gateOf(literal))) required.add(input);
    }
    this.flush();
  }

  private flush(): void {
    for (let literal; (literal = this.pending.pop()) !== undefined;) this.define(literal, [not(this.nameOf(literal))]);
  }

  private define(literal: Literal, unless: Literal[]): void {
    const { circuit, rows } = this;
    const gate = gateOf(literal);
    const [kind, inputs] = [circuit.kind(gate), circuit.inputsOf(gate)];
    this.context.poll(50 * inputs.length);
    if (kind === GateKind.And || kind === GateKind.Derived) {
      const names = inputs.map((input) => this.nameOf(input ^ (literal & 1)));
      this.needsLoopFormulas ||= kind === GateKind.Derived && !isNegated(literal);
      if ((kind === GateKind.And) === isNegated(literal)) rows.push(clauseOf([...unless, ...names]));
      else for (const name of names) rows.push(clauseOf([...unless, name]));
      return;
    }
    const { weights, bound } = circuit.sum(gate);
    /** The sum is at least `least` or, with `isLess`, it is not. */
    const comparison = (least: bigint, isLess: boolean): Inequality => {
      const names = inputs.map((input, at) => {
        const sign = Number(weights[at] < 0n !== isLess);
        return this.nameOf(input ^ sign) ^ sign;
      });
      const row = atLeast(names, weights, least);
      return isLess ? negationOf(row) : row;
    };
    const add = (row: Inequality): void => {
      // "The count is 0" is a conjunction, and as clauses it is stronger and can be resolved on.
      const needsAll =
        row.literals.length > 0 && row.bound <= totalOf(row) && totalOf(row) - row.weights.at(-1)! < row.bound;
      for (const own of needsAll ? row.literals.map((name) => clauseOf([name])) : [row]) rows.push(either(unless, own));
    };
    if (kind === GateKind.AtLeast) add(comparison(bound, isNegated(literal)));
    else if (!isNegated(literal)) [comparison(bound, false), comparison(bound + 1n, true)].forEach(add);
    else {
      const isMore = taken(this.variables++);
      rows.push(either([...unless, not(isMore)], comparison(bound + 1n, false)));
      rows.push(either([...unless, isMore], comparison(bound, true)));
    }
  }

  /** Adds a loop formula for each cycle of gates that a solution of the rows `claims`, but of which none `holds`. */
  addLoopFormulas(claims: (name: Literal) => boolean, holds: (literal: Literal) => boolean): boolean {
    const { circuit, names, rows } = this;
    const isUnfounded = (literal: Literal): boolean => {
      const kind = circuit.kind(gateOf(literal));
      const isMonotone = !isNegated(literal) && (kind === GateKind.And || kind === GateKind.Derived);
      return isMonotone && this.defined.has(literal) && claims(names.get(gateOf(literal))!) && !holds(literal);
    };
    const before = rows.length;
    const below = (literal: Literal): Literal[] => circuit.inputsOf(gateOf(literal)).filter(isUnfounded);
    for (const loop of strongComponents([...this.defined].filter(isUnfounded), below)) {
      if (loop.length === 1) continue;
      const inside = new Set(loop);
      const facts = loop.filter((literal) => circuit.kind(gateOf(literal)) === GateKind.Derived);
      const supports = facts.flatMap((fact) => circuit.inputsOf(gateOf(fact)).filter((input) => !inside.has(input)));
      const isSupported = taken(this.variables++);
      rows.push(clauseOf([not(isSupported), ...supports.map((support) => this.nameOf(support))]));
      for (const fact of facts) rows.push(clauseOf([not(this.nameOf(fact)), isSupported]));
    }
    return rows.length > before;
  }
}
