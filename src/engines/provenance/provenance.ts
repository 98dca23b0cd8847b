/**
 * Provenance as annotation (Green, Karvounarakis and Tannen, "Provenance semirings", 2007): each fact of a view carries
 * what its derivations add up to. That is a gate, a count, or just the first derivation.
 */
import type { Context } from "../../base/context.js";
import type { Predicate, Rule } from "../../model/rules.js";
import { Evaluator, type EvaluatorHooks } from "../eval/evaluator.js";
import type { ValueOf } from "../eval/join.js";

/** A fact's annotation with one more derivation. `sum` is undefined at the first. */
export type Plus<Annotation> = (
  sum: Annotation | undefined,
  rule: Rule,
  rows: Int32Array,
  valueOf: ValueOf,
) => Annotation;

export class Provenance<Annotation> {
  readonly evaluator: Evaluator;
  private readonly annotations: Map<Predicate, Annotation[]>;

  /** Only the facts of `views` are annotated. */
  constructor(
    { db, fixed, views }: { db: Evaluator["db"]; fixed: Rule[]; views: Rule[] },
    plus: Plus<Annotation>,
    context: Context,
    hooks: EvaluatorHooks = {},
  ) {
    this.annotations = new Map(views.map(({ head }) => [head.predicate, []]));
    this.evaluator = new Evaluator(db, [...fixed, ...views], context, {
      ...hooks,
      onDerivation: (rule, fact, rows, valueOf) => {
        const sums = this.of(rule.head.predicate);
        if (sums) sums[fact] = plus(sums[fact], rule, rows, valueOf!);
      },
    });
  }

  /** By row of the view's extension. */
  of(predicate: Predicate): Annotation[] | undefined {
    return this.annotations.get(predicate);
  }
}
