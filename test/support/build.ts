import { execSync } from "node:child_process";

/** Threads and the command line run from dist/, so it must match the source under test. */
export default function build() {
  execSync("npx tsx scripts/build.ts", { stdio: "inherit" });
}
