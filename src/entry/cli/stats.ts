import { existsSync, readFileSync } from "node:fs";
import type { StageStats } from "../../base/context.js";
import { number, table, type Screen } from "../../present/output/text.js";

const LINUX_STATUS = "/proc/self/status";

/** On Linux, `maxRSS` starts from the size of the process that started this one. */
function peakKibibytes(): number {
  const own = existsSync(LINUX_STATUS) ? /^VmHWM:\s*(\d+)/m.exec(readFileSync(LINUX_STATUS, "utf8")) : null;
  return own ? Number(own[1]) : process.resourceUsage().maxRSS;
}

export function statsLines(stats: StageStats[], started: number, screen: Screen): string[] {
  const rows = stats.map(({ stage, seconds, sizes, choices }) => [
    stage,
    seconds.toFixed(3),
    [...choices, ...Object.entries(sizes).map(([what, size]) => `${what} ${number(size)}`)].join(", "),
  ]);
  const total = [
    "total",
    ((Date.now() - started) / 1000).toFixed(3),
    `peak memory ${number(Math.round(peakKibibytes() / 1024))} MiB`,
  ];
  return table(["stage", "seconds", "choices and sizes"], [...rows, total], screen, 2);
}
