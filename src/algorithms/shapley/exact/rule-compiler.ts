/**
 * Shannon expansion of Horn rules; the method is ours, and nearest to frontier-based search. It compiles recursive
 * rules without listing their witnesses, of which there can be exponentially many. It shortens the rules as far as it
 * can, then branches on a variable that is next to what already holds.
 *
 * A rule is an ascending list, so that it can be merged and remembered as an edge is: -2h - 1 for its head h,
 * -2k - 2 for each node k that it needs, and its variables.
 */
import { groupBy } from "../../../base/collections/group-by.js";
import { ascending } from "../../../base/collections/int-list.js";
import type { Recursion } from "../../branch/trampoline.js";
import type { Edge } from "../../branch/splitter.js";
import { derivable, isNode, type HornRule } from "../../circuit/horn.js";
import { NEVER, ALWAYS } from "./formula.js";
import { lexicographic, withModules } from "./modules.js";
import type { TermCompiler } from "./term-compiler.js";

const GOAL = -1;
const isNeed = (entry: number): boolean => entry < 0 && entry % 2 === 0;
const needOf = (head: number): number => head - 1;
const headOf = (rule: Edge): number => rule.find((entry) => entry % 2 === -1)!;

/** For each need, the numbers of the rules that have it. */
function usersIn(rules: Edge[]): Map<number, number[]> {
  const users = new Map<number, number[]>();
  rules.forEach((rule, r) => {
    for (const entry of rule) if (isNeed(entry)) (users.get(entry) ?? users.set(entry, []).get(entry)!).push(r);
  });
  return users;
}

function headsFrom(rules: Edge[]): Set<number> {
  const [users, missing] = [usersIn(rules), rules.map((rule) => rule.filter(isNeed).length)];
  return derivable(
    missing,
    (r) => headOf(rules[r]),
    (head) => users.get(needOf(head)) ?? [],
  );
}

/** Undefined if the goal holds outright. Post: each rule that is left can fire, and leads to the goal. */
function pruned(given: Edge[]): Edge[] | undefined {
  const certain = headsFrom(given.filter((rule) => rule[rule.length - 1] < 0));
  if (certain.has(GOAL)) return undefined;
  const isMet = (entry: number): boolean => isNeed(entry) && certain.has(entry + 1);
  const open = given
    .filter((rule) => !certain.has(headOf(rule)) && !rule.includes(needOf(headOf(rule))))
    .map((rule) => (rule.some(isMet) ? rule.filter((entry) => !isMet(entry)) : rule));
  const possible = headsFrom(open);
  const live = open.filter((rule) => rule.every((entry) => !isNeed(entry) || possible.has(entry + 1)));
  const definitions = groupBy(live, headOf);
  const needed = new Set([GOAL]);
  for (const head of needed)
    for (const rule of definitions.get(head) ?? []) for (const entry of rule) if (isNeed(entry)) needed.add(entry + 1);
  return live
    .filter((rule) => needed.has(headOf(rule)))
    .sort(lexicographic)
    .filter((rule, at, all) => at === 0 || lexicographic(rule, all[at - 1]) !== 0);
}

/** Substitutes nodes away where that adds no rule. No rule changes twice in a call, so a chain halves each time. */
function inlined(rules: Edge[]): Edge[] | undefined {
  const users = usersIn(rules);
  const replaced = new Set<Edge>();
  const added: Edge[] = [];
  for (const [head, definitions] of groupBy(rules, headOf)) {
    const uses = users.get(needOf(head))?.map((r) => rules[r]) ?? [];
    const touched = [...definitions, ...uses];
    if (
      head === GOAL ||
      definitions.length * uses.length > touched.length ||
      touched.some((rule) => replaced.has(rule))
    )
      continue;
    for (const rule of touched) replaced.add(rule);
    for (const use of uses) {
      for (const definition of definitions) {
        const entries = new Set([...use, ...definition]);
        for (const entry of [head, needOf(head)]) entries.delete(entry);
        added.push([...entries].sort(ascending));
      }
    }
  }
  return replaced.size > 0 ? [...rules.filter((rule) => !replaced.has(rule)), ...added] : undefined;
}

export function* compileRules(
  program: HornRule[],
  variableOf: (v: number) => number,
  terms: TermCompiler,
): Recursion<number> {
  const { formula, splitter, memo, budget } = terms;
  const start = program.map(({ head, needs }) =>
    [...new Set([-2 * head - 1, ...needs.map((need) => (isNode(need) ? 2 * need : variableOf(need)))])].sort(ascending),
  );
  // Sweeping in one fixed order leaves subproblems that differ only along the front, so they recur.
  const rank = new Map(Array.from(headsFrom(start), (head, at) => [head, at]));

  function* compile(given: Edge[]): Recursion<number> {
    budget.spend(150 * given.length);
    const rules = pruned(given);
    if (!rules || rules.length === 0) return rules ? NEVER : ALWAYS;
    if (rules.every((rule) => rule[0] === GOAL)) {
      const edges = rules.map((rule) => rule.slice(1));
      return yield terms.terms({ edges: splitter.thin(edges, edges), groups: [] });
    }
    const shorter = withModules(rules, splitter, terms.merged) ?? inlined(rules);
    return yield memo.recall(rules, () => (shorter ? compile(shorter) : branch(rules)));
  }

  function* branch(rules: Edge[]): Recursion<number> {
    const ready = rules.filter((rule) => !rule.some(isNeed));
    const [, v] = ready.reduce((first, rule) => (rank.get(rule[0])! < rank.get(first[0])! ? rule : first));
    const then = yield compile(rules.map((rule) => (rule.includes(v) ? rule.filter((entry) => entry !== v) : rule)));
    return formula.decide(v, then, yield compile(rules.filter((rule) => !rule.includes(v))));
  }

  return yield compile(start);
}
