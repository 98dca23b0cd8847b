/**
 * A covering program by core-guided optimisation. The other half is asp/covering.lp.
 *
 * How long that takes turns on the first cores that clingo happens to find, by a factor of a hundred or more. So it
 * makes attempts, each with the columns in another order and with more work allowed than the last.
 */
import { range } from "../../base/collections/int-list.js";
import { packageText } from "../../base/package.js";
import { Random } from "../../base/random.js";
import type { CoveringProgram, Progress } from "../channel.js";
import { runScript } from "./clingo-script.js";

/** Lua is told nothing of lower bounds, so they are read from clingo's own lines: "Progression : [281;inf]". */
const COMMON = "--quiet=2,0,2 --warn=none --models=0";
const PLAIN = `${COMMON} --opt-strategy=usc,oll,stratify`;
const WITH_SMALL_CORES = `${PLAIN},disjoint --opt-usc-shrink=exp`;

// These are rules of thumb, and the unit is a step of work.
/** Taken in turn, each with a factor on the work limit. */
const WAYS: [options: string, factor: number][] = [
  [PLAIN, 1.5],
  [WITH_SMALL_CORES, 0.9],
  [WITH_SMALL_CORES, 0.9],
];
/** The first attempt gets `perPair` for each pair of columns, or `least`. Each later one gets `growth` times that. */
const WORK_LIMIT = { least: 120_000_000, perPair: 30, growth: 1.4 };

/** In a large program most assignments are assumptions, which are made anew after each core and cost little. */
const workOfAssignment = (columns: number, entries: number): number =>
  40 + 60_000 / Math.max(columns, 100) + (5 * entries) / columns;

/** `report` says whether to go on. */
export async function coverByClingo(
  program: CoveringProgram,
  report: (progress: Progress) => boolean,
): Promise<Progress> {
  const { costs, columns, stages } = program;
  const count = costs.length;
  const workPerAssignment = workOfAssignment(count, columns.length);
  const random = new Random(1);
  let [work, lower, isWanted] = [0, 0, true];

  for (let attempt = 0; ; attempt++) {
    const [options, factor] = WAYS[attempt % WAYS.length];
    // The order of the input often has a locality of its own.
    const order =
      attempt === 0
        ? range(count)
        : breadthFirst(program, random.below(count)).sort((a, b) => (stages ? stages[a] - stages[b] : 0));
    const end =
      work + factor * Math.max(WORK_LIMIT.least, WORK_LIMIT.perPair * count ** 2) * WORK_LIMIT.growth ** attempt;
    let cores = 0;
    const progressIn = (lines: string[]): Progress => {
      let chosen: number[] | undefined;
      for (const line of lines) {
        const [word, ...rest] = line.split(" ");
        if (word === "chosen") chosen = rest.map((at) => order[Number(at)]);
        else if (word === "exhausted") lower = Infinity;
        else if (word === "Progression") [lower, cores] = [Math.max(lower, Number(/\d+/.exec(line))), cores + 1];
        // Each core leaves constraints that slow all later work, and unequal costs can make cores without end.
        else if (word === "assigned") work += Number(rest[0]) * workPerAssignment * (1 + (2 * cores) / count);
      }
      return { work, lower, chosen };
    };
    const lines = await runScript(packageText("asp", "covering.lp"), options, (printed) => {
      if (!printed.at(-1)?.startsWith("assigned")) return textOf(program, order);
      isWanted = report(progressIn(printed));
      return isWanted && work < end ? "more\n" : "stop\n";
    });
    const last = progressIn(lines);
    if (lower === Infinity || !isWanted || !report(last)) return last;
  }
}

/** All columns, with those that share a row close together. */
function breadthFirst({ costs, starts, columns, demands }: CoveringProgram, first: number): number[] {
  const rowsOf = Array.from(costs, (): number[] => []);
  const rows = demands.map((_, row) => columns.slice(starts[row], starts[row + 1]));
  rows.forEach((members, row) => members.forEach((column) => rowsOf[column].push(row)));
  const reached = new Set([first]);
  for (const column of reached)
    for (const row of rowsOf[column]) for (const next of rows[row].splice(0)) reached.add(next);
  for (const column of range(costs.length)) reached.add(column);
  return [...reached];
}

function textOf({ costs, starts, columns, demands }: CoveringProgram, order: number[]): string {
  const position = new Int32Array(order.length);
  order.forEach((column, at) => (position[column] = at));
  const rows = demands.map((demand, row) => {
    const members = columns.slice(starts[row], starts[row + 1]).map((column) => position[column]);
    return `${demand} ${members.join(" ")}\n`;
  });
  return `${order.map((column) => costs[column]).join(" ")}\n${rows.join("")}\n`;
}
