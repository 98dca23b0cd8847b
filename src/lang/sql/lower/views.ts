/** Turns branches into the rules of new views. */
import { groupBy } from "../../../base/collections/group-by.js";
import type { Context } from "../../../base/context.js";
import { failure } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { LIMITS } from "../../../base/limits.js";
import { bindable } from "../../check/safety.js";
import { NULL, type Values } from "../../../model/values.js";
import {
  ANY,
  isVariable,
  ruleOf,
  termsIn,
  united,
  type Aggregate,
  type Atom,
  type Body,
  type Expression,
  type Predicate,
  type Rule,
  type Term,
} from "../../../model/rules.js";
import { sqlNameOf, sqlVariable, type WrittenTest } from "../../../model/sql-wording.js";
import { termsOfConditions } from "../../../model/terms.js";
import { emptyBranch, extended, wholeBody, withValues, type Branch } from "./branch.js";

/** Past so many, branches are folded into a view, so that a query's rules do not grow exponentially with its text. */
export const MOST_BRANCHES = 12;
/** A view would have to hold every value that a sum can take, so these wait longer: eight sums that may each be null. */
const MOST_BRANCHES_WITH_SUMS = 256;

export interface View {
  predicate: Predicate;
  /** Its first arguments: the variables of the outer queries that it depends on. */
  keys: string[];
}

export interface LoweredRow {
  branch: Branch;
  values: Expression[];
}

/** The columns after `args` match anything. */
export function atomOf({ predicate, keys }: View, args: Term[] = []): Atom {
  const rest = Array<Term>(predicate.arity - keys.length - args.length).fill(ANY);
  return { predicate, args: [...keys, ...args, ...rest] };
}

/** Over the facts that start with `keys`. */
export function aggregateOver(view: View, keys: Term[], own: Pick<Aggregate, "name" | "result" | "span">): Aggregate {
  return { ...own, elements: atomOf(view, keys), keys: view.keys.length + keys.length };
}

export function defining(branch: Branch, left: string, right: Expression): Branch {
  const value = sqlNameOf(left);
  const written = value ? { span: branch.body.span, isNegated: false, value } : undefined;
  return extended(branch, { formulas: [{ operator: "=", left, right, written }] });
}

/** Stories mention a view by its name, and its first table says most. */
export function nameFor(branches: Branch[]): string {
  const table = branches.flatMap(({ body }) => body.atoms).at(0)?.predicate.name ?? "select";
  const asksForNull = ({ body }: Branch): boolean => body.comparisons.some(({ right }) => right === NULL);
  return branches.every(asksForNull) ? `${table}_with_null` : table;
}

/** Such as "row of sale and shop". */
function nounFor(rows: LoweredRow[]): string {
  const predicates = rows.flatMap(({ branch }) => branch.body.atoms.map(({ predicate }) => predicate));
  const [first] = predicates;
  if (first?.sql && predicates.every(({ sql }) => sql?.noun === first.sql!.noun)) return first.sql.noun;
  const tables = new Set(
    predicates.flatMap(({ name, sql }) => (sql ? (/^row of (.*)/.exec(sql.noun)?.[1].split(" and ") ?? []) : name)),
  );
  return tables.size > 0 ? `row of ${[...tables].join(" and ")}` : "row";
}

function keysOf(rows: LoweredRow[]): string[] {
  const outer = rows.at(0)?.branch.outer;
  const outside = new Set(outer ? termsOfConditions(wholeBody(outer)) : []);
  const used = rows.flatMap(({ branch: { body }, values }) => [
    ...termsOfConditions(body),
    ...body.nonNull,
    ...values.flatMap(termsIn),
  ]);
  return [...new Set(used.filter(isVariable))].filter((variable) => outside.has(variable));
}

/**
 * A subquery may only test a key, as in `WHERE b.price > a.price`. Its rule then takes the outer conditions that bind the
 * key: one atom if that does it. They hold wherever the view is asked, so its meaning stays.
 */
function keysBound({ body, outer }: Branch, keys: string[]): Body {
  const bound = bindable(body);
  const missing = keys.filter((key) => !bound.has(key));
  if (missing.length === 0) return body;
  const whole = wholeBody(outer!);
  const atom = whole.atoms.find(({ args }) => missing.every((key) => args.includes(key)));
  return united(body, atom ? { atoms: [atom] } : { ...whole, negated: [] });
}

export class Views {
  readonly rules: Rule[] = [];
  /** The variables that hold a number in every match. */
  private readonly numbers = new Set<Term>();
  /** The counts that an average divides by, which are known to be above zero. */
  readonly positive = new Set<Expression>();
  /** The variables for numbers that are declared NOT NULL. Only aggregates rely on it, since a repair may blank a cell. */
  readonly required = new Set<Term>();
  /** Other divisors that each rule with them has tested. */
  readonly nonZero = new Set<Expression>();
  /** By sum, the count that tells it from null. */
  readonly countOf = new Map<Expression, Term>();
  private variables = 0;

  constructor(
    readonly values: Values,
    readonly context: Context,
  ) {}

  /** `name` is its SQL, or empty for a step that the query does not spell out. */
  variable(name: string): string {
    return sqlVariable(name, ++this.variables);
  }

  number(name: string): string {
    const variable = this.variable(name);
    this.numbers.add(variable);
    return variable;
  }

  isNonZero(divisor: Expression): boolean {
    if (typeof divisor === "number") return this.values.spelling(divisor) !== "0";
    return this.positive.has(divisor) || this.nonZero.has(divisor);
  }

  hasValue(expression: Expression): boolean {
    if (typeof expression === "string") return this.numbers.has(expression);
    if (typeof expression === "number") return this.values.isNumber(expression);
    const { operation, left, right } = expression;
    return this.hasValue(left) && this.hasValue(right) && (operation !== "/" || this.isNonZero(right));
  }

  /** Plain arithmetic is used where it cannot fail, since the engines can compare such a sum without listing its values. */
  termFor(branch: Branch, expression: Expression, name = ""): [Branch, Term] {
    if (typeof expression !== "object") return [branch, expression];
    const isSafe = this.hasValue(expression);
    const left = isSafe ? this.number(name) : this.variable(name);
    const right: Expression = isSafe ? expression : { operation: "value", left: expression, right: NULL };
    return [defining(branch, left, right), left];
  }

  /** `noun` says what one of its facts is. */
  declare(name: string, keys: string[], width: number, noun: string): View {
    const columns = [...keys.map((key) => sqlNameOf(key)!), ...Array<string>(width).fill("")];
    return { predicate: { name, arity: columns.length, mayGrow: true, sql: { noun, columns } }, keys };
  }

  define(view: View, rows: LoweredRow[]): View {
    for (const row of rows) {
      let { branch } = row;
      const args = row.values.map((value) => ([branch] = this.termFor(branch, value))[1]);
      const { columns } = view.predicate.sql!;
      args.forEach((term, at) => (columns[view.keys.length + at] ||= isVariable(term) ? sqlNameOf(term)! : ""));
      this.add({ ...keysBound(branch, view.keys), head: atomOf(view, args) });
    }
    return view;
  }

  viewOf(name: string, rows: LoweredRow[], width: number, noun = nounFor(rows)): View {
    return this.define(this.declare(name, keysOf(rows), width, noun), rows);
  }

  dependsOnOuter(rows: LoweredRow[]): boolean {
    return keysOf(rows).length > 0;
  }

  private add(rule: Rule): void {
    this.context.poll(1000);
    if (this.rules.push(rule) > LIMITS.sqlRules)
      throw failure(
        "limit",
        `this query needs over ${LIMITS.sqlRules.toLocaleString("en")} rules, which is the limit`,
        "put long lists in tables, and nested subqueries in a WITH",
        rule.span,
      );
  }

  /** A view with the same facts, since an aggregate needs one of its own. */
  copyOf({ predicate, keys }: View, span: Span): View {
    const copy = { predicate: { ...predicate }, keys };
    const args = Array.from({ length: predicate.arity }, (_, at) => this.variable(predicate.sql!.columns[at]));
    this.add(ruleOf({ predicate: copy.predicate, args }, [{ predicate, args }], span));
    return copy;
  }

  /** The branch, where none of `inner` holds. Each is negated on just the keys that it uses. */
  without(branch: Branch, inner: Branch[], test?: WrittenTest): Branch {
    const rows = inner.map((own): LoweredRow => ({ branch: own, values: [] }));
    const groups = groupBy(rows, (row) => keysOf([row]).sort().join());
    const negated = Array.from(groups.values(), (own) =>
      atomOf(this.viewOf(nameFor(own.map((row) => row.branch)), own, 0)),
    );
    for (const { predicate } of negated) predicate.sql!.test = test;
    return extended(branch, { negated });
  }

  /** At most `most` branches, with the same rows and all the values that every one of the given has. */
  few(branches: Branch[], most?: number): Branch[] {
    this.context.poll(100 * branches.length);
    const hasSum = ({ body }: Branch): boolean => body.aggregates.some(({ name }) => name === "sum");
    if (branches.length <= (most ?? (branches.some(hasSum) ? MOST_BRANCHES_WITH_SUMS : MOST_BRANCHES))) return branches;
    const [{ body, values, outer }] = branches;
    const common = [...values].filter(([key]) => branches.every((branch) => branch.values.has(key)));
    const isFixed = ([key, value]: [string, Expression]): boolean =>
      typeof value === "number" && branches.every((branch) => branch.values.get(key) === value);
    const varying = common.filter((entry) => !isFixed(entry));
    const rows = branches.map((branch) => ({ branch, values: varying.map(([key]) => branch.values.get(key)!) }));
    const view = this.viewOf(nameFor(branches), rows, varying.length);
    const args = varying.map(([, value], at) => {
      const name = typeof value === "string" ? sqlNameOf(value)! : "";
      return rows.every((row) => this.hasValue(row.values[at])) ? this.number(name) : this.variable(name);
    });
    const folded = extended(emptyBranch(body.span, outer), { atoms: [atomOf(view, args)] });
    return [
      withValues(folded, [...common.filter(isFixed), ...varying.map(([key], at): [string, Term] => [key, args[at]])]),
    ];
  }
}
