/** The peer for linear constraints: one integer program under HiGHS, for a smallest repair or for one tuple's size. */
import type { Highs } from "highs";
import { requireLazily } from "../src/base/package.js";
import type { PlainRow } from "./staff.js";

const highs = await (requireLazily("highs") as () => Promise<Highs>)();

export interface PlainAnswer {
  /** Infinity if there is no solution, and undefined if the time was not enough. */
  size?: number;
  seconds: number;
}

/** Each of the first `tuples` columns costs 1. */
export function smallestByHighs(rows: PlainRow[], tuples: number, cap: number): PlainAnswer {
  const started = performance.now();
  const terms = rows.flatMap((row) => row.terms);
  const [numCols, numRows] = [terms.reduce((most, [column]) => Math.max(most, column + 1), tuples), rows.length];
  let start = 0;
  const model = highs.createModel({
    numCols,
    numRows,
    colCost: new Float64Array(numCols).fill(1, 0, tuples),
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(1),
    rowLower: rows.map(({ bound }) => bound),
    rowUpper: rows.map(() => highs.infinity),
    matrix: {
      format: "csr",
      numRows,
      numCols,
      starts: [0, ...rows.map((row) => (start += row.terms.length))],
      indices: terms.map(([column]) => column),
      values: terms.map(([, coefficient]) => coefficient),
    },
    integrality: new Int32Array(numCols).fill(1),
  });
  model.options.set({ output_flag: false, mip_rel_gap: 0, time_limit: cap });
  const { modelStatus } = model.run();
  const { optimal, infeasible } = highs.constants.modelStatus;
  const size =
    modelStatus === optimal ? Math.round(model.getObjectiveValue()) : modelStatus === infeasible ? Infinity : undefined;
  model.dispose();
  return { size, seconds: (performance.now() - started) / 1000 };
}

/**
 * The fewest deletions after which the tuple cannot be put back. That is its size where no coefficient is negative.
 * Elsewhere such a set need not be minimal, so it is a lower bound.
 */
export function sizeByHighs(rows: PlainRow[], tuples: number, tuple: number, cap: number): PlainAnswer {
  const own = rows.filter(({ terms }) => terms.some(([column, coefficient]) => column === tuple && coefficient > 0));
  // Column `tuples + i` says that the tuple's row i fails without it.
  const failing = own.map(({ terms, bound }, at): PlainRow => {
    const others = terms.filter(([column]) => column !== tuple);
    const most = others.reduce((sum, [, coefficient]) => sum + Math.max(0, coefficient), 0);
    const negated = others.map(([column, coefficient]): [number, number] => [column, -coefficient]);
    return { terms: [...negated, [tuples + at, Math.min(-1, bound - 1 - most)]], bound: -Math.max(most, bound) };
  });
  return smallestByHighs([...rows, ...failing, { terms: own.map((_, at) => [tuples + at, 1]), bound: 1 }], tuples, cap);
}
