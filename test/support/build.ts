import { execSync } from "node:child_process";

/** Threads and the command line run from dist/, so it must match the source under test. NO_BUILD says that it does. */
export default function build() {
  if (!process.env.NO_BUILD) execSync("npx tsx scripts/build.ts", { stdio: "inherit" });
}
