/** For work that may crash or cannot be stopped from inside. It talks by messages, and has no standard streams. */
import { fork, type ChildProcess, type ForkOptions } from "node:child_process";
import { builtPath } from "../package.js";

export function startProcess(file: string, options: ForkOptions): ChildProcess {
  return fork(builtPath(file), [], { execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"], ...options });
}

export function endingOf(code: number | null, signal: string | null): string {
  return signal ?? `exit code ${code}`;
}
