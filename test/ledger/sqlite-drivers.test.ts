import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openSqliteConnection } from "../../functions/ledger/sqlite/driver.ts";
import { createTestCompany, GENCHO_BIN_PATH } from "../support/gencho.ts";
import { listBackupItemLines } from "../support/ledger.ts";

/** Runs the command on one SQLite driver. The other driver is out of reach, so that it cannot stand in. */
function runOnDriver(driver, company, ...args) {
  const flags =
    driver === "libsql"
      ? ["--no-experimental-sqlite"]
      : ["--import", 'data:text/javascript,process.dlopen = () => { throw new Error("No native module loads here.") }'];
  const places = ["--today", "2026-12-20", "--tariffs", company.tariffs, "--data", company.data];
  return execFileSync(process.execPath, [...flags, GENCHO_BIN_PATH, ...args, ...places], {
    env: {},
    encoding: "utf8",
    stdio: "pipe",
  });
}

test.each([
  ["node:sqlite", "libsql"],
  ["libsql", "node:sqlite"],
])("a ledger that %s wrote is read whole, and written on, by %s", (first, second) => {
  const company = createTestCompany();
  const exportWith = (driver) => listBackupItemLines(runOnDriver(driver, company, "export"));
  runOnDriver(first, company, "run");
  const written = exportWith(first);
  expect([written.length > 3, exportWith(second)]).toEqual([true, written]);
  runOnDriver(second, company, "import", company.file("a.csv", "検針月,LNG\n2027-02,123780"));
  runOnDriver(second, company, "run");
  expect(exportWith(first).join()).toContain('"sk":"2027-02#0001"');
});

test.each(["node:sqlite", "libsql"])(
  "%s reports a number out of range and an unknown file format as damage",
  (driver) => {
    const company = createTestCompany();
    const path = join(company.data, "ledger.db");
    runOnDriver(driver, company, "run");
    const sound = readFileSync(path);
    const database = openSqliteConnection(path);
    database.exec("UPDATE items SET checksum = 9007199254740999");
    database.close();
    expect(() => runOnDriver(driver, company, "status")).toThrow("damaged");
    const SCHEMA_FORMAT_OFFSET = 47;
    writeFileSync(path, sound.fill(9, SCHEMA_FORMAT_OFFSET, SCHEMA_FORMAT_OFFSET + 1));
    expect(() => runOnDriver(driver, company, "status")).toThrow("damaged");
  },
);
