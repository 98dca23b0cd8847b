import { existsSync, readFileSync } from "node:fs";

const LINUX_STATUS = "/proc/self/status";

/** The most that this process has held. On Linux, `maxRSS` starts from the size of the process that started it. */
export function peakMebibytes(): number {
  const own = existsSync(LINUX_STATUS) ? /^VmHWM:\s*(\d+)/m.exec(readFileSync(LINUX_STATUS, "utf8")) : null;
  return Math.round((own ? Number(own[1]) : process.resourceUsage().maxRSS) / 1024);
}
