/** A covering program by core-guided optimisation. The other half is asp/covering.lp. */
import { packageText } from "../../base/package.js";
import type { CoveringProgram, Progress } from "../channel.js";
import { runScript } from "./clingo-script.js";

/** Lua is told nothing of lower bounds, so they are read from clingo's own lines: "Progression : [281;inf]". */
const OPTIONS = "--quiet=2,0,2 --warn=none --models=0 --opt-strategy=usc,oll,stratify";

/** What one assignment costs. After each core clingo assumes every column anew, which is far cheaper than search. */
const WORK_IN_SEARCH = 200;
const WORK_IN_ASSUMING = 35;

/** `report` says whether to go on. */
export async function coverByClingo(
  program: CoveringProgram,
  report: (progress: Progress) => boolean,
): Promise<Progress> {
  const { costs, columns } = program;
  const workInSearch = WORK_IN_SEARCH + (15 * columns.length) / costs.length;
  let [work, lower, assumed, cores] = [0, 0, 0, 0];
  const progressIn = (lines: string[]): Progress => {
    let chosen: number[] | undefined;
    for (const line of lines) {
      const [word, ...rest] = line.split(" ");
      if (word === "chosen") chosen = rest.map(Number);
      else if (word === "exhausted") lower = Infinity;
      else if (word === "Progression") {
        lower = Number(/\d+/.exec(line));
        assumed += costs.length;
        cores++;
      } else if (word === "assigned") {
        const inSearch = Math.max(0, Number(rest[0]) - assumed);
        // Each core leaves constraints that slow all later work, and unequal costs can make cores without end.
        const burden = 1 + (2 * cores) / costs.length;
        work += burden * (workInSearch * inSearch + WORK_IN_ASSUMING * (Number(rest[0]) - inSearch));
        assumed = 0;
      }
    }
    return { work, lower, chosen };
  };
  const last = await runScript(packageText("asp", "covering.lp"), OPTIONS, (lines) =>
    !lines.at(-1)?.startsWith("assigned") ? textOf(program) : report(progressIn(lines)) ? "more\n" : "stop\n",
  );
  return progressIn(last);
}

function textOf({ costs, starts, columns, demands }: CoveringProgram): string {
  const rows = demands.map((demand, row) => `${demand} ${columns.slice(starts[row], starts[row + 1]).join(" ")}\n`);
  return `${costs.join(" ")}\n${rows.join("")}\n`;
}
