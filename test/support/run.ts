import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { WhydlError, type Diagnostic } from "../../src/base/diagnostics/error.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { run } from "../../src/entry/commands.js";
import type { Input } from "../../src/lang/files.js";
import type { Options } from "../../src/tasks/pipeline/options.js";

/** Not a speed test: reasoning is synchronous, so without a deadline a loop would hang the whole run. */
const HANG_GUARD = Number(process.env.WHYDL_HANG_GUARD ?? 120_000);

export const CLI = resolve("dist/cli.js");

/** Set for the long rounds, which `.ci/run` starts. It multiplies the number of random cases. */
const ROUNDS = Number(process.env.WHYDL_ROUNDS ?? 0);
export const LONG = ROUNDS > 0;

/** For a test that takes seconds. */
export const longTest = test.runIf(LONG);

/** Outside the long rounds, only the first `quick` of them. */
export const seeds = (count: number, quick = count) =>
  Array.from({ length: LONG ? count * ROUNDS : quick }, (_, seed) => seed);

type Library = typeof import("../../src/entry/library/index.js");
type Results = { [Name in keyof Library]: Library[Name] extends (...args: never[]) => Promise<infer R> ? R : never };

export function ask<Name extends string>(
  name: Name,
  input: string | Input,
  options: Options = {},
  shortcuts: Partial<Shortcuts> = {},
) {
  const { onWarning, ...others } = options;
  const context = new Context({
    deadline: Date.now() + HANG_GUARD,
    shortcuts,
    onWarning,
    maxWitnesses: options.maxWitnesses,
  });
  return run(
    name,
    typeof input === "string" ? { text: input } : input,
    others,
    context,
  ) as Results[(Name extends "count" ? "countRepairs" : Name) & keyof Results];
}

export function sizes(input: string | Input, options: Options = {}, shortcuts: Partial<Shortcuts> = {}) {
  return Object.fromEntries(
    ask("causes", input, options, shortcuts).results.flatMap(({ causes }) => causes.map(({ id, size }) => [id, size])),
  );
}

export function errorsOf(work: () => unknown): readonly Diagnostic[] {
  try {
    work();
  } catch (error) {
    if (error instanceof WhydlError) return error.diagnostics;
    throw error;
  }
  throw new Error("the input was accepted");
}

export function warningsOf(input: string | Input, name = "causes", options: Options = {}) {
  const warnings: Diagnostic[] = [];
  ask(name, input, { ...options, onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

export const normal = (sets: (string | number)[][]) => sets.map((set) => set.map(String).sort().join(" ")).sort();

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "whydl-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function whydl(args: string[], cwd = ".", env: Record<string, string> = {}) {
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, COLUMNS: "120", ...env },
  });
}
