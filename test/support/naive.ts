/** The paper's definitions by exhaustive search. It shares no code with the product. */
export type Value = string | number | null;
/** A string that starts with a capital or _ is a variable. */
export type Atom = [string, ...Value[]];
export interface Rule {
  head: Atom;
  body: Atom[];
  not?: Atom[];
  tests?: [Expression, string, Expression][];
  /** In order: each gives a new variable its value. */
  assignments?: [string, Expression][];
  /** Rules are applied level by level, so what a rule negates or aggregates must have a lower one. */
  level?: number;
}
export interface Aggregate {
  name: string;
  terms: Value[];
  atom: Atom;
}
export type Expression = Value | [Expression, string, Expression] | Aggregate;
export interface Tuple {
  id: string;
  atom: Atom;
  exogenous: boolean;
  /** Changing it inserts it. */
  candidate?: boolean;
  weight?: number;
}

const isVariable = (term: Value): term is string => typeof term === "string" && /^[A-Z_]/.test(term);
export const show = ([name, ...args]: Atom) => (args.length > 0 ? `${name}(${args.map(String).join(",")})` : name);

export function compare(a: Value, operator: string, b: Value) {
  if (a === null || b === null) return false;
  if (operator === "=" || operator === "!=") return (a === b) === (operator === "=");
  return typeof a === typeof b && { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator]!;
}

type Binding = Record<string, Value>;

function match(pattern: Atom, fact: Atom, binding: Binding): Binding | undefined {
  if (pattern[0] !== fact[0]) return undefined;
  const extended = { ...binding };
  for (let at = 1; at < pattern.length; at++) {
    const term = pattern[at];
    if (term === "_") continue;
    if (isVariable(term) && !(term in extended)) extended[term] = fact[at];
    else if (!compare(isVariable(term) ? extended[term] : term, "=", fact[at])) return undefined;
  }
  return extended;
}

/** Null stands for "no value". */
function evaluate(expression: Expression, binding: Binding, facts: Atom[]): Value {
  if (expression === null || typeof expression !== "object")
    return isVariable(expression) ? binding[expression] : expression;
  if (Array.isArray(expression)) {
    const [a, b] = [expression[0], expression[2]].map((side) => evaluate(side, binding, facts));
    if (typeof a !== "number" || typeof b !== "number") return null;
    return (
      { "+": a + b, "-": a - b, "*": a * b, "/": b === 0 ? null : a / b, "\\": b === 0 ? null : a % b || 0 }[
        expression[1]
      ] ?? null
    );
  }
  const { name, terms, atom } = expression;
  const lists = facts
    .flatMap((fact) => match(atom, fact, binding) ?? [])
    .map((inner) => terms.map((term) => evaluate(term, inner, facts)));
  const firsts = [...new Map(lists.map((list) => [JSON.stringify(list), list[0]])).values()].filter((v) => v !== null);
  const numbers = firsts.filter((first) => typeof first === "number");
  if (name === "count") return firsts.length;
  if (name === "sum") return numbers.reduce((sum, first) => sum + first, 0);
  // As in clingo, every number comes before every text.
  const sorted = [...numbers.sort((a, b) => a - b), ...firsts.filter((first) => typeof first === "string").sort()];
  return sorted.at(name === "min" ? 0 : -1) ?? null;
}

function consequences({ head, body, not = [], tests = [], assignments = [] }: Rule, all: Atom[]): Atom[] {
  const bindings = body.reduce<Binding[]>(
    (found, atom) => found.flatMap((b) => all.flatMap((fact) => match(atom, fact, b) ?? [])),
    [{}],
  );
  return bindings.flatMap((binding) => {
    const value = (term: Expression) => evaluate(term, binding, all);
    const absent = (atom: Atom) =>
      atom.slice(1).every((term) => value(term) !== null) && !all.some((fact) => match(atom, fact, binding));
    const holds =
      assignments.every(([variable, expression]) => (binding[variable] = value(expression)) !== null) &&
      not.every(absent) &&
      tests.every(([a, operator, b]) => compare(value(a), operator, value(b)));
    return holds ? [[head[0], ...head.slice(1).map(value)] as Atom] : [];
  });
}

export function derive(facts: Atom[], rules: Rule[]): Atom[] {
  const known = new Map(facts.map((fact) => [show(fact), fact]));
  for (const current of [...new Set(rules.map(({ level = 0 }) => level))].sort()) {
    for (let before = -1; before !== known.size;) {
      before = known.size;
      for (const rule of rules.filter(({ level = 0 }) => level === current))
        for (const fact of consequences(rule, [...known.values()])) known.set(show(fact), fact);
    }
  }
  return [...known.values()];
}

export const members = (mask: number) => [...Array(31).keys()].filter((bit) => (mask >> bit) & 1);
const isSubset = (a: number, b: number) => (a & ~b) === 0;
export const minimal = (masks: number[]) =>
  masks.filter((mask) => !masks.some((other) => other !== mask && isSubset(other, mask)));
export const smallest = (masks: number[]) =>
  masks.filter((mask) => !masks.some((other) => members(other).length < members(mask).length));

/** Every way to change a database. A set of changes is a bit mask over `items`. */
export class Worlds {
  readonly items: { id: string; tuple: Tuple; column?: number }[];
  readonly masks: number[];
  private readonly facts: Set<string>[] = [];

  constructor(
    private readonly tuples: Tuple[],
    private readonly rules: Rule[],
    byCell = false,
  ) {
    const endogenous = tuples.filter(({ exogenous }) => !exogenous);
    const cells = (tuple: Tuple) =>
      tuple.atom.flatMap((value, column) =>
        column > 0 && value !== null ? [{ id: `${tuple.id}[${column}]`, tuple, column }] : [],
      );
    this.items = byCell ? endogenous.flatMap(cells) : endogenous.map((tuple) => ({ id: tuple.id, tuple }));
    this.masks = [...Array(2 ** this.items.length).keys()];
  }

  ids = (mask: number) => members(mask).map((bit) => this.items[bit].id);
  weightOf = (mask: number) => members(mask).reduce((sum, bit) => sum + (this.items[bit].tuple.weight ?? 1), 0);
  lightest = (masks: number[]) =>
    masks.filter((mask) => !masks.some((other) => this.weightOf(other) < this.weightOf(mask)));
  maskOf = (ids: string[]) => ids.reduce((mask, id) => mask | (1 << this.items.findIndex((item) => item.id === id)), 0);

  after(mask: number) {
    const changes = members(mask).map((bit) => this.items[bit]);
    const change = (tuple: Tuple): Atom[] => {
      const own = changes.filter((item) => item.tuple === tuple);
      return own.some(({ column }) => !column) !== Boolean(tuple.candidate)
        ? []
        : [tuple.atom.map((value, at) => (own.some(({ column }) => column === at) ? null : value)) as Atom];
    };
    return (this.facts[mask] ??= new Set(derive(this.tuples.flatMap(change), this.rules).map(show)));
  }

  answers = (mask: number, name: string) =>
    [...this.after(mask)].filter((fact) => fact === name || fact.startsWith(`${name}(`));

  /** Section 2.1, word for word: t is counterfactual once the contingency set is gone. */
  counterfactualSizes(goal: string) {
    const sizes: Record<string, number> = {};
    for (const gamma of this.masks.filter((mask) => this.after(mask).has(goal))) {
      this.items.forEach(({ id }, bit) => {
        if (!this.after(gamma | (1 << bit)).has(goal))
          sizes[id] = Math.min(sizes[id] ?? Infinity, members(gamma).length + 1);
      });
    }
    return sizes;
  }

  /** Bertossi and Salimi's causes under constraints: the constraints hold both with and without the cause. */
  sizesUnderConstraints(goal: string) {
    const inserts = (mask: number) => members(mask).some((bit) => this.items[bit].tuple.candidate);
    const allowed = new Set(this.consistent("violations").filter((mask) => !inserts(mask)));
    const sizes: Record<string, number> = {};
    for (const gamma of [...allowed].filter((mask) => this.after(mask).has(goal))) {
      this.items.forEach(({ id }, bit) => {
        const both = gamma | (1 << bit);
        if (allowed.has(both) && !this.after(both).has(goal))
          sizes[id] = Math.min(sizes[id] ?? Infinity, this.weightOf(both));
      });
    }
    return sizes;
  }

  /** The minimal sets of changes that flip the goal's truth value. */
  flips = (goal: string) =>
    minimal(this.masks.filter((mask) => this.after(mask).has(goal) !== this.after(0).has(goal)));

  consistent = (goal: string) => this.masks.filter((mask) => !this.after(mask).has(goal));
  conflicts = (goal: string) =>
    minimal(this.masks.filter((kept) => this.after(this.masks.length - 1 - kept).has(goal)));

  /** `prefers` is the stated priority; it counts only within a minimal conflict. */
  repairs(goal: string, semantics: string, prefers: (a: Tuple, b: Tuple) => boolean = () => false) {
    const consistent = this.consistent(goal);
    const repairs = minimal(consistent);
    if (semantics === "subset" || semantics === "null") return repairs;
    if (semantics === "cardinality") return this.lightest(repairs);
    const conflicts = this.conflicts(goal);
    const above = (a: number, b: number) =>
      a !== b &&
      prefers(this.items[a].tuple, this.items[b].tuple) &&
      conflicts.some((conflict) => isSubset((1 << a) | (1 << b), conflict));
    if (semantics === "completion") return repairs.length === 0 ? [] : this.greedyResults(goal, above);
    const improves = (rival: number, repair: number) => {
      const [gained, lost] = [members(repair & ~rival), members(rival & ~repair)];
      return semantics === "pareto"
        ? gained.some((a) => lost.every((b) => above(a, b)))
        : rival !== repair && lost.every((b) => gained.some((a) => above(a, b)));
    };
    return repairs.filter((repair) => !consistent.some((rival) => improves(rival, repair)));
  }

  private greedyResults(goal: string, above: (a: number, b: number) => boolean) {
    const all = this.masks.length - 1;
    const states = new Map([["0 0", [0, 0]]]);
    for (const [seen, kept] of states.values()) {
      for (const next of members(all & ~seen).filter((b) => !members(all & ~seen).some((a) => above(a, b)))) {
        const state = [
          seen | (1 << next),
          this.after(all & ~(kept | (1 << next))).has(goal) ? kept : kept | (1 << next),
        ];
        states.set(state.join(" "), state);
      }
    }
    return [...states.values()].filter(([seen]) => seen === all).map(([, kept]) => all & ~kept);
  }

  /** The least `measure` of a repair that holds each item. */
  sizesIn(repairs: number[], nameOf = (bit: number) => this.items[bit].id, measure = this.weightOf) {
    const sizes: Record<string, number> = {};
    for (const repair of repairs)
      for (const name of members(repair).map(nameOf)) sizes[name] = Math.min(sizes[name] ?? Infinity, measure(repair));
    return sizes;
  }
}
