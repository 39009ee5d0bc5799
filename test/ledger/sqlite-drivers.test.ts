import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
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
