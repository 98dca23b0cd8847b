/** Proofs as they are published. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { WhyStep } from "../../base/api/why.js";
import { derivationGraph, type DerivationGraph } from "../../engines/provenance/derivation-graph.js";
import { Proofs, type ProofStep } from "../../engines/provenance/proof.js";
import { Prover, type Fact } from "../../engines/provenance/prover.js";
import { range } from "../../base/collections/int-list.js";
import type { Database } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import type { Rule, Spec } from "../../model/rules.js";
import { withHead } from "../../model/substitute.js";
import type { Value } from "../../model/values.js";
import { Verdict } from "../../model/verdict.js";
import { GroundWords } from "./ground-words.js";
import { isFromSql, rowWords, sqlLiteral, sqlWordsOf, withoutAliases } from "./sql-words.js";

export interface ToldProof {
  steps: WhyStep[];
  /** What each step is made from. */
  sources: ProofStep[];
}

/** Otherwise a proof is just one match. */
export function readsViews(goals: Rule[]): boolean {
  return goals.some(({ atoms }) => atoms.some(({ predicate }) => !predicate.relation && !predicate.sql));
}

export function fileAndLine({ source, start }: Span): { file: string; line: number } {
  return { file: source.name, line: source.locate(start).line };
}

/** A query that is one atom is no step of its own: its answer is that atom. */
function answerFact({ query }: Spec, answer: Fact): Fact {
  if (answer.predicate !== query?.rule.head.predicate || query.rule.atoms.length !== 1) return answer;
  const [premise] = answer.lowest!().premises;
  const isAnswer = premise.predicate.name === query.name && `${premise.values}` === `${answer.values}`;
  return isAnswer ? premise : answer;
}

export function factText(db: Database, fact: Fact): string {
  const { values } = db;
  if (fact.predicate.relation instanceof Verdict) return `the database's verdict on ${db.id(fact.values[0] - 1)}`;
  if (fact.predicate.sql)
    return rowWords(
      fact.predicate,
      Array.from(fact.values, (value) => sqlLiteral(value, values)),
    );
  return values.showAtom(fact.predicate.name, fact.values);
}

/** `name` is what the goal is called. */
export function tellProof(spec: Spec, proofs: Proofs, answer: Fact, name: string): ToldProof {
  const { db } = spec;
  const sources = proofs.of(withoutAliases(answerFact(spec, answer)));
  const speaksSql = new Map<Rule, boolean>();
  const steps = sources.map((source, at): WhyStep => {
    const { rule, tuple, from, valueOf } = source;
    const atom = at === 0 ? name : factText(db, source);
    if (!rule) return { atom, id: db.id(tuple!) };
    const { file, line } = fileAndLine(rule.span);
    const step: WhyStep = { atom, file, line, from };
    const isSql = getOrInsert(speaksSql, rule, isFromSql);
    const conditions = (isSql ? sqlWordsOf(db, rule, valueOf) : new GroundWords(db, rule, valueOf)).conditions();
    if (conditions.length > 0) step.conditions = conditions;
    return step;
  });
  return { steps, sources };
}

/** A prover for one answer of the goals, on the data without the `deleted` tuples. */
function proverOf(
  spec: Spec,
  goals: Rule[],
  answer: Value[],
  deleted: ReadonlySet<number>,
  context: Context,
): { prover: Prover; fact?: ReturnType<Prover["answers"]>[number] } {
  const asked = goals.flatMap((goal) => withHead(goal, answer) ?? []);
  const rowsOf = (relation: Relation): number[] | undefined =>
    deleted.size === 0 || spec.db.holdsCandidates(relation)
      ? undefined
      : range(relation.size).filter((row) => !deleted.has(relation.tuples[row]));
  const prover = new Prover(spec, asked, context, rowsOf);
  return { prover, fact: prover.answers(asked).at(0) };
}

/** Undefined if the answer does not hold, or if even one proof has over `room` derivations. */
export function derivationsOf(
  spec: Spec,
  goals: Rule[],
  answer: Value[],
  room: number,
  context: Context,
): DerivationGraph | undefined {
  const { prover, fact } = proverOf(spec, goals, answer, new Set(), context);
  return fact && derivationGraph(prover, fact, room, context);
}

/** A lowest proof of one answer once the tuples are deleted, if it still holds. */
export function proofAfter(
  spec: Spec,
  goals: Rule[],
  answer: Value[],
  name: string,
  deleted: ReadonlySet<number>,
  context: Context,
): ToldProof | undefined {
  const { prover, fact } = proverOf(spec, goals, answer, deleted, context);
  return fact && tellProof(spec, new Proofs(prover.evaluator, context), fact, name);
}
