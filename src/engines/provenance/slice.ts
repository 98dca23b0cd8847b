/**
 * A backward slice of a computed model: all derivations of some facts, and of the facts that those use. Nothing is
 * recorded on the way up. Each rule is matched again with its head given, as in a magic-set rule, semi-naively.
 */
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Aggregate, Predicate, Rule } from "../../model/rules.js";
import { byHead } from "../../model/strata.js";
import type { Evaluator } from "../eval/evaluator.js";
import { Extension } from "../eval/extension.js";
import type { ValueOf } from "../eval/join.js";

/** The facts of one view that are in the slice, in the order in which they were reached. */
class Reached extends Extension {
  readonly nodes = new IntList();
  readonly rows = new IntList();
  /** By row of the view: its node plus 1. */
  readonly known: Int32Array;
  readonly extent = { extension: this as Extension, old: 0, now: 0 };
  /** For the elements of an aggregate: the keys whose groups are in. */
  readonly groups = new SequenceSet();
  rounds: (() => void)[] = [];

  constructor(private readonly all: Extension) {
    super();
    this.known = new Int32Array(all.size);
  }

  get size(): number {
    return this.rows.length;
  }

  value(row: number, column: number): number {
    return this.all.value(this.rows.data[row], column);
  }
}

export class Slice {
  /** How many facts are in it. They are its nodes, numbered from 0. */
  size = 0;
  private readonly definitions: Map<Predicate, Rule[]>;
  private readonly reached = new Map<Predicate, Reached>();
  private readonly pending = new Set<Reached>();

  /** The slice grows by what `onDerivation` reaches. */
  constructor(
    private readonly evaluator: Evaluator,
    views: Rule[],
    private readonly onDerivation: (node: number, rule: Rule, rows: Int32Array, valueOf: ValueOf) => void,
  ) {
    this.definitions = byHead(views);
  }

  /** Takes a fact in, and returns its node, or -1 if it is of none of the views. Pre: its view is evaluated. */
  reach(predicate: Predicate, row: number): number {
    const own = this.reached.get(predicate) ?? this.open(predicate);
    if (!own) return -1;
    if (own.known[row] === 0) {
      own.rows.push(row);
      own.nodes.push(this.size);
      own.known[row] = ++this.size;
      this.pending.add(own);
    }
    return own.known[row] - 1;
  }

  /** Takes in the elements of one group of an aggregate. */
  reachElements(aggregate: Aggregate, keys: Int32Array): void {
    const { predicate } = aggregate.elements;
    const groups = (this.reached.get(predicate) ?? this.open(predicate))?.groups;
    if (groups && groups.size === groups.add(keys))
      for (const row of this.evaluator.elementRows(aggregate, keys)) this.reach(predicate, row);
  }

  /** Reports each derivation of what has been reached, once. */
  complete(): void {
    for (const own of this.pending) {
      this.pending.delete(own);
      [own.extent.old, own.extent.now] = [own.extent.now, own.size];
      for (const round of own.rounds) round();
    }
  }

  private open(predicate: Predicate): Reached | undefined {
    const { evaluator } = this;
    const rules = this.definitions.get(predicate);
    if (!rules) return undefined;
    const own = new Reached(evaluator.extension(predicate));
    this.reached.set(predicate, own);
    own.rounds = rules.map((rule) => {
      const { atoms, head } = rule;
      const whole = atoms
        .map((atom) => evaluator.extension(atom.predicate))
        .map((extension) => ({ extension, old: extension.size, now: extension.size }));
      return evaluator.round(
        { ...rule, atoms: [...atoms, head] },
        [...whole, own.extent],
        atoms.length,
        (_, rows, valueOf) => this.onDerivation(own.nodes.data[rows[atoms.length]], rule, rows, valueOf!),
      );
    });
    return own;
  }
}
