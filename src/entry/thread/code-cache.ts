import { existsSync, readFileSync } from "node:fs";
import { Script } from "node:vm";
import { packagePath } from "../../base/package.js";

export const THREAD_CACHE = packagePath("dist", "thread.cache");

/** V8 ignores a cache that another version of Node wrote, and compiles the source instead. */
export function compileThread(): Script {
  const filename = packagePath("dist", "thread.cjs");
  const cachedData = existsSync(THREAD_CACHE) ? readFileSync(THREAD_CACHE) : undefined;
  return new Script(`(function (require, __filename) {${readFileSync(filename, "utf8")}\n})`, { filename, cachedData });
}
