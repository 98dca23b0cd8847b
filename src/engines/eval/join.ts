/**
 * Finds the matches of one rule's body by an index nested-loop join whose order adapts to each partial match: where
 * the atom that looked best has many rows for the present bindings, the others are asked too, and the one with the
 * fewest goes next. That is the rule of Generic Join (Ngo, Ré and Rudra, 2013), applied to atoms instead of variables.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { ANY, isVariable, type Term } from "../../model/rules.js";
import { computedKey } from "./computed-key.js";
import type { DerivedExtension } from "./extension.js";
import { FEW_ROWS, Lookup, type Scan } from "./lookup.js";
import {
  termsOf,
  type PendingTest,
  type Continuation,
  type Filter,
  type Registers,
  type ValueOf,
} from "./registers.js";

export type { Scan, ValueOf };

/** A plan is made for each set of atoms that the data leads to, so longer bodies keep to one order. */
const MOST_ADAPTED_ATOMS = 10;
/** More than any table has rows, so that a cross product is guessed to be worse than every join. */
const PRODUCT_PENALTY = 1e9;

/** What a match returns to be the last. */
export const STOP = Symbol("stop");

/** `rows[i]` is the row that atom i matched. `valueOf` knows the significant variables. All is reused for the next match. */
export type OnMatch = (head: Int32Array, rows: Int32Array, valueOf?: ValueOf) => unknown;

/** How far a join has come. */
interface Progress {
  atoms: number[];
  conditions: PendingTest[];
  bound: Set<Term>;
  hasHead: boolean;
}

export class Join {
  private readonly rows: Int32Array;
  private readonly head: () => Int32Array;
  private readonly lookups: Lookup[] = [];
  /** By the atoms and conditions that are left. */
  private readonly plans = new Map<string, Continuation>();
  private readonly start: Continuation;

  /**
   * There is a scan for each positive atom, and the rule has no `=` among its comparisons. Given `heads`, into which
   * `onMatch` puts them, one match for each head is enough.
   */
  constructor(
    private readonly registers: Registers,
    private readonly scans: Scan[],
    private readonly context: Context,
    private readonly onMatch: OnMatch,
    private readonly heads?: DerivedExtension,
  ) {
    const { rule, conditions, constants } = registers;
    this.rows = new Int32Array(rule.atoms.length);
    this.head = registers.loader(rule.head.args);
    this.start = this.plan({ atoms: [...rule.atoms.keys()], conditions, bound: new Set(constants), hasHead: false });
  }

  run(): void {
    for (const lookup of this.lookups) lookup.refresh();
    this.start();
  }

  /** Each condition comes as soon as it has what it needs. */
  private plan(given: Progress): Continuation {
    const { registers, heads, head, rows, onMatch } = this;
    const { atoms, bound } = given;
    const [filters, open]: [Filter[], Set<PendingTest>] = [[], new Set(given.conditions)];
    for (let before = -1; before !== open.size;) {
      before = open.size;
      for (const condition of open) {
        const filter = condition(bound);
        if (filter && open.delete(condition)) filters.push(filter);
      }
    }
    const getsHead =
      heads && !given.hasHead && atoms.length > 0 && registers.rule.head.args.every((term) => bound.has(term));
    if (getsHead) {
      const [{ facts }, { cells }, slots] = [heads, registers, registers.slotsOf(registers.rule.head.args)];
      filters.push((next) => () => facts.probe(cells, slots) < 0 && next() && false);
    }
    const hasHead = given.hasHead || Boolean(getsHead);
    const rest: Continuation =
      atoms.length > 0
        ? this.choice({ atoms, conditions: [...open], bound, hasHead })
        : hasHead
          ? () => heads!.size < (onMatch(head(), rows, registers.valueOf), heads!.size)
          : () => onMatch(head(), rows, registers.valueOf) === STOP;
    return filters.reduceRight((next, filter) => filter(next), rest);
  }

  /** Lookups first, then an atom tied to what is bound, then the one with the fewest rows to try. */
  private guess(position: number, { atoms, bound }: Progress): number {
    const { rule } = this.registers;
    const atom = rule.atoms[position];
    const terms = termsOf(atom).filter((term) => term !== ANY);
    const joined = terms.filter((term) => isVariable(term) && bound.has(term));
    const known = terms.filter((term) => bound.has(term)).length;
    const rows = this.scans[position].to - this.scans[position].from;
    if ((known === terms.length && known > 0) || bound.has(atom.row ?? ANY)) return 0;
    // An atom that gives a row's identity turns the atom for that row into a lookup.
    if (joined.some((term) => rule.atoms.some(({ row }) => row === term))) return 0.5;
    if (joined.length === 0 && computedKey(atom, rule.formulas, bound)) return rows ** (1 / (known + 2));
    const isProduct = atoms.length < rule.atoms.length && rows > 1 && joined.length === 0;
    return rows ** (1 / (known + 1)) * (isProduct ? PRODUCT_PENALTY : 1);
  }

  private choice(progress: Progress): Continuation {
    const { registers, scans, rows, context } = this;
    const order = progress.atoms
      .map((position) => ({ position, guess: this.guess(position, progress) }))
      .sort((a, b) => a.guess - b.guess)
      .slice(0, rows.length > MOST_ADAPTED_ATOMS ? 1 : undefined);
    const made: Lookup[] = [];
    // A lookup is made when it is first asked, since it may need an index.
    const make = (at: number): Lookup => {
      const { position } = order[at];
      this.lookups.push((made[at] = new Lookup(scans[position], position, progress.bound, registers, rows, context)));
      return made[at];
    };
    const isFirst = progress.atoms.length === rows.length;
    return () => {
      let best = made[0] ?? make(0);
      let least = best.probe();
      for (let at = 1; at < order.length && least > FEW_ROWS; at++) {
        const other = made[at] ?? make(at);
        const found = other.probe();
        // A cross product repeats the work after it, so it must be far smaller to be worth it.
        const cost = other.isJoined || isFirst ? found : found * found;
        if (cost >= least) continue;
        best = other;
        least = cost;
      }
      return least > 0 && best.each(best.next ?? this.planAfter(best, progress));
    };
  }

  private planAfter(lookup: Lookup, progress: Progress): Continuation {
    const atoms = progress.atoms.filter((position) => position !== lookup.position);
    const open = progress.conditions.map((condition) => this.registers.conditions.indexOf(condition));
    const key = `${atoms} ${open} ${progress.hasHead}`;
    this.context.poll(30 * atoms.length);
    const plan = (): Continuation => this.plan({ ...progress, atoms, bound: new Set(lookup.bound) });
    return (lookup.next = getOrInsert(this.plans, key, plan));
  }
}
