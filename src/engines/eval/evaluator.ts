/** Semi-naive bottom-up evaluation of stratified views (Abiteboul, Hull and Vianu, "Foundations of Databases", ch. 13). */
import { range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { Database } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import type { Aggregate, Atom, Body, Predicate, Rule } from "../../model/rules.js";
import { neededRules, strata } from "../../model/strata.js";
import { withoutEqualities } from "../../model/substitute.js";
import { aggregateOf } from "./arithmetic.js";
import { asDependency, dependencyMatches } from "./dependencies.js";
import { DerivedExtension, StoredExtension, type Extension, type FactSet } from "./extension.js";
import { Join, STOP, type OnMatch, type Scan, type ValueOf } from "./join.js";
import { Places } from "./places.js";
import { Registers } from "./registers.js";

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
  /** The rows of a relation that joins see, if not those of the data as given: all stored tuples, and no candidate. */
  rowsOf?: (relation: Relation) => ArrayLike<number> | undefined;
  /** A match that this refuses counts for nothing. */
  accepts?: (rule: Rule, rows: Int32Array) => boolean;
  /** For `Provenance`: told of each match of a view's rule once, with the row of the fact it derives. */
  onDerivation?: (rule: Rule, fact: number, rows: Int32Array, valueOf?: ValueOf) => void;
  /** Whether `onDerivation` may miss all but the first derivation of a fact. */
  firstOnly?: boolean;
  /** What to match in a rule's place. It has the same head and positive atoms. */
  relax?: (rule: Rule) => Rule;
  /** The values that an aggregate takes over these rows of its elements, if not just the one that they all give. */
  valuesOf?: (aggregate: Aggregate, rows: number[], keys: Int32Array) => Value[] | undefined;
  /** Told of each group of mutually recursive rules, before and after it is evaluated. */
  onStratum?: (stratum: Rule[], isDone: boolean) => void;
}

/** How many facts a predicate had before the last round, and before this one. */
interface Extent {
  extension: Extension;
  old: number;
  now: number;
}

export class Evaluator {
  private readonly extensions = new Map<Predicate, Extension>();
  private readonly aggregated = new Map<Predicate, { keys: SequenceSet; values: Value[][] }>();
  private readonly places: Places;
  private pending: Rule[];

  constructor(
    readonly db: Database,
    rules: Rule[],
    private readonly context: Context,
    private readonly hooks: EvaluatorHooks = {},
  ) {
    this.pending = rules;
    this.places = new Places((predicate) => this.extension(predicate), db.values, context);
  }

  extension(predicate: Predicate): Extension {
    const { relation, arity } = predicate;
    let extension = this.extensions.get(predicate);
    if (!extension)
      this.extensions.set(
        predicate,
        (extension = relation
          ? new StoredExtension(
              relation,
              this.hooks.rowsOf?.(relation) ?? (this.db.holdsCandidates(relation) ? [] : undefined),
            )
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
   * Of a dependency's two mirrored matches only one is reported. None follows one that returns `STOP`.
   */
  heads(rule: Rule, onMatch: OnMatch, narrowed: (Extension | undefined)[] = []): void {
    this.prepare(rule);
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
    if (scans.every(({ to }) => to > 0)) this.join(rule, scans, onMatch)?.run();
  }

  /** Whether the rules have more than `most` matches together. */
  hasMoreMatches(rules: Rule[], most: number): boolean {
    let matches = 0;
    for (const rule of rules) if (matches <= most) this.heads(rule, () => ++matches > most && STOP);
    return matches > most;
  }

  /** Evaluates the views that `body` needs. */
  prepare(body: Body): void {
    if (this.pending.length === 0) return;
    const needed = new Set(neededRules(this.pending, [body]));
    this.pending = this.pending.filter((rule) => !needed.has(rule));
    this.context.poll(100 * needed.size);
    for (const stratum of strata([...needed])) {
      this.hooks.onStratum?.(stratum, false);
      this.saturate(stratum);
      this.hooks.onStratum?.(stratum, true);
    }
  }

  /** The rows of an aggregate's elements that have these keys, without those whose first term is null. */
  elementRows(aggregate: Aggregate, keys: Int32Array): number[] {
    if (aggregate.before) return this.places.rows(aggregate, keys);
    const { elements, keys: count } = aggregate;
    const extension = this.extension(elements.predicate);
    return extension
      .index(range(count))
      .rows(keys)
      .filter((row) => extension.value(row, count) !== NULL);
  }

  firstTerms({ elements, keys }: Aggregate, rows: number[]): Value[] {
    const extension = this.extension(elements.predicate);
    return rows.map((row) => extension.value(row, keys));
  }

  readonly valuesOf = (aggregate: Aggregate, keys: Int32Array): Value[] => {
    if (aggregate.before && !this.hooks.valuesOf)
      return [this.db.values.of(String(this.places.count(aggregate, keys)))];
    const { predicate } = aggregate.elements;
    const known = this.aggregated.get(predicate) ?? { keys: new SequenceSet(), values: [] };
    this.aggregated.set(predicate, known);
    const group = known.keys.add(keys);
    if (group === known.values.length) {
      const rows = this.elementRows(aggregate, keys);
      this.context.poll(10 * rows.length);
      const plain = (): Value[] =>
        [aggregateOf(aggregate.name, this.firstTerms(aggregate, rows), this.db.values) ?? []].flat();
      known.values.push(this.hooks.valuesOf?.(aggregate, rows, keys) ?? plain());
    }
    return known.values[group];
  };

  /** Counting matches is far quicker than storing them, so a rule with too many is refused before memory fills. */
  refuseIfTooMany(rule: Rule): void {
    if (this.hasMoreMatches([rule], this.context.maxWitnesses)) checkWitnessCount(Infinity, rule, this.context);
  }

  private join(given: Rule, scans: Scan[], onMatch: OnMatch, heads?: FactSet): Join | undefined {
    const { db, context, valuesOf } = this;
    const rule = withoutEqualities(this.hooks.relax?.(given) ?? given);
    const lower = { values: db.values, extensionOf: this.extension.bind(this), valuesOf };
    context.poll(300);
    return rule && new Join(new Registers(rule, lower, context), scans, context, onMatch, heads);
  }

  /** Semi-naive: a round finds just the matches whose newest fact came from the round before. */
  private saturate(stratum: Rule[]): void {
    const extents = new Map<Predicate, Extent>();
    for (const { predicate } of stratum.flatMap(({ atoms }) => atoms))
      extents.set(predicate, { extension: this.extension(predicate), old: 0, now: this.extension(predicate).size });
    const own = [...new Set(stratum.map(({ head }) => extents.get(head.predicate)))].filter((any) => any !== undefined);
    const rounds = stratum.flatMap((rule) => {
      const { facts } = this.extension(rule.head.predicate) as DerivedExtension;
      const derive: OnMatch = (head, rows, valueOf) => {
        if (this.hooks.accepts?.(rule, rows) === false) return;
        const fact = facts.add(head);
        checkWitnessCount(facts.size, rule, this.context);
        this.hooks.onDerivation?.(rule, fact, rows, valueOf);
      };
      const used = rule.atoms.map(({ predicate }) => extents.get(predicate)!);
      const heads = this.hooks.onDerivation && !this.hooks.firstOnly ? undefined : facts;
      this.round(rule, used, -1, derive, heads)();
      return used.flatMap((extent, fresh) =>
        own.includes(extent) ? [this.round(rule, used, fresh, derive, heads)] : [],
      );
    });
    for (const extent of extents.values()) extent.old = extent.now;
    while (own.some(({ extension, now }) => extension.size > now)) {
      for (const extent of own) [extent.old, extent.now] = [extent.now, extent.extension.size];
      this.context.poll(10 * rounds.length);
      for (const round of rounds) round();
    }
  }

  /**
   * Matches `rule` with only the last round's facts for atom `fresh`. A long chain has a round for each link, so
   * the join is kept until the number of new facts has changed enough for another order to be worth a look.
   */
  round(rule: Rule, extents: Extent[], fresh: number, onMatch: OnMatch, heads?: FactSet): () => void {
    const scans = extents.map(({ extension }) => ({ extension, from: 0, to: 0 }));
    let join: Join | undefined;
    let [plannedNew, plannedAll] = [0, 0];
    return () => {
      let all = 0;
      for (let at = 0; at < scans.length; at++) {
        const { old, now } = extents[at];
        scans[at].from = at === fresh ? old : 0;
        all += scans[at].to = at < fresh ? old : now;
        if (scans[at].from >= scans[at].to) return;
      }
      const added = fresh < 0 ? 1 : scans[fresh].to - scans[fresh].from;
      if (added > 4 * plannedNew || 4 * added < plannedNew || all > 2 * plannedAll)
        [join, plannedNew, plannedAll] = [this.join(rule, scans, onMatch, heads), added, all];
      join?.run();
    };
  }
}
