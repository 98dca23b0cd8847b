/** Smallest hitting sets of the PACE 2025 instances, beside native clingo and HiGHS. Each has the same time. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Highs } from "highs";
import { requireLazily } from "../../src/base/package.js";
import type { SetsResult } from "../../src/base/types.js";
import { modelOf } from "../../src/solvers/hosted/highs-covering.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Instance", "whydl", "clingo", "HiGHS"];

const SECONDS = 10;

interface Instance {
  path: string;
  vertices: number;
  /** The vertices count from 1. */
  edges: number[][];
}

interface Outcome {
  lower: number;
  upper: number;
  seconds: number;
}

const highs = await (requireLazily("highs") as () => Promise<Highs>)();
const hasClingo = spawnSync("clingo", ["--version"]).status === 0;

function read(path: string): Instance {
  const [header, ...lines] = readFileSync(path, "utf8").match(/^[^c\s].*/gm)!;
  const edges = lines.map((line) => [...new Set(line.trim().split(/\s+/).map(Number))]);
  return { path, vertices: Number(header.split(/\s+/)[2]), edges };
}

function byWhydl({ path, edges }: Instance, scratch: string): Outcome {
  const flags = ["--semantics", "cardinality", "--limit", "1", "--timeout", `${SECONDS}`, "--format", "json"];
  const { seconds, output } = timeWhydl(["repairs", path, ...flags], scratch, 0);
  const { sets, best } = JSON.parse(output()) as SetsResult;
  const chosen = new Set(sets[0] ?? best?.set);
  if (!edges.every((edge) => edge.some((v) => chosen.has(`v(${v})`)))) throw new Error(`${path}: an edge is not hit`);
  return { lower: best?.sizeAtLeast ?? chosen.size, upper: chosen.size, seconds };
}

function byClingo({ vertices, edges }: Instance): Outcome {
  const constraints = edges.map((edge) => `:- ${edge.map((v) => `not del(${v})`).join(", ")}.`);
  const input = [`{ del(1..${vertices}) }.`, ...constraints, ":~ del(V). [1, V]"].join("\n");
  const started = performance.now();
  const flags = ["--opt-strategy=usc", "--quiet=2,0", `--time-limit=${SECONDS}`];
  const { stdout } = spawnSync("clingo", flags, { input, encoding: "utf8" });
  const upper = Number(/^Optimization : (\d+)/m.exec(stdout)?.[1] ?? Infinity);
  const lowers = [...stdout.matchAll(/^Progression *: \[ *(\d+)/gm)].map((match) => Number(match[1]));
  const lower = stdout.includes("OPTIMUM FOUND") ? upper : Math.max(0, ...lowers);
  return { lower, upper, seconds: (performance.now() - started) / 1000 };
}

function byHighs({ vertices, edges }: Instance): Outcome {
  const started = performance.now();
  let start = 0;
  const model = modelOf(highs, {
    costs: new Int32Array(vertices).fill(1),
    starts: [0, ...edges.map((edge) => (start += edge.length))],
    columns: edges.flat().map((v) => v - 1),
    demands: edges.map(() => 1),
    below: Infinity,
  });
  model.options.set({ output_flag: false, mip_rel_gap: 0, time_limit: SECONDS });
  model.run();
  const lower = Math.max(0, Math.ceil(Number(model.info.get("mip_dual_bound")) - 1e-3));
  const upper = Math.round(model.getObjectiveValue());
  model.dispose();
  return { lower, upper, seconds: (performance.now() - started) / 1000 };
}

function cellOf(outcome?: Outcome): string {
  if (!outcome) return "";
  const { lower, upper, seconds } = outcome;
  if (lower === upper) return `${upper} in ${rounded(seconds)} s`;
  return upper < Infinity ? `${lower} to ${upper}` : `at least ${lower}`;
}

export function* rows({ scratch, data, only, alone }: Bench): Generator<string[]> {
  if (!data) return;
  const folder = join(data, "pace");
  const files = readdirSync(folder).filter((file) => file.endsWith(".hgr") && (only?.test(file) ?? true));
  const table: (Outcome | undefined)[][] = [];
  for (const file of files.sort()) {
    const instance = read(join(folder, file));
    const outcomes = [
      byWhydl(instance, scratch),
      alone || !hasClingo ? undefined : byClingo(instance),
      alone ? undefined : byHighs(instance),
    ];
    if (outcomes.some((a) => outcomes.some((b) => a && b && a.lower > b.upper)))
      throw new Error(`${file}: the solvers disagree: ${outcomes.map(cellOf).join("; ")}`);
    if (file.includes("exact_")) table.push(outcomes);
    yield [basename(file, ".hgr"), ...outcomes.map(cellOf)];
  }
  const tally = (label: string, holds: (outcome: Outcome, row: Outcome[]) => boolean): string[] => [
    `${label}, of ${table.length} in the exact track`,
    ...[0, 1, 2].map((at) =>
      table[0]?.[at] ? `${table.filter((row) => holds(row[at]!, row.filter(Boolean) as Outcome[])).length}` : "",
    ),
  ];
  yield tally(`Proved in ${SECONDS} s`, ({ lower, upper }) => lower === upper);
  if (alone) return;
  yield tally("No other has a smaller set", ({ upper }, row) => row.every((other) => upper <= other.upper));
  yield tally("No other has a higher bound", ({ lower }, row) => row.every((other) => lower >= other.lower));
}
