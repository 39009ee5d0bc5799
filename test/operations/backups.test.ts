import { readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calculateSha256 } from "../../functions/input/file.ts";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { createPngImage } from "../support/estates.ts";
import { readFolderContents } from "../support/folders.ts";
import { buildTestArea, createTestCompany, runGencho } from "../support/gencho.ts";
import { listBackupLinesWithoutHistory, listNonTariffBackupLines, NO_LOCK_WAIT } from "../support/ledger.ts";

const COMPANY_YAML = "name: 見本ガス\nlogo: 画像/ロゴ.png\napproval: required\n";

/** Creates a company that requires approval, in which December is approved and January is still held. */
async function createCompanyRequiringApproval() {
  const company = createTestCompany();
  company.put("company.yaml", COMPANY_YAML);
  company.put("画像/ロゴ.png", createPngImage());
  company.put("fuel-prices/announced.csv", "\uFEFF検針月,LPG\r\n2026-12,110000\r\n");
  await company.run("approve north --month 2026-12");
  return company;
}

const exportBackup = async (company) => company.file("backup.jsonl", (await company.say("export")).out);
const findNewestAutomaticBackup = ({ data }) => join(data, "backups", readdirSync(join(data, "backups")).sort().at(-1));

test.each([
  ["an export", exportBackup],
  ["the automatic backup", findNewestAutomaticBackup],
])("%s restores the tariff folder byte for byte, the site, and the need for approval", async (_, getBackup) => {
  const [company, fresh] = [await createCompanyRequiringApproval(), createTestCompany({})];
  expect((await fresh.run("restore", await getBackup(company))).json.tariffs.status).toBe("written");
  expect((await fresh.run("run")).json).toMatchObject({ recorded: 0, held: 1 });
  expect(readFolderContents(fresh.tariffs)).toEqual(readFolderContents(company.tariffs));
  expect(readFolderContents(fresh.site)).toEqual(readFolderContents(company.site));
});

test("an export has what was edited since the last run, a broken file too, and not what was deleted", async () => {
  const [company, fresh] = [await createCompanyRequiringApproval(), createTestCompany({})];
  company.setArea("south", "name: [");
  rmSync(join(company.tariffs, "fuel-prices/announced.csv"));
  await fresh.run("restore", await exportBackup(company));
  expect(readFolderContents(fresh.tariffs)).toEqual(readFolderContents(company.tariffs));
});

test("a folder that has areas is left alone and its differences named, unless --with-tariffs moves them aside", async () => {
  const backup = await exportBackup(await createCompanyRequiringApproval());
  const company = createTestCompany({ north: buildTestArea({}, { name: "別名" }), south: buildTestArea() });
  const before = readFolderContents(company.tariffs);
  const { json, err } = await company.run("restore", backup);
  expect([json.tariffs.status, err]).toEqual([
    "left",
    expect.stringMatching(/north\.yaml.*south\.yaml.*company\.yaml/),
  ]);
  expect(readFolderContents(company.tariffs)).toEqual(before);
  expect([(await company.run("run")).err, company.has("south")]).toEqual([
    expect.stringMatching(/company\.yaml.* gone missing/),
    false,
  ]);

  const { keptIn } = (await company.run("restore --replace --with-tariffs", backup)).json.tariffs;
  expect([readFolderContents(keptIn), readdirSync(join(company.tariffs, "areas"))]).toEqual([before, ["north.yaml"]]);
});

test("a new project's example area, or a sheet that was only imported, does not block a restore", async () => {
  const source = await createCompanyRequiringApproval();
  const [started, imported] = [createTestCompany({}), createTestCompany({})];
  await runGencho(["init", started.root, "--local"]);
  expect((await started.run("restore", await exportBackup(source))).json.tariffs.status).toBe("written");
  expect(readFolderContents(started.tariffs)).toEqual(readFolderContents(source.tariffs));

  await source.run("areas export", join(source.root, "areas.csv"));
  expect((await imported.run("areas import", join(source.root, "areas.csv"), "--from", "2027-01")).code).toBe(0);
  expect((await imported.run("restore", await exportBackup(source))).code).toBe(0);
});

test.each([
  ["company.yaml is deleted", (company) => rmSync(join(company.tariffs, "company.yaml"))],
  ["company.yaml is emptied", (company) => company.put("company.yaml", "")],
  [
    "company.yaml is saved as .txt",
    ({ tariffs }) => renameSync(join(tariffs, "company.yaml"), join(tariffs, "company.yaml.txt")),
  ],
  ["company.yaml is cut off", (company) => company.put("company.yaml", COMPANY_YAML.slice(0, 8))],
  ["the logo is deleted", (company) => rmSync(join(company.tariffs, "画像"), { recursive: true })],
  ["the whole folder is lost", (company) => rmSync(company.tariffs, { recursive: true })],
])("when %s, nothing is published, backups stay complete, and put-back recovers it", async (_, loseFile) => {
  const [company, fresh] = [await createCompanyRequiringApproval(), createTestCompany({})];
  const before = readFolderContents(company.tariffs);
  loseFile(company);
  for (const command of ["run", "run", "status", "approve north --month 2027-01"])
    expect(await company.run(command)).toMatchObject({ code: 1, err: expect.stringContaining("gencho put-back") });
  await company.run("import", company.file("a.csv", "検針月,LPG\n2027-01,110000"));
  await fresh.run("restore", findNewestAutomaticBackup(company));
  expect([readFolderContents(fresh.tariffs), company.has("north/2027-01")]).toEqual([before, false]);
  await company.run("put-back");
  expect(readFolderContents(company.tariffs, /txt$/)).toEqual(before);
  expect((await company.run("run")).json).toMatchObject({ recorded: 0, held: 1 });
});

test("approval can be switched off with an explicit approval: none", async () => {
  const company = await createCompanyRequiringApproval();
  rmSync(join(company.tariffs, "company.yaml"));
  company.put("company.yml", "approval: none\n");
  expect((await company.run("run")).json.recorded).toBe(1);
});

test("any other missing file is reported once, and can be put back later", async () => {
  const company = await createCompanyRequiringApproval();
  company.setArea("south", buildTestArea({}, { name: "南地区" }));
  await company.run("run");
  const before = readFolderContents(company.tariffs);
  for (const name of ["areas/north.yaml", "fuel-prices/announced.csv"]) rmSync(join(company.tariffs, name));
  expect((await company.run("run")).err).toContain("gencho put-back areas/north.yaml fuel-prices/announced.csv");
  expect((await company.run("run")).err).not.toContain("announced.csv");
  expect((await company.run("put-back")).json.files).toEqual(["areas/north.yaml"]);
  expect((await company.run("put-back areas/south.yaml")).err).toContain("can be put back: fuel-prices/announced.csv");
  await company.run("put-back fuel-prices/announced.csv");
  expect(readFolderContents(company.tariffs)).toEqual(before);
});

test("an export that falls back on the samples keeps the retailer's own tariffs", async () => {
  const [company, fresh] = [await createCompanyRequiringApproval(), createTestCompany({})];
  const { out } = await runGencho(["export", "--data", company.data]);
  await fresh.run("restore", fresh.file("backup.jsonl", out));
  expect(readFolderContents(fresh.tariffs)).toEqual(readFolderContents(company.tariffs));
});

test("a backup cannot name a file outside the folder", async () => {
  const company = createTestCompany({});
  const text = readFileSync(await exportBackup(await createCompanyRequiringApproval()), "utf8").replace(
    '"company.yaml"',
    '"../company.yaml"',
  );
  expect((await company.run("restore", company.file("b.jsonl", text))).err).toContain("TARIFFS 00000001 is damaged");
});

test("read-only commands write nothing, and do not wait for a running command", async () => {
  const company = await createCompanyRequiringApproval();
  const before = readFolderContents(company.data);
  const readOnlyCommands = [
    "status",
    "export",
    "calc north --month 2027-01",
    "approve north --month 2027-01 --dry-run",
  ];
  await withWritableLocalLedger(company.data, NO_LOCK_WAIT, async () => {
    for (const command of readOnlyCommands) expect((await company.run(command)).code, command).toBe(0);
  });
  expect(readFolderContents(company.data)).toEqual(before);
});

test("an area file that is emptied stays complete in backups, and is put back", async () => {
  const [company, fresh] = [await createCompanyRequiringApproval(), createTestCompany({})];
  const before = readFolderContents(company.tariffs);
  company.setArea("north", Buffer.alloc(300));
  expect((await company.run("run")).err).toMatch(/the file is empty.*gencho put-back/);
  await fresh.run("restore", await exportBackup(company));
  await company.run("put-back");
  expect([readFolderContents(fresh.tariffs), readFolderContents(company.tariffs)]).toEqual([before, before]);
});

async function createCompanyWithCorrection() {
  const company = await createCompanyRequiringApproval();
  await company.run("import", company.file("a.csv", "検針月,LNG\n2026-12,116000"));
  expect(await company.run("correct north --month 2026-12 --reason 誤り")).toMatchObject({ code: 0 });
  return company;
}

test.each([
  ["approved", createCompanyRequiringApproval],
  ["corrected", createCompanyWithCorrection],
])("a backup with no tariffs, whose last month was %s, keeps the need for approval", async (_, setUpCompany) => {
  const lines = listNonTariffBackupLines((await (await setUpCompany()).say("export")).out);
  const end = JSON.stringify({ items: lines.length, sha256: calculateSha256(lines.join("")) });
  const company = createTestCompany();
  expect((await company.run("restore", company.file("old.jsonl", [...lines, end].join("\n")))).err).toContain(
    "has no tariffs",
  );
  const { out, err } = await runGencho(["export", "--data", company.data]);
  expect([listBackupLinesWithoutHistory(out), err]).toEqual([lines, expect.stringContaining("has no tariffs")]);
  for (const _ of [1, 2])
    expect(await company.run("run")).toMatchObject({
      json: { recorded: 0, held: 1 },
      err: expect.stringContaining("company.yaml is missing"),
    });
});

test("a file that no longer loads is put back to its last valid state, and only when it is named", async () => {
  const company = await createCompanyRequiringApproval();
  const before = readFolderContents(company.tariffs);
  company.put("company.yaml", "name: [");
  company.setArea("north", "name: 北地区");
  expect((await company.run("put-back")).json.files).toEqual([]);
  await company.run("put-back company.yaml areas/north.yaml");
  expect(readFolderContents(company.tariffs)).toEqual(before);
});

test("a restore warns when the tariff folder is older than the backup", async () => {
  const [company, stale] = [await createCompanyRequiringApproval(), createTestCompany()];
  company.setArea("north", buildTestArea({}, { name: "新地区" }));
  expect((await stale.run("restore", await exportBackup(company))).err).toContain("older than the backup's");
});

test("if a killed command left no backup, the next command writes it, even with nothing else to write", async () => {
  const company = createTestCompany();
  const file = company.file("a.csv", "検針月,支援単価\n2027-09,8");
  const listBackups = () =>
    readdirSync(join(company.data, "backups"))
      .sort()
      .map((name) => join(company.data, "backups", name));
  await company.run("run");
  await company.run("import", file);
  rmSync(listBackups().at(-1));
  expect((await company.run("import", file)).json.files[0].recorded).toBe(false);
  expect(readFileSync(listBackups().at(-1), "utf8")).toContain("2027-09");
  const backupsBefore = listBackups();
  await company.run("run");
  expect(listBackups()).toEqual(backupsBefore);
});
