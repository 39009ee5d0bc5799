import { execFileSync } from "node:child_process";
import fs, { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { main } from "../../functions/cli/main.ts";
import { startLocalhostServer } from "../../functions/operations/site/loopback.ts";
import { estateRows } from "../support/estates.ts";
import { filesUnder, temporaryFolder, write } from "../support/folders.ts";
import { gencho, NOW, retailer } from "../support/gencho.ts";
import { spawnGencho } from "../support/process.ts";
import { csv } from "../support/workbooks.ts";

/** Has renames onto that file fail so many times, as Windows does while a program has it open. */
function heldOpen(name, times) {
  const { rename } = fs.promises;
  const left = { times };
  const spy = vi
    .spyOn(fs.promises, "rename")
    .mockImplementation((from, to) =>
      to.endsWith(name) && left.times-- > 0
        ? Promise.reject(Object.assign(new Error(`EPERM: rename '${from}'`), { code: "EPERM", path: from }))
        : rename(from, to),
    );
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}

test("a file that is open for a moment is waited for", async () => {
  const shop = retailer();
  heldOpen("2027-01/notice.xlsx", 3);
  expect([(await shop.run("run")).code, shop.has("north/2027-01/notice.xlsx")]).toEqual([0, true]);
});

test("a file that stays open is named, and its draft is neither named nor left", async () => {
  const shop = retailer();
  heldOpen("2027-01/notice.xlsx", Infinity);
  const { code, err } = await shop.run("run");
  expect([code, err]).toEqual([1, expect.stringContaining("north/2027-01/notice.xlsx is open in another program")]);
  expect([err, ...readdirSync(join(shop.site, "north/2027-01"))].join()).not.toContain("draft");
});

test("a zip in the site is refused, whatever its name begins with", async () => {
  const shop = retailer();
  await shop.run("run");
  expect((await shop.run("bundle", join(shop.site, "..zip"))).err).toContain("is inside the site");
});

test.each(["con", "AUX", "Lpt1"])("%s is no new code", async (code) => {
  const shop = retailer({});
  const { err } = await shop.run(
    "areas import --from 2027-01",
    shop.file("表", csv(estateRows(1, { 1: { 団地コード: code } }))),
  );
  expect([err, existsSync(shop.tariffs)]).toEqual([
    expect.stringContaining(`Windows allows no file to be called "${code}"`),
    false,
  ]);
});

test("a reserved port is passed over", async () => {
  const server = createServer();
  onTestFinished(() => void server.close());
  vi.spyOn(server, "listen").mockImplementationOnce(() => {
    setImmediate(() => server.emit("error", Object.assign(new Error("reserved"), { code: "EACCES" })));
    return server;
  });
  expect(await startLocalhostServer(server, undefined, 8088)).toBe(`http://127.0.0.1:${server.address().port}/`);
});

test("two double-clicks at once open one desk, whose address is printed before the browser starts, and a dead one is replaced", async () => {
  const env = { GENCHO_HOME: temporaryFolder() };
  const start = () => spawnGencho(["desk", "--reuse", "--no-open", "--json", "--port", "0"], env);
  const addressOf = async ({ firstOutput }) => JSON.parse(await firstOutput).url;
  const both = [start(), start()];
  const [url, other] = await Promise.all(both.map(addressOf));
  expect([other, (await Promise.race(both.map(({ ended }) => ended))).code]).toEqual([url, 0]);

  const events = [];
  const terminal = {
    env,
    now: () => NOW,
    err() {},
    out: () => events.push("printed"),
    browse: async (address) => void events.push(address),
  };
  await main(["desk", "--reuse", "--port", "0"], terminal);
  expect(events).toEqual(["printed", url]);

  for (const { child } of both) child.kill("SIGKILL");
  await Promise.all(both.map(({ ended }) => ended));
  const again = await addressOf(start());
  expect([again === url, (await fetch(again, { redirect: "manual" })).status]).toEqual([false, 303]);
});

test("GENCHO_HOME holds the tariffs and the data, wherever the command is typed, and never the samples", async () => {
  const [shop, elsewhere] = [retailer(), temporaryFolder()];
  const run = (home) => spawnGencho(["run", "--today", "2026-12-20"], { GENCHO_HOME: home }, elsewhere).ended;
  expect([(await run(shop.root)).code, (await run(temporaryFolder())).code]).toEqual([0, 1]);
  expect([existsSync(join(shop.root, ".gencho/site/north/2027-01")), filesUnder(elsewhere)]).toEqual([true, []]);
});

test("init's launcher installs afresh after an install that was cut off, and only then", async () => {
  const [project, tools] = [join(temporaryFolder(), "my gas"), temporaryFolder()];
  await gencho(["init --local", project]);
  write(join(project, "node_modules/gencho/half"), "");
  const scripts = { npm: "echo installing; mkdir node_modules; : > node_modules/.package-lock.json", node: "echo $2" };
  for (const [name, script] of Object.entries(scripts))
    chmodSync(write(join(tools, name), `#!/bin/sh\n${script}\n`), 0o755);
  const start = () =>
    execFileSync(join(project, "gencho-mac.command"), { env: { PATH: `${tools}:/usr/bin:/bin` }, encoding: "utf8" });
  expect([start(), start(), existsSync(join(project, "node_modules/gencho"))]).toEqual([
    "installing\ndesk\n",
    "desk\n",
    false,
  ]);
  expect(readFileSync(join(project, "gencho-windows.cmd"), "latin1")).toMatch(/^[ -~\r\n]*pushd "%~dp0"[ -~\r\n]*$/);
});
