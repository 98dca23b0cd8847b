/** Why a query is false: for each rule that could make it true, the matches of all but the fewest of its conditions. */
import { subsets } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import { resultOf } from "../../engines/eval/arithmetic.js";
import { isBridge } from "../../engines/provenance/prover.js";
import { bindable } from "../../lang/check/safety.js";
import { ANY, assignmentIn, isVariable, type Atom, type Rule, type Spec, type Term } from "../../model/rules.js";
import { byHead } from "../../model/strata.js";
import { equate } from "../../model/substitute.js";
import { NULL, type Values } from "../../model/values.js";
import {
  conditionsIn,
  keeping,
  PartialMatcher,
  readBy,
  type BodyCondition,
  type PartialMatch,
} from "./partial-matches.js";
import { blamable, depthOf, isVacuous, withoutNullTotals, withoutVacuous, withValuesTested } from "./sql-misses.js";

/** `joins` bounds the time, since conditions have many subsets. The others keep the answer short enough to read. */
const MOST = { failures: 3, matches: 3, misses: 4, depth: 3, rules: 12, joins: 300 };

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

/**
 * Fewer failures are nearer. Then a test that fails leaves more standing than an atom that is missing, and a missing
 * tuple is one insertion away where a missing derived atom may be many. Then the numbers decide.
 */
function nearerFirst(a: Miss | undefined, b: Miss | undefined): number {
  const rank = ({ failed, open, matches }: Miss): number[] => {
    const missing = failed.flatMap((own) => (own.kind === "atom" ? own.atom : []));
    const derived = missing.filter(({ predicate }) => !predicate.relation);
    return [failed.length, open.length + missing.length, derived.length, matches[0].distance];
  };
  if (!a || !b) return Number(!a) - Number(!b);
  const [own, other] = [rank(a), rank(b)];
  return own.map((value, at) => value - other[at]).find((difference) => difference !== 0) ?? 0;
}

function filled(atom: Atom, { valueOf }: PartialMatch): Atom {
  return { ...atom, args: atom.args.map((term) => valueOf(term) ?? term) };
}

/** Whether all that matches `atom` also matches `question`. */
function restates(atom: Atom, question: Atom): boolean {
  const agrees = (term: Term, at: number): boolean =>
    atom.args[at] === (isVariable(term) ? atom.args[question.args.indexOf(term)] : term) || term === ANY;
  return atom.predicate === question.predicate && question.args.every(agrees);
}

/** An `=` that gives its variable a value has not failed, even if a later test refuses that value. */
function givesValue(condition: BodyCondition, { valueOf }: PartialMatch, values: Values): boolean {
  const assignment = condition.kind === "test" && assignmentIn(condition.test, (term) => valueOf(term) !== undefined);
  return assignment ? resultOf(assignment[1], (term) => valueOf(term)!, values) !== NULL : false;
}

class Search {
  private readonly values: Values;
  private readonly definitions: ReturnType<typeof byHead>;
  private readonly matcher: PartialMatcher;
  private readonly explained: Atom[] = [];
  private joins = 0;

  constructor(spec: Spec, context: Context) {
    this.values = spec.db.values;
    this.definitions = byHead(spec.rules.filter((rule) => !isBridge(rule)));
    this.matcher = new PartialMatcher(spec, context);
  }

  /** `asked` are the atoms that this rule is to explain, the outermost first. None of them is a reason for itself. */
  rule(given: Rule, asked: Atom[]): RuleMisses {
    const rule = withValuesTested(given);
    const all = conditionsIn(rule);
    const misses: Miss[] = [];
    let cut = false;
    for (let size = 1; size <= MOST.failures && misses.every((miss) => isVacuous(rule, miss)); size++) {
      for (const failed of subsets(blamable(rule, all), size)) {
        if (++this.joins > MOST.joins) {
          cut = true;
          break;
        }
        const rest = all.filter((condition) => !failed.includes(condition));
        const known = bindable(keeping(rule, rest));
        const open = rest.filter((condition) => readBy(condition).some((term) => isVariable(term) && !known.has(term)));
        const kept = keeping(
          rule,
          rest.filter((condition) => !open.includes(condition)),
        );
        const isCircular = (match: PartialMatch): boolean =>
          failed.some(
            (own) => own.kind === "atom" && asked.some((question) => restates(filled(own.atom, match), question)),
          );
        const { nearest, cut: isCut } = this.matcher.matches(
          kept,
          failed,
          MOST.matches + 1,
          (match) => !isCircular(match) && !failed.some((own) => givesValue(own, match, this.values)),
        );
        cut ||= isCut;
        if (nearest.length > 0)
          misses.push({
            failed,
            open,
            matches: nearest.slice(0, MOST.matches),
            more: nearest.length > MOST.matches,
            below: [],
          });
      }
    }
    // An aggregate that has a value is not to blame where the test of that value is.
    const isBlamedElsewhere = ({ failed, open }: Miss): boolean =>
      failed.some(({ kind }) => kind === "aggregate") &&
      misses.some((other) => other.failed.some((condition) => open.includes(condition)));
    const distinct = withoutVacuous(rule, misses).filter((miss) => !isBlamedElsewhere(miss));
    const closest = distinct.sort(nearerFirst).slice(0, MOST.misses);
    return { rule, misses: closest, cut: cut || closest.length < distinct.length };
  }

  /** Explains the derived atoms that the rules lack. */
  descend(rules: RuleMisses[], asked: Atom[]): RuleMisses[] {
    for (const miss of depthOf(asked) <= MOST.depth ? rules.flatMap(({ misses }) => misses) : []) {
      const [first] = miss.failed;
      if (miss.failed.length === 1 && first.kind === "atom" && (miss.open.length === 0 || first.atom.predicate.sql))
        miss.below = this.view(filled(first.atom, miss.matches[0]), asked);
    }
    return rules;
  }

  /** Pre: nothing matches the atom. Each is explained once. */
  view(atom: Atom, above: Atom[]): RuleMisses[] {
    const { predicate, args } = atom;
    if (this.explained.some((other) => restates(atom, other) && restates(other, atom))) return [];
    this.explained.push(atom);
    const pattern = args.map((term) => (isVariable(term) ? `Asked ${args.indexOf(term)} ${above.length}` : term));
    const rules = (this.definitions.get(predicate) ?? []).flatMap(
      (rule) =>
        equate(
          rule,
          rule.head.args.map((term, at) => [term, pattern[at]]),
        ) ?? [],
    );
    const asked = [...above, atom];
    const all = rules.slice(0, MOST.rules).map((rule) => this.rule(rule, asked));
    const near = all.filter(({ misses, cut }) => misses.length > 0 || cut);
    const told = (near.length > 0 || above.length > 0 ? near : all).sort((a, b) =>
      nearerFirst(a.misses.at(0), b.misses.at(0)),
    );
    if (rules.length > MOST.rules && told.length > 0) told.at(-1)!.cut = true;
    return this.descend(withoutNullTotals(told), asked);
  }
}

/** Pre: the query has no answer. */
export function closestMatches(spec: Spec, context: Context): RuleMisses[] {
  const { rule } = spec.query!;
  const search = new Search(spec, context);
  const namesView = conditionsIn(rule).length === 1 && rule.atoms[0] && !rule.atoms[0].predicate.relation;
  const found = namesView ? search.view(rule.atoms[0], []) : [];
  return found.length > 0 ? found : search.descend([search.rule(rule, [])], [rule.head]);
}
