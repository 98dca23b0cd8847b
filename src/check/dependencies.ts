/** Which predicates depend on which. Nothing here recurses, so chains of views may be of any length. */
import type { Body, Predicate, Rule } from "./program.js";

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function usedBy({ atoms, negated }: Body): Predicate[] {
  return [...atoms, ...negated].map(({ predicate }) => predicate);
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

/** Groups of mutually recursive rules, each after the groups it uses (Tarjan's algorithm). */
export function strata(rules: Rule[]): Rule[][] {
  const definitions = byHead(rules);
  const result: Rule[][] = [];
  const lowest = new Map<Predicate, number>();
  const open: Predicate[] = [];
  const frames: { predicate: Predicate; position: number; pending: Predicate[] }[] = [];
  const enter = (predicate: Predicate): void => {
    lowest.set(predicate, open.length);
    frames.push({
      predicate,
      position: open.push(predicate) - 1,
      pending: definitions
        .get(predicate)!
        .flatMap(usedBy)
        .filter((used) => definitions.has(used)),
    });
  };
  for (const root of definitions.keys()) {
    if (!lowest.has(root)) enter(root);
    while (frames.length > 0) {
      const { predicate, position, pending } = frames.at(-1)!;
      const next = pending.at(-1);
      if (next && !lowest.has(next)) enter(next);
      else if (next) lowest.set(predicate, Math.min(lowest.get(predicate)!, lowest.get(pending.pop()!)!));
      else if (frames.pop() && lowest.get(predicate) === position) {
        const members = open.splice(position);
        for (const member of members) lowest.set(member, Infinity);
        result.push(members.flatMap((member) => definitions.get(member)!));
      }
    }
  }
  return result;
}

export function isRecursive(stratum: Rule[]): boolean {
  const heads = new Set(stratum.map(({ head }) => head.predicate));
  return stratum.some((rule) => usedBy(rule).some((used) => heads.has(used)));
}
