/** Which predicates depend on which. Nothing here recurses, so chains of views may be of any length. */
import { groupBy } from "../base/collections/group-by.js";
import { strongComponents } from "../base/collections/strong-components.js";
import { atomsOf, type Body, type Predicate, type Rule } from "./rules.js";

export function usedBy(body: Body): Predicate[] {
  return atomsOf(body).map(({ predicate }) => predicate);
}

export function byHead(rules: Rule[]): Map<Predicate, Rule[]> {
  return groupBy(rules, ({ head }) => head.predicate);
}

/** The rules that `roots` need, directly or not, in their given order. */
export function neededRules(rules: Rule[], roots: Body[]): Rule[] {
  const definitions = byHead(rules);
  const needed = new Set(roots.flatMap(usedBy));
  for (const predicate of needed)
    definitions
      .get(predicate)
      ?.flatMap(usedBy)
      .forEach((used) => needed.add(used));
  return rules.filter(({ head }) => needed.has(head.predicate));
}

/** `seeds`, and every predicate that depends on one, each mapped to such a seed. */
export function dependents(rules: Rule[], seeds: Iterable<Predicate>): Map<Predicate, Predicate> {
  const users = groupBy(
    rules.flatMap((rule) => usedBy(rule).map((used) => [used, rule.head.predicate])),
    ([used]) => used,
  );
  const found = new Map([...seeds].map((seed) => [seed, seed]));
  for (const [predicate, seed] of found) {
    for (const [, user] of users.get(predicate) ?? []) if (!found.has(user)) found.set(user, seed);
  }
  return found;
}

/** Groups of mutually recursive rules, each after the groups it uses. */
export function strata(rules: Rule[]): Rule[][] {
  const definitions = byHead(rules);
  const viewsUsedBy = (view: Predicate): Predicate[] =>
    definitions
      .get(view)!
      .flatMap(usedBy)
      .filter((used) => definitions.has(used));
  return strongComponents(definitions.keys(), viewsUsedBy).map((views) =>
    views.flatMap((view) => definitions.get(view)!),
  );
}

export function isRecursive(stratum: Rule[]): boolean {
  const heads = new Set(stratum.map(({ head }) => head.predicate));
  return stratum.some((rule) => usedBy(rule).some((used) => heads.has(used)));
}
