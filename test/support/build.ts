import { execFileSync } from "node:child_process";

/** Threads and the command line run from dist/, so it must match the source under test. */
export default function build() {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
