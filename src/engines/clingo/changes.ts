/**
 * Finds the subset-minimal sets of changes among the answer sets of one ground program, where undoing a change may
 * bring another violation about. An answer set that is not minimal is shrunk, and all that hold the result are ruled out.
 */
import { ascending } from "../../base/collections/int-list.js";
import { firstOf } from "../../base/collections/iterables.js";
import { marked, weightOf, type Fixings } from "../../algorithms/hypergraph/hypergraph.js";
import { meets, type Demands } from "../../algorithms/hitting-set/list/repair-search.js";
import type { ClingoSession, SolverLiteral } from "../../solvers/clingo.js";
import type { Item } from "../../model/database.js";
import { FinderPart, type Finder } from "../finder-part.js";
import type { GeneralPart } from "../general-part.js";
import type { RepairFilter } from "../part.js";
import { Space } from "../space.js";
import { minimalModels } from "./finder.js";

export class ChangeSession implements Finder {
  readonly items: Item[];
  private readonly changed: SolverLiteral[];
  readonly weights: Int32Array;
  /** By vertex: a literal that holds in some answer set for each repair with that vertex. */
  private readonly needed: SolverLiteral[];

  /** Unless the changes are `guessed`, every answer set is minimal. The vertices are `given`, or the items that can change. */
  constructor(
    readonly session: ClingoSession,
    itemOf: (term: string) => Item,
    private readonly guessed: boolean,
    costOf: (item: Item) => number,
    given?: Item[],
  ) {
    const never = session.guard();
    session.clause([-never]);
    const [changes, causes] = ["change", "cause"].map(
      (name) => new Map(session.atoms(name, 1).map(({ args, literal }) => [itemOf(args), literal])),
    );
    this.items = given ?? [...changes.keys()].sort(ascending);
    this.changed = this.items.map((item) => changes.get(item) ?? never);
    this.needed = this.items.map((item, v) => causes.get(item) ?? this.changed[v]);
    this.weights = Int32Array.from(this.items, costOf);
    session.watch(this.changed);
  }

  /** The assumptions that nothing outside `set` changes. */
  private onlyWithin(set: number[]): SolverLiteral[] {
    const isIn = marked(this.items.length, set);
    return this.changed.flatMap((literal, v) => (isIn[v] ? [] : -literal));
  }

  /** Lists the repairs that `next` leads to and that pass the test. `next` gets a guard to assume. */
  private *search(
    next: (guard: SolverLiteral) => number[] | undefined,
    passes: (repair: number[]) => boolean,
  ): Generator<number[]> {
    const { session, changed } = this;
    const guard = session.guard();
    for (let found; (found = next(guard));) {
      const repair = this.guessed ? session.best(this.onlyWithin(found))! : found;
      if (repair.length === found.length || passes(repair)) yield repair;
      session.clause([-guard, ...repair.map((v) => -changed[v])]);
    }
  }

  private guarded(clauses: SolverLiteral[][]): SolverLiteral {
    const guard = this.session.guard();
    for (const clause of clauses) this.session.clause([-guard, ...clause]);
    return guard;
  }

  /** Some repair in which the literals hold. They must depend on the changes alone. */
  satisfying(literals: SolverLiteral[]): number[] | undefined {
    const { session, changed } = this;
    const passes = (repair: number[]): boolean =>
      session.any([...literals, ...this.onlyWithin(repair), ...repair.map((v) => changed[v])]).model !== undefined;
    return firstOf(this.search((guard) => session.any([guard, ...literals]).model, passes));
  }

  any({ hit = [], keep = [] }: Demands): number[] | undefined {
    const { changed, needed } = this;
    // Only one change can be singled out as needed.
    const literals = hit.length === 1 ? needed : changed;
    const demands = this.guarded([...hit.map((set) => set.map((v) => literals[v])), ...keep.map((v) => [-changed[v]])]);
    const next = (guard: SolverLiteral): number[] | undefined => this.session.any([guard, demands]).model;
    return firstOf(this.search(next, (repair) => meets(repair, { hit, keep }, changed.length)));
  }

  /** By ascending weight. A lighter repair within the lightest answer set cannot hold one of `anyOf`. */
  private holding(anyOf: readonly number[], below: () => number): Generator<number[]> {
    const demand = this.guarded([anyOf.map((v) => this.needed[v])]);
    return this.search(
      (guard) => this.session.best([guard, demand], below()),
      () => false,
    );
  }

  smallest(anyOf: readonly number[] | undefined, below: number): number[] | undefined {
    return anyOf ? firstOf(this.holding(anyOf, () => below)) : this.session.best([], below);
  }

  /** A cause with its lightest contingency set, in a program with asp/under-constraints.lp. */
  lightestCausing(v: number): number[] | undefined {
    return this.session.best([this.needed[v]]);
  }

  *repairs({ minimum, containing }: RepairFilter): Generator<number[]> {
    const { session, changed, guessed } = this;
    if (!guessed || (minimum && containing === undefined))
      return yield* session.models(minimum ? "all-best" : "all", containing === undefined ? [] : [changed[containing]]);
    if (containing === undefined) return yield* minimalModels(session, changed);
    let below = Infinity;
    for (const repair of this.holding([containing], () => below)) {
      if (minimum) below = weightOf(repair, this.weights) + 1;
      yield repair;
    }
  }

  /** Some repair that meets the fixings. Given the optimum, it must be one of the lightest. */
  meeting({ take = [], keep = [] }: Fixings, optimum?: number): number[] | undefined {
    const { session, changed } = this;
    if (optimum === undefined) return this.any({ hit: take.map((v) => [v]), keep });
    return session.best([...take.map((v) => changed[v]), ...keep.map((v) => -changed[v])], optimum + 1);
  }

  /** The data may turn out to need no repair, or to have none. */
  part(): GeneralPart | Space {
    const { session } = this;
    if (session.any(this.onlyWithin([])).model) return Space.CONSISTENT;
    if (!session.any([]).model) return Space.UNREPAIRABLE;
    const part = new FinderPart(this.weights, this);
    const meeting = (fixings: Fixings, minimum: boolean): number[] | undefined => {
      if (minimum) part.optimise(Infinity);
      return this.meeting(fixings, minimum ? part.bounds.optimumUpper : undefined);
    };
    return Object.assign(part, { meeting });
  }
}
