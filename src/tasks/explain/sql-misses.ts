/** The closest matches of a SQL query. One SELECT is lowered to several rules and views, but is told as one. */
import type { ClosestMatches, NearMatch } from "../../base/api/why.js";
import { groupBy } from "../../base/collections/group-by.js";
import { quoteOf } from "../../base/diagnostics/source.js";
import type { Database } from "../../model/database.js";
import {
  isVariable,
  termsIn,
  type Atom,
  type Comparison,
  type Expression,
  type Formula,
  type Rule,
} from "../../model/rules.js";
import { ANSWER, averageIn, sqlNameOf, sqlVariable, VALUE_FOR } from "../../model/sql-wording.js";
import type { Value } from "../../model/values.js";
import { listed } from "./formula-words.js";
import type { BodyCondition, PartialMatch } from "./partial-matches.js";
import { isFromSql, SqlWords, sqlWordsOf } from "./sql-words.js";
import type { Miss, RuleMisses } from "./why-not.js";

/** A comparison with an average has been multiplied by its count, which would skew how near it comes. */
function dividedBack(test: Formula, { aggregates }: Rule): Formula {
  const counts = aggregates.flatMap(({ name, result }) =>
    name === "count" && isVariable(result) && averageIn(sqlNameOf(result) ?? "") && termsIn(test).includes(result)
      ? result
      : [],
  );
  const divided = (side: Expression): Expression =>
    counts.reduce<Expression>((left, right) => ({ operation: "/", left, right }), side);
  const isMultiplied = test.written && test.written.value === undefined && test.operator !== "!=";
  return isMultiplied ? { ...test, left: divided(test.left), right: divided(test.right) } : test;
}

/** Where an answer's constant has taken the place of a worked-out value, it becomes a test, which can tell that value. */
export function withValuesTested(rule: Rule): Rule {
  if (!isFromSql(rule)) return rule;
  const comparisons: Comparison[] = [...rule.comparisons];
  const apart = (name: string, right: Value): string => {
    const left = `${sqlVariable(name, 0)} ${comparisons.length}`;
    comparisons.push({ operator: "=", left, right });
    return left;
  };
  const aggregates = rule.aggregates.map((own) =>
    typeof own.result === "number" ? { ...own, result: apart(quoteOf(own.span), own.result) } : own,
  );
  const formulas = rule.formulas.map((own) =>
    typeof own.left === "number" && own.written?.value
      ? { ...own, left: apart(own.written.value, own.left) }
      : dividedBack(own, rule),
  );
  return { ...rule, aggregates, formulas, comparisons };
}

/** The conditions that a user could find fault with. */
export function blamable(rule: Rule, conditions: BodyCondition[]): BodyCondition[] {
  if (!isFromSql(rule)) return conditions;
  const words = new SqlWords(rule, String);
  return conditions.filter((own) => words.condition(own) !== "");
}

/** Whether no row stands behind it, so that it only says again that nothing matches. */
export function isVacuous(rule: Rule, { failed, matches }: Miss): boolean {
  const holdsRow = matches[0].held.some(([{ predicate }]) => !predicate.sql?.test);
  return isFromSql(rule) && !holdsRow && failed.some((own) => own.kind === "atom" && !own.atom.predicate.sql?.test);
}

/** Pre: they are in the order of their sizes. */
export function withoutVacuous(rule: Rule, misses: Miss[]): Miss[] {
  const telling = misses.filter((miss) => !isVacuous(rule, miss));
  return telling.length > 0 ? telling : misses.filter(({ failed }) => failed.length === misses[0].failed.length);
}

/** The views that only pass an answer on do not count. */
export function depthOf(asked: Atom[]): number {
  return asked.filter(({ predicate }) => predicate.sql?.noun !== ANSWER).length;
}

/** A total that may be null has a rule for that case, which is worth telling only of a group where it is. */
export function withoutNullTotals(all: RuleMisses[]): RuleMisses[] {
  const isEmptiness = ({ predicate }: Atom): boolean => Boolean(predicate.sql?.noun.startsWith(VALUE_FOR));
  const others = all.filter(
    ({ rule, misses }) =>
      !rule.negated.some(isEmptiness) ||
      misses.some(
        (miss) =>
          !isVacuous(rule, miss) && !miss.failed.some((own) => own.kind === "negation" && isEmptiness(own.atom)),
      ),
  );
  return others.length > 0 ? others : all;
}

/** Leaves out the views that only pass an answer on. */
export function withoutDetours(all: RuleMisses[]): RuleMisses[] {
  return all.flatMap((own) => {
    const misses = own.misses.map((miss) => ({ ...miss, below: withoutDetours(miss.below) }));
    const [{ failed: [first] = [], below = [] } = {}] = misses;
    return first?.kind === "atom" && first.atom.predicate.sql?.noun === ANSWER && below.length > 0
      ? below
      : { ...own, misses };
  });
}

/** The rules for the alternatives of one statement share its place. */
export function byStatement(all: ClosestMatches[]): ClosestMatches[] {
  return Array.from(groupBy(all, ({ file, line, rule }) => `${file}:${line}:${rule}`).values(), (own) => {
    const matches = own.flatMap((one) => one.matches);
    return {
      ...own[0],
      matches: matches.filter(({ text }, at) => matches.findIndex((other) => other.text === text) === at),
      complete: own.every(({ complete }) => complete),
    };
  });
}

export function sqlNearMatch(db: Database, rule: Rule, { failed, open }: Miss, match: PartialMatch): NearMatch {
  const words = sqlWordsOf(db, rule, match.valueOf);
  const all = (conditions: BodyCondition[]): string[] =>
    [...new Set(conditions.map((own) => words.condition(own)))].filter(Boolean);
  const isPlace = (own: BodyCondition): boolean =>
    own.kind === "test" && rule.aggregates.some(({ before, result }) => before && result === own.test.left);
  const unjudged = all(open.filter((own) => !isPlace(own)));
  const given = match.held.flatMap(([atom, tuple]) =>
    tuple >= 0 ? db.id(tuple) : atom.predicate.sql?.test ? [] : `the ${words.row(atom)}`,
  );
  const failures = [...new Set(failed.map((own) => words.failure(own)))].join("; ");
  return {
    text:
      failures +
      (unjudged.length > 0 ? ` where ${listed(unjudged)}` : "") +
      (given.length > 0 ? `, given ${listed(given)}` : ""),
    missing: all(failed.filter(({ kind }) => kind === "atom")),
    failed: all(failed.filter(({ kind }) => kind !== "atom")),
    given,
  };
}
