import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { listFilesRecursively, readFolderContents, readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";

// Checks that a lost, outdated or damaged ledger never changes what is published, and that damaged site files are
// repaired.

const buildAreaWithNewBasePrice = (changes) =>
  buildTestArea({ adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } }, changes);
const listDataFiles = (company, folder, ending) =>
  readdirSync(join(company.data, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => join(company.data, folder, name));
const restoreSuggestedBackup = (company, err) =>
  company.run("restore --replace", /gencho restore (\S+\.jsonl) --replace/.exec(err)[1]);

test.each([
  ["deleted", (path) => rmSync(path)],
  ["put back from an older copy", (path, older) => writeFileSync(path, older)],
])(
  "with the ledger %s, no published month is recorded again, and the suggested restore recovers it",
  async (_, loseLedger) => {
    const company = createTestCompany();
    await company.run("run --today 2026-11-01");
    const path = join(company.data, "ledger.db");
    const older = readFileSync(path);
    await company.run("run");
    const before = readModificationTimes(company.site);
    loseLedger(path, older);
    company.setArea("north", buildAreaWithNewBasePrice());

    const { code, json, err } = await company.run("run");
    expect([code, json.recorded, err]).toEqual([1, 0, expect.stringContaining("which the ledger lacks")]);
    expect((await company.run("status")).err).toContain("which the ledger lacks");
    expect(readModificationTimes(company.site)).toEqual(before);
    expect((await restoreSuggestedBackup(company, err)).code).toBe(0);
    expect(await company.run("run")).toMatchObject({ code: 0, json: { recorded: 0, filesWritten: 0 } });
  },
);

test("a published month that is missing from the ledger cannot be approved again", async () => {
  const company = createTestCompany();
  await company.run("run");
  rmSync(join(company.data, "ledger.db"), { recursive: true });
  company.setArea("north", buildAreaWithNewBasePrice({ approval: "required" }));
  expect((await company.run("approve north --month 2027-01")).err).toContain("which the ledger lacks");
  expect((await company.run("status")).json.areas[0].recorded).toBe(null);
});

test("publish never replaces a month with other figures under the same revision", async () => {
  const [company, other] = [createTestCompany(), createTestCompany({ north: buildAreaWithNewBasePrice() })];
  for (const each of [company, other]) await each.run("run");
  const before = readModificationTimes(company.site);
  await company.run("restore --replace", listDataFiles(other, "backups", ".jsonl")[0]);
  expect(await company.run("run")).toMatchObject({
    code: 1,
    err: expect.stringContaining("other figures than revision 1"),
  });
  expect(readModificationTimes(company.site)).toEqual(before);
});

test("each command that writes leaves a backup, twelve are kept, and the most complete is never deleted", async () => {
  const company = createTestCompany();
  for (const _ of [1, 2]) await company.run("run");
  const [first, ...others] = listDataFiles(company, "backups", ".jsonl");
  expect([readFileSync(first, "utf8"), others]).toEqual([(await company.say("export")).out, []]);
  const importAnotherPrice = (n) => company.run("import", company.file("a.csv", `検針月,LPG\n2027-02,${100_000 + n}`));
  for (let n = 0; n < 13; n++) await importAnotherPrice(n);
  const remainingBackups = listDataFiles(company, "backups", ".jsonl");
  expect(remainingBackups.map((path) => Number(/ledger-(\d+)/.exec(path)[1]))).toEqual([
    3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
  ]);

  rmSync(join(company.data, "ledger.db"), { recursive: true });
  for (let n = 0; n < 13; n++) await importAnotherPrice(n);
  expect(listDataFiles(company, "backups", ".jsonl")).toHaveLength(12);
  expect((await company.run("run")).err).toContain(`gencho restore ${remainingBackups.at(-1)} --replace`);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["emptied", () => ""],
  ["overwritten", (bytes) => Buffer.from(bytes).fill(7, 100, 400)],
  ["wrong in one digit", (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("219.09", "219.08"), "latin1")],
  ["no longer text", (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("219.09", "\xff\xfe9.08"), "latin1")],
])("a ledger that is %s is reported as damaged, and can be restored", async (_, damage) => {
  const company = createTestCompany();
  for (const command of ["run", "status"]) await company.run(command);
  const path = join(company.data, "ledger.db");
  writeFileSync(path, damage(readFileSync(path)));
  const { code, err } = await company.run("run");
  expect([code, err]).toEqual([1, expect.stringContaining("is damaged")]);
  await restoreSuggestedBackup(company, err);
  expect((await company.run("status")).json.areas[0].recorded).toBe("2027-01");
});

test("a lock file with meaningless contents does not block a run", async () => {
  const company = createTestCompany();
  await company.run("run");
  writeFileSync(join(company.data, "ledger.lock"), "?".repeat(5000));
  expect((await company.run("run")).code).toBe(0);
});

let backupCount = 0;
const exportBackup = async (company) =>
  company.file(`backup-${++backupCount}.jsonl`, (await company.say("export")).out);
const withdrawNorthArea = (company, ...more) => company.run("withdraw north --reason 誤り --by 料金課", ...more);

test.each([
  [0, 1],
  [2, 3],
  [1, 2],
  [0, 3],
])(
  "restoring the backup of step %i does not undo the withdrawal or reinstatement of step %i, until a person decides again",
  async (restoredStep, lastStep) => {
    for (const undo of [[], ["--undo"]]) {
      const company = createTestCompany();
      await company.run("run");
      const files = [await exportBackup(company)];
      // Odd steps withdraw the area, and even steps reinstate it.
      for (let step = 1; step <= lastStep; step++) {
        await withdrawNorthArea(company, ...(step % 2 === 0 ? ["--undo"] : []));
        files.push(await exportBackup(company));
      }
      const before = readFolderContents(company.site);
      await company.run("restore --replace", files[restoredStep]);
      expect(await company.run("run")).toMatchObject({
        code: 1,
        err: expect.stringContaining("gencho withdraw north"),
      });
      expect((await company.run("status")).err).toContain("which the ledger lacks");
      expect(readFolderContents(company.site)).toEqual(before);

      expect([(await withdrawNorthArea(company, ...undo)).code, (await company.run("run")).code]).toEqual([0, 0]);
      const isShown = [company.read("north/latest.json"), company.read("_all/2027-01/prices.csv")].map((text) =>
        text.includes("219.09"),
      );
      expect(isShown).toEqual([undo.length > 0, undo.length > 0]);
    }
  },
);

test("while the site is ahead of the ledger for one area, the all-areas list keeps that area's rows and updates the others", async () => {
  const company = createTestCompany();
  await company.run("run");
  const backup = await exportBackup(company);
  company.setArea("trial", buildTestArea({ adjustment: "none" }, { name: "試し地区" }));
  await company.run("run");
  const readAllAreasRows = (id, month) =>
    company
      .read(`_all/${month}/prices.csv`)
      .split("\r\n")
      .filter((row) => row.split(",").includes(id));
  const before = readAllAreasRows("trial", "2027-01");
  rmSync(join(company.tariffs, "areas/trial.yaml"));
  await company.run("restore --replace", backup);
  company.setArea("north", buildAreaWithNewBasePrice());
  await company.run("correct north --month 2027-01 --reason 誤り");
  // 121,780 is 22,700 above the new base: 227 × 0.088 = 19.976.
  expect([readAllAreasRows("north", "2027-01")[0], readAllAreasRows("trial", "2027-01")]).toEqual([
    expect.stringContaining("219.97"),
    before,
  ]);
  expect((await company.run("run")).json.filesWritten).toBe(0);

  await company.run("withdraw trial --reason 試しのため");
  expect([
    readAllAreasRows("trial", "2027-01"),
    readAllAreasRows("trial", "2027-02"),
    company.json("trial/latest.json").withdrawn,
  ]).toEqual([[], [], true]);
});

test.each([
  ["empty", () => ""],
  ["cut in half", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["cut at a line's end", (bytes) => bytes.subarray(0, bytes.lastIndexOf("\n", -3) + 1)],
  ["zeros at its end", (bytes) => Buffer.from(bytes).fill(0, bytes.length >> 1)],
])("any file of the site that is %s is rendered again", async (_, damage) => {
  const company = createTestCompany({
    north: buildTestArea({ from: "2027-01" }),
    south: buildTestArea({ from: "2027-01" }, { name: "南地区" }),
  });
  await company.run("run");
  await company.run("withdraw south --reason 譲渡");
  const before = readFolderContents(company.site);
  // Damages one file of each folder at a time, so that no file is repaired only because its neighbour was damaged too.
  const folders = Object.values(Object.groupBy(listFilesRecursively(company.site), (path) => dirname(path)));
  while (folders.some((paths) => paths.length > 0)) {
    const paths = folders.flatMap((each) => each.splice(0, 1)).map((path) => join(company.site, path));

    for (const path of paths) writeFileSync(path, damage(readFileSync(path)));
    expect((await company.run("run")).code).toBe(0);
    expect(readFolderContents(company.site)).toEqual(before);
  }
});

test("the backup that is suggested after a lost withdrawal contains that withdrawal", async () => {
  const company = createTestCompany();
  await company.run("run");
  const backup = await exportBackup(company);
  await withdrawNorthArea(company);
  await company.run("restore --replace", backup);
  await restoreSuggestedBackup(company, (await company.run("run")).err);
  expect([(await company.run("run")).code, company.json("north/latest.json").withdrawn]).toEqual([0, true]);
});

test("a site bundle contains no file that a power cut has emptied", async () => {
  const company = createTestCompany();
  await company.run("run");
  const intactContent = company.read("north/latest.json");
  writeFileSync(join(company.site, "north/latest.json"), "");
  await company.run("bundle", join(company.root, "site.zip"));
  expect(strFromU8(unzipSync(readFileSync(join(company.root, "site.zip")))["north/latest.json"])).toBe(intactContent);
});

test("an approval and a correction that are missing from a backup can be repeated", async () => {
  const company = createTestCompany({ north: buildTestArea({ from: "2027-01" }, { approval: "required" }) });
  await company.run("run");
  const backup = await exportBackup(company);
  const approveAndCorrect = async () => {
    company.setArea("north", buildTestArea({ from: "2027-01" }, { approval: "required" }));
    await company.run("approve north --month 2027-01");
    company.setArea("north", buildTestArea({ from: "2027-01", adjustment: "none" }, { approval: "required" }));
    await company.run("correct north --month 2027-01 --reason 誤り");
    return [(await company.run("run")).code, readFolderContents(company.site)];
  };
  const before = await approveAndCorrect();
  await company.run("restore --replace", backup);
  expect([await approveAndCorrect(), before[0]]).toEqual([before, 0]);
});
