import { existsSync, readFileSync } from "node:fs";
import { Script } from "node:vm";
import { packagePath } from "../../base/package.js";

export const COMMAND_CACHE = packagePath("dist", "command.cache");

/** V8 ignores a cache that another version of Node wrote, and compiles the source instead. */
export function compileCommand(): Script {
  const filename = packagePath("dist", "command.cjs");
  const cachedData = existsSync(COMMAND_CACHE) ? readFileSync(COMMAND_CACHE) : undefined;
  return new Script(`(function (require, __filename) {${readFileSync(filename, "utf8")}\n})`, { filename, cachedData });
}
