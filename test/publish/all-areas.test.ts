import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { read, utils } from "@e965/xlsx";
import { extractText, getDocumentProxy } from "unpdf";
import { expect, onTestFinished, test, vi } from "vitest";
import { createEmptyAreaIndex } from "../../functions/ledger/area-index.ts";
import { Ledger } from "../../functions/ledger/ledger.ts";
import { SiteGeneratorAndCompanyStamp } from "../../functions/notice/site-edition.ts";
import { listExpectedAllAreasLists } from "../../functions/publish/all-areas-lists.ts";
import { readFolderContents, readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany, listAllUnitPrices } from "../support/gencho.ts";

// Checks prices.json, and how the all-areas list names the areas that lack its month.

type TestCompany = ReturnType<typeof createTestCompany>;

const JANUARY_JSON = "_all/2027-01/prices.json";
const JANUARY_PAGE = "_all/2027-01/index.html";

function buildSouthArea(versionChanges: object = {}, name = "南団地"): object {
  return buildTestArea(versionChanges, { name, approval: "required" });
}

async function runExpectingSuccess(company: TestCompany, ...args: string[]): Promise<void> {
  const { code, err } = await company.run(...args);
  expect(code, err).toBe(0);
}

/** Publishes December and January for north, and only December for south, whose January waits for approval. */
async function publishWithoutSouthsJanuary(north: object = buildTestArea()): Promise<TestCompany> {
  const company = createTestCompany({ north, south: buildSouthArea() });
  await company.run("run");
  await runExpectingSuccess(company, "approve south --month 2026-12");
  return company;
}

async function expectNextRunToWriteNothing(company: TestCompany): Promise<void> {
  const before = readModificationTimes(company.site);
  await company.run("run");
  expect(readModificationTimes(company.site)).toEqual(before);
}

test("prices.json gives each area's prices as its notice does, sorted by id and not by name", async () => {
  const company = createTestCompany({
    b: buildTestArea({}, { name: "第1団地" }),
    a: buildTestArea({}, { name: "第2団地" }),
  });
  await company.run("run");
  const buildExpectedArea = (area: string, name: string): object => ({
    area,
    name,
    revision: 1,
    issuedOn: "2026-12-20",
    sample: false,
    referenceOnly: false,
    tax: { rate: "0.10", prices: "included" },
    // 121,780 is 21,700 above the base: 217 × 0.088 = 19.096.
    netAdjustment: "19.09",
    plans: company.json(`${area}/2027-01/notice.json`).plans,
  });
  expect(company.json(JANUARY_JSON)).toEqual({
    month: "2027-01",
    areas: [buildExpectedArea("a", "第2団地"), buildExpectedArea("b", "第1団地")],
    missing: [],
  });
  expect(listAllUnitPrices(company.json(JANUARY_JSON).areas[0])).toEqual(["219.09", "189.09"]);
  expect(company.read(JANUARY_PAGE)).toContain('href="prices.json"');
  expect(company.read(JANUARY_PAGE)).not.toContain("未公表");
});

test("prices.json gives the newest revision of a corrected month", async () => {
  const company = createTestCompany();
  await company.run("run");
  company.setArea("north", buildTestArea({ adjustment: { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 } }));
  await company.run("correct north --month 2027-01 --reason 誤り");
  // 121,780 is 22,700 above the new base: 227 × 0.088 = 19.976.
  expect(company.json(JANUARY_JSON).areas).toMatchObject([{ revision: 2, netAdjustment: "19.97" }]);
});

test("the page, PDF and workbook name a missing area without a warning, and the billing CSV does not change", async () => {
  const company = createTestCompany({ north: buildTestArea(), south: buildSouthArea() });
  await company.run("run");
  expect(company.json(JANUARY_JSON).missing).toEqual([]);
  const csv = company.read("_all/2027-01/prices.csv");

  await company.run("approve south --month 2026-12");
  const readListFile = (name: string): Buffer => readFileSync(join(company.site, "_all/2027-01", name));
  const pdf = await getDocumentProxy(new Uint8Array(readListFile("prices.pdf")), { verbosity: 0 });
  const texts = [
    company.read(JANUARY_PAGE),
    (await extractText(pdf)).text.join(""),
    utils.sheet_to_csv(read(readListFile("prices.xlsx")).Sheets.料金一覧),
  ];
  for (const text of texts) expect(text).toMatch(/《未公表の区域》.*南団地/s);
  expect(company.read(JANUARY_PAGE)).not.toMatch(/class="mark|noindex/);
  expect([company.json(JANUARY_JSON).missing, company.read("_all/2027-01/prices.csv")]).toEqual([["south"], csv]);
  await expectNextRunToWriteNothing(company);

  await company.run("approve south --month 2027-01");
  expect(company.json(JANUARY_JSON)).toMatchObject({ areas: [{ area: "north" }, { area: "south" }], missing: [] });
  expect(company.read(JANUARY_PAGE)).not.toContain("未公表");
});

test.each([
  ["ended", "areas end south --month 2026-12", "areas end south --undo"],
  ["withdrawn", "withdraw south --reason 譲渡のため", "withdraw south --undo"],
])("an area that is %s is not named, and undoing that brings the same list back", async (_, command, undo) => {
  const company = await publishWithoutSouthsJanuary();
  const before = readFolderContents(join(company.site, "_all"));
  await runExpectingSuccess(company, command);
  expect(company.json(JANUARY_JSON).missing).toEqual([]);
  expect(company.read(JANUARY_PAGE)).not.toContain("南団地");
  await expectNextRunToWriteNothing(company);
  await runExpectingSuccess(company, undo);
  expect(readFolderContents(join(company.site, "_all"))).toEqual(before);
});

test("an area is missing from a gap in its months and from its last month, but not before or after its service", () => {
  const always = { ...createEmptyAreaIndex("always"), months: [{ from: "2027-01", to: "2027-07" }] };
  const patchy = {
    ...createEmptyAreaIndex("patchy"),
    months: [
      { from: "2027-02", to: "2027-02" },
      { from: "2027-05", to: "2027-05" },
    ],
    end: { month: "2027-06", isPast: true },
  };
  const lists = listExpectedAllAreasLists([always, patchy], new SiteGeneratorAndCompanyStamp("1.0.0", {}));
  expect([...lists].flatMap(([month, { missing }]) => missing.map(({ area }) => `${area} ${month}`))).toEqual([
    "patchy 2027-06",
    "patchy 2027-04",
    "patchy 2027-03",
  ]);
});

test("a missing area's name follows its records, and a restored ledger gives the same lists", async () => {
  const company = await publishWithoutSouthsJanuary();
  const adjustment = { fuels: { lng: 1 }, basePrice: 99000, coefficient: 0.08 };
  company.setArea("south", buildSouthArea({ adjustment }, "みなみ台"));
  await company.run("run");
  expect(company.read(JANUARY_PAGE)).toContain("南団地");
  await runExpectingSuccess(company, "correct south --month 2026-12 --reason 誤り");
  expect(company.read(JANUARY_PAGE)).toContain("みなみ台");
  expect(company.read(JANUARY_PAGE)).not.toContain("南団地");

  const restored = createTestCompany({ north: buildTestArea(), south: buildSouthArea({ adjustment }, "みなみ台") });
  await runExpectingSuccess(restored, "restore", company.file("backup.jsonl", (await company.say("export")).out));
  await restored.run("run");
  expect(readFolderContents(join(restored.site, "_all"))).toEqual(readFolderContents(join(company.site, "_all")));
});

test("a missing area's record is read once, however many months the area lacks", async () => {
  const company = createTestCompany({ north: buildTestArea({ adjustment: "none" }), south: buildSouthArea() });
  await company.run("run");
  const readRecords = vi.spyOn(Ledger.prototype, "readMonthRecordsOfAreas");
  onTestFinished(() => readRecords.mockRestore());
  await company.run("approve south --month 2026-12");
  expect([company.json(JANUARY_JSON).missing, company.json("_all/2027-02/prices.json").missing]).toEqual([
    ["south"],
    ["south"],
  ]);
  // One read gives December's rows, and the other gives the name for both January and February.
  expect(readRecords.mock.calls.filter(([, areas]) => areas.some(([area]) => area === "south"))).toHaveLength(2);
});

test("a list whose own areas are all withdrawn still names the missing ones, and the home page does not link to it", async () => {
  const company = await publishWithoutSouthsJanuary();
  await company.run("withdraw north --reason 譲渡のため");
  expect(company.json(JANUARY_JSON)).toEqual({ month: "2027-01", areas: [], missing: ["south"] });
  expect(company.read("index.html")).not.toContain("_all/2027-01");
  await expectNextRunToWriteNothing(company);
  await company.run("areas end south --month 2026-12");
  expect(company.json(JANUARY_JSON).missing).toEqual([]);
});

test.each([
  ["is named as its notices on the site name it", {}, ["south"]],
  ["is not named after its last month", { until: "2026-12" }, []],
])("an area that the site has and the ledger lacks %s", async (_, versionChanges, missing) => {
  const company = createTestCompany();
  await company.run("run");
  const backup = company.file("backup.jsonl", (await company.say("export")).out);
  company.setArea("south", buildSouthArea(versionChanges));
  await company.run("run");
  await company.run("approve south --month 2026-12");
  // An area's last month reaches the ledger at the first run after the area has a record.
  await company.run("run");
  const before = readFolderContents(join(company.site, "_all"));
  rmSync(join(company.tariffs, "areas/south.yaml"));
  await company.run("restore --replace", backup);
  rmSync(join(company.site, "_all"), { recursive: true });
  await company.run("run");
  expect(company.json(JANUARY_JSON).missing).toEqual(missing);
  expect(readFolderContents(join(company.site, "_all"))).toEqual(before);
  await expectNextRunToWriteNothing(company);
});

test("a damaged list is mended although the ledger no longer has its month", async () => {
  const company = createTestCompany({ south: buildSouthArea() });
  await company.run("run");
  await runExpectingSuccess(company, "approve south --month 2026-12");
  const backup = company.file("backup.jsonl", (await company.say("export")).out);
  await runExpectingSuccess(company, "approve south --month 2027-01");
  await company.run("restore --replace", backup);
  await runExpectingSuccess(company, "withdraw south --reason 譲渡のため");
  writeFileSync(join(company.site, JANUARY_JSON), "");
  await runExpectingSuccess(company, "run");
  expect(company.json(JANUARY_JSON)).toEqual({ month: "2027-01", areas: [], missing: [] });
  await expectNextRunToWriteNothing(company);
});

test.each([
  ["has no prices.json, like a site of 1.2.0,", (path: string): void => rmSync(path)],
  ["has a prices.json that was altered", (path: string): void => writeFileSync(path, '{\n "missing": []\n}\n')],
])("a list that %s gets the right one at the next run", async (_, damage) => {
  const company = await publishWithoutSouthsJanuary();
  const before = company.read(JANUARY_JSON);
  damage(join(company.site, JANUARY_JSON));
  await company.run("run");
  expect(company.read(JANUARY_JSON)).toBe(before);
});
