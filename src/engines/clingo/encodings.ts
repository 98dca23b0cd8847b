/** Which files of asp/ go with which question, for any program that clingo is given. */
import type { Context } from "../../base/context.js";
import { packageText } from "../../base/package.js";
import type { Criterion } from "../../algorithms/hitting-set/list/priorities.js";
import { ClingoSession } from "../../solvers/clingo.js";

/** The fixed encodings that the engines add to a program in order to ask it for repairs. */
export const OBJECTIVE = ["c-repairs", "one-per-repair"];
export const GUESS_AND_TEST = ["guess", "worlds", "counterfactual"];

/** Every preferred repair is Pareto-optimal, and that test is cheap, so it prunes for the other two. */
export function criterionFiles(criterion: Criterion): string[] {
  return [...new Set(["pareto", criterion])];
}

/** Facts for asp/hitting-sets.lp. */
export function groundRepairs(conflicts: Iterable<(string | number)[]>): string {
  const facts = Array.from(
    conflicts,
    (conflict, at) => `witness(${at + 1}). ${conflict.map((item) => `member(${at + 1},${item}).`).join(" ")}`,
  );
  return ["#defined witness/1. #defined member/2.", ...facts].join("\n");
}

export function sessionWith(lines: string[], files: string[], context: Context): ClingoSession {
  return new ClingoSession([...lines, ...files.map((name) => packageText("asp", `${name}.lp`))].join("\n"), context);
}
