#!/usr/bin/env node
/** The command's own thread only listens for Ctrl-C. Everything else happens in command.ts, on a reasoning thread. */
import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { pathToFileURL } from "node:url";
import { packagePath } from "../../base/package.js";
import { isOutOfMemory, newInterruptFlag } from "../../base/host/threads.js";
import { startReasoner } from "../../base/host/reasoners.js";
import type { Launch } from "./terminal.js";

/** npm passes the terminal's Ctrl-C on a second time, so only one that comes this much later means "do not wait". */
const ECHO_MILLISECONDS = 500;

function launchThread(args: string[]): void {
  const launch: Launch = {
    args,
    started: performance.timeOrigin,
    interrupt: newInterruptFlag(),
    columns: [isatty(1) ? process.stdout.columns : undefined, isatty(2) ? process.stderr.columns : undefined],
  };
  const worker = startReasoner();
  worker.postMessage({ launch });
  worker
    .on("error", (error) => {
      const outOfMemory = isOutOfMemory(error);
      writeSync(
        2,
        outOfMemory
          ? "error: out of memory\n  hint: narrow the query or the data\n"
          : `error: internal fault: ${error.message}\n`,
      );
      process.exit(outOfMemory ? 3 : 4);
    })
    .on("exit", (code) => process.exit(code));

  let firstSignal: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => {
      Atomics.store(launch.interrupt, 0, 1);
      if (Date.now() - (firstSignal ??= Date.now()) > ECHO_MILLISECONDS) process.kill(process.pid, "SIGKILL");
    });
  }
}

const args = process.argv.slice(2);
// The language server needs this thread's standard streams. It is loaded by its path, so other commands never pay for it.
if (args[0] === "lsp" && args.includes("--stdio") && !args.includes("--help") && !args.includes("-h"))
  await import(pathToFileURL(packagePath("dist", "lsp.js")).href);
else launchThread(args);
