import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { OLD_FAULTS } from "./old-faults.ts";

// In a process of its own, since it puts faults into the file system's functions.
const simulate = (...args) =>
  promisify(execFile)(process.execPath, ["test/simulation/main.ts", "--shrink", "0", ...args]).catch(
    (failed) => failed,
  );

test.concurrent("some companies live through every kind of step and hold, and publish no wrong price", async () => {
  const { code = 0, stdout } = await simulate("--seed", "69,77,121,193,228,281,377,2", "--reach-all");
  expect(code, stdout).toBe(0);
});

test.concurrent("so does one on the stand-ins for AWS", async () => {
  const { code = 0, stdout } = await simulate("--seed", "4", "--aws");
  expect(code, stdout).toBe(0);
});

test.concurrent("an old fault that is put back is found, and told as a story with its seed", async () => {
  const { code, stdout } = await simulate("--seed", "1", "--put-back", "mend-takes-newest");
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Seed 1 fails.*north begins.*--mend.*FAILED/s)]);
});

test.each(Object.entries(OLD_FAULTS))("the old fault %s still has its place", (_, [module, text]) => {
  expect(readFileSync(`dist/functions/${module}.js`, "utf8")).toContain(text);
});
