/** A 0-1 program by branch and cut. */
import type { CallbackData, Highs } from "highs";
import { requireLazily } from "../../base/package.js";
import type { CoveringProgram, Progress } from "../channel.js";

/** HiGHS works in floating point, so its bounds are trusted only to this share. */
const TOLERANCE = 1e-6;
/** A rough estimate of one simplex iteration, in the units of `Context.poll`. */
const ITERATION_WORK = { fixed: 40_000, perEntry: 16 };

let loaded: Highs | undefined;

/** `report` says whether to go on. */
export async function coverByHighs(
  program: CoveringProgram,
  report: (progress: Progress) => boolean,
): Promise<Progress> {
  const highs = (loaded ??= await (requireLazily("highs") as () => Promise<Highs>)());
  const { below, columns } = program;
  const workPerIteration = ITERATION_WORK.fixed + ITERATION_WORK.perEntry * columns.length;
  let [work, lower, checks] = [0, 0, 0];
  let chosen: number[] | undefined;
  const note = ({ mip_total_lp_iterations: iterations = 0n, mip_dual_bound: bound = 0 }: CallbackData): Progress => {
    work = Math.max(work, workPerIteration * (Math.max(0, Number(iterations)) + ++checks));
    if (Number.isFinite(bound)) lower = Math.max(lower, Math.min(below, Math.ceil(bound * (1 - TOLERANCE) - 1e-3)));
    const progress = { work, lower, chosen };
    chosen = undefined;
    return progress;
  };
  const model = modelOf(highs, program);
  try {
    model.options.set({
      output_flag: false,
      mip_rel_gap: 0,
      ...(below < Infinity && { objective_bound: below - 0.5 }),
    });
    const { mipInterrupt, mipImprovingSolution } = highs.constants.callbackType;
    const { modelStatus } = model.run({
      [mipImprovingSolution]: ({ data }) => void (chosen = columnsIn(data.mip_solution!)),
      [mipInterrupt]: (event) => void (report(note(event.data)) || event.interrupt()),
    });
    const { optimal, infeasible, objectiveBound, interrupted } = highs.constants.modelStatus;
    if (modelStatus === interrupted) return { work, lower };
    if (modelStatus === infeasible || modelStatus === objectiveBound) return { work, lower: below };
    if (modelStatus !== optimal) throw new Error(`HiGHS ended with status ${modelStatus}`);
    return model.getObjectiveValue() > below - 0.5
      ? { work, lower: below }
      : { work, lower: Infinity, chosen: columnsIn(model.getSolution().colValue) };
  } finally {
    model.dispose();
  }
}

function columnsIn(values: Iterable<number>): number[] {
  return [...values].flatMap((value, column) => (value > 0.5 ? [column] : []));
}

export function modelOf(
  highs: Highs,
  { costs, starts, columns, coefficients, demands }: CoveringProgram,
): ReturnType<Highs["createModel"]> {
  const [numCols, numRows] = [costs.length, demands.length];
  const filled = (length: number, value: number): Float64Array => new Float64Array(length).fill(value);
  return highs.createModel({
    numCols,
    numRows,
    colCost: Float64Array.from(costs),
    colLower: filled(numCols, 0),
    colUpper: filled(numCols, 1),
    rowLower: demands,
    rowUpper: filled(numRows, highs.infinity),
    matrix: {
      format: "csr",
      numRows,
      numCols,
      starts,
      indices: columns,
      values: coefficients ?? filled(columns.length, 1),
    },
    integrality: new Int32Array(numCols).fill(highs.constants.variableType.integer),
  });
}
