import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { approvalCoversDisagreement } from "../../functions/ledger/approval.ts";
import { withWritableLocalLedger } from "../../functions/ledger/local-ledger.ts";
import { listFilesRecursively } from "../support/folders.ts";
import { buildTestArea, createTestCompany, listAllUnitPrices } from "../support/gencho.ts";
import {
  listBackupItemLines,
  listBackupLinesWithoutHistory,
  listNonTariffBackupLines,
  NO_LOCK_WAIT,
} from "../support/ledger.ts";

// gencho 1.0.0 wrote this backup. Never regenerate it, because every later version has to read it as it is. It has
// every kind of item and field. Its statistics, and its areas "north" and "fixed", are invented.
const FORMAT_1_BACKUP_PATH = "test/ledger/format-1.jsonl";
const format1Backup = readFileSync(FORMAT_1_BACKUP_PATH, "utf8");
const format1Lines = format1Backup.trimEnd().split("\n");

/** Creates a company whose only area ended long ago, so that everything it publishes comes from the restored ledger. */
const createCompanyWithEndedArea = () =>
  createTestCompany({
    other: buildTestArea({ from: "2000-01", until: "2000-01", tax: { rate: 0.05, prices: "included" } }),
  });

test("a ledger of format 1 opens whole, and is published again", async () => {
  const company = createCompanyWithEndedArea();
  expect((await company.run("restore", FORMAT_1_BACKUP_PATH)).json).toMatchObject({
    items: format1Lines.length - 1,
    tariffs: { status: "none", differing: [] },
  });
  expect(await company.run("run --today 2027-02-26")).toMatchObject({ code: 0, json: { recorded: 0 } });

  expect(listAllUnitPrices(company.json("ozora/2024-11/notice.json"))).toEqual([
    "686.35",
    "570.74",
    "541.48",
    "364.27",
    "281.77",
  ]);
  expect(company.read("ozora/2024-11/index.html")).toContain("△0.46円");
  expect(
    [1, 2].map((revision) => listAllUnitPrices(company.json(`north/2026-12/r${revision}/notice.json`))[0]),
  ).toEqual(["214.69", "213.81"]);
  expect(company.read("north/2027-01/index.html")).toContain("《新旧対照表》");
  expect(listFilesRecursively(company.site).filter((path) => /r\d\/notice\.pdf/.test(path))).toHaveLength(
    format1Lines.filter((line) => line.includes('"pk":"AREA#')).length,
  );
  expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(listBackupItemLines(format1Backup));
});

test("a ledger of format 2 opens whole, and is published again", async () => {
  const [company, file] = [createCompanyWithEndedArea(), "test/ledger/format-2.jsonl"];
  await company.run("restore", file);
  expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(
    listBackupItemLines(readFileSync(file, "utf8")),
  );
  expect(await company.run("run --today 2026-12-26")).toMatchObject({ code: 0, json: { recorded: 0 } });
  // 121,000 × 0.9 + 100,000 × 0.1 is 18,900 above the base: 189 × 0.088 = 16.632.
  expect(listAllUnitPrices(company.json("north/2027-02/notice.json"))).toEqual(["216.63", "186.63"]);
  // December is 16,200 above the base, which gives 34 yen. January's further change is within the dead band.
  expect(company.json("estate/latest.json")).toMatchObject({
    adjustmentBeforeTax: "34.00",
    plans: [{ blocks: [{ unitPriceBeforeTax: "634.00" }, {}] }],
  });
});

test("a ledger of format 3 opens whole, and is published again", async () => {
  const [company, file] = [createCompanyWithEndedArea(), "test/ledger/format-3.jsonl"];
  await company.run("restore", file);
  expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(
    listBackupItemLines(readFileSync(file, "utf8")),
  );
  expect(await company.run("run --today 2026-12-26")).toMatchObject({ code: 0, json: { recorded: 0 } });
  // For 30 m³, the fuel adds 4.40 yen per m³ and the tariff change adds 40 yen per m³.
  expect(company.json("north/2027-01/notice.json").breakdown.parts).toEqual([
    { cause: "fuel", amount: "132" },
    { cause: "revision", amount: "1200" },
  ]);
  expect(company.json("north/2026-12/notice.json").correction.edits).toMatchObject([{ after: "truncate 1" }]);
});

test("a ledger of format 4 opens whole, with its tariff folder, and is published again", async () => {
  const [company, file] = [createTestCompany({}), "test/ledger/format-4.jsonl"];
  await company.run("restore", file);
  expect(listBackupLinesWithoutHistory((await company.say("export")).out)).toEqual(
    listBackupItemLines(readFileSync(file, "utf8")),
  );
  expect(listFilesRecursively(company.tariffs)).toEqual(["areas/north.yaml", "company.yaml"]);
  expect(await company.run("run")).toMatchObject({ code: 0, json: { recorded: 0 } });
  // 217 × 0.08 adds 17.36 yen: (1,700 + 648.36 × 5 + 448.36 × 5.3) × 1.1 = 8,049.9188.
  expect(company.json("north/latest.json").household.charge).toBe("8049");
  expect((await company.run("bill north --plan general --month 2027-01 --usage 0")).json.charge).toBe("1870");
  expect(company.json("south/latest.json")).toMatchObject({ withdrawn: true, turn: 2 });
});

/**
 * Restores a pinned ledger, and checks that it holds every item of the file, and only the restore's own row besides.
 */
async function restoreWholeLedger(file, today) {
  const company = createTestCompany({});
  await company.run(`restore --today ${today}`, file);
  const isOwnRestore = (line) => line.includes('"kind":"restore"');
  const exported = listBackupItemLines((await company.say(`export --today ${today}`)).out);
  expect(exported.filter((line) => !isOwnRestore(line))).toEqual(listBackupItemLines(readFileSync(file, "utf8")));
  return company;
}

test("a ledger of format 5 keeps its subsidies of several months, its comparisons and its use of e-Stat's API", async () => {
  const company = await restoreWholeLedger("test/ledger/format-5-unattended.jsonl", "2027-02-01");
  const getSubsidy = async (month) => (await company.run(`calc city --month ${month}`)).json.subsidy.yenPerM3;
  // The range from May to July was retracted, so the standing 0 counts there.
  expect([await getSubsidy("2027-07"), await getSubsidy("2027-09"), await getSubsidy("2030-01")]).toEqual([
    "0",
    "10",
    "0",
  ]);
  expect(company.json("north/2027-01/notice.json").comparedWith.previous).toMatchObject({
    month: "2026-12",
    revision: 0,
  });
  expect(company.json("city/2027-04/notice.json").subsidy.standing).toBe(true);
  expect(company.read("index.html")).toContain("(e-Stat)のAPI機能");
});

test("a ledger of format 5 keeps a file whose release day was assumed", async () => {
  const company = await restoreWholeLedger("test/ledger/format-5-assumed-day.jsonl", "2026-12-25");
  // The file's three months have equal tonnes, at 120,000, 120,000 and 123,000 yen.
  expect((await company.run("calc north --month 2027-02 --today 2026-12-25")).json.fuels.lng).toMatchObject({
    price: "121000",
    basis: "release-day",
  });
});

test("a ledger of format 5 keeps a change of more files than one item can list, and its reason", async () => {
  const company = await restoreWholeLedger("test/ledger/format-5-pushed.jsonl", "2026-10-01");
  // The first push brought 801 areas, and the second removed all but the first of them.
  expect(listFilesRecursively(company.tariffs)).toEqual(["areas/0.yaml", "company.yaml"]);
  expect((await company.say("export")).out).toContain('"reason":"一括登録"');
});

test("a ledger of format 5 keeps a month that was sent back, and one that was answered for", async () => {
  const company = await restoreWholeLedger("test/ledger/format-5-sent-back.jsonl", "2026-12-20");
  expect((await company.run("status")).json.tasks).toMatchObject([
    { code: "sent-back", areas: ["north"], message: expect.stringContaining("係数を確かめてください") },
    { code: "approve", areas: ["south"] },
  ]);
});

test("a ledger of format 5 opens whole, with its history and its standing price, and is published again", async () => {
  const company = await restoreWholeLedger("test/ledger/format-5.jsonl", "2027-01-28");
  // An average of 110,000 yen adds 8.80 yen. South was corrected for a subsidy of 18 yen, and north was let stand.
  expect(["north", "south"].map((area) => listAllUnitPrices(company.json(`${area}/latest.json`))[0])).toEqual([
    "208.80",
    "190.80",
  ]);
  const { areas, tasks } = (await company.run("status --today 2027-01-28")).json;
  expect([areas[0].differing.length, tasks.map(({ code }) => code)]).toEqual([1, ["approve"]]);
});

test("records of an earlier format get no breakdown", async () => {
  const company = createCompanyWithEndedArea();
  await company.run("restore", FORMAT_1_BACKUP_PATH);
  await company.run("run --today 2027-02-26");
  expect(company.json("north/2027-01/notice.json")).not.toHaveProperty("breakdown");
});

test.each([2, 3])("an approval of format %i still settles the disagreement that it saw, and no other", (format) => {
  const bodies = readFileSync(`test/ledger/format-${format}.jsonl`, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).body);
  const [seen] = bodies.flatMap((body) => body?.disagreements ?? []);
  const { approval } = bodies.find((body) => /disagree/.test(JSON.stringify(body?.approval)));
  const other = { ...seen, customs: { ...seen.customs, tonnes: "1" } };
  expect([approvalCoversDisagreement(approval, seen), approvalCoversDisagreement(approval, other)]).toEqual([
    true,
    false,
  ]);
});

test("format 1's statistics still price a window over New Year", async () => {
  const company = createTestCompany();
  await company.run("restore", FORMAT_1_BACKUP_PATH);
  expect((await company.run("calc north --month 2027-04 --today 2027-02-26")).json.fuels.lng).toMatchObject({
    price: "129000",
    basis: "release-day",
  });
});

test("export and restore move a ledger to another PC, which then renders the same site", async () => {
  const [from, to] = [createTestCompany(), createTestCompany()];
  expect((await from.run("export")).err).toContain("There is no ledger");
  await from.run("run");
  const file = join(from.root, "ledger.jsonl");
  expect((await from.run("export", from.file("prices.csv", "検針月"))).err).toContain("is not an earlier export");
  for (const _ of [1, 2]) expect((await from.run("export", file)).code).toBe(0);
  await to.run("restore", to.file("windows.jsonl", `\uFEFF${readFileSync(file, "utf8").replaceAll("\n", "\r\n")}`));
  expect((await to.run("run --today 2026-12-24")).json.recorded).toBe(0);
  expect(to.read("north/index.html")).toBe(from.read("north/index.html"));
  for (const again of [file, FORMAT_1_BACKUP_PATH])
    expect(await to.run("restore", again)).toMatchObject({ code: 1, err: expect.stringContaining("not empty") });
});

test("a restore that was interrupted is finished by the next", async () => {
  const company = createCompanyWithEndedArea();
  await withWritableLocalLedger(company.data, NO_LOCK_WAIT, async (table) => {
    for (const { body, ...item } of format1Lines.slice(0, -4).map((line) => JSON.parse(line)))
      await table.create({ ...item, body: JSON.stringify(body) });
  });
  await company.run("restore", FORMAT_1_BACKUP_PATH);
  expect(listNonTariffBackupLines((await company.say("export")).out)).toEqual(listBackupItemLines(format1Backup));
});

test.each([
  ["cut off", format1Lines.slice(0, -1).join("\n"), "the closing line is missing"],
  ["edited", format1Backup.replace("686.35", "686.36"), "the file has been changed"],
  ["broken", format1Backup.replace('"revision":1', '"revision":"one"'), "is damaged"],
  ["from a newer gencho", format1Backup.replace('"format":1', '"format":99'), "Upgrade gencho"],
  ["a zip archive", "PK\x03\x04\x14\x00", "this is a zip archive"],
  ["something else", "month,fuel\n", ":1: this is not a line of a gencho export"],
])("an export that is %s is refused before anything is written", async (_, content, expectedMessage) => {
  const company = createCompanyWithEndedArea();
  expect(await company.run("restore", company.file("ledger.jsonl", content))).toMatchObject({
    code: 1,
    err: expect.stringContaining(expectedMessage),
  });
  expect(existsSync(company.data)).toBe(false);
});

test("a ledger of format 5 keeps a version that continues the price reviews across a change of tax", async () => {
  const company = await restoreWholeLedger("test/ledger/format-5-tax-change.jsonl", "2027-03-05");
  // April's review adds 18 yen to 500, which May repeats at 12%.
  expect(company.json("north/2027-05/notice.json").plans[0].tiers[0].unitPrice).toBe("580.16");
  expect((await company.run("status --today 2027-03-05")).json.areas[0].differing).toEqual([]);
});
