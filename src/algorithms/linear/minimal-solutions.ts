/**
 * The subset-minimal solutions of a set program. A lightest solution under some demands need not be minimal. Then the
 * search branches on a needless member, which must either go or be critical for one of its rows, as in Clark's completion.
 * If no single member is needless, the supersets of the smaller solution are ruled out.
 */
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { isNegated } from "../circuit/circuit.js";
import { weightOf, type Fixings } from "../hypergraph/hypergraph.js";
import {
  clauseOf,
  fewestTerms,
  kept,
  negationOf,
  restricted,
  taken,
  takenIn,
  variableOf,
  type Inequality,
} from "./inequality.js";
import { Minimisation } from "./minimise.js";
import { Reoptimiser } from "./reoptimise.js";
import type { SetProgram } from "./set-program.js";

export function demandsOf({ take = [], keep = [] }: Fixings): Inequality[] {
  return [...take.map(taken), ...keep.map(kept)].map((literal) => clauseOf([literal]));
}

/** The row would be violated without these vertices. */
export function criticality(row: Inequality, vertices: readonly number[]): Inequality {
  const dropped = new Set(vertices);
  return negationOf(restricted(row, (literal) => (dropped.has(variableOf(literal)) ? isNegated(literal) : undefined)));
}

/** What makes a search quicker, and changes no answer: rows that are sure to matter, and vertices that are sure to be taken. */
interface Hints {
  near?: number[];
  implied?: number[];
}

export class MinimalSolutions {
  /** The search for a lightest solution of all. */
  readonly whole = lazy(() => new Minimisation(this.program.rows, this.program.costOf, this.context));
  private readonly optimum = lazy(() => this.whole().solve()!);
  private readonly reoptimiser = lazy(
    () => new Reoptimiser(this.program, takenIn(this.optimum().literals), this.context),
  );

  constructor(
    readonly program: SetProgram,
    private readonly context: Context,
  ) {}

  /**
   * Some minimal solution, and a weight that none is below. Of one sum over equally heavy vertices, the largest terms are
   * best, which takes no search.
   */
  first(): { solution: number[]; lower: number } | undefined {
    const { rows, weights } = this.program;
    const members = rows.length === 1 ? takenIn(rows[0].literals) : [];
    if (members.length === rows[0]?.literals.length && members.every((v) => weights[v] === weights[members[0]])) {
      const count = fewestTerms(rows[0]);
      const solution = members.slice(0, count);
      return count === Infinity ? undefined : { solution, lower: weightOf(solution, weights) };
    }
    const solution = this.avoiding([]);
    return solution && { solution, lower: this.whole().lower };
  }

  private within(solution: number[]): Minimisation {
    const { program } = this;
    const members = new Set(solution);
    const rows = Array.from(new Set(solution.flatMap((v) => program.rowsWith(v))), (row) =>
      restricted(program.rows[row], (literal) => (members.has(variableOf(literal)) ? undefined : isNegated(literal))),
    );
    return new Minimisation(rows, program.costOf, this.context);
  }

  /** A minimal solution within the given one, if that takes no search. */
  shrinkQuickly(solution: number[]): number[] | undefined {
    for (let set = solution; ;) {
      const inside = this.within(set);
      inside.estimate();
      const { best, lower } = inside;
      if (best?.cost === lower) return takenIn(best.literals);
      if (!best || best.cost >= weightOf(set, this.program.weights)) return undefined;
      set = takenIn(best.literals);
    }
  }

  /** Some minimal solution without these vertices. */
  avoiding(keep: readonly number[]): number[] | undefined {
    const { rows, costOf } = this.program;
    const search =
      keep.length > 0 ? new Minimisation([...rows, ...demandsOf({ keep })], costOf, this.context) : this.whole();
    search.estimate();
    const found = search.best ?? search.solve();
    if (!found) return undefined;
    const solution = takenIn(found.literals);
    // A lightest solution is minimal already.
    if (found.cost === search.lower) return solution;
    return this.shrinkQuickly(solution) ?? takenIn(this.within(solution).solve()!.literals);
  }

  /** The lightest minimal solution that meets the demands, if it weighs less than `below`. Pre: there is some solution. */
  lightest(demands: Inequality[], below: number, hints: Hints = {}): number[] | undefined {
    const { program } = this;
    const optimum = this.optimum().cost;
    let [best, limit] = [undefined as number[] | undefined, below];
    for (const open = [{ rows: demands, lower: optimum }]; open.length > 0;) {
      const { rows, lower } = open.pop()!;
      const found =
        lower < limit && this.reoptimiser().solve([...rows, ...demandsOf({ take: hints.implied })], limit, hints.near);
      if (!found) continue;
      const weight = weightOf(found, program.weights);
      // Where all its subsets meet the demands too, a lightest solution is minimal.
      const isPlain = weight === optimum || rows.every(({ literals }) => literals.every(isNegated));
      const branches = isPlain ? undefined : this.branchesFrom(found, weight);
      if (!branches) [best, limit] = [found, weight];
      else for (const branch of branches) open.push({ rows: [...rows, ...branch], lower: weight });
    }
    return best;
  }

  /** Demands that this solution fails, of which each minimal one meets some. Undefined if it is minimal itself. */
  private branchesFrom(solution: number[], weight: number): Inequality[][] | undefined {
    const { program } = this;
    const slackOf = program.slacksOf(solution);
    const needless = solution.findLast((v) => program.criticalRows(v, slackOf).length === 0);
    if (needless === undefined) {
      const smaller = this.within(solution).solve(weight);
      return smaller && [[clauseOf(takenIn(smaller.literals).map(kept))]];
    }
    const supports = program.occurrences
      .of(taken(needless))
      .map(({ row }) => criticality(program.rows[row], [needless]));
    return [
      ...Array.from(
        new Map(supports.map((row) => [`${row.literals} ${row.weights} ${row.bound}`, row])).values(),
        (row) => [clauseOf([taken(needless)]), row],
      ),
      demandsOf({ keep: [needless] }),
    ];
  }
}
