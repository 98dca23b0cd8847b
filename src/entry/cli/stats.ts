import type { StageStats } from "../../base/context.js";
import { peakMebibytes } from "../../base/memory.js";
import { number, table, type Screen } from "../../present/text/text.js";

export function statsLines(stats: StageStats[], started: number, screen: Screen): string[] {
  const rows = stats.map(({ stage, seconds, sizes, choices }) => [
    stage,
    seconds.toFixed(3),
    [...choices, ...Object.entries(sizes).map(([what, size]) => `${what} ${number(size)}`)].join(", "),
  ]);
  const total = ["total", ((Date.now() - started) / 1000).toFixed(3), `peak memory ${number(peakMebibytes())} MiB`];
  return table(["stage", "seconds", "choices and sizes"], [...rows, total], screen, 2);
}
