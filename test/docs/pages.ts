import { readdirSync, readFileSync, symlinkSync, chmodSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { delimiter, join, resolve } from "node:path";
import { CLI, folderWith } from "../support/run.js";

export const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page: string) => readFileSync(page, "utf8");

export function blocksOf(page: string) {
  return Array.from(textOf(page).matchAll(/^```(\w+)(?: file=(\S+))?\n(.*?)^```$/gms), ([, language, file, text]) => ({
    language,
    file,
    text,
  }));
}

/** A reader's terminal: a scratch copy of the checkout, with `whydl` on the path. */
export function readersShell() {
  const folder = folderWith({ "bin/whydl": `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
  chmodSync(join(folder, "bin/whydl"), 0o755);
  for (const name of ["package.json", "node_modules", "dist", "bench", "examples"])
    symlinkSync(resolve(name), join(folder, name));
  const env = {
    ...process.env,
    COLUMNS: "110",
    NO_COLOR: "1",
    PATH: join(folder, "bin") + delimiter + process.env.PATH,
  };
  const run = (command: string) =>
    spawnSync("sh", ["-c", `exec 2>&1; ${command}`], { cwd: folder, env, encoding: "utf8" });
  return { folder, run };
}
