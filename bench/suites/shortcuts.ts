/** What switching each shortcut off costs, on an input that favours it. Times are CPU seconds of this process. */
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import type { CausesResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import type { Options } from "../../src/tasks/pipeline/options.js";
import { rounded } from "../measure.js";
import type { Bench } from "../suite.js";
import { writeWorkload } from "../workloads.js";

export const HEADER = ["Switched off", "Input", "Task", "With", "Without", "Factor"];

const CAP_SECONDS = 3;

const TASKS = {
  rank: ["causes", {}],
  "rank cells": ["causes", { semantics: "null" }],
  "smallest repair": ["repairs", { semantics: "cardinality", limit: 1 }],
  "list 50,000": ["repairs", { limit: 50_000 }],
  count: ["count", {}],
  score: ["causes", { score: "shapley" }],
  estimate: ["causes", { approximate: true }],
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

/** Writes an input into the folder, and gives its path. */
type Writer = (folder: string) => string;

function written(folder: string, name: string, lines: string[]): string {
  writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  return join(folder, name);
}

function hypergraph(...[n, m, ...more]: Parameters<typeof randomEdges>): Writer {
  const lines = (): string[] => randomEdges(n, m, ...more).map((edge) => edge.map((v) => v + 1).join(" "));
  return (folder) => written(folder, "edges.hgr", [`p hs ${n} ${m}`, ...lines()]);
}

/** Every third level is of and-gates. With `events`, the leaves are drawn from so many, and so are shared. */
function faultTree(gates: number, events?: number): Writer {
  return (folder) => {
    const random = new Random(1);
    const input = (at: number): string => (at < gates ? `g${at}` : `e${events ? random.below(events) : at - gates}`);
    const kindOf = (gate: number): string => (Math.floor(Math.log2(gate + 1)) % 3 === 1 ? "and" : "or");
    return written(folder, "tree.dl", [
      ...range(gates).map((at) => `gate(g${at}, ${kindOf(at)}, ${input(2 * at + 1)}, ${input(2 * at + 2)}).`),
      ...range(events ?? gates + 1).map((at) => `event(e${at}).`),
      "#exogenous gate.",
      "fails(X) :- event(X).",
      "fails(G) :- gate(G, and, A, B), fails(A), fails(B).",
      "fails(G) :- gate(G, or, A, _), fails(A).",
      "fails(G) :- gate(G, or, _, B), fails(B).",
      "?- fails(g0).",
    ]);
  };
}

/** Each shift needs one of its three people, and nobody works twice. */
function rota(shifts: number): Writer {
  return (folder) =>
    written(folder, "rota.dl", [
      ...range(shifts).flatMap((at) => [`shift(${at}).`, ...range(3).map((next) => `works(p${at + next}, ${at}).`)]),
      "#exogenous shift.",
      ":- shift(S), not works(_, S).",
      ":- works(P, S), works(P, T), S != T.",
    ]);
}

const wrongTotal: Writer = (folder) => {
  const random = new Random(1);
  const amounts = range(60).map(() => 3000 + random.below(4000));
  const total = amounts.reduce((sum, amount) => sum + amount) - 12_345;
  const lines = amounts.map((amount, at) => `line(${at}, ${amount}).`);
  return written(folder, "total.dl", [...lines, `:- #sum{A, L : line(L, A)} != ${total}.`]);
};

const throughView: Writer = (folder) => {
  const rules = readFileSync(writeWorkload("chain-1k", folder, 1, 2), "utf8");
  return written(folder, "view.dl", [rules.replace("r(X,Y), s(Y,Z)", "v(X,Z)"), "v(X,Z) :- r(X,Y), s(Y,Z)."]);
};

const INPUTS: Record<string, Writer> = {
  "band of 1,500 triples": hypergraph(1000, 1500, 3, 8),
  "narrow band of 2,000 triples": hypergraph(2000, 2000, 3, 5),
  "4,000 sparse triples": hypergraph(8000, 4000, 3),
  "500 edges of 20 on 60 vertices": hypergraph(60, 500, 20),
  "1,100 pairs on 150 vertices": hypergraph(150, 1100, 2),
  "160 triples on 80 vertices": hypergraph(80, 160, 3),
  "60 amounts that miss their total": wrongTotal,
  "rota of 24 shifts": rota(24),
  "fault tree of 4,095 gates": faultTree(4095),
  "fault tree of 127 gates on 40 events": faultTree(127, 40),
  "chain through a view": throughView,
};

/** An input is one of the `INPUTS`, a workload and its scale, or a public dirty table. */
const CASES: [off: Partial<Shortcuts>, input: string, task: keyof typeof TASKS][] = [
  [{ eliminationWidth: 0 }, "band of 1,500 triples", "rank"],
  [{ denseShare: Infinity }, "500 edges of 20 on 60 vertices", "list 50,000"],
  [{ coverSearch: false }, "1,100 pairs on 150 vertices", "smallest repair"],
  [{ lagrangianSearch: false }, "160 triples on 80 vertices", "rank"],
  [{ localSearch: false }, "triangle x 1", "estimate"],
  [{ crownShare: 0 }, "clinics x 1", "rank"],
  [{ reductions: false }, "4,000 sparse triples", "smallest repair"],
  [{ flows: false }, "chain-1k x 1", "rank"],
  [{ mergeRows: false }, "fd-skewed x 0.05", "rank"],
  [{ groupDependencies: false }, "fd-distinct x 0.008", "rank"],
  [{ groupCells: false }, "clinics x 1", "rank cells"],
  [{ groupBits: 0 }, "flights", "rank cells"],
  [{ labellingWork: 0 }, "tax", "rank cells"],
  [{ keyGroup: Infinity }, "fd-distinct x 0.008", "rank"],
  [{ linearWork: 0 }, "60 amounts that miss their total", "rank"],
  [{ bddWork: 0 }, "rota of 24 shifts", "count"],
  [{ unfoldedRules: -Infinity }, "chain through a view", "rank"],
  [{ simplifyCircuits: false }, "fault tree of 4,095 gates", "rank"],
  [{ expansionWork: 0 }, "fault tree of 127 gates on 40 events", "rank"],
  [{ doubles: false }, "narrow band of 2,000 triples", "score"],
];

function filesOf(input: string, { scratch, data }: Bench): string[] | undefined {
  const folder = mkdtempSync(join(scratch, "shortcuts-"));
  const [workload, scale] = input.split(" x ");
  if (scale) return [writeWorkload(workload, folder, 1, Number(scale))];
  if (input in INPUTS) return [INPUTS[input](folder)];
  return data ? ["dirty.csv", "constraints.txt"].map((file) => join(data, "dirty", input, file)) : undefined;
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

/** An estimate is judged by how far its bounds lie apart, on average. */
function meanGap(files: string[], shortcuts: Partial<Shortcuts>): number {
  const [command, options]: [string, Options] = TASKS.estimate;
  const [{ causes }] = (run(command, { files }, options, new Context({ shortcuts })) as CausesResult).results;
  return causes.reduce((sum, { size = 0, sizeAtLeast = size }) => sum + size - sizeAtLeast, 0) / causes.length;
}

/** A first run is mostly compilation, so the two take turns, and the better of each one's two runs counts. */
function secondsWithAndWithout(files: string[], task: keyof typeof TASKS, off: Partial<Shortcuts>): number[] {
  const [on, without, again] = [{}, off, {}].map((shortcuts) => cpuSeconds(files, task, shortcuts));
  return [Math.min(on, again), without < Infinity ? Math.min(without, cpuSeconds(files, task, off)) : without];
}

export function* rows(bench: Bench): Generator<string[]> {
  for (const [off, input, task] of CASES) {
    const [name] = Object.keys(off);
    const files = bench.only?.test(name) === false ? undefined : filesOf(input, bench);
    if (!files) continue;
    const isGap = task === "estimate";
    const [on, without] = isGap ? [meanGap(files, {}), meanGap(files, off)] : secondsWithAndWithout(files, task, off);
    const cell = (cost: number): string =>
      `${cost < Infinity ? rounded(cost) : `over ${CAP_SECONDS}`} ${isGap ? "apart" : "s"}`;
    const factor = without < Infinity ? rounded(without / on) : `over ${rounded(CAP_SECONDS / on)}`;
    yield [`\`${name}\``, input, task, cell(on), cell(without), on < Infinity ? factor : ""];
  }
}
