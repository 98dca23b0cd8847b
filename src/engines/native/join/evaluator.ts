/** Bottom-up evaluation of views. */
import type { Context } from "../../../base/context.js";
import { failure } from "../../../base/diagnostics/problems.js";
import type { Database } from "../../../spec/data/database.js";
import type { Relation } from "../../../spec/data/relation.js";
import type { Atom, Body, Predicate, Rule } from "../../../spec/model.js";
import { neededRules, strata } from "../../../spec/strata.js";
import { withoutEqualities } from "../../plan/substitute.js";
import { asDependency, dependencyMatches } from "./dependencies.js";
import { DerivedExtension, StoredExtension, type Extension } from "./extension.js";
import { join, type OnMatch, type Scan } from "./join.js";

export function checkWitnessCount(count: number, rule: Body, context: Context): void {
  if (count <= context.maxWitnesses) return;
  const hint =
    "if it is a cross product by accident, join its atoms with a shared variable; otherwise raise the limit with --max-witnesses";
  throw failure(
    "limit",
    `this rule takes the number of witnesses past ${context.maxWitnesses.toLocaleString("en")}`,
    hint,
    rule.span,
  );
}

export interface EvaluatorHooks {
  /** The rows of a relation that joins see, if not all. */
  rowsOf?: (relation: Relation) => ArrayLike<number> | undefined;
  /** A match that this refuses counts for nothing. */
  accepts?: (rule: Rule, rows: Int32Array) => boolean;
  /** Told of each match of a view's rule once, with the row of the fact it derives. */
  onDerivation?: (rule: Rule, fact: number, rows: Int32Array) => void;
}

export class Evaluator {
  private readonly extensions = new Map<Predicate, Extension>();
  private readonly evaluated = new Set<Rule>();

  constructor(
    private readonly db: Database,
    private readonly rules: Rule[],
    private readonly context: Context,
    private readonly hooks: EvaluatorHooks = {},
  ) {}

  extension(predicate: Predicate): Extension {
    const { relation, arity } = predicate;
    let extension = this.extensions.get(predicate);
    if (!extension)
      this.extensions.set(
        predicate,
        (extension = relation
          ? new StoredExtension(relation, this.hooks.rowsOf?.(relation))
          : new DerivedExtension(arity)),
      );
    return extension;
  }

  /** The tuple that a stored atom matched. */
  tuple({ predicate }: Atom, row: number): number {
    return (this.extension(predicate) as StoredExtension).tuple(row);
  }

  /**
   * Evaluates the views that `rule` needs, then reports its matches. `narrowed` replaces the rows of some atoms.
   * Of a dependency's two mirrored matches only one is reported.
   */
  heads(rule: Rule, onMatch: OnMatch, narrowed: (Extension | undefined)[] = []): void {
    if (this.evaluated.size < this.rules.length) {
      for (const stratum of strata(neededRules(this.rules, [rule]).filter((view) => !this.evaluated.has(view))))
        this.saturate(stratum);
    }
    const dependency =
      narrowed.length === 0 && this.context.shortcuts.groupDependencies ? asDependency(rule) : undefined;
    if (dependency)
      return dependencyMatches(
        dependency,
        this.extension(rule.atoms[0].predicate) as StoredExtension,
        this.context,
        onMatch,
      );
    const scans = rule.atoms.map(({ predicate }, position) => {
      const extension = narrowed[position] ?? this.extension(predicate);
      return { extension, from: 0, to: extension.size };
    });
    this.match(withoutEqualities(rule), scans, onMatch);
  }

  /** Counting matches is far quicker than storing them, so a rule with too many is refused before memory fills. */
  refuseIfTooMany(rule: Rule): void {
    let matches = 0;
    this.heads(rule, () => checkWitnessCount(++matches, rule, this.context));
  }

  private match(rule: Rule | undefined, scans: Scan[], onMatch: OnMatch): void {
    if (rule)
      join(
        { rule, scans, negated: rule.negated.map(({ predicate }) => this.extension(predicate)) },
        this.db.values,
        this.context,
        onMatch,
      );
  }

  /** Semi-naive: a round finds just the matches whose newest fact came from the round before. */
  private saturate(stratum: Rule[]): void {
    const used = [...new Set(stratum.flatMap(({ atoms }) => atoms.map(({ predicate }) => this.extension(predicate))))];
    const sizes = (): Map<Extension, number> => new Map(used.map((extension) => [extension, extension.size]));
    const simplified = stratum.map(withoutEqualities);
    let old: Map<Extension, number> | undefined;
    for (
      let now = sizes();
      !old || used.some((extension) => extension.size > old!.get(extension)!);
      [old, now] = [now, sizes()]
    ) {
      stratum.forEach((rule, number) => {
        const { facts } = this.extension(rule.head.predicate) as DerivedExtension;
        const derive: OnMatch = (head, rows) => {
          if (this.hooks.accepts?.(rule, rows) === false) return;
          const fact = facts.add(head);
          checkWitnessCount(facts.size, rule, this.context);
          this.hooks.onDerivation?.(rule, fact, rows);
        };
        const all = rule.atoms.map(({ predicate }) => this.extension(predicate));
        const scansWithNew = (fresh: number): Scan[] =>
          all.map((extension, position) => ({
            extension,
            from: position === fresh ? old!.get(extension)! : 0,
            to: (position < fresh ? old! : now).get(extension)!,
          }));
        this.context.poll(100);
        for (const fresh of old ? all.keys() : [-1]) this.match(simplified[number], scansWithNew(fresh), derive);
      });
    }
    for (const rule of stratum) this.evaluated.add(rule);
  }
}
