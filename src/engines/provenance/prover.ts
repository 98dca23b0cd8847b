/** Lowest proofs, in terms of the rules as they were written. It keeps one derivation of each fact, and grounds no other. */
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Value } from "../../model/values.js";
import { isGround, type Atom, type Predicate, type Rule, type Spec } from "../../model/rules.js";
import { byHead, isRecursive, neededRules, strata } from "../../model/strata.js";
import { checkWitnessCount, type Evaluator, type EvaluatorHooks } from "../eval/evaluator.js";
import { Heights } from "../eval/heights.js";
import { STOP } from "../eval/join.js";
import { fixedPlan, type Plan } from "../plan/plan.js";
import { isTransitivity, linearise } from "../plan/specialise.js";
import { FirstDerivations, type Match } from "./derivation.js";

/** An atom that holds, and how to find out why. */
export interface Fact {
  predicate: Predicate;
  values: Value[];
  /** For a stored one. */
  tuple?: number;
  /** For a derived one. */
  lowest?: () => Inference;
}

export interface Inference {
  /** As written. */
  rule: Rule;
  /** By positive atom. */
  premises: Fact[];
}

/** A name with both facts and rules is a view with this rule more, which nobody wrote. */
export function isBridge({ head, atoms, negated, comparisons, formulas, aggregates }: Rule): boolean {
  const isPlain =
    atoms.length === 1 && [negated, comparisons, formulas, aggregates].every(({ length }) => length === 0);
  const [{ predicate, args }] = isPlain ? atoms : [head];
  return Boolean(predicate.relation) && predicate.name === head.predicate.name && `${args}` === `${head.args}`;
}

/**
 * The transitive closures whose steps all have one height, with that height. Their lowest proofs halve a shortest path
 * again and again, so they can be evaluated with one recursive atom, like a query.
 */
function evenClosures(rules: Rule[]): Map<Predicate, number> {
  const [even, closures] = [new Map<Predicate, number>(), new Map<Predicate, number>()];
  const below = ({ predicate }: Atom): number => (predicate.relation ? 0 : (even.get(predicate) ?? NaN));
  for (const stratum of strata(rules)) {
    const steps = stratum.filter((rule) => !isTransitivity(rule));
    const heights = new Set(steps.map((rule) => (isBridge(rule) ? 0 : 1 + Math.max(0, ...rule.atoms.map(below)))));
    if (heights.size === 1 && !heights.has(NaN) && !isRecursive(steps) && byHead(stratum).size === 1)
      (steps.length < stratum.length ? closures : even).set(stratum[0].head.predicate, [...heights][0]);
  }
  return closures;
}

export class Prover {
  readonly plan: Plan;
  readonly evaluator: Evaluator;
  readonly derivations: FirstDerivations;
  private readonly heights: Heights;
  private readonly closures: Map<Predicate, number>;
  /** Rewriting keeps a rule's span and the order of its atoms, so each rule gets a span of its own to be known by. */
  private readonly origins = new Map<Span, Rule>();

  constructor(
    { db, rules }: Pick<Spec, "db" | "rules">,
    goals: Rule[],
    private readonly context: Context,
    rowsOf?: EvaluatorHooks["rowsOf"],
  ) {
    const traced = (rule: Rule): Rule => {
      const span = { ...rule.span };
      this.origins.set(span, rule);
      return { ...rule, span };
    };
    const needed = neededRules(rules, goals);
    const closures = (this.closures = evenClosures(needed));
    this.plan = fixedPlan(db, goals.map(traced), needed.map(traced), (all) =>
      [...byHead(all)].flatMap(([view, own]) => (closures.has(view) ? linearise(own) : own)),
    );
    this.heights = new Heights(
      (rule) => isBridge(this.written(rule)),
      (view, height) => {
        const step = closures.get(view) ?? Infinity;
        return height <= step ? height : step + 32 - Math.clz32(height - step);
      },
    );
    this.derivations = new FirstDerivations(this.plan, context, { rowsOf, heights: this.heights });
    this.evaluator = this.derivations.evaluator;
  }

  written({ span }: Rule): Rule {
    return this.origins.get(span)!;
  }

  /** The answers of some of the goals, in no particular order. Pre: their heads are alike. */
  answers(goals: Rule[]): (Fact & { match: Match })[] {
    const { evaluator, heights, context } = this;
    const found = new SequenceSet();
    const best: (Match & { height: number })[] = [];
    for (const rule of this.plan.goals.filter((goal) => goals.includes(this.written(goal)))) {
      const heightOf = (rows: ArrayLike<number>): number =>
        rule.atoms.reduce((height, { predicate }, at) => Math.max(height, heights.of(predicate, rows[at])), 0);
      evaluator.prepare(rule);
      const lowerBound = isGround(rule.head.args) ? heightOf(new Int32Array(rule.atoms.length)) : -1;
      evaluator.heads(rule, (head, rows) => {
        const [answer, height] = [found.add(head), heightOf(rows)];
        checkWitnessCount(found.size, rule, context);
        if (!(best[answer]?.height <= height)) best[answer] = { rule, rows: [...rows], height };
        return height <= lowerBound && STOP;
      });
    }
    return best.map((match, at) => ({
      predicate: match.rule.head.predicate,
      values: found.get(at),
      match,
      lowest: () => this.inference(match),
    }));
  }

  /** The fact in a row of a predicate of the plan. */
  fact(predicate: Predicate, row: number): Fact {
    const extension = this.evaluator.extension(predicate);
    const values = new Array<Value>(predicate.arity);
    for (let column = 0; column < values.length; column++) values[column] = extension.value(row, column);
    if (predicate.relation) return { predicate, values, tuple: this.evaluator.tuple({ predicate, args: [] }, row) };
    const match = this.derivations.first(predicate, row);
    const rule = this.written(match.rule);
    if (isBridge(rule)) return this.fact(rule.atoms[0].predicate, match.rows[0]);
    const isPath = this.closures.has(predicate) && isTransitivity(rule);
    const lowest = (): Inference => (isPath ? halved(rule, this.path(predicate, row)) : this.inference(match));
    return { predicate: rule.head.predicate, values, lowest };
  }

  inference({ rule, rows }: Match): Inference {
    const premises = rule.atoms.map(({ predicate }, at) => this.fact(predicate, rows[at]));
    return { rule: this.written(rule), premises };
  }

  /** The steps of the shortest path that a fact of a closure stands for. */
  private path(closure: Predicate, last: number): Fact[] {
    const steps: Fact[] = [];
    for (let row = last; ;) {
      this.context.poll(20);
      const { rule, rows } = this.derivations.first(closure, row);
      const start = rule.atoms.findIndex(({ predicate }) => predicate === closure);
      if (start < 0) return [this.fact(closure, row), ...steps.reverse()];
      steps.push(this.fact(rule.atoms[1 - start].predicate, rows[1 - start]));
      row = rows[start];
    }
  }
}

/** Pre: the path has at least two steps. */
function halved(rule: Rule, path: Fact[]): Inference {
  const { predicate, args } = rule.head;
  const premises = [path.slice(0, path.length >> 1), path.slice(path.length >> 1)].map((half): Fact =>
    half.length === 1
      ? half[0]
      : { predicate, values: [half[0].values[0], half.at(-1)!.values[1]], lowest: () => halved(rule, half) },
  );
  return { rule, premises: rule.atoms[0].args[0] === args[0] ? premises : premises.reverse() };
}
