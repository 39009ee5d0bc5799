import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { KNOWN_PAST_BUGS } from "./old-faults.ts";

// The simulations run side by side, and share the machine with the other tests.
vi.setConfig({ testTimeout: 600_000 });

// The simulation runs in a separate process, since it patches the file system's functions to make writes fail.
const runSimulationProcess = (...args) =>
  promisify(execFile)(process.execPath, ["test/simulation/main.ts", "--shrink", "0", ...args]).catch(
    (failed) => failed,
  );

test.concurrent("simulated companies meet every kind of step and hold, and publish no wrong price", async () => {
  const { code = 0, stdout } = await runSimulationProcess("--seed", "69,77,121,193,228,281,377,2,1007", "--reach-all");
  expect(code, stdout).toBe(0);
});

test.concurrent("a simulated company on mock AWS publishes no wrong price", async () => {
  const { code = 0, stdout } = await runSimulationProcess("--seed", "4", "--aws");
  expect(code, stdout).toBe(0);
});

test.concurrent("a backup from after a killed approval is restored, and the model knows which months it has", async () => {
  const { code = 0, stdout } = await runSimulationProcess("--seed", "902968713", "--steps", "60");
  expect(code, stdout).toBe(0);
});

test.concurrent("a reintroduced bug is found, and reported with its seed and history", async () => {
  const { code, stdout } = await runSimulationProcess("--seed", "1", "--put-back", "mend-takes-newest");
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Seed 1 fails.*north begins.*--mend.*FAILED/s)]);
});

test.each(Object.entries(KNOWN_PAST_BUGS))(
  "the code that the past bug %s replaces still exists",
  (_, [module, text]) => {
    expect(readFileSync(`dist/functions/${module}.js`, "utf8")).toContain(text);
  },
);
