/** The thread that hosts clingo and HiGHS. Neither can be interrupted from inside, so it is ended from outside. */
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import type { Highs } from "highs";
import { requireLazily } from "../base/package.js";
import { receive, send, type ChannelEnd, type CoveringProgram, type Reply, type Request } from "./channel.js";

interface Clingo {
  ccall(name: "run", result: "number", types: string[], args: string[]): number;
}

const channel = workerData as ChannelEnd;
let lines: string[] = [];
let complaints: string[] = [];
let input = Buffer.alloc(0);
let consumed = Infinity;

/** clingo's standard input. When the script asks for more, what it printed is the reply to the last command. */
function nextByte(): number | null {
  if (consumed > input.length) {
    send(channel, { lines } satisfies Reply);
    lines = [];
    input = Buffer.from(receive<Request & { kind: "line" }>(channel).text);
    consumed = 0;
  }
  return input[consumed++] ?? null;
}

/** The package's own wrapper keeps every line and offers no input, and its module is outside the exports map. */
async function loadClingo(): Promise<Clingo> {
  const path = join(dirname(requireLazily.resolve("clingo-wasm/package.json")), "dist", "clingo.js");
  const { default: create } = (await import(pathToFileURL(path).href)) as {
    default: (hooks: object) => Promise<Clingo>;
  };
  return create({
    stdin: nextByte,
    print: (line: string) => lines.push(line),
    printErr: (line: string) => complaints.push(line),
  });
}

function solveCovering(
  highs: Highs,
  { costs, starts, columns, demands, below }: CoveringProgram,
): number[] | undefined {
  const [numCols, numRows] = [costs.length, demands.length];
  const filled = (length: number, value: number): Float64Array => new Float64Array(length).fill(value);
  const model = highs.createModel({
    numCols,
    numRows,
    colCost: Float64Array.from(costs),
    colLower: filled(numCols, 0),
    colUpper: filled(numCols, 1),
    rowLower: demands,
    rowUpper: filled(numRows, highs.infinity),
    matrix: { format: "csr", numRows, numCols, starts, indices: columns, values: filled(columns.length, 1) },
    integrality: new Int32Array(numCols).fill(highs.constants.variableType.integer),
  });
  try {
    model.options.set({
      output_flag: false,
      mip_rel_gap: 0,
      ...(below < Infinity && { objective_bound: below - 0.5 }),
    });
    const { modelStatus } = model.run();
    const { optimal, infeasible, objectiveBound } = highs.constants.modelStatus;
    if (modelStatus === infeasible || modelStatus === objectiveBound) return undefined;
    if (modelStatus !== optimal) throw new Error(`HiGHS ended with status ${modelStatus}`);
    return model.getObjectiveValue() > below - 0.5
      ? undefined
      : [...model.getSolution().colValue].flatMap((value, column) => (value > 0.5 ? [column] : []));
  } finally {
    model.dispose();
  }
}

let clingo: Clingo | undefined;
let highs: Highs | undefined;
try {
  for (;;) {
    const request = receive<Request>(channel);
    if (request.kind === "highs") {
      highs ??= await (requireLazily("highs") as () => Promise<Highs>)();
      send(channel, { chosen: solveCovering(highs, request.program) } satisfies Reply);
    } else if (request.kind === "clingo") {
      clingo ??= await loadClingo();
      [lines, complaints, consumed] = [[], [], Infinity];
      const status = clingo.ccall("run", "number", ["string", "string"], [request.script, request.options]);
      if (lines.pop() !== "closed") throw new Error(`clingo ended with status ${status}`);
      send(channel, {} satisfies Reply);
    }
  }
} catch (error) {
  // A trap leaves the WebAssembly instance unusable, so this thread serves no further request.
  send(channel, { error: complaints.join("\n").trim().slice(0, 2000) || String(error) } satisfies Reply);
}
