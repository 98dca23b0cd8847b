/**
 * Writes the code cache after a few typical jobs, so that it holds just the functions that those compile. A cache of all
 * functions takes longer to load than the rest take to compile when they are needed.
 */
import { writeFileSync } from "node:fs";
import process from "node:process";
import { URL } from "node:url";
import { serialize } from "node:v8";
import { isMainThread, Worker } from "node:worker_threads";

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url));
  const interrupt = new Int32Array(new SharedArrayBuffer(4));
  for (const file of ["paper/example-01.dl", "access.dl", "staff/staff.dl"])
    for (const command of ["causes", "repairs"])
      worker.postMessage({ call: { command, payload: serialize([{ files: [`examples/${file}`] }, {}]), interrupt } });
  const args = ["causes", "examples/staff/staff.csv", "--fd", "zip -> city"];
  worker.postMessage({ launch: { args, started: Date.now(), interrupt, columns: [80, 80] } });
  worker.on("exit", (code) => process.exit(code));
} else {
  const { script, cachePath } = await import("../dist/thread-loader.cjs");
  process.on("exit", () => writeFileSync(cachePath, script.createCachedData()));
}
