import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { refusal } from "./diagnostics/problems.js";
import { lazy } from "./lazy.js";

/** An application that bundles whydl as CommonJS leaves `import.meta` empty. */
const here = import.meta.url ? fileURLToPath(import.meta.url) : __filename;

/** This code runs from `src/`, from `dist/`, or inside an application's bundle, with the package installed near it. */
const root = lazy((): string => {
  for (let folder = dirname(here); ; folder = dirname(folder)) {
    const found = [folder, join(folder, "node_modules", "whydl")].find((candidate) =>
      ["package.json", "asp/session.lp"].every((file) => existsSync(join(candidate, file))),
    );
    if (found) return found;
    if (folder === dirname(folder))
      throw refusal(
        `whydl's threads and solvers run from its installed files, and none are found from ${dirname(here)}`,
        "mark whydl as external in your bundler (esbuild: --external:whydl), and ship it in node_modules",
      );
  }
});

export function packagePath(...parts: string[]): string {
  return join(root(), ...parts);
}

/** A thread that blocks while it waits would never hear that another failed to start, so the file is checked first. */
export function builtPath(file: string): string {
  const path = packagePath("dist", file);
  if (!existsSync(path)) throw new Error(`${path} is missing; run npm run build`);
  return path;
}

export function packageText(...parts: string[]): string {
  return readFileSync(packagePath(...parts), "utf8");
}

/** Loads a dependency only when it is needed, without making the caller asynchronous. */
export const requireLazily = createRequire(here);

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
