/** Runs whydl on a table, and marks its changes against the truth. */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import type { DiscoverResult, FixOptions, FixResult } from "../../src/base/api/fix.js";
import { Context } from "../../src/base/context.js";
import type { Input } from "../../src/lang/files.js";
import { discover } from "../../src/tasks/discover/discover.js";
import { fix } from "../../src/tasks/fix/fix.js";
import { load } from "../../src/tasks/pipeline/load.js";

/** The header, then the rows. */
export type Grid = string[][];

export interface Trial {
  name: string;
  /** All that whydl gets to see. */
  input: Input;
  dirty: Grid;
  clean: Grid;
}

/** `row` counts from 1, as in a grid, and `column` from 0. */
export interface Change {
  row: number;
  column: number;
  to: string;
  confidence: number;
}

export function readGrid(path: string): Grid {
  return parse(readFileSync(path), { bom: true }).map((row: string[]) => row.map((cell) => cell.trim()));
}

interface Library {
  discover(input: Input): DiscoverResult | Promise<DiscoverResult>;
  fix(input: Input, options: FixOptions): FixResult | Promise<FixResult>;
}

let library: Library = {
  discover: (input, context = new Context()) => discover.solve(load(input, undefined, context), {}, context),
  fix: (input, options, context = new Context()) => fix.solve(load(input, undefined, context), options, context),
};

/** From now on, measures the built checkout in `folder` instead of this source. */
export async function useBuild(folder: string): Promise<void> {
  library = await import(pathToFileURL(resolve(folder, "dist/index.js")).href);
}

export async function fixed({ input }: Trial, minConfidence?: number): Promise<Change[]> {
  if (input.text === "") return [];
  const { changes } = await library.fix(input, { minConfidence, limit: 1 });
  return changes.map(({ cell, to, confidence }) => {
    const [, row, column] = /#(\d+)\[(\d+)\]$/.exec(cell)!.map(Number);
    return { row, column: column - 1, to, confidence };
  });
}

/** The rules that `discover` finds in the trial's table, and the trial with those in place of its own. */
export async function rediscovered(trial: Trial): Promise<{ rules: string[]; trial: Trial }> {
  const table = { files: trial.input.files?.slice(0, 1), tables: trial.input.tables };
  const rules = (await library.discover(table)).rules.map(({ rule }) => rule);
  return { rules, trial: { ...trial, input: { ...table, text: rules.join("\n") } } };
}

export function isRight({ clean }: Trial, { row, column, to }: Change): boolean {
  return clean[row][column] === to;
}

export function ratio(part: number, whole: number): string {
  return whole === 0 ? "-" : (part / whole).toFixed(3);
}

export const SCORES = ["Wrong cells", "Changed", "Precision", "Recall", "F1", "Right cells harmed"];

/** Over all the runs together. */
export function scores(...runs: [Trial, Change[]][]): (string | number)[] {
  let [wrong, changed, right, harmed] = [0, 0, 0, 0];
  for (const [trial, changes] of runs) {
    const { dirty, clean } = trial;
    for (let row = 1; row < dirty.length; row++)
      wrong += dirty[row].filter((cell, at) => cell !== clean[row][at]).length;
    changed += changes.length;
    right += changes.filter((change) => isRight(trial, change)).length;
    harmed += changes.filter(({ row, column }) => dirty[row][column] === clean[row][column]).length;
  }
  return [wrong, changed, ratio(right, changed), ratio(right, wrong), ratio(2 * right, wrong + changed), harmed];
}
