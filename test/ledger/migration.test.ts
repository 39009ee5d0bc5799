import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { describe, expect, test } from "vitest";
import { withReadOnlyLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { readFolderContents } from "../support/folders.ts";
import { createTestCompany } from "../support/gencho.ts";
import {
  listBackupItemLines,
  listNonTariffBackupLines,
  NO_LOCK_WAIT,
  unpackReleasedDataFolder,
} from "../support/ledger.ts";

const readFixtureItemLines = (format) =>
  listBackupItemLines(readFileSync(`test/ledger/format-${format}.jsonl`, "utf8"));

function createCompanyWithOldData(version) {
  const company = createTestCompany();
  unpackReleasedDataFolder(version, company.data);
  return company;
}

test.each([
  ["1.0.0", 1],
  ["1.1.0", 2],
])("a data folder of %s opens whole, and its old ledger is kept as it was", async (version, format) => {
  const company = createCompanyWithOldData(version);
  const before = readFolderContents(join(company.data, "ledger"));
  const statusResults = await Promise.all([company.run("status"), company.run("status")]);
  expect(statusResults.map(({ code }) => code)).toEqual([0, 0]);
  expect(readdirSync(company.data).sort()).toEqual(["ledger-before-1.2.0", "ledger.db", "ledger.lock", "lock"]);
  expect(readFolderContents(join(company.data, "ledger-before-1.2.0"))).toEqual(before);
  expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(readFixtureItemLines(format));
});

// data-1.2.0.zip is the data folder that commit 793e6b9 left on 2026-12-20, without its site. Two averages were imported,
// and one was retracted. North's two months were corrected, south's first month was approved, and west was withdrawn.
describe("a data folder of 1.2.0", () => {
  function openDataFolder() {
    const company = createTestCompany({});
    unpackReleasedDataFolder("1.2.0", company.data);
    return company;
  }

  test("opens whole, with every item as 1.2.0 last backed it up", async () => {
    const company = openDataFolder();
    const backup = readFileSync(join(company.data, "backups/ledger-00006-2026-12-20.jsonl"), "utf8");
    expect((await company.run("put-back")).json.files).toHaveLength(4);
    expect(listBackupItemLines((await company.say("export")).out)).toEqual(listBackupItemLines(backup));
  });

  test("is published again with its correction, its approval and its withdrawal", async () => {
    const company = openDataFolder();
    await company.run("put-back");
    expect(await company.run("run")).toMatchObject({ code: 0, json: { recorded: 0, held: 1 } });
    expect(company.json("north/latest.json")).toMatchObject({
      revision: 2,
      correction: { reason: "基準単位料金に誤りがあったため" },
    });
    expect(company.json("south/latest.json").month).toBe("2026-12");
    expect(company.json("west/latest.json").withdrawn).toBe(true);
    expect((await company.run("status")).json.areas.flatMap(({ differing }) => differing)).toEqual([]);
  });

  test("releases its waiting month for the fingerprint that 1.2.0 showed", async () => {
    const company = openDataFolder();
    await company.run("put-back");
    expect((await company.run("approve south --month 2027-01 --expect 0c67255d0098")).code).toBe(0);
    expect(company.json("south/latest.json").month).toBe("2027-01");
  });
});

test("a data folder that an earlier version has locked is waited for", async () => {
  const company = createCompanyWithOldData("1.1.0");
  const lock = new ClassicLevel(join(company.data, "lock"));
  await lock.open();
  await expect(withReadOnlyLocalLedger(company.data, NO_LOCK_WAIT, async () => {})).rejects.toThrow(
    "Another gencho command is still using",
  );
  await lock.close();
  expect((await company.run("status")).code).toBe(0);
});

test("an old ledger that is damaged is left where it is, and a backup replaces it", async () => {
  const company = createCompanyWithOldData("1.1.0");
  const path = join(company.data, "ledger/000010.ldb");
  writeFileSync(path, readFileSync(path).subarray(0, 5000));
  expect(await company.run("run")).toMatchObject({ code: 1, err: expect.stringMatching(/is damaged.*gencho restore/) });
  expect(readdirSync(company.data).sort()).toEqual(["ledger", "ledger.lock", "lock"]);
  await company.run("restore test/ledger/format-2.jsonl --replace");
  expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(readFixtureItemLines(2));
  expect(readdirSync(company.data)).toContain("ledger-before-1.2.0");
});

test("using an earlier version after the upgrade is reported, and its records are not silently dropped", async () => {
  const company = createCompanyWithOldData("1.1.0");
  await company.run("status");
  unpackReleasedDataFolder("1.0.0", company.data);
  expect((await company.run("run")).err).toMatch(/An earlier version of gencho has been used.*ledger-before-1\.2\.0-2/);
});
