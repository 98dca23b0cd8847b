/** The sums and products of columns that nearly hold. `discover` proposes them, and `fix` breaks none. */
import { subsets } from "../../base/collections/iterables.js";
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import { add, compareRationals, multiply, parseRational, type Rational } from "../../base/rational.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value, type Values } from "../../model/values.js";

/** Each candidate is first tried on so many rows, and goes on to a larger sample if it holds in enough of them. */
const PROBE = { rows: 12, least: 4 };
const SAMPLE = 3000;
/** All sets of terms of one size are tried while there are at most so many. Runs of adjacent columns always are. */
const MOST_SETS = 100_000;
/** The share of the rows that an equation must hold in. */
const LEAST_HOLDING = 0.6;
/** In how many different rows each term must matter. */
const LEAST_ROWS = 3;
/** The relative error up to which doubles count as equal, while sampling. */
const NOISE = 1e-11;

export interface Equation {
  total: number;
  operation: "+" | "*";
  terms: number[];
  /** How far the total may be off, as a decimal: 0, or half a unit of its last place for each number that was rounded. */
  tolerance: string;
}

/** Undefined where the constraint says nothing, because a cell is no number. */
export function holdsIn(
  { total, operation, terms, tolerance }: Equation,
  cellOf: (column: number) => Value,
  values: Values,
): boolean | undefined {
  const [stated, ...parts] = [total, ...terms].map((column) => values.rational(cellOf(column)));
  if (parts.includes(undefined)) return undefined;
  // Text differs from any number, but nothing can be subtracted from it.
  if (!stated) return tolerance === "0" && cellOf(total) !== NULL ? false : undefined;
  const [off, over] = add((parts as Rational[]).reduce(operation === "+" ? add : multiply), [-stated[0], stated[1]]);
  return off === 0n || compareRationals([off < 0n ? -off : off, over], parseRational(tolerance)) <= 0;
}

/** The fewest terms first. */
function* candidates(numeric: number[]): Generator<[Equation["operation"], number[]]> {
  for (let size = 2, sets = numeric.length; size < numeric.length; size++) {
    sets = sets > MOST_SETS ? sets : (sets * (numeric.length - size + 1)) / size;
    if (size === 2) for (const terms of subsets(numeric, 2)) yield ["*", terms];
    if (sets <= MOST_SETS && size <= 6) for (const terms of subsets(numeric, size)) yield ["+", terms];
    else for (let at = 0; at + size <= numeric.length; at++) yield ["+", numeric.slice(at, at + size)];
  }
}

/** At most one for each total, judged on a sample of the rows. */
export function findEquations(relation: Relation, values: Values, context: Context): Equation[] {
  const rows = spread(relation.tuples, SAMPLE).map((_, at, { length }) => Math.floor((at * relation.size) / length));
  const numbers = relation.uses.map(() => new Float64Array(rows.length).fill(NaN));
  const places = numbers.map(() => 0);
  const variety = numbers.map((own, index) => {
    const [cells, seen] = [relation.column(index), new Map<Value, number>()];
    for (let at = 0; at < rows.length; at++) {
      const cell = cells[rows[at]];
      if (!values.isNumber(cell)) continue;
      if (!seen.has(cell)) {
        const spelling = values.spelling(cell);
        seen.set(cell, Number(spelling));
        places[index] = Math.max(places[index], spelling.split(".")[1]?.length ?? 0);
      }
      own[at] = seen.get(cell)!;
    }
    return new Set([...seen.values()].filter(Number.isFinite)).size;
  });
  const numeric = [...numbers.keys()].filter((column) => variety[column] > 1);
  if (numeric.length < 3) return [];
  const halfUnits = places.map((own) => 0.5 / 10 ** own);
  const found: Equation[] = [];
  // Rows that are full of zeros satisfy any sum, so the probe takes those with the most to say.
  const telling = (at: number): number => numeric.filter((column) => numbers[column][at]).length;
  const weights = rows.map((_, at) => telling(at));
  const fullest = [...rows.keys()].sort((a, b) => weights[b] - weights[a]);
  const probe = spread(
    fullest.filter((at, place) => place < 4 * PROBE.rows || weights[at] === weights[fullest[0]]),
    PROBE.rows,
  );
  const probed = numbers.map((own) => Float64Array.from(probe, (at) => own[at]));
  const results = new Float64Array(probe.length);

  const examine = (
    total: number,
    operation: Equation["operation"],
    terms: number[],
    slack: number,
    tried: number,
  ): void => {
    const neutral = operation === "+" ? 0 : 1;
    const mattering = terms.map(() => new Set<string>());
    const totals = new Map<string, number>();
    let [tested, holding, exact] = [0, 0, 0];
    context.poll(10 * rows.length);
    for (let at = 0; at < rows.length && 3 * holding + PROBE.rows > tested; at++) {
      const [stated, parts] = [numbers[total][at], terms.map((term) => numbers[term][at])];
      const off = Math.abs(parts.reduce((a, b) => (operation === "+" ? a + b : a * b)) - stated);
      // A row with a single term that matters only says that two columns are equal.
      if (Number.isNaN(off) || (off === 0 && (stated === 0 || parts.filter((part) => part !== neutral).length < 2)))
        continue;
      tested++;
      if (off > slack + NOISE * Math.abs(stated)) continue;
      holding++;
      if (off <= NOISE * Math.abs(stated)) exact++;
      totals.set(parts.join(), stated);
      parts.forEach((part, place) => part !== neutral && mattering[place].add(parts.join()));
    }
    if (holding < LEAST_HOLDING * tested || mattering.some(({ size }) => size < LEAST_ROWS)) return;
    // Each different total is hit by chance about once in as many times as there are totals.
    const different = new Set(totals.values()).size;
    if (different * Math.log(Math.min(different, variety[total])) < Math.log(100 * tried)) return;
    const isRounded = holding - exact > 0.05 * holding;
    found.push({
      total,
      operation,
      terms,
      tolerance: isRounded ? slack.toFixed(Math.min(100, places[total] + 1)) : "0",
    });
  };

  let tried = 0;
  for (const [operation, terms] of candidates(numeric)) {
    context.poll(10 * numeric.length);
    tried += numeric.length - terms.length;
    results.set(probed[terms[0]]);
    for (const term of terms.slice(1))
      for (let at = 0; at < results.length; at++)
        results[at] = operation === "+" ? results[at] + probed[term][at] : results[at] * probed[term][at];
    for (const total of numeric) {
      const slack = (operation === "*" ? 1 : places[total] > 0 ? terms.length + 1 : 0) * halfUnits[total];
      const stated = probed[total];
      let hits = 0;
      for (let at = 0; at < results.length; at++)
        if (stated[at] !== 0 && Math.abs(results[at] - stated[at]) <= slack + NOISE * Math.abs(stated[at])) hits++;
      if (
        hits >= Math.min(PROBE.least, rows.length) &&
        !terms.includes(total) &&
        !found.some((one) => one.total === total)
      )
        examine(total, operation, terms, slack, tried);
    }
  }
  return found;
}
