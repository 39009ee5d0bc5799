import { setFlagsFromString } from "node:v8";

/**
 * Tells V8 to grow its heap slowly. Rendering PDFs makes much short-lived garbage, and by default V8 responds with a
 * larger heap, which nearly doubles the process's memory for little gain in speed. The flags are set at run time,
 * because neither Lambda nor npx lets gencho pass them at start-up.
 */
export function limitHeapGrowth(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  // The heap may grow by half between collections. At 120%, a release day of 2,000 areas passes 512 MB.
  setFlagsFromString("--heap-growing-percent=50");
}
