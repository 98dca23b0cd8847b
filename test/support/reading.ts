import { join } from "node:path";
import { expect } from "vitest";
import type { Diagnostic } from "../../src/base/diagnostics/error.js";
import type { Input } from "../../src/lang/files.js";
import { ask, errorsOf, folderWith } from "./run.js";

export type Files = Record<string, string | Uint8Array>;

const told = ({ message, hint }: Diagnostic) => `${message} (${hint})`;

/** The causes that these files give, and each warning with its hint. */
export function outcomeOf(files: Files, input: Input = {}) {
  const directory = folderWith(files);
  const warnings: string[] = [];
  const { results } = ask(
    "causes",
    { files: Object.keys(files).map((name) => join(directory, name)), directory, ...input },
    { onWarning: (warning) => warnings.push(told(warning)) },
  );
  const ids = results.flatMap(({ causes }) => causes.map(({ id }) => id));
  return { causes: [...new Set(ids)].sort().join(" "), warnings };
}

/** Each error, as in "3: message (hint)". */
export const refusalsOf = (files: Files, input: Input = {}) =>
  errorsOf(() => outcomeOf(files, input)).map((error) => `${error.line}: ${told(error)}`);

/** An outcome with just these warnings. */
export const outcome = (causes: string, ...warnings: RegExp[]) => ({
  causes,
  warnings: warnings.map((pattern) => expect.stringMatching(pattern) as string),
});

export const csv = (...rows: string[][]) =>
  rows.map((row) => `${row.map((cell) => (/[,"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))}\n`).join("");
