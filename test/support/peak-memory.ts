import { existsSync, readFileSync, writeFileSync } from "node:fs";

/** On Linux, maxRSS starts from the size of the process that started this one. VmHWM does not. */
export function peakMegabytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const [, kilobytes = process.resourceUsage().maxRSS] = /^VmHWM:\s*(\d+)/m.exec(status) ?? [];
  return kilobytes / 1024;
}

/** Node's arguments for a process that leaves its peak in that file. */
export const reportingPeakTo = (file) => ["--import", `${import.meta.url}?file=${encodeURIComponent(file)}`];

const file = new URL(import.meta.url).searchParams.get("file");
if (file) process.on("exit", () => writeFileSync(file, String(peakMegabytes())));
