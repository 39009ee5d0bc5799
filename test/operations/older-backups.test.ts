import { readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFileWithFolders } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";

// Checks which backup gencho suggests, and what it reports when a restore or a reinstatement brings back older data.

function createCompanyInLateJanuary(
  areas = { north: buildTestArea({ from: "2027-02" }), south: buildTestArea({ from: "2027-02" }) },
) {
  const company = createTestCompany(areas);
  const runCommand = (...args) => company.say(...args, "--today", "2027-01-28");
  const importLngPrice = (month, price) => runCommand("import", company.file("a.csv", `検針月,LNG\n${month},${price}`));
  return { ...company, runCommand, importLngPrice, backup: join(company.root, "old.jsonl") };
}

test("a backup is suggested only if it has all that the site has", async () => {
  const { runCommand, importLngPrice, backup } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await runCommand("run");
  await runCommand("export", backup);
  await runCommand("withdraw north --reason 誤り");
  await runCommand("restore --replace", backup);
  expect((await runCommand("run")).err).toMatch(/from a backup: gencho restore \S+ledger-00003/);
  await importLngPrice("2027-03", 120000);
  const { err } = await runCommand("run");
  expect(err).toContain("None of the backups in the data folder has all that the site has");
  expect(err).not.toContain("from a backup");
});

test("a restore reports its backup's date, and the imported figures that it changes", async () => {
  const { runCommand, importLngPrice, backup } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await importLngPrice("2027-03", 121500);
  await runCommand("export", backup);
  await runCommand("retract lng --month 2027-02");
  await importLngPrice("2027-03", 112000);
  const { out, err } = await runCommand("restore --replace", backup);
  expect(out).toContain("The backup was saved on 2027-01-28");
  expect(err).toContain("lng for meter month 2027-02: 121000, in place of none");
  expect(err).toContain("lng for meter month 2027-03: 121500, in place of 112000");
});

test("reinstating an area suggests a correction if its fuel price was fixed in the meantime", async () => {
  const { runCommand, importLngPrice } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await runCommand("run");
  await runCommand("withdraw north --reason 誤り");
  await importLngPrice("2027-02", 112000);
  expect((await runCommand("withdraw north --undo")).err).toMatch(
    /south, .*north 2027-02 stays as recorded.*gencho correct --all --cause fuel-price --month 2027-02 --dry-run/s,
  );
});

test("a month between price reviews names the month whose averages it waits for", async () => {
  const adjustment = { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.2", every: 6 };
  const company = createTestCompany({ north: buildTestArea({ from: "2026-08", adjustment }) });
  await company.run("run --allow-revised --today 2026-08-10");
  expect((await company.say("status --today 2026-10-10")).out).toContain(
    "priced from the averages of meter month 2026-08",
  );
});

test("an idle run does not pile up backups of a ledger that is dated in the future, nor fail if it cannot write one", async () => {
  const { runCommand, data } = createCompanyInLateJanuary();
  const countBackups = () => readdirSync(join(data, "backups")).length;
  await runCommand("run");
  utimesSync(join(data, "ledger.db"), new Date("2099-01-01"), new Date("2099-01-01"));
  await runCommand("run");
  const before = countBackups();
  await runCommand("run");
  expect(countBackups()).toBe(before);
  rmSync(join(data, "backups"), { recursive: true });
  writeFileWithFolders(join(data, "backups"), "");
  expect(await runCommand("run")).toMatchObject({
    code: 0,
    err: expect.stringContaining("No backup could be written"),
  });
});

test("a backup is not suggested if it is missing a withdrawal that the ledger still has", async () => {
  const { runCommand, importLngPrice, backup } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await runCommand("run");
  await runCommand("export", backup);
  await importLngPrice("2027-03", 120000);
  await runCommand("run");
  await runCommand("restore --replace", backup);
  await runCommand("withdraw south --reason 誤り");
  expect((await runCommand("run")).err).toContain("None of the backups in the data folder has all that the site has");
});

test("a restore names a reinstatement that it undoes", async () => {
  const { runCommand, importLngPrice, backup } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await runCommand("run");
  await runCommand("withdraw north --reason 誤り");
  await runCommand("export", backup);
  await runCommand("withdraw north --undo");
  expect((await runCommand("restore --replace", backup)).err).toContain("north: its return to the site");
});

test("a restore names an area that is withdrawn only in the backup", async () => {
  const { runCommand, importLngPrice, backup } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await runCommand("run");
  await runCommand("export", `${backup}.older.jsonl`);
  await runCommand("withdraw north --reason 誤り");
  await runCommand("export", backup);
  await runCommand("withdraw north --undo");
  expect((await runCommand("restore --replace", `${backup}.older.jsonl`)).err).not.toContain("is withdrawn");
  const { err } = await runCommand("restore --replace", backup);
  expect(err.match(/In the backup, \w+ is withdrawn/g)).toEqual(["In the backup, north is withdrawn"]);
});

test("a restore names a withdrawn area of which the present ledger has no record", async () => {
  const { runCommand, importLngPrice, backup } = createCompanyInLateJanuary();
  await importLngPrice("2027-02", 121000);
  await runCommand("export", `${backup}.older.jsonl`);
  await runCommand("run");
  await runCommand("withdraw north --reason 誤り");
  await runCommand("export", backup);
  await runCommand("withdraw north --undo");
  await runCommand("restore --replace", `${backup}.older.jsonl`);
  expect((await runCommand("restore --replace", backup)).err).toContain("In the backup, north is withdrawn");
});

test("when their files go missing, an area whose end was undone is overdue, and an area that has ended is not", async () => {
  const { runCommand, importLngPrice, tariffs, run } = createCompanyInLateJanuary({
    north: buildTestArea({ from: "2027-02", until: "2027-02" }),
    south: buildTestArea({ from: "2027-02" }),
    east: buildTestArea(),
  });
  await importLngPrice("2027-02", 121000);
  await runCommand("run");
  await runCommand("areas end north --undo");
  await runCommand("areas end south --month 2027-02");
  for (const id of ["north", "south"]) rmSync(join(tariffs, `areas/${id}.yaml`));
  const { areas } = (await run("status --today 2027-02-10")).json;
  const overdue = Object.fromEntries(areas.map((each) => [each.area, each.overdue?.month]));
  expect([overdue.north, overdue.south]).toEqual(["2027-03", undefined]);
});
