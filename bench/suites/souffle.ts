/** The programs in tests/example and tests/provenance of souffle-lang/souffle, against the outputs that are kept with them. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { groupBy } from "../../src/base/collections/group-by.js";
import { packagePath } from "../../src/base/package.js";
import type { AnswersResult } from "../../src/base/types.js";
import { rounded } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Outcome", "Programs", "Time in all", "Which"];

const [RIGHT, WRONG, UNJUDGED] = ["The expected output", "A wrong output", "Runs, but an expected file is absent"];
const SECONDS = 60;

const foldersIn = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? join(folder, entry.name) : [],
  );

/** An answer as a line of Soufflé's output, after its relation's name. */
function lineOf(answer: string): [name: string, line: string] {
  const [, name, args] = /^([^(]+)(?:\((.*)\))?$/s.exec(answer)!;
  const cells = args
    ?.match(/"(?:\\.|[^"\\])*"|[^,]+/g)
    ?.map((cell) => (cell[0] === '"' ? (JSON.parse(cell) as string) : cell));
  return [name, cells?.join("\t") ?? "()"];
}

/** Soufflé prints a float with nine digits, and we with as few as tell it apart. */
function normalised(lines: string[]): string {
  const cell = (text: string): string => (/^-?\d+\.\d+$/.test(text) ? String(Math.fround(Number(text))) : text);
  return lines
    .map((line) => line.split("\t").map(cell).join("\t"))
    .sort()
    .join("\n");
}

function outcomeOf(program: string, facts: string, expected: string): string {
  const args = ["query", program, "--facts", facts, "--format", "json", "--all", "--timeout", String(SECONDS)];
  const run = spawnSync(process.execPath, [packagePath("dist", "cli.js"), ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (run.status === 3) return "Stopped at a limit";
  if (run.stderr.includes("there is no such file")) return "Refused: one of its fact files is absent";
  if (run.status === 2) return `Refused: ${/error: (?:whydl does not read Soufflé's )?(.*)/.exec(run.stderr)![1]}`;
  if (run.status !== 0) return "A fault";
  const found = groupBy((JSON.parse(run.stdout) as AnswersResult).answers.map(lineOf), ([name]) => name);
  const names = readdirSync(expected).flatMap((file) => (file.endsWith(".csv") ? basename(file, ".csv") : []));
  const agrees = (name: string): boolean => {
    const lines = readFileSync(join(expected, `${name}.csv`), "utf8").split(/\r?\n/);
    const own = found.get(name)?.map(([, line]) => line) ?? [];
    return normalised(own) === normalised(lines.at(-1) === "" ? lines.slice(0, -1) : lines);
  };
  if (!names.every(agrees)) return WRONG;
  return [...found.keys()].every((name) => names.includes(name)) ? RIGHT : UNJUDGED;
}

/** `--data` is the repository's `tests` folder, or holds it as `tests` or `souffle/tests`. */
export function* rows({ data, only }: Bench): Generator<string[]> {
  const tests =
    data &&
    ["", "tests", "souffle/tests"].map((path) => join(data, path)).find((path) => existsSync(join(path, "provenance")));
  if (!tests) return;
  const folders = ["example", "provenance"].flatMap((part) => foldersIn(join(tests, part)));
  const runs = folders
    .filter((folder) => only?.test(basename(folder)) ?? true)
    .map((folder) => {
      const [name, started] = [basename(folder), performance.now()];
      // A program with several sets of facts has a folder for each, with its outputs.
      const sets = foldersIn(folder).filter((own) => existsSync(join(own, `${name}.out`)));
      const cases = sets.length > 0 ? sets.map((own) => [own, own]) : [[join(folder, "facts"), folder]];
      const outcomes = cases.map(([facts, expected]) => outcomeOf(join(folder, `${name}.dl`), facts, expected));
      const outcome = outcomes.includes(WRONG) ? WRONG : (outcomes.find((own) => own !== RIGHT) ?? RIGHT);
      return { name, outcome, seconds: (performance.now() - started) / 1000 };
    });
  const groups = groupBy(runs, ({ outcome }) => outcome);
  for (const outcome of new Set([RIGHT, WRONG, ...[...groups.keys()].sort()])) {
    const own = (groups.get(outcome) ?? []).sort((a, b) => b.seconds - a.seconds);
    const which =
      outcome === RIGHT
        ? `Slowest: ${own
            .slice(0, 5)
            .map(({ name, seconds }) => `${name} (${rounded(seconds)} s)`)
            .join(", ")}`
        : own.map(({ name }) => name).join(", ");
    yield [outcome, String(own.length), `${rounded(own.reduce((sum, { seconds }) => sum + seconds, 0))} s`, which];
  }
}
