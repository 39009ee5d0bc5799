import { execFileSync } from "node:child_process";
import fs, { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { main } from "../../functions/cli/main.ts";
import { startLocalhostServer } from "../../functions/operations/site/localhost-server.ts";
import { buildEstateSheetRows } from "../support/estates.ts";
import { createTemporaryFolder, listFilesRecursively, writeFileWithFolders } from "../support/folders.ts";
import { createTestCompany, FIXED_TEST_TIME, runGencho } from "../support/gencho.ts";
import { spawnGencho } from "../support/process.ts";
import { toCsvText } from "../support/workbooks.ts";

// Tests what goes wrong on an office PC: locked files, reserved names and ports, double-clicks and interrupted
// installs.

/**
 * Makes the given number of renames onto the named file fail, as they do on Windows while another program has the file
 * open.
 */
function simulateLockedFile(name, times) {
  const { rename } = fs.promises;
  const remaining = { times };
  const spy = vi
    .spyOn(fs.promises, "rename")
    .mockImplementation((from, to) =>
      to.endsWith(name) && remaining.times-- > 0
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
  const company = createTestCompany();
  simulateLockedFile("2027-01/notice.xlsx", 3);
  expect([(await company.run("run")).code, company.has("north/2027-01/notice.xlsx")]).toEqual([0, true]);
});

test("a file that stays open is named in the error, and its temporary copy is neither mentioned nor left behind", async () => {
  const company = createTestCompany();
  simulateLockedFile("2027-01/notice.xlsx", Infinity);
  const { code, err } = await company.run("run");
  expect([code, err]).toEqual([1, expect.stringContaining("north/2027-01/notice.xlsx is open in another program")]);
  expect([err, ...readdirSync(join(company.site, "north/2027-01"))].join()).not.toContain("draft");
});

test("saving a site bundle inside the site is refused, even if its name begins with two dots", async () => {
  const company = createTestCompany();
  await company.run("run");
  expect((await company.run("bundle", join(company.site, "..zip"))).err).toContain("is inside the site");
});

test.each(["con", "AUX", "Lpt1"])("%s, which Windows reserves, is refused as the code of a new area", async (code) => {
  const company = createTestCompany({});
  const { err } = await company.run(
    "areas import --from 2027-01",
    company.file("表", toCsvText(buildEstateSheetRows(1, { 1: { 団地コード: code } }))),
  );
  expect([err, existsSync(company.tariffs)]).toEqual([
    expect.stringContaining(`Windows allows no file to be called "${code}"`),
    false,
  ]);
});

test("a reserved port is skipped", async () => {
  const server = createServer();
  onTestFinished(() => void server.close());
  vi.spyOn(server, "listen").mockImplementationOnce(() => {
    setImmediate(() => server.emit("error", Object.assign(new Error("reserved"), { code: "EACCES" })));
    return server;
  });
  expect(await startLocalhostServer(server, undefined, 8088)).toBe(`http://127.0.0.1:${server.address().port}/`);
});

test("two double-clicks at once open one desk, its address is printed before the browser starts, and a killed desk is replaced", async () => {
  const env = { GENCHO_HOME: createTemporaryFolder() };
  const startDesk = () => spawnGencho(["desk", "--reuse", "--no-open", "--json", "--port", "0"], env);
  const readDeskUrl = async ({ firstOutput }) => JSON.parse(await firstOutput).url;
  const deskProcesses = [startDesk(), startDesk()];
  const [url, other] = await Promise.all(deskProcesses.map(readDeskUrl));
  expect([other, (await Promise.race(deskProcesses.map(({ ended }) => ended))).code]).toEqual([url, 0]);

  const events = [];
  const terminal = {
    env,
    now: () => FIXED_TEST_TIME,
    err() {},
    out: () => events.push("printed"),
    browse: async (address) => void events.push(address),
  };
  await main(["desk", "--reuse", "--port", "0"], terminal);
  expect(events).toEqual(["printed", url]);

  for (const { child } of deskProcesses) child.kill("SIGKILL");
  await Promise.all(deskProcesses.map(({ ended }) => ended));
  const again = await readDeskUrl(startDesk());
  expect([again === url, (await fetch(again, { redirect: "manual" })).status]).toEqual([false, 303]);
});

test("GENCHO_HOME holds the tariffs and the data, wherever the command is typed, and never the samples", async () => {
  const [company, elsewhere] = [createTestCompany(), createTemporaryFolder()];
  const run = (home) => spawnGencho(["run", "--today", "2026-12-20"], { GENCHO_HOME: home }, elsewhere).ended;
  expect([(await run(company.root)).code, (await run(createTemporaryFolder())).code]).toEqual([0, 1]);
  expect([existsSync(join(company.root, ".gencho/site/north/2027-01")), listFilesRecursively(elsewhere)]).toEqual([
    true,
    [],
  ]);
});

test("init's launcher installs afresh after an install that was cut off, and only then", async () => {
  const [project, tools] = [join(createTemporaryFolder(), "my gas"), createTemporaryFolder()];
  await runGencho(["init --local", project]);
  writeFileWithFolders(join(project, "node_modules/gencho/half"), "");
  const scripts = { npm: "echo installing; mkdir node_modules; : > node_modules/.package-lock.json", node: "echo $2" };
  for (const [name, script] of Object.entries(scripts))
    chmodSync(writeFileWithFolders(join(tools, name), `#!/bin/sh\n${script}\n`), 0o755);
  const runLauncher = () =>
    execFileSync(join(project, "gencho-mac.command"), { env: { PATH: `${tools}:/usr/bin:/bin` }, encoding: "utf8" });
  expect([runLauncher(), runLauncher(), existsSync(join(project, "node_modules/gencho"))]).toEqual([
    "installing\ndesk\n",
    "desk\n",
    false,
  ]);
  expect(readFileSync(join(project, "gencho-windows.cmd"), "latin1")).toMatch(/^[ -~\r\n]*pushd "%~dp0"[ -~\r\n]*$/);
});
