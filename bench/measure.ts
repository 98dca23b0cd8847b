import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../src/base/package.js";

export interface Timed {
  seconds: number;
  megabytes: number;
  output(): string;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Times a whole Node process, with its output going to a file. A quick one is repeated, and the median taken. */
export function timeNode(args: string[], scratch: string, repeatFor = 6): Timed {
  const path = join(scratch, "output");
  const times: number[] = [];
  let stderr: string;
  do {
    const descriptor = openSync(path, "w");
    const started = performance.now();
    const done = spawnSync(process.execPath, args, { stdio: ["ignore", descriptor, "pipe"], encoding: "utf8" });
    times.push((performance.now() - started) / 1000);
    closeSync(descriptor);
    stderr = done.stderr;
    const isVerdict = done.status === 1 && args.includes("validate");
    if (done.status !== 0 && !isVerdict && !(done.status === 3 && args.includes("--timeout")))
      throw new Error(`${args.join(" ")} failed: ${stderr}`);
  } while (times.length < 15 && (times.length + 1) * median(times) < repeatFor);
  // A database's driver has a process of its own.
  const [own, drivers = 0] = [/peak memory ([\d,]+)/, /MiB in drivers ([\d,]+)/].map((pattern) =>
    pattern.exec(stderr)?.[1].replaceAll(",", ""),
  );
  const megabytes = Number(own) + Number(drivers);
  return { seconds: median(times), megabytes, output: () => readFileSync(path, "utf8") };
}

export function timeWhydl(args: string[], scratch: string, repeatFor?: number): Timed {
  return timeNode([packagePath("dist", "cli.js"), ...args], scratch, repeatFor);
}

export function rounded(value: number): string {
  return Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString("en");
}

export function markdownRow(cells: string[]): string {
  return `| ${cells.join(" | ")} |`;
}
