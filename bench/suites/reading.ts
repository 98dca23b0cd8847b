/** The memory that large tables take, beyond that of a run on one row. */
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Table", "Rule", "Size", "Time", "Memory over size"];

const ROWS = 500_000;
const FEW_VALUES = "#fd event: user -> amount.";
const CASES = [
  ["csv", FEW_VALUES],
  ["jsonl", FEW_VALUES],
  ["csv", ":- event{began: B, ended: E}, E < B."],
];

/** No row violates a rule, so the run is little more than reading. */
function eventOf(id: number): Record<string, string | number> {
  const stamp = (seconds: number): string => new Date(Date.UTC(2024, 0) + 1000 * seconds).toISOString().slice(0, 19);
  const [began, ended] = [`${stamp(60 * id)}Z`, `${stamp(60 * id + 3630)}+01:00`];
  return { id, user: `u${id % 5000}`, began, ended, amount: `$${id % 500}.50`, note: `some words about event ${id}` };
}

export function* rows({ scratch }: Bench): Generator<string[]> {
  const run = (format: string, rule: string, count: number): { seconds: number; megabytes: number; size: number } => {
    const [table, rules] = [join(scratch, `event.${format}`), join(scratch, "event.dl")];
    const events = range(count).map(eventOf);
    const lines =
      format === "csv"
        ? [Object.keys(events[0]).join(), ...events.map((event) => Object.values(event).join())]
        : events.map((event) => JSON.stringify(event));
    writeFileSync(table, lines.join("\n"));
    writeFileSync(rules, rule);
    return { ...timeWhydl(["conflicts", table, rules, "--stats"], scratch, 0), size: statSync(table).size / 2 ** 20 };
  };
  const least = run("csv", FEW_VALUES, 1).megabytes;
  for (const [format, rule] of CASES) {
    const { seconds, megabytes, size } = run(format, rule, ROWS);
    const ratio = rounded((megabytes - least) / size);
    yield [format, `\`${rule}\``, `${rounded(size)} MiB`, `${rounded(seconds)} s`, `${ratio}x`];
  }
}
