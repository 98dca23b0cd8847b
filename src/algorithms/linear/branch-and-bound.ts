/** Branch and bound for small 0-1 programs. Each node is presolved, and what falls apart is solved piece by piece. */
import type { Context } from "../../base/context.js";
import { not, type Literal } from "../circuit/circuit.js";
import { fractionOf, lowerBound } from "./estimates.js";
import { entriesIn, independentGroups, Occurrences, type Inequality, type LiteralCost } from "./inequality.js";
import { presolve } from "./presolve.js";
import { asSumWindow, fewestInWindow, type SumWindow } from "./subset-sum.js";

export interface Assignment {
  /** One for each variable. */
  literals: Literal[];
  cost: number;
}

/** What one node costs for each term of its rows, in the units of `Context.poll`. */
export const WORK_PER_TERM = 100;
/** They only break ties in the number of rows, so they add up to less than 1. A variable without a cost goes first. */
const TIE_BREAK = { free: 0.6, value: 0.25 };

export function assignmentOf(literals: Literal[], costOf: LiteralCost): Assignment {
  return { literals, cost: literals.reduce((sum, literal) => sum + costOf(literal), 0) };
}

/** Each method gives the cheapest solution, if one costs less than `below`. */
export class LinearBranchAndBound {
  constructor(
    private readonly costOf: LiteralCost,
    private readonly context: Context,
  ) {}

  private inWindow(window: SumWindow, below: number): Assignment | undefined {
    const { costOf } = this;
    const unit = costOf(window.literals[0]);
    const found = fewestInWindow(window, unit > 0 ? (below - 1) / unit : Infinity, this.context);
    const chosen = new Set(found);
    const solution = assignmentOf(
      window.literals.map((literal) => (chosen.has(literal) ? literal : not(literal))),
      costOf,
    );
    return found && solution.cost < below ? solution : undefined;
  }

  /** Pre: the rows are presolved and connected, and no solution costs less than `lower`. */
  connected(rows: Inequality[], lower: number, below: number): Assignment | undefined {
    const window = asSumWindow(rows, this.costOf);
    if (window) return this.inWindow(window, below);
    const literal = this.branchingLiteral(rows);
    const first = this.assuming(literal, rows, below);
    return first?.cost === lower ? first : (this.assuming(not(literal), rows, first?.cost ?? below) ?? first);
  }

  private assuming(literal: Literal, all: Inequality[], below: number): Assignment | undefined {
    const { costOf } = this;
    this.context.poll(WORK_PER_TERM * entriesIn(all));
    const presolved = presolve(all, costOf, [literal]);
    if (!presolved) return undefined;
    const groups = independentGroups(presolved.rows).map((rows) => ({ rows, lower: lowerBound(rows, costOf) }));
    const solution = assignmentOf(presolved.fixed, costOf);
    for (const { lower } of groups) solution.cost += lower;
    if (solution.cost >= below) return undefined;
    for (const { rows, lower } of groups) {
      const found = this.connected(rows, lower, below - solution.cost + lower);
      if (!found) return undefined;
      solution.cost += found.cost - lower;
      solution.literals = solution.literals.concat(found.literals);
    }
    return solution;
  }

  /** The variable in most rows, so that they soon fall apart. Among those, the best value for money. */
  private branchingLiteral(rows: Inequality[]): Literal {
    const { costOf } = this;
    const occurrences = new Occurrences(rows);
    let [best, most] = [0, -1];
    for (const literal of occurrences.literals()) {
      const own = occurrences.of(literal);
      if (costOf(not(literal)) > 0 && occurrences.of(not(literal)).length > 0) continue;
      const value = fractionOf(own[0].weight, rows[own[0].row].bound) / (costOf(literal) + 1);
      const isFree = costOf(literal) + costOf(not(literal)) === 0;
      const degree = own.length + occurrences.of(not(literal)).length;
      const score = degree + (isFree ? TIE_BREAK.free : 0) + TIE_BREAK.value * value;
      if (score > most) [best, most] = [literal, score];
    }
    return best;
  }
}
