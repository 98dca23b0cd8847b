/** Finds the matches of one rule's body, by nested loops over hash indexes. */
import type { Operator } from "../../../../grammar/syntax.js";
import type { Context } from "../../../base/context.js";
import { NULL, type Values } from "../../../spec/data/values.js";
import { ANY, isVariable, type Atom, type Rule, type Term } from "../../../spec/model.js";
import { significantVariables } from "../../plan/substitute.js";
import type { Extension } from "./extension.js";

/** The rows `from .. to` of an extension. */
export interface Scan {
  extension: Extension;
  from: number;
  to: number;
}

/** `rows[i]` is the row that atom i matched. Both arrays are reused for the next match. */
export type OnMatch = (head: Int32Array, rows: Int32Array) => void;

export interface JoinInput {
  /** The rule has no `=` left. */
  rule: Rule;
  /** One for each positive atom. */
  scans: Scan[];
  negated: Extension[];
}

function holds(operator: Operator, left: number, right: number, values: Values): boolean {
  if (operator === "!=") return left !== right;
  const order = values.compare(left, right);
  return operator === "<" ? order < 0 : operator === "<=" ? order <= 0 : operator === ">" ? order > 0 : order >= 0;
}

function termsOf(atom: Atom): Term[] {
  return atom.row ? [...atom.args, atom.row] : atom.args;
}

/** Greedily: lookups first, then an atom tied to what is bound, then the one with the fewest rows to try. */
function joinOrder({ rule, scans }: JoinInput): number[] {
  const bound = new Set<Term>();
  const left = new Set(rule.atoms.keys());
  const identities = new Set<Term | undefined>(rule.atoms.map(({ row }) => row));
  const order: number[] = [];
  const cost = (atom: number): number => {
    const terms = termsOf(rule.atoms[atom]).filter((term) => term !== ANY);
    const known = terms.filter((term) => typeof term === "number" || bound.has(term)).length;
    const rows = scans[atom].to - scans[atom].from;
    if ((known === terms.length && known > 0) || bound.has(rule.atoms[atom].row ?? ANY)) return 0;
    // An atom that gives a row's identity turns the atom for that row into a lookup.
    if (bound.size > 0 && terms.some((term) => identities.has(term) && bound.has(term))) return 0.5;
    return (
      (known > 0 ? rows ** (1 / (known + 1)) : rows) *
      (bound.size > 0 && rows > 1 && !terms.some((term) => bound.has(term)) ? 1e9 : 1)
    );
  };
  while (left.size > 0) {
    let [best, least] = [-1, Infinity];
    for (const atom of left) {
      const estimate = cost(atom);
      if (estimate < least) [best, least] = [atom, estimate];
      if (least === 0) break;
    }
    left.delete(best);
    order.push(best);
    termsOf(rule.atoms[best])
      .filter(isVariable)
      .forEach((variable) => bound.add(variable));
  }
  return order;
}

export function join(input: JoinInput, values: Values, context: Context, onMatch: OnMatch): void {
  const { rule, scans } = input;
  if (scans.some(({ from, to }) => from >= to)) return;
  // Variables and constants alike live in registers.
  const terms = [rule.head, ...rule.atoms, ...rule.negated]
    .flatMap(termsOf)
    .concat(rule.comparisons.flatMap(({ left, right }) => [left, right]));
  const slots = new Map([...new Set(terms)].map((term, slot) => [term, slot]));
  const registers = Int32Array.from(slots.keys(), (term) => (typeof term === "number" ? term : NULL));
  const slot = (term: Term): number => slots.get(term)!;
  const loader = (from: Term[]): (() => Int32Array) => {
    const sources = from.map(slot);
    const into = new Int32Array(from.length);
    return () => {
      for (let at = 0; at < into.length; at++) into[at] = registers[sources[at]];
      return into;
    };
  };

  let filters = [
    ...rule.comparisons.map(({ operator, left, right }) => {
      const [a, b] = [slot(left), slot(right)];
      return { needs: [left, right], passes: (): boolean => holds(operator, registers[a], registers[b], values) };
    }),
    ...rule.negated.map(({ args }, position) => {
      const needs = args.filter((term) => term !== ANY);
      const index = input.negated[position].index(args.flatMap((term, column) => (term === ANY ? [] : [column])));
      const key = loader(needs);
      return { needs, passes: (): boolean => index.last(key()) < 0 };
    }),
  ];
  const bound = new Set<Term>(terms.filter((term) => typeof term === "number"));
  const readyFilters = (): (() => boolean)[] => {
    const ready = filters.filter(({ needs }) => needs.every((term) => bound.has(term)));
    filters = filters.filter((filter) => !ready.includes(filter));
    return ready.map(({ passes }) => passes);
  };
  if (!readyFilters().every((passes) => passes())) return;

  const significant = significantVariables(rule);
  const nonNull = new Set(rule.nonNull);
  const rows = new Int32Array(rule.atoms.length);
  const steps = joinOrder(input).map((position) => {
    const atom = rule.atoms[position];
    const args = termsOf(atom);
    const keyColumns = args.flatMap((term, column) => (bound.has(term) ? [column] : []));
    const reads = args.flatMap((term, column) => {
      if (
        keyColumns.includes(column) ||
        term === ANY ||
        !(significant.has(term) || term === atom.row || args.lastIndexOf(term) > column)
      )
        return [];
      const repeated = bound.has(term);
      bound.add(term);
      return [{ column, slot: slot(term), repeated, nonNull: nonNull.has(term) }];
    });
    return {
      position,
      keyColumns,
      key: loader(keyColumns.map((column) => args[column])),
      reads,
      checks: readyFilters(),
    };
  });

  const head = loader(rule.head.args);
  const run = steps.reduceRight<() => void>(
    (next, { position, keyColumns, key, reads, checks }) => {
      const { extension, from, to } = scans[position];
      const visit = (row: number): void => {
        context.poll(4);
        for (const read of reads) {
          const value = extension.value(row, read.column);
          if ((value === NULL && read.nonNull) || (read.repeated && registers[read.slot] !== value)) return;
          registers[read.slot] = value;
        }
        for (const passes of checks) if (!passes()) return;
        rows[position] = row;
        next();
      };
      if (keyColumns.length === 0) {
        return () => {
          for (let row = from; row < to; row++) visit(row);
        };
      }
      const index = extension.index(keyColumns);
      return () => {
        for (let row = index.last(key()); row >= from; row = index.previous.data[row]) if (row < to) visit(row);
      };
    },
    () => onMatch(head(), rows),
  );
  run();
}
