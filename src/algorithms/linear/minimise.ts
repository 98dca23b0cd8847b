/**
 * The cheapest solution of a 0-1 linear program, exactly. The program is presolved and split, and each piece goes to the
 * cheapest method that settles it: subset sums, a small branch and bound, the hitting-set optimiser, or HiGHS.
 */
import type { Context } from "../../base/context.js";
import { not, type Literal } from "../circuit/circuit.js";
import { Optimiser } from "../hitting-set/optimise/optimiser.js";
import { Bounds } from "../hypergraph/bounds.js";
import { Hypergraph, marked } from "../hypergraph/hypergraph.js";
import { assignmentOf, LinearBranchAndBound, WORK_PER_TERM, type Assignment } from "./branch-and-bound.js";
import { branchAndCut, type LinearPiece } from "./branch-and-cut.js";
import { greedySolution, lowerBound } from "./estimates.js";
import { entriesIn, independentGroups, isClause, type Inequality, type LiteralCost } from "./inequality.js";
import { presolve } from "./presolve.js";
import { asSumWindow } from "./subset-sum.js";

/** Branch and bound is tried if its work allows so many nodes. With fewer it would hardly reach a leaf, unless the rows are as few. */
const FEWEST_NODES = 20;
/** A window of sums gets so many times the work of branch and bound, since HiGHS is no better at it. */
const WINDOW_FACTOR = 50;

/** `lower` and `best` are true at every moment, so it can be stopped anywhere and taken up again. */
export class Minimisation {
  private readonly fixed?: Assignment;
  private readonly pieces: LinearPiece[];

  constructor(
    rows: readonly Inequality[],
    private readonly costOf: LiteralCost,
    private readonly context: Context,
  ) {
    context.poll(WORK_PER_TERM * entriesIn(rows));
    const presolved = presolve(rows, costOf);
    this.fixed = presolved && assignmentOf(presolved.fixed, costOf);
    this.pieces = independentGroups(presolved?.rows ?? [])
      .sort((a, b) => a.length - b.length)
      .map((own) => ({ rows: own, lower: lowerBound(own, costOf) }));
  }

  /** Infinity once it is proved that there is no solution. */
  get lower(): number {
    return this.pieces.reduce((sum, { lower }) => sum + lower, this.fixed?.cost ?? Infinity);
  }

  get best(): Assignment | undefined {
    const solutions = [this.fixed, ...this.pieces.map(({ best }) => best)];
    if (solutions.includes(undefined)) return undefined;
    const literals = solutions.flatMap((solution) => solution!.literals);
    return assignmentOf(literals, this.costOf);
  }

  /** Looks for a good solution, in about linear time. */
  estimate(): void {
    for (const piece of this.pieces.filter(({ best }) => !best)) {
      this.context.poll(WORK_PER_TERM * entriesIn(piece.rows));
      const literals = greedySolution(piece.rows, this.costOf);
      piece.best = literals && assignmentOf(literals, this.costOf);
    }
  }

  /** The cheapest solution, if it costs less than `below`. */
  solve(below = Infinity): Assignment | undefined {
    let { lower } = this;
    for (const piece of this.pieces) {
      if (lower >= below) return undefined;
      lower -= piece.lower;
      if (piece.lower !== piece.best?.cost) this.settle(piece, below - lower);
      lower += piece.lower;
    }
    return lower < below ? this.best : undefined;
  }

  private settle(piece: LinearPiece, limit: number): void {
    const { costOf, context } = this;
    const { rows } = piece;
    const below = Math.min(limit, piece.best?.cost ?? Infinity);
    const work = context.shortcuts.linearWork;
    const search = new LinearBranchAndBound(costOf, context);
    const window = asSumWindow(rows, costOf);
    const fewNodes = FEWEST_NODES * WORK_PER_TERM * entriesIn(rows);
    const allowed = window
      ? WINDOW_FACTOR * work
      : rows.length <= FEWEST_NODES
        ? Math.max(work, fewNodes)
        : fewNodes <= work
          ? work
          : 0;
    const outcome =
      work > 0 && allowed > 0 && context.within(allowed, () => ({ found: search.connected(rows, piece.lower, below) }));
    const isSmallCost = (literal: Literal): boolean => costOf(literal) > 0 && costOf(literal) * rows.length < 2 ** 30;
    if (outcome) [piece.best, piece.lower] = [outcome.found ?? piece.best, outcome.found?.cost ?? below];
    else if (rows.every((row) => isClause(row) && row.literals.every(isSmallCost))) this.hit(piece, below);
    else branchAndCut(piece, costOf, below, context);
  }

  /** Where deletions must end every match of a view, as in `update`, this is about five times quicker than HiGHS. */
  private hit(piece: LinearPiece, below: number): void {
    const literals = [...new Set(piece.rows.flatMap((row) => row.literals))];
    const vertexOf = new Map(literals.map((literal, v) => [literal, v]));
    const graph = Hypergraph.of(
      Int32Array.from(literals, this.costOf),
      piece.rows.map((row) => row.literals.map((literal) => vertexOf.get(literal)!)),
    );
    const bounds = new Bounds(graph.weights);
    try {
      new Optimiser(this.context).improve(graph, {}, below, bounds);
      bounds.excludeOptimum(below);
    } finally {
      const isTaken = marked(graph.n, bounds.best ?? []);
      const found = literals.map((literal, v) => (isTaken[v] ? literal : not(literal)));
      if (bounds.optimumUpper < (piece.best?.cost ?? Infinity)) piece.best = assignmentOf(found, this.costOf);
      piece.lower = Math.max(piece.lower, bounds.optimumLower);
    }
  }
}
