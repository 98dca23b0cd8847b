/** Does responsibility point at the rows that are really wrong? Compares the ranking with HoloClean's ground truth. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { program } from "commander";
import { parse } from "csv-parse/sync";
import { causes } from "../src/entry/library/index.js";

const table = (path: string): Record<string, string>[] => parse(readFileSync(path), { columns: true, bom: true });

async function evidence(folder: string): Promise<void> {
  const rows = table(join(folder, "hospital.csv"));
  // The ground truth has one line a cell, and its tid counts from 0.
  const wrongCells = table(join(folder, "hospital_clean.csv")).filter(
    ({ tid, attribute, correct_val: right }) => rows[Number(tid)][attribute].trim() !== right.trim(),
  );
  const wrong = new Set(wrongCells.map(({ tid }) => `hospital#${Number(tid) + 1}`));
  const [ranking] = (await causes({ files: [join(folder, "hospital.csv"), join(folder, "hospital_constraints.txt")] }))
    .results;
  const most = ranking.causes.filter(({ size }) => size === ranking.smallest);
  const found = most.filter(({ id }) => wrong.has(id)).length;
  const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(1)}%`;
  console.log(
    `${rows.length} rows, of which ${wrong.size} have an error and ${ranking.causes.length} take part in a violation.`,
  );
  console.log(
    `${found} of the ${most.length} most responsible rows have an error: precision ${percent(found, most.length)}, recall ${percent(found, wrong.size)}.`,
  );
}

await program
  .name("npm run evidence --")
  .argument("<folder>", "holds HoloClean's hospital.csv, hospital_constraints.txt and hospital_clean.csv")
  .action((path: string) =>
    evidence(path.endsWith(".csv") ? dirname(path) : path).catch((error: Error) =>
      program.error(`error: ${error.message}`, { exitCode: 2 }),
    ),
  )
  .parseAsync();
