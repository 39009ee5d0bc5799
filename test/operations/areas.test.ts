import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { buildEstateSheetRows, ESTATE_SHEET_HEADER } from "../support/estates.ts";
import { listFilesRecursively, readModificationTimes } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildTestWorkbook, toCsvText } from "../support/workbooks.ts";

// Checks importing and exporting the area sheet, the spreadsheet in which the clerk edits the tariffs of all areas.

function createCompanyWithSheetImport(areas = {}) {
  const company = createTestCompany(areas);
  const readAreaYaml = (id) => readFileSync(join(company.tariffs, "areas", `${id}.yaml`), "utf8");
  return {
    ...company,
    readAreaYaml,
    readVersions: (id) => parse(readAreaYaml(id), { schema: "failsafe", merge: true }).versions,
    importSheet: (content, flags = "--from 2027-02") =>
      company.run(`areas import ${flags}`, company.file("表", Array.isArray(content) ? toCsvText(content) : content)),
  };
}

const EXPECTED_TIERS = [
  { id: "A", upTo: "8", basicCharge: "900.00", baseUnitPrice: "501.00" },
  { id: "B", basicCharge: "1300.00", baseUnitPrice: "451.00" },
];
const COMMON_HEADINGS = "原料,消費税,国の支援,基準平均原料価格,係数";
const COMMON_CELLS = "プロパン,税込,対象外,100000,0.2";

test.each([
  ["tiers across", toCsvText(buildEstateSheetRows(1))],
  [
    "tiers down",
    `コード,地点群名,${COMMON_HEADINGS},料金表,上限,基本料金,基準単位料金\n101,第1団地,${COMMON_CELLS},A,8.0,900,501\n,,,,,,,B,,1300,451`,
  ],
  [
    "ranges, and each row whole",
    `区域ID,供給区域,${COMMON_HEADINGS},区分,使用量,基本料金,従量単価\n101,第1団地,${COMMON_CELLS},料金表A,0～8.0m³,900円,501円00銭\n101,第1団地,${COMMON_CELLS},料金表B,8.1～,"1,300",451`,
  ],
  [
    "a header of two rows",
    `団地一覧\n団地番号,団地名,${COMMON_HEADINGS},料金表Ａ,,,料金表Ｂ,\n,,,,,,,上限,基本料金,単位料金,基本料金,単位料金\n101,第1団地,${COMMON_CELLS},8.0,900,501,1300,451`,
  ],
  [
    "tax in the headings",
    "コード,名称,プロパン係数,国の支援,基準価格（円/t）,調整係数,上限A,基本料金A（税込）,単価A（税込）,基本料金B（税込）,単価B（税込）\n101,第1団地,1,×,100000,0.2,8.0,900,501,1300,451",
  ],
])("a sheet is read with %s", async (_, content) => {
  const company = createCompanyWithSheetImport();
  expect((await company.importSheet(content)).json).toMatchObject({
    areas: [{ area: "101", status: "added" }],
    warnings: [],
    remarks: [],
  });
  expect(company.readVersions("101")).toMatchObject([
    {
      from: "2027-02",
      source: "一般ガス供給約款",
      tax: { rate: "0.10", prices: "included" },
      subsidy: "none",
      adjustment: { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.2" },
      meterUnit: "0.1",
      plans: [{ id: "general", tiers: EXPECTED_TIERS }],
    },
  ]);
});

test("skipped cells are reported: an unknown column, a hidden row, an estimate and a total", async () => {
  const [header, ...rows] = buildEstateSheetRows(3, { 3: { 団地名: "第3団地（試算）" } });
  const bytes = buildTestWorkbook({
    団地: {
      rows: [[...header, "戸数"], ...rows.map((row) => [...row, 120]), ["", "合計", "", "", "", 300000]],
      hiddenRows: [3],
    },
  });
  const { json } = await createCompanyWithSheetImport().importSheet(bytes);
  expect([json.areas.length, json.remarks.map(({ reason }) => reason)]).toEqual([
    1,
    ["unknown", "hidden", "forecast", "total"],
  ]);
});

test.each([
  [{ 2: { A基本料金: "九百" }, 3: { 消費税: "込?" } }, /row 3, column "A基本料金".*\n.*row 4, column "消費税"/],
  [{ 3: { 係数: "" } }, /:4: 第3団地: these are missing: 係数/],
  [{ 3: { A上限: "" } }, /:4: 第3団地: these are missing: A上限/],
  [{ 3: { 団地コード: 101 } }, /An earlier row of the same area says otherwise/],
  [{ 3: { 団地コード: "../x" } }, /A code becomes a web address/],
  [{ 3: { 団地名: "𠮷田団地" } }, /font has no "𠮷"/],
])("one bad row writes no file (%#)", async (changes, message) => {
  const company = createCompanyWithSheetImport();
  const { code, err } = await company.importSheet(buildEstateSheetRows(3, changes));
  expect([code, err, existsSync(company.tariffs)]).toEqual([1, expect.stringMatching(message), false]);
});

test("a failure while writing leaves every file as it was", async () => {
  const company = createCompanyWithSheetImport();
  await company.importSheet(buildEstateSheetRows(1));
  const before = company.readAreaYaml("101");
  mkdirSync(join(company.tariffs, "areas", ".102.yaml.draft", "x"), { recursive: true });
  expect((await company.importSheet(buildEstateSheetRows(2, { 1: { 係数: 0.21 } }))).code).toBe(1);
  expect([
    company.readAreaYaml("101"),
    listFilesRecursively(company.tariffs).filter((path) => !path.includes("/.")),
  ]).toEqual([before, ["areas/101.yaml"]]);
});

test("a ditto mark repeats the cell above, and an unknown column of text is reported", async () => {
  const company = createCompanyWithSheetImport();
  const [header, ...rows] = buildEstateSheetRows(2, { 2: { 基準平均原料価格: "〃", 係数: "同上" } });
  const { json } = await company.importSheet([
    [...header, "上限価格", "改定日"],
    [...rows[0], 160000, "2027/4/1"],
    [...rows[1], "〃", ""],
  ]);
  expect(company.readVersions("102")[0].adjustment).toMatchObject({
    basePrice: "100000",
    coefficient: "0.2",
    cap: "160000",
  });
  expect(json.remarks).toMatchObject([{ reason: "unknown", message: expect.stringContaining("改定日") }]);
});

describe("a changed row", () => {
  const AREA_YAML = `# 2019年に譲り受け
name: 第1団地 # 旧称あり
versions:
  - from: 2026-12
    source: 約款
    tax: { rate: 0.10, prices: included }
    subsidy: none
    adjustment: { fuels: { propane: 1 }, basePrice: 100000, coefficient: 0.2, rounding: { priceChange: none } }
    household: { plan: general, usage: 10 }
    plans:
      - id: general
        name: 一般料金
        latePayment: 0.03 # 約款22
        tiers:
          - { id: A, upTo: 8.0, basicCharge: 900.00, baseUnitPrice: 501.00 }
          - { id: B, basicCharge: 1300.00, baseUnitPrice: 451.00 }
`;
  const RAISED_CHARGE_ROWS = buildEstateSheetRows(1, { 1: { A基本料金: 1000, B基本料金: 1400 } });

  test("adds a version, keeps the comments and all that the sheet does not say, and shows its effect", async () => {
    const company = createCompanyWithSheetImport({ 101: AREA_YAML, other: buildTestArea() });
    const preview = await company.importSheet(RAISED_CHARGE_ROWS, "--from 2027-02 --dry-run");
    expect(company.readAreaYaml("101")).toBe(AREA_YAML);
    const [{ changes, household }] = preview.json.areas;
    expect([changes[0], household.after - household.before, preview.json.absent]).toEqual([
      { item: "一般料金 A 基本料金", before: "900.00円", after: "1,000.00円" },
      100,
      [{ id: "other", name: "北地区" }],
    ]);
    await company.importSheet(RAISED_CHARGE_ROWS);
    expect(company.readAreaYaml("101").startsWith(AREA_YAML)).toBe(true);
    expect(company.readVersions("101")[1]).toMatchObject({
      from: "2027-02",
      adjustment: { rounding: { priceChange: "none" } },
      plans: [{ latePayment: "0.03" }],
    });
  });

  test("mends a version that is not yet published, and refuses a month that is", async () => {
    const company = createCompanyWithSheetImport({ 101: AREA_YAML });
    await company.run("run");
    expect((await company.importSheet(RAISED_CHARGE_ROWS, "--from 2027-01")).err).toContain(
      "2027-01 is already published",
    );
    await company.importSheet(RAISED_CHARGE_ROWS);
    await company.importSheet("団地名,係数\n第１団地,0.21");
    expect(
      company
        .readVersions("101")
        .map(({ adjustment, plans }) => [adjustment.coefficient, plans[0].tiers[0].basicCharge]),
    ).toEqual([
      ["0.2", "900.00"],
      ["0.21", "1000.00"],
    ]);
  });

  test("finds its area by a code whose zeros Excel has dropped, and a new row gets an id and its other settings from --like", async () => {
    const company = createCompanyWithSheetImport({ "007": AREA_YAML });
    const { json } = await company.importSheet(
      "団地コード,団地名,基準平均原料価格\n7,第1団地,100000\n,新団地,90000",
      "--from 2027-02 --like 第1団地",
    );
    expect(json.areas.map(({ area, status }) => [area, status])).toEqual([
      ["007", "unchanged"],
      ["area-001", "added"],
    ]);
    expect(company.readVersions("area-001")).toMatchObject([
      { from: "2027-02", adjustment: { basePrice: "90000", coefficient: "0.2" }, plans: [{ tiers: EXPECTED_TIERS }] },
    ]);
  });

  test.each([
    ["団地名,原料,LNGの係数\n第1団地,プロパン,0.5", "", "disagree"],
    ["団地名,A基本料金(税抜),A基準単位料金(税抜)\n第1団地,850,473", "", "has to give every price"],
    ["団地名,設備料金\n第1団地,300", "movingBase: true, ", "afresh"],
    ["団地名,設備料金\n第1団地,300", "every: 3, ", "afresh"],
  ])("is refused where it would change more than it says (%#)", async (sheet, setting, message) => {
    const { code, err } = await createCompanyWithSheetImport({
      101: AREA_YAML.replace("basePrice", `${setting}basePrice`),
    }).importSheet(sheet);
    expect([code, err]).toEqual([1, expect.stringContaining(message)]);
  });

  test("with another plan name is reported as adding a plan", async () => {
    const { err } = await createCompanyWithSheetImport({ 101: AREA_YAML }).importSheet(
      "団地名,プラン名,基本料金,基準単位料金\n第1団地,標準料金,900,500",
    );
    expect(err).toContain('"標準料金" is added as a new plan, and "一般料金" stays');
  });

  test("leaves an earlier version and its anchors as they are", async () => {
    const shared = `${AREA_YAML.replace("  - from: 2026-12", "  - &first\n    from: 2026-12")}  - { <<: *first, from: 2027-02 }\n`;
    const company = createCompanyWithSheetImport({ 101: shared });
    await company.importSheet(RAISED_CHARGE_ROWS);
    expect(company.readVersions("101").map(({ plans }) => plans[0].tiers[0].basicCharge)).toEqual([
      "900.00",
      "1000.00",
    ]);
  });

  test("with upTo: 8.0 gives a quick-reference table in steps of 0.1 m³", async () => {
    const company = createCompanyWithSheetImport({ 101: AREA_YAML });
    await company.run("run");
    expect(company.read("101/2027-01/index.html")).toContain("+0.1");
  });
});

test.each(["xlsx", "csv"])("exporting the samples as %s and importing them again changes nothing", async (format) => {
  const company = createCompanyWithSheetImport({ odd: buildTestArea({}, { name: "=1+1 #団地、第２" }) });
  cpSync("tariffs/areas", join(company.tariffs, "areas"), { recursive: true });
  const [file, before] = [join(company.root, `一覧.${format}`), readModificationTimes(company.tariffs)];
  const { partial } = (await company.run("areas export", file)).json;
  expect([partial.includes("shibata-1-1"), partial.includes("mihon-lp")]).toEqual([true, format === "csv"]);
  const { json } = await company.run("areas import --from 2027-04", file);
  expect([
    json.areas.filter(({ status }) => status === "unchanged").length,
    json.remarks,
    readModificationTimes(company.tariffs),
  ]).toEqual([10, [], before]);
});

test("with no area the export is a template, whose example is never imported, and an earlier file is kept", async () => {
  const company = createCompanyWithSheetImport();
  const file = company.file("一覧.csv", ESTATE_SHEET_HEADER.join());
  await company.run("areas export", file);
  const template = readFileSync(file, "utf8");
  expect([template, readFileSync(join(company.root, "一覧.old1.csv"), "utf8")]).toEqual([
    expect.stringContaining("記入例"),
    ESTATE_SHEET_HEADER.join(),
  ]);
  expect((await company.importSheet(template)).err).toContain("the table has no area");
  expect((await company.importSheet(template.replace("（記入例）", ""))).json.areas).toMatchObject([
    { name: "さくら台団地", status: "added" },
  ]);
});
