/** Works out `#exogenous`, `#candidate` and `#weight`: once, on the data as given. */
import { range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { WhydlError } from "../../base/diagnostics/error.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import { checkWitnessCount, Evaluator } from "../../engines/eval/evaluator.js";
import type { Directives } from "../../lang/lower/lower.js";
import { Relation } from "../../model/relation.js";
import { NULL } from "../../model/values.js";
import type { Rule, Spec } from "../../model/rules.js";
import { byHead } from "../../model/strata.js";

/** Such a pattern may match rows that were not fetched. */
function isPartial({ atoms: [pattern] }: Rule): boolean {
  return Boolean(pattern.predicate.relation!.table?.origin?.isPartial);
}

export function markExogenous(spec: Spec, { exogenousRelations, exogenous }: Directives, context: Context): void {
  const marks = (spec.db.exogenous = new Uint8Array(spec.db.size));
  for (const { tuples } of exogenousRelations) for (const tuple of tuples) marks[tuple] = 1;
  const evaluator = new Evaluator(spec.db, spec.rules, context);
  for (const pattern of exogenous) {
    let matched = false;
    evaluator.heads(pattern, ([row]) => {
      marks[row - 1] = 1;
      matched = true;
    });
    if (!matched && !isPartial(pattern))
      context.problems.warn(pattern.span, "this #exogenous matches no tuple", "check its values");
  }
}

/** The candidates for `member` form a relation `+member`, which gives them their ids. */
export function addCandidates(spec: Spec, rules: Rule[], context: Context): void {
  if (rules.length === 0) return;
  if (spec.theory)
    throw refusal("#candidate has no meaning in a diagnosis problem", "a diagnosis inserts nothing", rules[0].span);
  const { db } = spec;
  const evaluator = new Evaluator(db, spec.rules, context);
  db.firstCandidate = db.size;
  for (const [predicate, own] of byHead(rules)) {
    const { name, arity, uses, textColumns, columnNames } = predicate.relation!;
    const stored = evaluator.extension(predicate).index(range(arity));
    const found = new SequenceSet();
    for (const rule of own) {
      let matched = false;
      evaluator.heads(rule, (args) => {
        matched = true;
        if (stored.last(args) < 0) checkWitnessCount(found.add(args), rule, context);
      });
      if (!matched) context.problems.warn(rule.span, "this declares no candidate", "its conditions match nothing");
    }
    if (found.size === 0) continue;
    const relation = new Relation(`+${name}`, arity, db.values, textColumns, columnNames);
    uses.forEach((use, column) => (relation.uses[column] = use));
    const sorted = range(found.size)
      .map((at) => found.get(at))
      .sort((a, b) => db.values.compareLists(a, b));
    for (const args of sorted) db.numberRow(relation, relation.addFact(args)!);
    predicate.candidates = { name: relation.name, arity, relation };
  }
  const marks = new Uint8Array(db.size);
  marks.set(db.exogenous);
  db.exogenous = marks;
}

/** The greatest weight that matches applies. A null gives none. */
export function assignWeights(spec: Spec, rules: Rule[], context: Context): void {
  if (rules.length === 0) return;
  const { db } = spec;
  const weights = new Int32Array(db.size).fill(1);
  const evaluator = new Evaluator(db, spec.rules, context, { rowsOf: ({ size }) => range(size) });
  const tooHeavy = (span: Span): WhydlError =>
    failure(
      "limit",
      `the weights add up to over ${LIMITS.weight.toLocaleString("en")}, which is the limit`,
      "scale them down",
      span,
    );
  for (const rule of rules) {
    const [pattern, ...others] = rule.atoms;
    let matched = false;
    const weigh = ([row, value]: Int32Array): void => {
      matched = true;
      if (value === NULL) return;
      const spelling = db.values.spelling(value);
      if (!db.values.isNumber(value) || !/^[1-9]\d*$/.test(spelling))
        throw refusal(
          `the weight of ${db.id(row - 1)} is ${db.values.show(value)}, but a weight is a positive whole number`,
          "scale it, as in  = T * 100,  or add a condition, as in  :- T > 0",
          rule.span,
        );
      if (Number(spelling) > LIMITS.weight) throw tooHeavy(rule.span);
      weights[row - 1] = Math.max(weights[row - 1], Number(spelling));
    };
    for (const predicate of [pattern.predicate, pattern.predicate.candidates])
      if (predicate) evaluator.heads({ ...rule, atoms: [{ ...pattern, predicate }, ...others] }, weigh);
    if (!matched && !isPartial(rule))
      context.problems.warn(rule.span, "this #weight matches no tuple", "check its values");
  }
  if (weights.reduce((sum, weight) => sum + weight, 0) > LIMITS.weight) throw tooHeavy(rules[0].span);
  if (weights.some((weight) => weight > 1)) db.weights = weights;
}
