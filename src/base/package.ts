import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Searched for, because this code runs both from `src/` and from the bundles in `dist/`. */
function findRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

const root = findRoot();

export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export function packageText(...parts: string[]): string {
  return readFileSync(packagePath(...parts), "utf8");
}

/** Loads a dependency only when it is needed, without making the caller asynchronous. */
export const requireLazily = createRequire(import.meta.url);

export function versions(): Record<string, string> {
  const { version, dependencies } = JSON.parse(packageText("package.json")) as {
    version: string;
    dependencies: Record<string, string>;
  };
  return {
    whydl: version,
    node: process.versions.node,
    "clingo-wasm": dependencies["clingo-wasm"],
    highs: dependencies.highs,
  };
}
