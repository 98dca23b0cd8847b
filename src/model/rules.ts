/** The checked specification: names are resolved, constants interned, and every atom is positional. */
import type { AggregateName, Operator } from "../../grammar/syntax.js";
import type { Source, Span } from "../base/diagnostics/source.js";
import type { Operation } from "../base/rational.js";
import type { Database } from "./database.js";
import { isFunction, type FunctionName } from "./functions.js";
import type { Relation } from "./relation.js";
import type { Before } from "./sorting.js";
import type { ViewWording, WrittenTest } from "./sql-wording.js";
import { NULL, type Value } from "./values.js";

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
  /** For a stored predicate: the tuples that a repair may insert, as a relation of their own. */
  candidates?: Predicate;
  /** For a view: its recursion may work out new values, so only the limit on witnesses is sure to end it. */
  mayGrow?: boolean;
  /** For a view of a SQL query: what its facts are, in the query's words. */
  sql?: ViewWording;
  /** A view with the same facts on every database, whose rules suit the search for changes better. */
  underChanges?: Predicate;
  /** It is never unfolded: a rule that pairs groups would pair all their rows. */
  staysView?: boolean;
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
  written?: WrittenTest;
}

export type Expression = Term | { operation: Operation | FunctionName; left: Expression; right: Expression };

/**
 * A comparison with arithmetic. `X = ...` binds X if nothing else does. A function stands only as the whole right side of
 * such an equation. Where arithmetic would have no value and fail, a function gives null, which then equals null.
 */
export interface Formula {
  operator: Operator;
  left: Expression;
  right: Expression;
  written?: WrittenTest;
}

export interface Aggregate {
  name: AggregateName;
  /**
   * A view of its own, whose facts are the keys followed by one list of terms. The keys are the variables that are
   * fixed from outside the braces; the other arguments are `ANY`.
   */
  elements: Atom;
  keys: number;
  /** Bound to the aggregate's value, or tested against it. */
  result: Term;
  /** For a count: it takes only the elements that sort before these terms. */
  before?: Before;
  span: Span;
}

export interface Body {
  atoms: Atom[];
  negated: Atom[];
  comparisons: Comparison[];
  formulas: Formula[];
  aggregates: Aggregate[];
  /**
   * The terms that must not be null: in the language, all that a join, a comparison, a formula or a negation tests. With
   * these spelled out, null is an ordinary value everywhere else, and rules can be rewritten by plain substitution.
   */
  nonNull: Term[];
  span: Span;
}

export interface Rule extends Body {
  head: Atom;
  /** Further variables whose values are wanted of each match. */
  read?: Term[];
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
  /** Its head holds an answer's values. It is among the rules too, so that a goal can negate it. */
  rule: Rule;
  /** The names of its columns, where they have any. */
  columns?: string[];
}

export interface Spec {
  db: Database;
  rules: Rule[];
  constraints: Rule[];
  query?: Query;
  /** Where a run has several queries: all of them, from `query` on. A task is given one at a time. */
  queries?: Query[];
  /** For a task that is given one of several: how `query` was asked. */
  queryLabel?: string;
  /** What an update names by `--delete`, and then by `--insert`. Their values are read like those of a query. */
  namedFacts?: Query[];
  /** Of a Soufflé program: a query for each `.output`. Their rules join the others only once they are asked. */
  outputs?: Query[];
  /** Each head holds the row variables of the preferred tuple and of the other. */
  priorities: Rule[];
  theory?: Theory;
  inputs: {
    files: InputFile[];
    /** The paths of the databases that were given whole, and of all Parquet parts. */
    databases: (string | undefined)[];
    /** `pathSpan` is where `#input` names the table's file. */
    tables: { name: string; pathSpan?: Span }[];
  };
}

/** A file of statements. */
export interface InputFile {
  source: Source;
  /** Absent for text given in memory. */
  path?: string;
  format: "dl" | "souffle" | "sql" | "list" | "hypergraph";
  /** Text in the file's own encoding. */
  encode(text: string): Uint8Array;
}

export const VIOLATION: Atom = { predicate: { name: "violations", arity: 0 }, args: [] };

export function bodyOf(atoms: Atom[], span: Span): Body {
  return { atoms, negated: [], comparisons: [], formulas: [], aggregates: [], nonNull: [], span };
}

/** The conditions of both, at the place of the first. */
export function united(a: Body, b: Partial<Body>): Body {
  return {
    atoms: a.atoms.concat(b.atoms ?? []),
    negated: a.negated.concat(b.negated ?? []),
    comparisons: a.comparisons.concat(b.comparisons ?? []),
    formulas: a.formulas.concat(b.formulas ?? []),
    aggregates: a.aggregates.concat(b.aggregates ?? []),
    nonNull: a.nonNull.concat(b.nonNull ?? []),
    span: a.span,
  };
}

export function ruleOf(head: Atom, atoms: Atom[], span: Span, more?: Partial<Body>): Rule {
  return { ...bodyOf(atoms, span), ...more, head };
}

/** With the `terms` in these `columns`. The others match anything. */
export function atomWith(predicate: Predicate, columns: number[], terms: Term[]): Atom {
  return { predicate, args: Array.from({ length: predicate.arity }, (_, at) => terms[columns.indexOf(at)] ?? ANY) };
}

/** Every atom that the body reads, in any role. */
export function atomsOf({ atoms, negated, aggregates }: Body): Atom[] {
  return [...atoms, ...negated, ...aggregates.map(({ elements }) => elements)];
}

/** All that its value depends on. */
export function keysOf({ elements, keys, before }: Aggregate): Term[] {
  return [...elements.args.slice(0, keys), ...(before?.terms ?? [])];
}

export function termsIn(expression: Expression | Formula): Term[] {
  return typeof expression === "object" ? [...termsIn(expression.left), ...termsIn(expression.right)] : [expression];
}

/** The variables that the body's conditions read, besides joining them. */
export function testedVariables({ negated, comparisons, formulas, aggregates }: Body): string[] {
  const terms = [
    ...[...comparisons, ...formulas].flatMap(termsIn),
    ...negated.flatMap(({ args }) => args),
    ...aggregates.map(({ result }) => result),
  ];
  return [...new Set(terms.filter(isVariable))];
}

export function isCall(expression: Expression): boolean {
  return typeof expression === "object" && isFunction(expression.operation);
}

export function calculates({ formulas, aggregates }: Body): boolean {
  return formulas.length + aggregates.length > 0;
}

/** The variable that an equation gives a value to, with that value, once the `isBound` terms have theirs. */
export function assignmentIn(
  { operator, left, right }: Formula,
  isBound: (term: Term) => boolean,
): [string, Expression] | undefined {
  const assigns = (variable: Expression, value: Expression): variable is string =>
    operator === "=" &&
    typeof variable === "string" &&
    variable !== ANY &&
    !isBound(variable) &&
    termsIn(value).every(isBound);
  return assigns(left, right) ? [left, right] : assigns(right, left) ? [right, left] : undefined;
}

export function headOf(name: string, args: Term[]): Atom {
  return { predicate: { name, arity: args.length }, args };
}

/** A name as that of a variable. */
export function capitalised(name: string): string {
  return name.replace(/^./, (first) => first.toUpperCase());
}

/** A constraint that is stated, but that nothing can violate. */
export function neverViolated(span: Span): Rule {
  return ruleOf(VIOLATION, [], span, { comparisons: [{ operator: "!=", left: NULL, right: NULL }], nonNull: [NULL] });
}

export function variablesFor(predicate: Predicate): string[] {
  return Array.from({ length: predicate.arity }, (_, index) => `X${index + 1}`);
}

export function isOrder({ operator }: Formula): boolean {
  return operator !== "=" && operator !== "!=";
}

export function isGround(args: Term[]): args is Value[] {
  return args.every((term) => typeof term === "number");
}
