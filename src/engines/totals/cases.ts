/**
 * Takes a query apart so that the values of its aggregates are never listed. Each of its rules becomes a *case*: a join
 * that finds the groups, a join for the elements of each aggregate, and arithmetic over the aggregates.
 *   q(K,A) :- d(K), S = #sum{X,I : r(K,I,X)}, S > 9, A = 2 * S.
 * becomes the guard d(K), the elements r(K,I,X), the test S > 9 and the column 2 * S.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { AggregateName } from "../../../grammar/syntax.js";
import { bindable } from "../../lang/check/safety.js";
import {
  ANY,
  headOf,
  isCall,
  isVariable,
  keysOf,
  ruleOf,
  termsIn,
  type Aggregate,
  type Atom,
  type Expression,
  type Formula,
  type Predicate,
  type Query,
  type Rule,
  type Spec,
  type Term,
} from "../../model/rules.js";
import { withoutEqualities } from "../../model/substitute.js";
import { assignmentsIn, mapTerms, substituted, withSides } from "../../model/terms.js";
import { NULL } from "../../model/values.js";
import { planFor } from "../plan/plan.js";
import { unfold } from "../plan/unfold.js";
import { computedColumns } from "./columns.js";
import type { Test } from "./expressions.js";

/** Past so many rules, the views that pass aggregates on stay views, and their values are listed. */
const MOST_CASES = 4096;
/** Tables are compared after unfolding into up to so many rules. Past that, one join may be done twice. */
const MOST_COMPARED = 16;

/** The rows of a table that start with these keys. */
export interface KeyedRows {
  table: number;
  keys: Term[];
}

/** The variable `#n` stands for the value of aggregate n. Any other is among the guard's keys. */
export interface Case {
  /** It has one row for each way in which the case applies. */
  guard: KeyedRows;
  head: Expression[];
  aggregates: (KeyedRows & { name: AggregateName })[];
  /** What must have a row, and what must have none. */
  filled: KeyedRows[];
  empty: KeyedRows[];
  tests: Test[];
}

export interface Totals {
  /** The positions of the computed columns. */
  computed: number[];
  cases: Case[];
  /** Each rule's answers are a table. Its rows are told apart by all columns, and `keys` of them select a group. */
  tables: { rule: Rule; keys: number }[];
}

/** Numbers the tables. Aggregates over the same column have the same one, so it is joined once. */
class Tables {
  readonly list: Totals["tables"] = [];
  private readonly numbers = new Map<string, number>();
  private readonly predicates = new Map<unknown, number>();

  constructor(private readonly spec: Spec) {}

  private spell(rules: Rule[], keys: number): string {
    const names = new Map<string, string>();
    const rename = (name: string): string => getOrInsert(names, name, () => `V${names.size}`);
    const { predicates } = this;
    const bare = rules.map((rule) => mapTerms(rule, rename)).map((rule) => ({ ...rule, head: rule.head.args }));
    return JSON.stringify([keys, bare], (field, value: unknown) =>
      field === "predicate"
        ? getOrInsert(predicates, value, () => predicates.size)
        : field === "span" || field === "written"
          ? undefined
          : value,
    );
  }

  numberOf(rule: Rule, keys: number): number {
    const { numbers, list } = this;
    return getOrInsert(numbers, this.spell([rule], keys), () => {
      const { goals } = planFor(this.spec, [rule], { unit: "tuple", mostRules: MOST_COMPARED, insertions: false });
      return getOrInsert(numbers, this.spell(goals, keys), () => list.push({ rule, keys }) - 1);
    });
  }

  elementsOf({ elements, keys, span }: Aggregate): KeyedRows {
    const args = elements.args.map((term, at) => (typeof term === "number" ? term : `X${at}`));
    const rule = ruleOf(headOf("elements", args), [{ ...elements, args }], span, { nonNull: [args[keys]] });
    return { table: this.numberOf(rule, keys), keys: elements.args.slice(0, keys) };
  }
}

/** What is left of a rule once the `open` aggregates are unknowns: the variables that depend on them, and the tests. */
function solve(rule: Rule, open: Aggregate[]): { definitions: Map<Term, Expression>; tests: Test[]; rest: Rule } {
  const aggregates = rule.aggregates.filter((aggregate) => !open.includes(aggregate));
  const known = bindable(
    { ...rule, aggregates },
    rule.atoms.flatMap(({ row }) => row ?? []),
  );
  const isKnown = (term: Term): boolean => !isVariable(term) || known.has(term);
  const isDecided = (formula: Formula): boolean => termsIn(formula).every(isKnown);
  const pending = new Set<Test>([
    ...open.map(({ result }, at): Test => ({ operator: "=", left: result, right: `#${at}`, ofValues: true })),
    ...rule.comparisons.filter((test) => !isDecided(test)).map((test) => ({ ...test, ofValues: true })),
    ...rule.formulas.filter((test) => !isDecided(test)).map((test) => ({ ...test, ofValues: isCall(test.right) })),
  ]);
  const definitions = new Map<Term, Expression>(open.map((_, at) => [`#${at}`, `#${at}`]));
  const valued = rule.nonNull.filter((term) => !isKnown(term));
  const defined = (term: Term): Expression => definitions.get(term) ?? term;
  for (const [variable, value, test] of assignmentsIn(pending, (term) => isKnown(term) || definitions.has(term))) {
    definitions.set(variable, substituted(value, defined));
    pending.delete(test);
    if (!test.ofValues) valued.push(variable);
  }
  for (const left of new Set(valued)) pending.add({ operator: "!=", left, right: NULL, ofValues: true });

  const rest = {
    ...rule,
    aggregates,
    comparisons: rule.comparisons.filter(isDecided),
    formulas: rule.formulas.filter(isDecided),
    nonNull: rule.nonNull.filter(isKnown),
  };
  const tests = Array.from(pending, (test) => withSides(test, defined));
  return { definitions, tests, rest };
}

/** A place in an order, or an aggregate whose value a join or a negation needs, stays in the guard, where the grounder lists its values. */
function openAggregates(rule: Rule, computed: number[]): Aggregate[] {
  const joined = new Set(rule.atoms.flatMap(({ args }) => args));
  const needed = [
    ...rule.head.args.filter((_, at) => !computed.includes(at)),
    ...rule.negated.flatMap(({ args }) => args),
    ...rule.aggregates.flatMap(keysOf),
  ];
  let open = rule.aggregates.filter(({ result, before }) => !before && (!isVariable(result) || !joined.has(result)));
  for (;;) {
    const { definitions } = solve(rule, open);
    const culprits = needed.flatMap((term) => termsIn(definitions.get(term) ?? NULL));
    const left = open.filter((_, at) => !culprits.includes(`#${at}`));
    if (left.length === open.length) return open;
    open = left;
  }
}

/** Whether a test on a count only asks that there be an element, or that there be none. */
function asksForElements({ operator, left, right }: Test, count: Term, zero: Term): boolean | undefined {
  if (left === count && right === zero) return { ">": true, "!=": true, "=": false, "<=": false }[operator as string];
  const divides = typeof left === "object" && left.operation === "/" && left.right === count;
  return divides && right === NULL && operator === "!=" ? true : undefined;
}

function caseOf(rule: Rule, computed: number[], owners: Map<Predicate, Aggregate>, tables: Tables, zero: Term): Case {
  const open = openAggregates(rule, computed);
  const { definitions, tests, rest } = solve(rule, open);
  const aggregates = open.map((aggregate) => ({ name: aggregate.name, ...tables.elementsOf(aggregate) }));
  // SQL says that an aggregate is null by negating its elements.
  const isEmptiness = ({ predicate, args }: Atom): boolean =>
    owners.has(predicate) && args.slice(owners.get(predicate)!.keys).every((term) => term === ANY);
  const empty = rest.negated
    .filter(isEmptiness)
    .map((elements) => tables.elementsOf({ ...owners.get(elements.predicate)!, elements }));
  const filled: KeyedRows[] = aggregates.filter(({ name }) => name === "min" || name === "max");
  const left = tests.filter((test) =>
    aggregates.every((aggregate, at) => {
      const asks = aggregate.name === "count" ? asksForElements(test, `#${at}`, zero) : undefined;
      if (asks !== undefined) (asks ? filled : empty).push(aggregate);
      return asks === undefined || test.right === NULL;
    }),
  );
  const head = rule.head.args.map((term) => definitions.get(term) ?? term);
  const read = [...[...head, ...left].flatMap(termsIn), ...[...aggregates, ...empty].flatMap(({ keys }) => keys)];
  const keys = [...new Set(read)].filter((term) => isVariable(term) && !definitions.has(term));
  const guard = { ...rest, head: headOf("groups", keys), negated: rest.negated.filter((atom) => !isEmptiness(atom)) };
  return { guard: { table: tables.numberOf(guard, keys.length), keys }, head, aggregates, filled, empty, tests: left };
}

export function totalsOf(spec: Spec, query: Query): Totals {
  const { own: computed, views } = computedColumns(spec, query);
  const definitions = spec.rules.filter(({ head }) => views.has(head.predicate));
  const unfolded = unfold([query.rule], definitions, (predicate) => views.has(predicate), MOST_CASES) ?? [query.rule];
  const rules = unfolded.flatMap((rule) => withoutEqualities(rule) ?? []);
  const owners = new Map(rules.flatMap(({ aggregates }) => aggregates.map((one) => [one.elements.predicate, one])));
  const tables = new Tables(spec);
  const cases = rules.map((rule) => caseOf(rule, computed, owners, tables, spec.db.values.of("0")));
  return { computed, cases, tables: tables.list };
}
