import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { buildRelease } from "../support/build-release.ts";
import { createTemporaryFolder } from "../support/folders.ts";
import { runGenchoBuild } from "./side-by-side.ts";

// Measures how long the short commands take, beside version 1.2.0 and a bare Node.

const PREVIOUS_RELEASE_COMMIT = "793e6b9";
const MEASUREMENT_ROUNDS = 9;
const SHORT_COMMANDS = { "--version": [], calc: ["ozora", "--month", "2024-11"], status: [] };

/** The programs take turns, and each one's fastest run counts. */
function measureFastestMs(programs) {
  const best = programs.map(() => Infinity);
  for (let round = 0; round < MEASUREMENT_ROUNDS; round++) {
    for (const [index, run] of programs.entries()) {
      const start = performance.now();
      run();
      best[index] = Math.min(best[index], performance.now() - start);
    }
  }
  return best;
}

/** Each version works on a ledger of its own, in which it has published the sample areas. */
export function measureShortCommands() {
  const builds = [resolve("."), buildRelease(PREVIOUS_RELEASE_COMMIT)].map((root) => {
    const options = ["--today", "2026-12-20", "--data", createTemporaryFolder()];
    runGenchoBuild(root, "run", "--allow-revised", ...options);
    return { root, options };
  });
  return Object.entries(SHORT_COMMANDS).map(([name, operands]) => {
    const [bareNode, ours, previous] = measureFastestMs([
      () => execFileSync(process.execPath, ["--eval", "0"]),
      ...builds.map(({ root, options }) => runGenchoBuild.bind(null, root, name, ...operands, ...options)),
    ]);
    return { name, bareNode, ours, previous, speedUp: (previous - bareNode) / (ours - bareNode) };
  });
}
