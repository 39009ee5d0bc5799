import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { BIN, gencho, retailer } from "../support/gencho.ts";

test("every command has help with an example", async () => {
  const commands = [
    ...(await gencho("--help")).out.split("Commands:")[1].matchAll(/^ {2}(?!help|gencho)([a-z]+) /gm),
  ].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["run", "serve", "calc", "check"]));
  for (const name of commands) {
    expect(await gencho(`${name} --help`)).toMatchObject({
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
])("%s is a wrong call", async (command, words) => {
  expect(await gencho(command)).toMatchObject({ code: 2, out: "", err: expect.stringContaining(words) });
});

test("calc shows a person the table and the working, and makes no ledger", async () => {
  const shop = retailer();
  const { out } = await shop.say("calc north --month 2027-01");
  expect(out).toMatch(/A +20 +800\.00 +200\.00 +219\.09/);
  expect(out).toContain("121,780 − 100,000 = 21,780 → 21,700 (truncate 100)");
  expect(out).toContain("release-day");
  expect(existsSync(shop.data)).toBe(false);
});

test("serve prints its address, serves folders and answers a missing page in Japanese", async () => {
  const shop = retailer();
  expect((await shop.run("serve")).err).toContain('Use "gencho run" first');
  await shop.run("run");
  const child = spawn(process.execPath, [BIN, "serve", "--port", "0", "--data", shop.data]);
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
  expect((await shop.run(`serve --port ${new URL(url).port}`)).err).toContain("Choose another with --port");
});
