import { setFlagsFromString } from "node:v8";

/**
 * Drawing PDFs makes much short-lived garbage. Left alone, V8 answers with a larger heap, which nearly doubles the
 * process and gains little speed. Neither Lambda nor npx lets us pass the usual flags at start-up.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=120");
}
