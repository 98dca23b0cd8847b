/** Why a query is false: for each rule that could make it true, the matches of all but the fewest of its conditions. */
import type { Context } from "../base/context.js";
import { Evaluator } from "../engines/eval/evaluator.js";
import { STOP } from "../engines/eval/join.js";
import { fixedPlan } from "../engines/plan/plan.js";
import { equate } from "../model/substitute.js";
import { bindable } from "../lang/check/safety.js";
import { NULL, type Value } from "../model/values.js";
import {
  ANY,
  headOf,
  isVariable,
  keysOf,
  termsIn,
  testedVariables,
  type Aggregate,
  type Atom,
  type Formula,
  type Rule,
  type Spec,
  type Term,
} from "../model/rules.js";
import { byHead } from "../model/strata.js";

const MOST = { failures: 3, matches: 3, misses: 4, depth: 3, rules: 12, workOfEachJoin: 2e8, joins: 300 };

export type BodyCondition =
  | { kind: "atom" | "negation"; atom: Atom }
  | { kind: "test"; test: Formula }
  | { kind: "aggregate"; aggregate: Aggregate };

export interface PartialMatch {
  /** Undefined for a variable that only the failed conditions could give a value. */
  valueOf(term: Term): Value | undefined;
  /** The atoms that hold, each with its tuple, or with -1 for a view. */
  held: [Atom, number][];
}

/** One way to fall short of a rule. */
export interface Miss {
  failed: BodyCondition[];
  /** The conditions that cannot be judged, since they read what a failed one would have given. */
  open: BodyCondition[];
  matches: PartialMatch[];
  /** Whether there are further matches. */
  more: boolean;
  /** Why the first match's missing atom does not hold, if it is a view's. */
  below: RuleMisses[];
}

export interface RuleMisses {
  rule: Rule;
  /** The closest first. Empty if more conditions fail than were tried. */
  misses: Miss[];
  /** Whether a limit ended the search, so that there may be closer or further ones. */
  cut: boolean;
}

function conditionsIn({ atoms, negated, comparisons, formulas, aggregates }: Rule): BodyCondition[] {
  return [
    ...atoms.map((atom): BodyCondition => ({ kind: "atom", atom })),
    ...negated.map((atom): BodyCondition => ({ kind: "negation", atom })),
    ...[...comparisons, ...formulas].map((test): BodyCondition => ({ kind: "test", test })),
    ...aggregates.map((aggregate): BodyCondition => ({ kind: "aggregate", aggregate })),
  ];
}

function readBy(condition: BodyCondition): Term[] {
  if (condition.kind === "test") return termsIn(condition.test);
  if (condition.kind === "aggregate") return keysOf(condition.aggregate);
  return condition.kind === "atom" ? [] : condition.atom.args;
}

function keeping(rule: Rule, kept: BodyCondition[]): Rule {
  const parts = new Set<object>(
    kept.map((own) => ("atom" in own ? own.atom : "test" in own ? own.test : own.aggregate)),
  );
  const only = <Part extends object>(all: Part[]): Part[] => all.filter((part) => parts.has(part));
  const { atoms, negated, comparisons, formulas, aggregates } = rule;
  const left = {
    ...rule,
    atoms: only(atoms),
    negated: only(negated),
    comparisons: only(comparisons),
    formulas: only(formulas),
    aggregates: only(aggregates),
  };
  // A null may be the very reason that a dropped condition fails.
  const joined = left.atoms
    .flatMap(({ args }) => args)
    .filter((term, at, all) => term === NULL || all.indexOf(term) < at);
  const tested = new Set([...joined, ...testedVariables(left), ...kept.flatMap(readBy)]);
  return { ...left, nonNull: rule.nonNull.filter((term) => tested.has(term)) };
}

function* subsets<Member>(members: Member[], size: number): Generator<Member[]> {
  if (size === 0) return yield [];
  for (const [at, first] of members.entries())
    for (const rest of subsets(members.slice(at + 1), size - 1)) yield [first, ...rest];
}

class Search {
  private readonly definitions: ReturnType<typeof byHead>;
  private readonly asked = new Set<string>();
  private joins = 0;

  constructor(
    private readonly spec: Spec,
    private readonly context: Context,
  ) {
    this.definitions = byHead(spec.rules);
  }

  /** Undefined if the join is too much work. */
  private match(rule: Rule): PartialMatch[] | undefined {
    const { spec, context } = this;
    const variables = [...bindable(rule)];
    const plan = fixedPlan(spec.db, [{ ...rule, head: headOf("match", variables) }], spec.rules);
    const evaluator = new Evaluator(spec.db, plan.fixed, context);
    const found: PartialMatch[] = [];
    const join = (): PartialMatch[] => {
      for (const goal of plan.goals) {
        evaluator.heads(goal, (head, rows) => {
          const values = [...head];
          const held = rule.atoms.map((atom, at): [Atom, number] => [
            atom,
            atom.predicate.relation ? evaluator.tuple(atom, rows[at]) : -1,
          ]);
          const valueOf = (term: Term): Value | undefined =>
            typeof term === "number" ? term : values[variables.indexOf(term)];
          return found.push({ valueOf, held }) > MOST.matches && STOP;
        });
      }
      return found;
    };
    return ++this.joins > MOST.joins ? undefined : context.within(MOST.workOfEachJoin, join);
  }

  rule(rule: Rule, depth: number): RuleMisses {
    const all = conditionsIn(rule);
    const misses: Miss[] = [];
    let cut = false;
    for (let size = 1; size <= MOST.failures && misses.length === 0 && this.joins <= MOST.joins; size++) {
      for (const failed of subsets(all, size)) {
        const rest = all.filter((condition) => !failed.includes(condition));
        const known = bindable(keeping(rule, rest));
        const open = rest.filter((condition) => readBy(condition).some((term) => isVariable(term) && !known.has(term)));
        const matches = this.match(
          keeping(
            rule,
            rest.filter((condition) => !open.includes(condition)),
          ),
        );
        cut ||= !matches;
        if (matches?.length)
          misses.push({
            failed,
            open,
            matches: matches.slice(0, MOST.matches),
            more: matches.length > MOST.matches,
            below: [],
          });
        if (this.joins > MOST.joins) break;
      }
    }
    // A test that fails leaves more standing than an atom that is missing.
    const lost = ({ failed, open }: Miss): number => open.length + failed.filter(({ kind }) => kind === "atom").length;
    // An aggregate that has a value is not to blame where the test of that value is.
    const isBlamedElsewhere = ({ failed, open }: Miss): boolean =>
      failed.some(({ kind }) => kind === "aggregate") &&
      misses.some((other) => other.failed.some((condition) => open.includes(condition)));
    const distinct = misses.filter((miss) => !isBlamedElsewhere(miss));
    const closest = distinct.sort((a, b) => lost(a) - lost(b)).slice(0, MOST.misses);
    for (const miss of depth < MOST.depth ? closest : []) {
      const [first] = miss.failed;
      if (miss.failed.length === 1 && first.kind === "atom" && miss.open.length === 0)
        miss.below = this.view(
          { ...first.atom, args: first.atom.args.map((term) => miss.matches[0].valueOf(term) ?? term) },
          depth + 1,
        );
    }
    return { rule, misses: closest, cut: cut || closest.length < distinct.length };
  }

  /** Pre: nothing matches the atom. Each is explained once, which also ends a recursion. */
  view({ predicate, args }: Atom, depth: number): RuleMisses[] {
    const pattern = args.map((term) => (isVariable(term) ? `Asked ${args.indexOf(term)} ${depth}` : term));
    const key = `${predicate.name} ${args.map((term) => (typeof term === "number" ? term : ANY))}`;
    if (this.asked.size === this.asked.add(key).size) return [];
    const rules = (this.definitions.get(predicate) ?? []).flatMap(
      (rule) =>
        equate(
          rule,
          rule.head.args.map((term, at) => [term, pattern[at]]),
        ) ?? [],
    );
    const explained = rules.slice(0, MOST.rules).map((rule) => this.rule(rule, depth));
    if (rules.length > MOST.rules) explained.at(-1)!.cut = true;
    return explained;
  }
}

/** Pre: the query has no answer. */
export function closestMatches(spec: Spec, context: Context): RuleMisses[] {
  const { rule } = spec.query!;
  const search = new Search(spec, context);
  const namesView = conditionsIn(rule).length === 1 && rule.atoms[0] && !rule.atoms[0].predicate.relation;
  const found = namesView ? search.view(rule.atoms[0], 0) : [];
  return found.length > 0 ? found : [search.rule(rule, 0)];
}
