/** What switching each shortcut off costs, on an input that favours it. Times are CPU seconds of this process. */
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { run } from "../../src/entry/commands.js";
import type { Options } from "../../src/tasks/pipeline/options.js";
import { rounded } from "../measure.js";
import type { Bench } from "../suite.js";
import { writeWorkload } from "../workloads.js";

export const HEADER = ["Switched off", "Input", "Task", "With, s", "Without, s", "Factor"];

const CAP_SECONDS = 3;

const TASKS = {
  rank: ["causes", {}],
  "rank cells": ["causes", { semantics: "null" }],
  "smallest repair": ["repairs", { semantics: "cardinality", limit: 1 }],
  "list 50,000": ["repairs", { limit: 50_000 }],
  score: ["causes", { score: "shapley" }],
} satisfies Record<string, [string, Options]>;

/** `m` edges of `rank` vertices. Those of one edge lie within `span` of one another. */
function randomEdges(n: number, m: number, rank: number, span = n): number[][] {
  const random = new Random(1);
  return range(m).map(() => {
    const [edge, from] = [new Set<number>(), random.below(n - span + 1)];
    while (edge.size < rank) edge.add(from + random.below(span));
    return [...edge];
  });
}

const HYPERGRAPHS: Record<string, () => number[][]> = {
  "band of 1,500 triples": () => randomEdges(1000, 1500, 3, 8),
  "500 edges of 20 on 60 vertices": () => randomEdges(60, 500, 20),
  "1,100 pairs on 150 vertices": () => randomEdges(150, 1100, 2),
  "160 triples on 80 vertices": () => randomEdges(80, 160, 3),
};

/** An input is one of the `HYPERGRAPHS`, a workload and its scale, or a public dirty table. */
const CASES: [off: Partial<Shortcuts>, input: string, task: keyof typeof TASKS][] = [
  [{ eliminationWidth: 0 }, "band of 1,500 triples", "rank"],
  [{ denseShare: Infinity }, "dense-hypergraph x 1", "list 50,000"],
  [{ denseShare: Infinity }, "500 edges of 20 on 60 vertices", "list 50,000"],
  [{ coverSearch: false }, "1,100 pairs on 150 vertices", "smallest repair"],
  [{ lagrangianSearch: false }, "160 triples on 80 vertices", "rank"],
  [{ localSearch: false }, "star x 0.7", "rank"],
  [{ crownShare: 0 }, "clinics x 1", "rank"],
  [{ reductions: false }, "star x 0.7", "rank"],
  [{ flows: false }, "chain-1k x 1", "rank"],
  [{ mergeRows: false }, "fd-skewed x 0.05", "rank"],
  [{ groupDependencies: false }, "fd-distinct x 0.008", "rank"],
  [{ groupCells: false }, "clinics x 1", "rank cells"],
  [{ groupBits: 0 }, "flights", "rank cells"],
  [{ labellingWork: 0 }, "tax", "rank cells"],
  [{ keyGroup: Infinity }, "fd-distinct x 0.008", "rank"],
  [{ linearWork: 0 }, "courses x 0.02", "smallest repair"],
  [{ doubles: false }, "fd-100k x 0.02", "score"],
];

function filesOf(input: string, { scratch, data }: Bench): string[] | undefined {
  const folder = mkdtempSync(join(scratch, "shortcuts-"));
  const [workload, scale] = input.split(" x ");
  if (scale) return [writeWorkload(workload, folder, 1, Number(scale))];
  if (!(input in HYPERGRAPHS))
    return data ? ["dirty.csv", "constraints.txt"].map((file) => join(data, "dirty", input, file)) : undefined;
  const edges = HYPERGRAPHS[input]();
  const n = edges.reduce((most, edge) => Math.max(most, ...edge), 0) + 1;
  const path = join(folder, "edges.hgr");
  writeFileSync(
    path,
    [`p hs ${n} ${edges.length}`, ...edges.map((edge) => edge.map((v) => v + 1).join(" "))].join("\n"),
  );
  return [path];
}

/** Infinity past the cap. */
function cpuSeconds(files: string[], task: keyof typeof TASKS, shortcuts: Partial<Shortcuts>): number {
  const [started, interrupt] = [process.cpuUsage(), new Int32Array(1)];
  const seconds = (): number => Object.values(process.cpuUsage(started)).reduce((a, b) => a + b) / 1e6;
  const onProgress = (): void => void (interrupt[0] = Number(seconds() > CAP_SECONDS));
  const [command, options]: [string, Options] = TASKS[task];
  run(command, { files }, options, new Context({ shortcuts, interrupt, onProgress }));
  return interrupt[0] ? Infinity : seconds();
}

export function* rows(bench: Bench): Generator<string[]> {
  for (const [off, input, task] of CASES) {
    const [name] = Object.keys(off);
    const files = bench.only?.test(name) === false ? undefined : filesOf(input, bench);
    if (!files) continue;
    // A short run is mostly compilation, so it is repeated.
    const [on, without] = [{}, off].map((shortcuts) => {
      const first = cpuSeconds(files, task, shortcuts);
      return first < CAP_SECONDS / 2 ? Math.min(first, cpuSeconds(files, task, shortcuts)) : first;
    });
    const cell = (seconds: number): string => (seconds < Infinity ? rounded(seconds) : `over ${CAP_SECONDS}`);
    const factor = `${without < Infinity ? "" : "over "}${rounded(Math.min(without, CAP_SECONDS) / on)}`;
    yield [`\`${name}\``, input, task, cell(on), cell(without), on < Infinity ? factor : ""];
  }
}
