import { expect, test } from "vitest";
import { main } from "../../functions/cli/main.ts";
import { buildTestArea, createTestCompany, FIXED_TEST_TIME } from "../support/gencho.ts";

async function runWithTerminalWidth(columns) {
  const company = createTestCompany({
    north: buildTestArea(),
    south: buildTestArea({}, { name: "南地区", approval: "required" }),
  });
  const [out, err] = [[], []];
  const terminal = {
    out: (text) => out.push(text),
    err: (text) => err.push(text),
    env: {},
    now: () => FIXED_TEST_TIME,
    columns,
  };
  await main(["run", "--tariffs", company.tariffs, "--data", company.data], terminal);
  return { out: out.join(""), err: err.join("") };
}

test("on a screen, run keeps its progress to one line, and ends with a row for each area", async () => {
  const { out, err } = await runWithTerminalWidth(30);
  const pieces = err.split("\r\x1b[K");
  const progressUpdates = pieces.filter((piece) => !piece.endsWith("\n"));
  expect([
    progressUpdates.some((piece) => piece.includes("rendered")),
    progressUpdates.every((piece) => piece.length < 30),
    pieces.at(-1),
  ]).toEqual([true, true, expect.stringMatching(/^to do: Held \(approval\)/)]);
  expect(pieces.filter((piece) => piece.endsWith("\n")).every((piece) => piece.startsWith("to do: "))).toBe(true);
  expect(out).toMatch(/^Area .*\n南地区 +- +0 +2026-12 to 2027-01 +2027-02\n北地区 +2027-01 +2 +- +2027-02\n/);
});

test("when piped, run prints every line of progress, and no table", async () => {
  const { out, err } = await runWithTerminalWidth(undefined);
  expect([out.startsWith("Recorded 2 months"), err.includes("north: rendered 1 notice\n"), err.includes("\r")]).toEqual(
    [true, true, false],
  );
});
