import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { createTestCompany, GENCHO_BIN_PATH, runGencho } from "../support/gencho.ts";

// Tests the command line's help and usage errors, and the calc and serve commands.

test("every command has help with an example", async () => {
  const commands = [
    ...(await runGencho("--help")).out.split("Commands:")[1].matchAll(/^ {2}(?!help|gencho)([a-z]+) /gm),
  ].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["run", "serve", "calc", "check"]));
  for (const name of commands) {
    expect(await runGencho(`${name} --help`)).toMatchObject({
      code: 0,
      out: expect.stringContaining(`Examples:\n  gencho ${name}`),
    });
  }
});

test.each([
  ["rnu", "Did you mean run?"],
  ["calc ozora", "--month"],
  ["calc ozora --month 2024-13", "Give a month"],
  ["calc ozora --month 2024-11 --today 2024-02-30", "Give a day"],
  ["calc ozora --month 2024-11 --fuel coal=90000", "Give lng, lpg, propane or butane"],
  ["calc ozora --month 2024-11 --fuel propane=94.82", "outside 10,000 to 500,000"],
  ["check extra", "too many arguments"],
])("%s is a usage error", async (command, expectedMessage) => {
  expect(await runGencho(command)).toMatchObject({ code: 2, out: "", err: expect.stringContaining(expectedMessage) });
});

test("calc prints the price table and the calculation steps, and creates no ledger", async () => {
  const company = createTestCompany();
  const { out } = await company.say("calc north --month 2027-01");
  expect(out).toMatch(/A +20 +800\.00 +200\.00 +219\.09/);
  expect(out).toContain("121,780 − 100,000 = 21,780 → 21,700 (truncate 100)");
  expect(out).toContain("release-day");
  expect(existsSync(company.data)).toBe(false);
});

test("serve prints its address, serves folders and answers a missing page in Japanese", async () => {
  const company = createTestCompany();
  expect((await company.run("serve")).err).toContain('Use "gencho run" first');
  await company.run("run");
  const child = spawn(process.execPath, [GENCHO_BIN_PATH, "serve", "--port", "0", "--data", company.data]);
  onTestFinished(() => child.kill());
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec((await once(child.stdout, "data"))[0]);

  const page = await fetch(`${url}north/2027-01`);
  expect([page.url, await page.text()]).toEqual([`${url}north/2027-01/`, expect.stringContaining("219.09円")]);
  const data = await fetch(`${url}north/latest.json`);
  expect([data.headers.get("access-control-allow-origin"), data.headers.get("content-type")]).toEqual([
    "*",
    "application/json; charset=utf-8",
  ]);
  for (const path of ["south/", "..%2fledger/CURRENT", "%E0%A4%A"]) {
    const missing = await fetch(url + path);
    expect([missing.status, await missing.text()]).toEqual([404, expect.stringContaining("ページが見つかりません")]);
  }
  expect((await company.run(`serve --port ${new URL(url).port}`)).err).toContain("Choose another with --port");
});
