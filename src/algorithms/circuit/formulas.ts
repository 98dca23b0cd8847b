/**
 * Read-once formulas: trees of AND and OR in which each vertex occurs once. A minimal repair breaks one operand of an
 * AND and all of an OR, and a minimal conflict does the reverse, so one pass over a tree answers most questions.
 */
import type { Context } from "../../base/context.js";

export type Connective = "and" | "or";

/** The operands still to be visited, as a list that branches share. */
type Agenda = { formula: number; rest: Agenda } | undefined;

const NONE: readonly number[] = [];

/** Formulas 0 .. n-1 are the vertices. Every other one has a higher number than its operands. */
export class Formulas {
  private readonly connectives: Connective[] = [];
  private readonly operands: number[][] = [];

  constructor(readonly n: number) {}

  get size(): number {
    return this.n + this.operands.length;
  }

  connectiveOf(formula: number): Connective | undefined {
    return formula < this.n ? undefined : this.connectives[formula - this.n];
  }

  operandsOf(formula: number): readonly number[] {
    return formula < this.n ? NONE : this.operands[formula - this.n];
  }

  /** Uses up both formulas. One that has this connective already is extended, so that the trees stay shallow. */
  join(connective: Connective, a: number, b: number): number {
    const handOver = (formula: number): number[] => {
      if (this.connectiveOf(formula) !== connective) return [formula];
      const handed = this.operands[formula - this.n];
      this.operands[formula - this.n] = NONE as number[];
      return handed;
    };
    const [first, second] = [handOver(a), handOver(b)];
    const [many, few] = first.length >= second.length ? [first, second] : [second, first];
    for (const operand of few) many.push(operand);
    this.connectives.push(connective);
    return this.n + this.operands.push(many) - 1;
  }

  /** A value for every formula, from those of its operands. */
  fold<Value>(ofVertex: (v: number) => Value, combine: Record<Connective, (a: Value, b: Value) => Value>): Value[] {
    const values: Value[] = [];
    for (let formula = 0; formula < this.size; formula++) {
      const operands = this.operandsOf(formula);
      // A formula that was extended has no operands left, and nothing reads its value.
      let value = formula < this.n ? ofVertex(formula) : values[operands[0] ?? 0];
      for (let at = 1; at < operands.length; at++)
        value = combine[this.connectiveOf(formula)!](value, values[operands[at]]);
      values.push(value);
    }
    return values;
  }

  /** The formulas within `roots`, each before its operands. */
  within(roots: readonly number[]): number[] {
    const found = [...roots];
    for (const formula of found) for (const operand of this.operandsOf(formula)) found.push(operand);
    return found;
  }

  /**
   * Every set of vertices that is reached from `roots` by picking one operand at each `choice`, and all at the other
   * connective. `options` may narrow the operands to pick from, but not to none.
   */
  *selections(
    roots: readonly number[],
    choice: Connective,
    context: Context,
    options = (formula: number): readonly number[] => this.operandsOf(formula),
  ): Generator<number[]> {
    const before = (formulas: readonly number[], agenda: Agenda): Agenda =>
      formulas.reduceRight<Agenda>((rest, formula) => ({ formula, rest }), agenda);
    const picked: number[] = [];
    const open: { options: readonly number[]; next: number; rest: Agenda; length: number }[] = [];
    for (let agenda = before(roots, undefined); ;) {
      while (agenda) {
        const { formula, rest } = agenda;
        const connective = this.connectiveOf(formula);
        const operands = connective === choice ? options(formula) : this.operandsOf(formula);
        if (!connective) picked.push(formula);
        if (connective === choice && operands.length > 1)
          open.push({ options: operands, next: 1, rest, length: picked.length });
        agenda = before(connective === choice ? [operands[0]] : operands, rest);
      }
      context.poll(picked.length);
      yield picked.slice();
      const last = open.at(-1);
      if (!last) return;
      picked.length = last.length;
      agenda = { formula: last.options[last.next++], rest: last.rest };
      if (last.next === last.options.length) open.pop();
    }
  }
}
