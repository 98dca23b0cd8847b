/** All derivations of one answer, as far as there is room, in terms of the rules as written. */
import { Budget } from "../../base/budget.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Predicate, Rule } from "../../model/rules.js";
import type { Match } from "./derivation.js";
import { FactNumbers } from "./proof.js";
import type { Fact, Prover } from "./prover.js";
import { Slice } from "./slice.js";

/** Steps allowed for each derivation that there is room for. */
const WORK_OF_EACH = 20_000;

export interface DerivationGraph {
  /** The answer is first. */
  facts: Fact[];
  derivations: { head: number; needs: number[]; rule: Rule }[];
  /** Otherwise the derivations are one proof, and then those nearest to the answer. */
  isComplete: boolean;
}

/** Undefined if there is no room even for one proof. Pre: the prover's goals have just this answer. */
export function derivationGraph(
  prover: Prover,
  answer: Fact & { match: Match },
  room: number,
  context: Context,
): DerivationGraph | undefined {
  const { evaluator, plan, derivations: firsts } = prover;
  const [numbers, known, budget] = [new FactNumbers(), new SequenceSet(), new Budget(WORK_OF_EACH * room)];
  const derivations: DerivationGraph["derivations"] = [];
  const numberOf = (predicate: Predicate, row: number): number => {
    const written = predicate.relation
      ? {}
      : { predicate: prover.written(firsts.first(predicate, row).rule).head.predicate, tuple: undefined };
    return numbers.of({ ...prover.fact(predicate, row), ...written }, true);
  };
  const add = (head: number, { rule, rows }: Match): void => {
    const needs = [...new Set(rule.atoms.map(({ predicate }, at) => numberOf(predicate, rows[at])))];
    if (needs.includes(head) || known.size > known.add([head, ...needs])) return;
    if (derivations.length >= room) budget.giveUp();
    derivations.push({ head, needs, rule: prover.written(rule) });
  };
  numbers.of(answer, true);
  const addProof = (): boolean => {
    const pending = new Map([[0, answer.match]]);
    for (const [head, match] of pending) {
      add(head, match);
      match.rule.atoms.forEach(({ predicate }, at) => {
        const fact = numberOf(predicate, match.rows[at]);
        if (!predicate.relation && !pending.has(fact)) pending.set(fact, firsts.first(predicate, match.rows[at]));
      });
    }
    return true;
  };
  const addRest = (): boolean => {
    const heads: number[] = [];
    const follow = (head: number, rule: Rule, rows: Int32Array): void => {
      add(head, { rule, rows });
      rule.atoms.forEach(
        ({ predicate }, at) =>
          slice.reach(predicate, rows[at]) === heads.length && heads.push(numberOf(predicate, rows[at])),
      );
    };
    const slice = new Slice(evaluator, plan.fixed, (node, rule, rows) => follow(heads[node], rule, rows));
    for (const goal of plan.goals) evaluator.heads(goal, (_, rows) => follow(0, goal, rows));
    slice.complete();
    return true;
  };
  if (!budget.attempt(addProof)) return undefined;
  return { facts: numbers.facts, derivations, isComplete: context.within(budget, addRest) ?? false };
}
