import { expect, test } from "vitest";
import { main } from "../../functions/cli/main.ts";
import { area, NOW, retailer } from "../support/gencho.ts";

async function run(columns) {
  const shop = retailer({ north: area(), south: area({}, { name: "南地区", approval: "required" }) });
  const [out, err] = [[], []];
  const terminal = { out: (text) => out.push(text), err: (text) => err.push(text), env: {}, now: () => NOW, columns };
  await main(["run", "--tariffs", shop.tariffs, "--data", shop.data], terminal);
  return { out: out.join(""), err: err.join("") };
}

test("on a screen, run keeps its progress to one line, and ends with a row for each area", async () => {
  const { out, err } = await run(30);
  const pieces = err.split("\r\x1b[K");
  const passing = pieces.filter((piece) => !piece.endsWith("\n"));
  expect([
    passing.some((piece) => piece.includes("rendered")),
    passing.every((piece) => piece.length < 30),
    pieces.at(-1),
  ]).toEqual([true, true, ""]);
  expect(pieces.filter((piece) => piece.endsWith("\n")).every((piece) => piece.startsWith("warning: "))).toBe(true);
  expect(out).toMatch(/^Area .*\n南地区 +- +0 +2026-12 to 2027-01 +2027-02\n北地区 +2027-01 +2 +- +2027-02\n/);
});

test("piped, it prints every line, and no table", async () => {
  const { out, err } = await run(undefined);
  expect([out.startsWith("Recorded 2 months"), err.includes("north: rendered 1 notice\n"), err.includes("\r")]).toEqual(
    [true, true, false],
  );
});
