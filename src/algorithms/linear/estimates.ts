/** What one pass says about the cheapest solution of some inequalities: a lower bound, and a greedy solution. */
import { not, type Literal } from "../circuit/circuit.js";
import { isClause, Occurrences, totalOf, type Inequality, type LiteralCost } from "./inequality.js";

/** The quotient in a double. It is capped at 1, and so stays finite however long the numbers are. */
export function fractionOf(part: bigint, whole: bigint): number {
  if (part >= whole) return 1;
  return whole < 2n ** 1000n ? Number(part) / Number(whole) : Number((part << 64n) / whole) / 2 ** 64;
}

/** What rounding in doubles may have added to a bound, as a share of it. */
const ROUNDING = 1e-9;

/** Dantzig's bound for a knapsack: the best value for money first, and the last term in part. */
function knapsackBound(row: Inequality, costOf: LiteralCost): number {
  let missing = row.bound - totalOf(row, (literal) => costOf(literal) === 0);
  if (missing <= 0n) return 0;
  const terms = row.literals
    .map((literal, at) => ({ cost: costOf(literal), weight: row.weights[at] < missing ? row.weights[at] : missing }))
    .filter(({ cost }) => cost > 0);
  if (terms.some(({ cost }) => cost !== terms[0].cost))
    terms.sort((a, b) => Number(b.weight * BigInt(a.cost) - a.weight * BigInt(b.cost)));
  const step = terms.every(({ cost }) => cost === terms[0].cost) ? terms[0].cost : 1;
  let bound = 0;
  for (const { cost, weight } of terms) {
    bound += cost * fractionOf(missing, weight);
    if ((missing -= weight) <= 0n) break;
  }
  return step * Math.ceil((bound * (1 - ROUNDING)) / step);
}

/**
 * Saturated cost partitioning: each row in turn is bounded with the costs that earlier rows have left. Clauses go first,
 * since they use up little, and among them those with a literal of their own. Pre: the rows are presolved.
 */
export function lowerBound(rows: Inequality[], costOf: LiteralCost): number {
  const occurrences = new Occurrences(rows);
  const left = new Map<Literal, number>();
  const leftOf = (literal: Literal): number => left.get(literal) ?? costOf(literal);
  const turnOf = (row: Inequality): number =>
    row.literals.reduce((least, literal) => Math.min(least, occurrences.of(literal).length), rows.length) +
    (isClause(row) ? 0 : rows.length);
  let total = 0;
  for (const { row } of rows.map((row) => ({ row, turn: turnOf(row) })).sort((a, b) => a.turn - b.turn)) {
    const isPlain = isClause(row);
    const gain = isPlain
      ? row.literals.reduce((least, literal) => Math.min(least, leftOf(literal)), Infinity)
      : knapsackBound(row, leftOf);
    total += gain;
    if (gain > 0) for (const literal of row.literals) left.set(literal, isPlain ? leftOf(literal) - gain : 0);
  }
  return total;
}

/**
 * Starts from the literals that cost nothing, mends each violated row by the flips that help most for their cost, and then
 * takes back those that turned out needless. No variable flips twice, so it may fail where there is a solution.
 */
export function greedySolution(rows: Inequality[], costOf: LiteralCost): Literal[] | undefined {
  const occurrences = new Occurrences(rows);
  const holding = new Set<Literal>();
  for (const literal of occurrences.literals()) holding.add(costOf(literal | 1) > 0 ? literal & ~1 : literal | 1);
  const slacks = rows.map((row) => totalOf(row, (literal) => holding.has(literal)) - row.bound);
  const pending = [...rows.keys()].sort((a, b) => rows[a].literals.length - rows[b].literals.length);
  const flip = (literal: Literal): void => {
    holding.delete(not(literal));
    holding.add(literal);
    for (const { row, weight } of occurrences.of(literal)) slacks[row] += weight;
    for (const { row, weight } of occurrences.of(not(literal))) if ((slacks[row] -= weight) < 0n) pending.push(row);
  };
  const broken = (literal: Literal): number =>
    occurrences.of(not(literal)).filter(({ row, weight }) => slacks[row] < weight).length;
  const meritOf = (literal: Literal): number => {
    let help = 0;
    for (const { row, weight } of occurrences.of(literal))
      if (slacks[row] < 0n) help += fractionOf(weight, -slacks[row]);
    return help / (costOf(literal) + broken(literal) + 0.01);
  };
  const flipped = new Set<Literal>();
  for (const row of pending) {
    if (slacks[row] >= 0n) continue;
    const choices = rows[row].literals
      .filter((literal) => !holding.has(literal) && !flipped.has(not(literal)))
      .map((literal) => ({ literal, merit: meritOf(literal) }))
      .sort((a, b) => b.merit - a.merit);
    for (const { literal } of choices) if (slacks[row] < 0n && flipped.add(literal)) flip(literal);
    if (slacks[row] < 0n) return undefined;
  }
  for (const literal of [...flipped].sort((a, b) => costOf(b) - costOf(a)))
    if (broken(not(literal)) === 0) flip(not(literal));
  return [...holding];
}
