import { existsSync, readFileSync, writeFileSync } from "node:fs";

/**
 * Returns this process's peak memory. It prefers Linux's VmHWM, since maxRSS there starts from the size of the parent
 * process.
 */
export function readPeakMemoryMegabytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const [, kilobytes = process.resourceUsage().maxRSS] = /^VmHWM:\s*(\d+)/m.exec(status) ?? [];
  return kilobytes / 1024;
}

/** Returns the Node flags that make a process write its peak memory to the given file when it exits. */
export const buildPeakMemoryReportFlags = (file) => ["--import", `${import.meta.url}?file=${encodeURIComponent(file)}`];

const file = new URL(import.meta.url).searchParams.get("file");
if (file) process.on("exit", () => writeFileSync(file, String(readPeakMemoryMegabytes())));
