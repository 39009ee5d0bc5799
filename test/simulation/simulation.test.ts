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
  const seeds = "2160,2060,2022,2066,2061,2121,2108,2004,2090,2059,2072,2171";
  const { code = 0, stdout } = await runSimulationProcess("--seed", seeds, "--steps", "35", "--reach-all");
  expect(code, stdout).toBe(0);
});

test.concurrent("a simulated company on mock AWS publishes no wrong price", async () => {
  const { code = 0, stdout } = await runSimulationProcess("--seed", "4", "--aws");
  expect(code, stdout).toBe(0);
});

test.concurrent("on a stack with people, a month is sent back and a deployed file waits for its push", async () => {
  const { code = 0, stdout } = await runSimulationProcess("--seed", "21,22", "--people");
  expect(code, stdout).toBe(0);
  expect(stdout).toMatch(/^(?=.*[1-9]\d* +hold: sent-back)(?=.*[1-9]\d* +hold: unpushed-tariff)/s);
});

test.concurrent("a reintroduced bug is found, and reported with its seed and history", async () => {
  const { code, stdout } = await runSimulationProcess(
    "--seed",
    "2014",
    "--steps",
    "35",
    "--put-back",
    "tax-passed-over",
  );
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Seed 2014 fails.*north begins.*税抜.*FAILED/s)]);
});

test.each(Object.entries(KNOWN_PAST_BUGS))(
  "the code that the past bug %s replaces still exists",
  (_, [module, text]) => {
    expect(readFileSync(`dist/functions/${module}.js`, "utf8")).toContain(text);
  },
);
