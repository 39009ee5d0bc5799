import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFolderContents } from "../support/folders.ts";
import { buildTestArea, createTestCompany, GENCHO_BIN_PATH } from "../support/gencho.ts";
import {
  listBackupItemLines,
  listBackupLinesWithoutHistory,
  listNonTariffBackupLines,
  unpackReleasedDataFolder,
} from "../support/ledger.ts";

// Kills a command before one disk operation after another, and checks that nothing is lost.

/**
 * Runs a command in a child process and returns the disk operations that it made. If `killAt` is given, the process is
 * killed just before the operation with that number.
 */
async function runAndLogDiskSteps(company, args, killAt = 0) {
  const log = company.file("steps.log", "");
  const commonArgs = ["--today", "2026-12-20", "--tariffs", company.tariffs, "--data", company.data];
  const child = spawn(
    process.execPath,
    ["--import", "./test/support/kill-at.ts", GENCHO_BIN_PATH, ...args, ...commonArgs],
    {
      env: { ...process.env, KILL_AT: killAt, STEP_LOG: log },
      stdio: "ignore",
    },
  );
  expect(await once(child, "exit")).toEqual(killAt ? [null, "SIGKILL"] : [0, null]);
  return readFileSync(log, "utf8").replaceAll(company.root, "").trimEnd().split("\n");
}

/**
 * Lists the numbers of the steps at which to kill. Syncs are skipped: a kill does not lose unsynced writes, so dying
 * before a sync is the same as dying after it.
 */
const listKillPoints = (steps, isWanted = () => true) =>
  steps.flatMap((step, index) => (!step.startsWith("sync") && isWanted(step, index) ? index + 1 : []));

const exportLedger = async (company) => (await company.say("export")).out;
const buildFixedPriceArea = () => buildTestArea({ from: "2027-02", adjustment: "none" });

test("a run syncs each record before the site shows it, and loses nothing wherever it is killed", async () => {
  const uninterrupted = createTestCompany({ north: buildFixedPriceArea() });
  const steps = await runAndLogDiskSteps(uninterrupted, ["run"]);
  const firstPage = steps.findIndex((step) => step.includes("/site/"));
  expect(steps.lastIndexOf("commit")).toBeLessThan(firstPage);
  expect(steps.slice(-3)).toEqual([
    "sync /data/backups/.ledger-00001-2026-12-20.jsonl.draft",
    "rename /data/backups/ledger-00001-2026-12-20.jsonl",
    "sync /data/backups",
  ]);

  const points = listKillPoints(
    steps,
    (step, index) => !/^rm|\/site\//.test(step) || (index > firstPage && index % 9 === 0),
  );
  expect(points.length).toBeGreaterThan(8);
  for (const point of points) {
    const company = createTestCompany({ north: buildFixedPriceArea() });
    await runAndLogDiskSteps(company, ["run"], point);
    expect((await company.run("status")).code, steps[point - 1]).toBe(0);
    expect((await company.run("run")).code, steps[point - 1]).toBe(0);
    expect(listNonTariffBackupLines(await exportLedger(company)), steps[point - 1]).toEqual(
      listNonTariffBackupLines(await exportLedger(uninterrupted)),
    );
    expect(readFolderContents(company.site), steps[point - 1]).toEqual(readFolderContents(uninterrupted.site));
  }
});

test("a migration loses nothing wherever it is killed", async () => {
  const createCompanyWithOldData = () => {
    const company = createTestCompany();
    unpackReleasedDataFolder("1.1.0", company.data);
    return company;
  };
  const before = readFolderContents(join(createCompanyWithOldData().data, "ledger"));
  const steps = await runAndLogDiskSteps(createCompanyWithOldData(), ["status"]);
  expect(steps).toEqual(expect.arrayContaining(["commit", "rename /data/ledger.db"]));
  for (const point of listKillPoints(steps)) {
    const company = createCompanyWithOldData();
    await runAndLogDiskSteps(company, ["status"], point);
    expect(listNonTariffBackupLines(await exportLedger(company)), steps[point - 1]).toEqual(
      listBackupItemLines(readFileSync("test/ledger/format-2.jsonl", "utf8")),
    );
    expect((await company.run("run")).err, steps[point - 1]).not.toContain("earlier version");
    expect(readFolderContents(join(company.data, "ledger-before-1.2.0")), steps[point - 1]).toEqual(before);
  }
});

test("a restore loses nothing wherever it is killed, and a run refuses a half-finished restore", async () => {
  const source = createTestCompany({
    north: buildFixedPriceArea(),
    south: { ...buildFixedPriceArea(), name: "南地区" },
  });
  source.put("company.yaml", "approval: required\n");
  await source.run("run");
  const backup = source.file("backup.jsonl", await exportLedger(source));
  const other = createTestCompany({ north: { ...buildFixedPriceArea(), name: "旧地区" } });
  await other.run("import", other.file("a.csv", "検針月,LNG\n2027-01,120000"));
  const createCompanyWithOtherData = () => {
    const company = createTestCompany({});
    cpSync(other.root, company.root, { recursive: true });
    return company;
  };
  const args = ["restore", backup, "--replace", "--with-tariffs"];
  const steps = await runAndLogDiskSteps(createCompanyWithOtherData(), args);
  const points = listKillPoints(steps, (step) => !/ledger\.db\.new/.test(step));
  expect(points.length).toBeGreaterThan(8);
  for (const point of points) {
    const company = createCompanyWithOtherData();
    await runAndLogDiskSteps(company, args, point);
    const isHalfDone = existsSync(join(company.tariffs, ".restoring"));
    if (isHalfDone) expect((await company.run("run")).err, steps[point - 1]).toContain("A restore was interrupted");
    else
      expect(
        [other, source].map(({ tariffs }) => readFolderContents(tariffs)),
        steps[point - 1],
      ).toContainEqual(readFolderContents(company.tariffs, /\.draft$/));

    expect((await company.run(...args)).code, steps[point - 1]).toBe(0);
    expect(listBackupLinesWithoutHistory(await exportLedger(company)), steps[point - 1]).toEqual(
      listBackupLinesWithoutHistory(readFileSync(backup, "utf8")),
    );
    expect(readFolderContents(company.tariffs), steps[point - 1]).toEqual(readFolderContents(source.tariffs));
    const everything = Object.values(readFolderContents(company.root, /backups/)).map((bytes) =>
      String(Buffer.from(bytes, "base64")),
    );
    const markersFound = ["旧地区", '"price":"120000"'].map((marker) =>
      everything.some((text) => text.includes(marker)),
    );
    expect(markersFound, steps[point - 1]).toEqual([true, true]);
  }
});

test("a write that a kill interrupts is rolled back by the next command that reads the ledger", async () => {
  const company = createTestCompany();
  await company.run("run");
  const before = await exportLedger(company);
  const script = `const database = new (require("libsql"))(process.argv[1]);
    database.exec("PRAGMA cache_size = 1; BEGIN; UPDATE items SET body = hex(randomblob(90000))");
    process.kill(process.pid, "SIGKILL")`;
  await once(spawn(process.execPath, ["-e", script, join(company.data, "ledger.db")]), "exit");
  expect(readdirSync(company.data)).toContain("ledger.db-journal");
  expect(await exportLedger(company)).toBe(before);
});
