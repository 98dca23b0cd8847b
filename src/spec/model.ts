/** The checked specification: names are resolved, constants interned, and every atom is positional. */
import type { Operator } from "../../grammar/syntax.js";
import type { Span } from "../base/diagnostics/source.js";
import type { Database } from "./data/database.js";
import type { Relation } from "./data/relation.js";
import type { Value } from "./data/values.js";
import type { Inputs } from "./read/files.js";

/** A variable's name, or a constant. */
export type Term = string | Value;
/** Matches anything, anew at each place. */
export const ANY = "_";

export function isVariable(term: Term): term is string {
  return typeof term === "string" && term !== ANY;
}

/** Stored if it has a relation, otherwise derived. A name with both facts and rules is one of each. */
export interface Predicate {
  name: string;
  arity: number;
  relation?: Relation;
}

export interface Atom {
  predicate: Predicate;
  args: Term[];
  /** A variable for the identity of the matched tuple. */
  row?: string;
  /** Set by planning: what a repair can change to spoil this match. The tuple, or the cells in these columns. */
  guard?: "tuple" | number[];
}

export interface Comparison {
  operator: Operator;
  left: Term;
  right: Term;
}

export interface Body {
  atoms: Atom[];
  negated: Atom[];
  comparisons: Comparison[];
  /**
   * Every term that a join, a comparison or a negation tests. With these spelled out, null is an ordinary value
   * everywhere else, and rules can be rewritten by plain substitution.
   */
  nonNull: Term[];
  span: Span;
}

export interface Rule extends Body {
  head: Atom;
}

/** The argument of `ab`: a declared component, or the tuples of `relation` that hold `args`. */
export interface ComponentTerm {
  functor?: string;
  relation?: Relation;
  args: Term[];
}

/** A rule that mentions `ab` or has several heads. */
export interface Clause extends Body {
  heads: Atom[];
  normal: ComponentTerm[];
  abnormal: ComponentTerm[];
}

export interface Theory {
  clauses: Clause[];
  /** Each head's predicate is named after the component's functor. Without any, components are tuples. */
  components: Rule[];
  /** The first statement that only diagnosis can interpret. */
  span: Span;
}

export interface Query {
  name: string;
  /** Its head holds the arguments of the query's atom. */
  rule: Rule;
}

export interface Spec {
  db: Database;
  rules: Rule[];
  constraints: Rule[];
  query?: Query;
  /** Each head holds the row variables of the preferred tuple and of the other. */
  priorities: Rule[];
  theory?: Theory;
  inputs: Inputs;
}

export const VIOLATION: Atom = { predicate: { name: "violations", arity: 0 }, args: [] };

export function headOf(name: string, args: Term[]): Atom {
  return { predicate: { name, arity: args.length }, args };
}

export function variablesFor(predicate: Predicate): string[] {
  return Array.from({ length: predicate.arity }, (_, index) => `X${index + 1}`);
}

export function isOrder({ operator }: Comparison): boolean {
  return operator !== "=" && operator !== "!=";
}
