/** Semi-naive bottom-up evaluation of stratified views (Abiteboul, Hull and Vianu, "Foundations of Databases", ch. 13). */
import { range } from "../../base/collections/int-list.js";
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
import { DerivedExtension, StoredExtension, type Extension } from "./extension.js";
import { GroupCache } from "./group-cache.js";
import type { Heights } from "./heights.js";
import { Join, STOP, type OnMatch, type Scan, type ValueOf } from "./join.js";
import { refuseIfGrowing } from "./runaway.js";
import { Places } from "./places.js";
import { Registers } from "./registers.js";

export function checkWitnessCount(count: number, rule: Body, context: Context): void {
  if (count <= context.maxWitnesses) return;
  refuseIfGrowing(rule, context);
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
  /** Whether `onDerivation` is told only of the first derivation of each fact. */
  firstOnly?: boolean;
  /** With this, facts are derived in the order of their heights, which it is told. */
  heights?: Heights;
  /** What to match in a rule's place. It has the same head and positive atoms. */
  relax?: (rule: Rule) => Rule;
  /** The values that an aggregate takes over these rows of its elements, if not just the one that they all give. */
  valuesOf?: (aggregate: Aggregate, rows: number[]) => Value[] | undefined;
  /** Told of each group of mutually recursive rules, before and after it is evaluated. */
  onStratum?: (stratum: Rule[], isDone: boolean) => void;
}

/** A join is planned anew once its new facts, or all its rows, have changed by these rough factors. */
const REPLAN = { new: 4, all: 2 };

/** How many facts a predicate had before the last round, and before this one. */
interface Extent {
  extension: Extension;
  old: number;
  now: number;
}

export class Evaluator {
  readonly places: Places;
  private readonly extensions = new Map<Predicate, Extension>();
  private readonly aggregated = new GroupCache<Value[]>();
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
    return this.extensions.get(predicate) ?? this.open(predicate);
  }

  private open(predicate: Predicate): Extension {
    const { relation, arity } = predicate;
    const rows = relation && (this.hooks.rowsOf?.(relation) ?? (this.db.holdsCandidates(relation) ? [] : undefined));
    const extension = relation ? new StoredExtension(relation, rows) : new DerivedExtension(arity);
    this.extensions.set(predicate, extension);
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
    if (dependency) {
      const rows = this.extension(rule.atoms[0].predicate) as StoredExtension;
      return dependencyMatches(dependency, rows, this.context, onMatch);
    }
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
    return this.aggregated.get(aggregate, keys, () => {
      const rows = this.elementRows(aggregate, keys);
      this.context.poll(10 * rows.length);
      const plain = (): Value[] =>
        [aggregateOf(aggregate.name, this.firstTerms(aggregate, rows), this.db.values) ?? []].flat();
      return this.hooks.valuesOf?.(aggregate, rows) ?? plain();
    });
  };

  /** Counting matches is far quicker than storing them, so a rule with too many is refused before memory fills. */
  refuseIfTooMany(rule: Rule): void {
    if (this.hasMoreMatches([rule], this.context.maxWitnesses)) checkWitnessCount(Infinity, rule, this.context);
  }

  private join(given: Rule, scans: Scan[], onMatch: OnMatch, heads?: DerivedExtension): Join | undefined {
    const { db, context, valuesOf } = this;
    const rule = withoutEqualities(this.hooks.relax?.(given) ?? given);
    const lower = { values: db.values, extensionOf: this.extension.bind(this), valuesOf };
    context.poll(300);
    return rule && new Join(new Registers(rule, lower, context), scans, context, onMatch, heads);
  }

  /** Semi-naive: a round finds just the matches whose newest fact came from the round before. */
  private saturate(stratum: Rule[]): void {
    const { heights } = this.hooks;
    const own = new Set(stratum.map(({ head }) => head.predicate));
    const extents = new Map<Predicate, Extent>();
    const grows = (predicate: Predicate): boolean => own.has(predicate) || Boolean(heights && !predicate.relation);
    for (const { predicate } of stratum.flatMap(({ atoms }) => atoms)) {
      const extension = this.extension(predicate);
      const size = grows(predicate) ? 0 : extension.size;
      extents.set(predicate, { extension, old: size, now: size });
    }
    const growing = [...extents].filter(([predicate]) => grows(predicate));
    const pass = (rule: Rule, fresh: number): (() => void) => this.deriver(rule, extents, fresh);
    /** Lets in the facts up to a height, and tells whether any is new. */
    const advance = (height: number): boolean => {
      if (heights) for (const view of own) heights.assign(view, this.extension(view).size, height);
      let isNew = false;
      for (const [view, extent] of growing) {
        extent.old = extent.now;
        extent.now = own.has(view) ? extent.extension.size : heights!.countUpTo(view, height, extent.old);
        isNew ||= extent.now > extent.old;
      }
      return isNew;
    };
    for (const rule of stratum) if (heights?.isFree(rule)) pass(rule, -1)();
    advance(0);
    for (const rule of stratum) if (!heights?.isFree(rule)) pass(rule, -1)();
    const rounds = stratum.flatMap((rule) =>
      rule.atoms.flatMap(({ predicate }, at) => (grows(predicate) ? pass(rule, at) : [])),
    );
    for (let height = 1; height < Infinity;) {
      this.context.poll(10 * rounds.length);
      if (advance(height++)) for (const round of rounds) round();
      else
        height = growing.reduce(
          (next, [view, { now }]) => Math.min(next, heights?.of(view, now) ?? Infinity),
          Infinity,
        );
    }
  }

  private deriver(rule: Rule, all: Map<Predicate, Extent>, fresh: number): () => void {
    const { accepts, onDerivation, firstOnly } = this.hooks;
    const facts = this.extension(rule.head.predicate) as DerivedExtension;
    const extents = rule.atoms.map(({ predicate }) => all.get(predicate)!);
    const derive: OnMatch = (head, rows, valueOf) => {
      if (accepts?.(rule, rows) === false) return;
      const { size } = facts;
      const fact = facts.add(head);
      if (fact === size) checkWitnessCount(facts.size, rule, this.context);
      if (fact === size || !firstOnly) onDerivation?.(rule, fact, rows, valueOf);
    };
    return this.round(rule, extents, fresh, derive, onDerivation && !firstOnly ? undefined : facts);
  }

  /**
   * Matches `rule` with only the last round's facts for atom `fresh`. A long chain has a round for each link, so
   * the join is kept until the number of new facts has changed enough for another order to be worth a look.
   */
  round(rule: Rule, extents: Extent[], fresh: number, onMatch: OnMatch, heads?: DerivedExtension): () => void {
    const scans = extents.map(({ extension }, at) => ({ extension, from: 0, to: 0, isNew: at === fresh }));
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
      if (added > REPLAN.new * plannedNew || REPLAN.new * added < plannedNew || all > REPLAN.all * plannedAll)
        [join, plannedNew, plannedAll] = [this.join(rule, scans, onMatch, heads), added, all];
      join?.run();
    };
  }
}
