/**
 * The published way to get a responsibility: one solver call for each tuple, on the whole conflict hypergraph.
 * Both formulations ask for the smallest hitting set that keeps the rest of one of the tuple's conflicts.
 */
import { spawnSync } from "node:child_process";
import type { Highs } from "highs";
import { Context } from "../src/base/context.js";
import { requireLazily } from "../src/base/package.js";
import { ClingoSession } from "../src/solvers/clingo.js";

/** The size, or undefined if `seconds` were not enough. */
export type Method = (conflicts: number[][], tuple: number, seconds: number) => number | undefined;

const highs = await (requireLazily("highs") as () => Promise<Highs>)();
const hasClingo = spawnSync("clingo", ["--version"]).status === 0;

const byIntegerProgram: Method = (conflicts, tuple, seconds) => {
  const tuples = conflicts.reduce((most, conflict) => Math.max(most, ...conflict), 0) + 1;
  const own = conflicts.filter((conflict) => conflict.includes(tuple));
  // Column `tuples + i` says that the rest of the tuple's conflict i is kept.
  const covering = [...conflicts, own.map((_, at) => tuples + at)];
  const exclusive = own.flatMap((conflict, at) =>
    conflict.filter((other) => other !== tuple).map((other) => [other, tuples + at]),
  );
  const rows = [...covering, ...exclusive];
  const [numCols, numRows, indices] = [tuples + own.length, rows.length, rows.flat()];
  let start = 0;
  const model = highs.createModel({
    numCols,
    numRows,
    colCost: new Float64Array(numCols).fill(1, 0, tuples),
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(1),
    rowLower: new Float64Array(numRows).fill(1, 0, covering.length),
    rowUpper: new Float64Array(numRows).fill(highs.infinity).fill(1, covering.length),
    matrix: {
      format: "csr",
      numRows,
      numCols,
      starts: [0, ...rows.map((row) => (start += row.length))],
      indices,
      values: indices.map(() => 1),
    },
    integrality: new Int32Array(numCols).fill(1),
  });
  model.options.set({ output_flag: false, mip_rel_gap: 0, time_limit: seconds });
  const size =
    model.run().modelStatus === highs.constants.modelStatus.optimal ? Math.round(model.getObjectiveValue()) : undefined;
  model.dispose();
  return size;
};

const byClingo: Method = (conflicts, tuple, seconds) => {
  const kept = (tuples: number[]): string => tuples.map((other) => `not del(${other})`).join(", ") || "#true";
  const program = [
    `{ del(0..${conflicts.reduce((most, conflict) => Math.max(most, ...conflict), 0)}) }.`,
    ...conflicts.map((conflict) => `:- ${kept(conflict)}.`),
    ...conflicts
      .filter((conflict) => conflict.includes(tuple))
      .map((conflict) => `needed :- ${kept(conflict.filter((other) => other !== tuple))}.`),
    ":- not needed. :~ del(T). [1, T]",
  ].join("\n");
  if (hasClingo) {
    const { stdout } = spawnSync("clingo", ["--opt-strategy=usc", "--quiet=2", `--time-limit=${seconds}`], {
      input: program,
      encoding: "utf8",
    });
    return stdout.includes("OPTIMUM FOUND") ? Number(/^Optimization\s*: (\d+)/m.exec(stdout)![1]) : undefined;
  }
  const context = new Context({ deadline: Date.now() + 1000 * seconds });
  let size: number | undefined;
  context.untilStopped(() => {
    const session = new ClingoSession(program, context);
    session.watch(session.atoms("del", 1).map(({ literal }) => literal));
    size = session.best([])?.length;
  });
  context.close();
  return size;
};

export const METHODS: Record<string, Method> = {
  HiGHS: byIntegerProgram,
  [hasClingo ? "clingo" : "clingo-wasm"]: byClingo,
};
