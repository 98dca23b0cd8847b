/** Finds the matches of one rule's body by an index nested-loop join. */
import type { Context } from "../../base/context.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import {
  ANY,
  assignmentIn,
  atomsOf,
  isCall,
  isVariable,
  keysOf,
  termsIn,
  type Aggregate,
  type Atom,
  type Comparison,
  type Formula,
  type Predicate,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { significantVariables } from "../../model/substitute.js";
import { formulaHolds, holds, resultOf } from "./arithmetic.js";
import { ComputedExtension, computedKey } from "./computed-key.js";
import { givenColumns, type Extension, type Index } from "./extension.js";

/** The rows `from .. to` of an extension. They may be moved between two runs of a join. */
export interface Scan {
  extension: Extension;
  from: number;
  to: number;
}

export type ValueOf = (term: Term) => Value;

/** What a match returns to be the last. */
export const STOP = Symbol("stop");

/** `rows[i]` is the row that atom i matched. `valueOf` knows the significant variables. All is reused for the next match. */
export type OnMatch = (head: Int32Array, rows: Int32Array, valueOf?: ValueOf) => unknown;

export interface JoinInput {
  /** The rule's comparisons have no `=` left. */
  rule: Rule;
  /** One for each positive atom. */
  scans: Scan[];
  /** Complete, for what is negated. */
  extensionOf(predicate: Predicate): Extension;
  /** The values that an aggregate can have for these keys: on one database, at most one. */
  valuesOf(aggregate: Aggregate, keys: Int32Array): readonly Value[];
}

/** One loop or test, around what comes after it. */
type Step = (next: () => void) => () => void;

function termsOf(atom: Atom): Term[] {
  return atom.row ? [...atom.args, atom.row] : atom.args;
}

/** Greedily: lookups first, then an atom tied to what is bound, then the one with the fewest rows to try. */
function nextAtom({ rule, scans }: JoinInput, left: Set<number>, bound: Set<Term>, isFirst: boolean): number {
  const identities = new Set<Term | undefined>(rule.atoms.map(({ row }) => row));
  const cost = (atom: number): number => {
    const terms = termsOf(rule.atoms[atom]).filter((term) => term !== ANY);
    const joined = terms.filter((term) => isVariable(term) && bound.has(term));
    const known = terms.filter((term) => bound.has(term)).length;
    const rows = scans[atom].to - scans[atom].from;
    if ((known === terms.length && known > 0) || bound.has(rule.atoms[atom].row ?? ANY)) return 0;
    // An atom that gives a row's identity turns the atom for that row into a lookup.
    if (joined.some((term) => identities.has(term))) return 0.5;
    if (joined.length === 0 && computedKey(rule.atoms[atom], rule.formulas, bound)) return rows ** (1 / (known + 2));
    return (known > 0 ? rows ** (1 / (known + 1)) : rows) * (!isFirst && rows > 1 && joined.length === 0 ? 1e9 : 1);
  };
  let [best, least] = [-1, Infinity];
  for (const atom of left) {
    const estimate = cost(atom);
    if (estimate < least) [best, least] = [atom, estimate];
    if (least === 0) break;
  }
  return best;
}

/** The steps of one join, in an order that suits the sizes of its scans at the time it is made. */
export class Join {
  /** Variables and constants alike live in registers. */
  private readonly slots: Map<Term, number>;
  private readonly registers: Int32Array;
  private readonly bound: Set<Term>;
  private readonly rows: Int32Array;
  private readonly indexes: Index[] = [];
  private readonly all: () => void;
  private isStopped = false;

  constructor(
    private readonly input: JoinInput,
    private readonly values: Values,
    private readonly context: Context,
    onMatch: OnMatch,
  ) {
    const { rule } = input;
    const terms = [
      ...[rule.head, ...atomsOf(rule)].flatMap(termsOf),
      ...[...rule.comparisons, ...rule.formulas].flatMap(termsIn),
      ...rule.aggregates.map(({ result }) => result),
      ...significantVariables(rule),
    ];
    this.slots = new Map([...new Set(terms)].map((term, slot) => [term, slot]));
    this.registers = Int32Array.from(this.slots.keys(), (term) => (typeof term === "number" ? term : NULL));
    this.bound = new Set(terms.filter((term) => typeof term === "number"));
    const rows = (this.rows = new Int32Array(rule.atoms.length));
    const head = this.loader(rule.head.args);
    this.all = this.steps().reduceRight<() => void>(
      (next, step) => step(next),
      () => (this.isStopped = onMatch(head(), rows, this.valueOf) === STOP),
    );
  }

  run(): void {
    for (const index of this.indexes) index.update();
    this.all();
  }

  private readonly valueOf = (term: Term): Value =>
    typeof term === "number" ? term : this.registers[this.slots.get(term)!];
  private readonly isBound = (term: Term): boolean => this.bound.has(term);

  private loader(from: Term[]): () => Int32Array {
    const { registers } = this;
    const sources = from.map((term) => this.slots.get(term)!);
    const into = new Int32Array(from.length);
    return () => {
      for (let at = 0; at < into.length; at++) into[at] = registers[sources[at]];
      return into;
    };
  }

  /** Each condition comes as soon as it has what it needs, and the atoms come in between. */
  private steps(): Step[] {
    const { rule } = this.input;
    const steps: Step[] = [];
    const conditions = new Set([
      ...rule.comparisons.map((comparison) => () => this.comparison(comparison)),
      ...rule.negated.map((atom) => () => this.negation(atom)),
      ...rule.formulas.map((formula) => () => this.formula(formula)),
      ...rule.aggregates.map((aggregate) => () => this.aggregate(aggregate)),
    ]);
    const significant = significantVariables(rule);
    for (const left = new Set(rule.atoms.keys()); ;) {
      for (let before = -1; before !== conditions.size;) {
        before = conditions.size;
        for (const condition of conditions) {
          const step = condition();
          if (step && conditions.delete(condition)) steps.push(step);
        }
      }
      if (left.size === 0) return steps;
      const position = nextAtom(this.input, left, this.bound, left.size === rule.atoms.length);
      left.delete(position);
      steps.push(this.scan(position, significant));
    }
  }

  private comparison({ operator, left, right }: Comparison): Step | undefined {
    if (!this.isBound(left) || !this.isBound(right)) return undefined;
    const { registers, values } = this;
    const [a, b] = [this.slots.get(left)!, this.slots.get(right)!];
    if (operator === "!=") return (next) => () => void (registers[a] !== registers[b] && next());
    return (next) => () => void (holds(operator, values.compare(registers[a], registers[b])) && next());
  }

  private negation({ predicate, args }: Atom): Step | undefined {
    const needs = args.filter((term) => term !== ANY);
    if (!needs.every(this.isBound)) return undefined;
    const index = this.input.extensionOf(predicate).index(givenColumns(args));
    const key = this.loader(needs);
    return (next) => () => void (index.last(key()) < 0 && next());
  }

  private formula(formula: Formula): Step | undefined {
    const { registers, values, valueOf } = this;
    const assignment = assignmentIn(formula, this.isBound);
    if (!assignment)
      return termsIn(formula).every(this.isBound)
        ? (next) => () => void (formulaHolds(formula, valueOf, values) && next())
        : undefined;
    const [variable, expression] = assignment;
    const slot = this.slots.get(variable)!;
    this.bound.add(variable);
    const mayBeNull = isCall(expression) && !this.input.rule.nonNull.includes(variable);
    return (next) => () => {
      registers[slot] = resultOf(expression, valueOf, values);
      if (mayBeNull || registers[slot] !== NULL) next();
    };
  }

  private aggregate(aggregate: Aggregate): Step | undefined {
    if (!keysOf(aggregate).every(this.isBound)) return undefined;
    const { registers, input, context } = this;
    const keys = this.loader(keysOf(aggregate));
    const [slot, isTest] = [this.slots.get(aggregate.result)!, this.isBound(aggregate.result)];
    this.bound.add(aggregate.result);
    return (next) => () => {
      for (const value of input.valuesOf(aggregate, keys())) {
        context.poll(4);
        if (this.isStopped || (isTest && registers[slot] !== value)) continue;
        registers[slot] = value;
        next();
      }
    };
  }

  private scan(position: number, significant: Set<Term>): Step {
    const { registers, rows, context, bound } = this;
    const { rule, scans } = this.input;
    const [atom, scan] = [rule.atoms[position], scans[position]];
    const { extension } = scan;
    const args = termsOf(atom);
    const keyColumns = args.flatMap((term, column) => (bound.has(term) ? [column] : []));
    const computed = keyColumns.some((column) => isVariable(args[column]))
      ? undefined
      : computedKey(atom, rule.formulas, bound);
    const reads = args.flatMap((term, column) => {
      const matters = significant.has(term) || term === atom.row || args.lastIndexOf(term) > column;
      if (keyColumns.includes(column) || term === ANY || !matters) return [];
      const repeated = bound.has(term);
      bound.add(term);
      return [{ column, slot: this.slots.get(term)!, repeated, nonNull: rule.nonNull.includes(term) }];
    });
    const given = this.loader(keyColumns.map((column) => args[column]));
    const key = computed ? () => Int32Array.of(...given(), resultOf(computed.known, this.valueOf, this.values)) : given;
    const index = computed
      ? new ComputedExtension(extension, atom, computed.own, this.values).index([
          ...keyColumns,
          ComputedExtension.COMPUTED,
        ])
      : keyColumns.length > 0
        ? extension.index(keyColumns)
        : undefined;
    if (index) this.indexes.push(index);
    return (next) => {
      const visit = (row: number): void => {
        context.poll(4);
        for (const read of reads) {
          const value = extension.value(row, read.column);
          if ((value === NULL && read.nonNull) || (read.repeated && registers[read.slot] !== value)) return;
          registers[read.slot] = value;
        }
        rows[position] = row;
        next();
      };
      return () => {
        const { from, to } = scan;
        if (!index) for (let row = from; row < to && !this.isStopped; row++) visit(row);
        else
          for (let row = index.last(key()); row >= from && !this.isStopped; row = index.previous.data[row])
            if (row < to) visit(row);
      };
    };
  }
}
