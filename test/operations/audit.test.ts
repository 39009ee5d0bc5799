import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { buildEstateSheetRows } from "../support/estates.ts";
import { createTemporaryFile } from "../support/folders.ts";
import { buildTestArea, createTestCompany, runGencho } from "../support/gencho.ts";
import { buildTestWorkbook, toCsvText } from "../support/workbooks.ts";

// Checks the audit, which compares the prices that a retailer calculated earlier with gencho's, and suggests why they
// differ.

const auditSampleArea = (id, content) => runGencho([`audit ${id} --json`, createTemporaryFile("prices.csv", content)]);
const buildPriceCsv = (...rows) => ["month,plan,tier,unitPrice", ...rows].join("\n");

// Each wrong price is what the named mistake would give, worked out independently of gencho.
test.each([
  ["rounding", "shibata-1-3", "2023-10", "166.14", "166.13"], // 181.62 − 0.48 − 15
  ["window", "ozora", "2024-11", "690.95", "686.35"], // October's 96,800
  ["window", "ozora", "2024-10", "686.35", "690.95"],
  ["compounded", "ozora", "2024-11", "762.55", "686.35"], // 690.95 + 71.60
  ["subsidy", "toho", "2023-03", "255.07", "225.07"],
  ["subsidy", "toho", "2023-03", "195.07", "225.07"],
  ["cap", "toho", "2023-03", "230.95", "225.07"], // 56,600 above the base gives 50.43
  ["tier", "ozora", "2024-11", "570.74", "686.35"],
  ["base-price", "ozora", "2024-11", "614.75", "686.35"],
  ["rounding-rule", "ozora", "2024-11", "686.00", "686.35"],
  ["unknown", "ozora", "2024-11", "686.36", "686.35"],
])("the cause '%s' is identified (%s %s at %s)", async (cause, id, month, found, expected) => {
  const { code, json } = await auditSampleArea(id, buildPriceCsv(`${month},general,A,${found}`));
  expect([code, json.checked, json.mismatches]).toEqual([
    1,
    1,
    [{ month, plan: "general", tier: "A", found, expected, cause }],
  ]);
});

test("a price that was compounded on a wrong one is still seen as compounded", async () => {
  const { json } = await auditSampleArea(
    "ozora",
    buildPriceCsv("2024-10,general,A,700.00", "2024-11,general,A,771.60"),
  );
  expect(json.mismatches.map(({ cause }) => cause)).toEqual(["unknown", "compounded"]);
});

test("correct prices pass in the file formats that a clerk would save", async () => {
  const rows = [
    ["料金の実績"],
    ["調整単位料金（円/m3）", "検針月", "料金表", "プラン"],
    ["６８６．３５円", "R6.11", "料金表Ａ", "一般ガス供給約款"],
    [281.77, "2024/11", "b", "CENTRAL"],
  ];
  for (const content of [
    iconv.encode(rows.map((row) => row.join("\t")).join("\r\n"), "cp932"),
    buildTestWorkbook({ Sheet1: rows }),
  ]) {
    expect(await auditSampleArea("ozora", content)).toMatchObject({ code: 0, json: { checked: 2, mismatches: [] } });
  }
});

test("gencho's own history.csv passes", async () => {
  const company = createTestCompany();
  await company.run("run");
  expect(await company.run("audit north", `${company.site}/north/history.csv`)).toMatchObject({
    code: 0,
    json: { checked: 4 },
  });
});

test("where only revised statistics are available, the audit warns that the retailer may be right", async () => {
  expect((await auditSampleArea("ozora", buildPriceCsv("2025-06,general,A,690.00"))).err).toContain(
    "2025-06: the fuel prices are only revised statistics",
  );
});

test("a month that cannot be priced is named, and the rest are checked", async () => {
  const { code, json } = await auditSampleArea(
    "ozora",
    buildPriceCsv("2024-09,general,A,690.00", "2024-11,general,A,686.35"),
  );
  expect([code, json.checked, json.unchecked[0].month]).toEqual([1, 1, "2024-09"]);
});

test.each([
  [buildPriceCsv("2024-11,genral,A,1"), 'row 2, column "plan" holds "genral"'],
  [buildPriceCsv("2024-11,general,D,1"), "Use one of: A, B, C"],
  [buildPriceCsv("2024-11,general,A,"), 'column "unitPrice" is empty'],
  ["month,plan,unitPrice\n2024-11,general,1", "no unit price was found"],
])("a table that cannot be read is refused (%#)", async (content, message) => {
  expect(await auditSampleArea("ozora", content)).toMatchObject({
    code: 1,
    out: "",
    err: expect.stringContaining(message),
  });
});

test.each([
  ["yen and sen", "検針月,プラン,料金表,単位料金\n2024年11月,general,A,686円36銭", []],
  [
    "prices with and without tax",
    "検針月,プラン,料金表,単位料金（税抜）,単位料金（税込）\n2024-11,general,A,623.96,686.36",
    ["before-tax"],
  ],
  ["months across", "プラン,料金表,2024年11月\ngeneral,A,686.36", []],
  ["a month of use", "使用月,プラン,料金表,単位料金\n2024年10月,general,A,686.36", ["usage-month"]],
  [
    "a forecast",
    "検針月,プラン,料金表,単位料金\n2024-11,general,A,686.36\n2024-12 試算,general,A,700.00",
    ["forecast"],
  ],
])("a wrong price is found in a table with %s", async (_, content, reasons) => {
  const { json } = await auditSampleArea("ozora", content);
  expect(json).toMatchObject({ checked: 1, mismatches: [{ month: "2024-11", found: "686.36", expected: "686.35" }] });
  expect(json.remarks.map(({ reason }) => reason)).toEqual(reasons);
});

/**
 * Creates a company with two housing estates, and returns a function that audits a table against them. In January
 * propane adds 33.66 yen, and LPG would add 35.86. In December propane adds 24.64.
 */
async function createEstateAuditor() {
  const company = createTestCompany({});
  await company.run("areas import --from 2026-12", company.file("表", toCsvText(buildEstateSheetRows(2))));
  return (content, flags = "") => company.run(`audit${flags}`, company.file("単位料金", content));
}

test("a price that was calculated from the wrong fuel is identified", async () => {
  const { json } = await (await createEstateAuditor())("検針月,団地名,料金表,単位料金\n2027-01,第1団地,A,536.86");
  expect(json.mismatches).toMatchObject([
    { expected: "534.66", cause: "fuel", fuels: { tariff: "propane", used: "lpg" } },
  ]);
});

test.each([
  [
    "a column for each tier",
    "検針月,団地名,A単位料金,B単位料金\n2027-01,第1団地,534.66,484.66\n,第2団地,535.66,485.67",
  ],
  [
    "its month in the title",
    "令和9年1月検針分（2026年12月20日作成）\n団地コード,単位料金（A）,単位料金（B）\n101,534.66,484.66\n102,535.66,485.67",
  ],
  [
    "a month of use in the title",
    "2026年12月使用分\n団地名,料金表,単位料金\n第1団地,A,534.66\n,B,484.66\n第2団地,A,535.66\n,B,485.67",
  ],
  [
    "its month as the sheet's name",
    buildTestWorkbook({
      "R9.1": [
        ["団地名", "料金表A", "料金表B"],
        ["第1団地", 534.66, 484.66],
        ["第2団地", 535.66, 485.67],
      ],
    }),
  ],
  [
    "base prices beside",
    "2027年1月\n,料金表A,,料金表B,\n団地名,基準単位料金,調整単位料金,基準単位料金,調整単位料金\n第1団地,501,534.66,451,484.66\n第2団地,502,535.66,452,485.67",
  ],
  [
    "its average's months in the title",
    "2027年1月検針分（2026年8月～10月の平均による）\n団地名,A単位料金,B単位料金\n第1団地,534.66,484.66\n第2団地,535.66,485.67",
  ],
  [
    "last month beside",
    "2027年1月\n団地名,料金表,前月単位料金,当月単位料金\n第1団地,A,1,534.66\n第1団地,B,1,484.66\n第2団地,A,1,535.66\n第2団地,B,1,485.67",
  ],
  [
    "prices before a reduction beside",
    "2027年1月\n団地名,料金表,調整単位料金,値引き後単位料金\n第1団地,A,1,534.66\n第1団地,B,1,484.66\n第2団地,A,1,535.66\n第2団地,B,1,485.67",
  ],
  [
    "a block for each month",
    "2026年12月検針分\n団地名,A単位料金,B単位料金\n第1団地,525.64,475.64\n\n2027年1月検針分\n団地名,A単位料金,B単位料金\n第2団地,535.66,485.67",
  ],
  [
    "an estate that gencho does not have",
    "2027年1月\n団地名,A単位料金,B単位料金\n旧団地,1,2\n第1団地,534.66,484.66\n第2団地,535.66,485.67",
  ],
  ["months across", "団地名,料金表,2027年1月\n第1団地,A,534.66\n第1団地,B,484.66\n第2団地,A,535.66\n第2団地,B,485.67"],
])("every area and tier is checked in a clerk's table with %s", async (_, content) => {
  const { json } = await (await createEstateAuditor())(content);
  expect(json).toMatchObject({
    checked: 4,
    mismatches: [{ area: "102", month: "2027-01", tier: "B", expected: "485.66" }],
  });
});

test("a table that names no month, or two, needs --month", async () => {
  const auditTable = await createEstateAuditor();
  const content = "2026年12月と2027年1月の比較\n団地名,A単位料金\n第1団地,525.64";
  expect((await auditTable(content)).err).toContain("give --month");
  expect((await auditTable(content, " --month 2026-12")).json).toMatchObject({ checked: 1, mismatches: [] });
});

test("a plan is not guessed where an area has several", async () => {
  expect((await auditSampleArea("ozora", "検針月,料金表,単位料金\n2024-11,A,686.35")).err).toContain("Say which plan");
});

test.each([
  ["2026年12月\n団地名,A単位料金\n第1団地,525.64\n1月分\n第1団地,525.64", "", "appears twice"],
  ["2027年1月\n団地コード,団地名,A単位料金\n101,第2団地,534.66", "", "code is that of 第1団地"],
  ["2027年1月\n団地名,A単位料金\n第2団地,534.66", " 101", "has no row of 101"],
])("a table that could pass for the wrong month or area is refused (%#)", async (content, flags, message) => {
  expect(await (await createEstateAuditor())(content, flags)).toMatchObject({
    code: 1,
    err: expect.stringContaining(message),
  });
});

test("prices that match today's calculation but not the published notice get a warning", async () => {
  const company = createTestCompany();
  await company.run("run");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,120000"));
  expect((await company.run("audit", company.file("b.csv", "検針月,A単位料金\n2027-01,217.60"))).err).toContain(
    "published at prices that",
  );
});

test("gencho's all-areas list passes with an area that is priced before tax", async () => {
  const company = createTestCompany({ north: buildTestArea({ tax: { rate: 0.1, prices: "excluded" } }) });
  await company.run("run");
  expect(await company.run("audit", `${company.site}/_all/2027-01/prices.csv`)).toMatchObject({
    code: 0,
    json: { checked: 2 },
  });
});

// In January propane adds 30.60 yen before tax, and 33.66 with it. The first estate's base price is 501.
test("tax that was left off the adjustment is identified", async () => {
  const { json } = await (await createEstateAuditor())("検針月,団地名,料金表,単位料金\n2027-01,第1団地,A,531.60");
  expect(json.mismatches).toMatchObject([{ expected: "534.66", cause: "adjustment-tax" }]);
});

test("last month's price is identified, also where the subsidy has changed since", async () => {
  const company = createTestCompany({ north: buildTestArea({ subsidy: "national" }) });
  await company.run("import", company.file("表.csv", "検針月,LNG,支援単価\n2027-02,100000,18\n2027-03,110000,6"));
  const { unitPrice } = (await company.run("calc north --month 2027-02")).json.plans[0].tiers[0];
  const { json } = await company.run("audit", company.file("単位料金.csv", `検針月,A単位料金\n2027-03,${unitPrice}`));
  expect(json.mismatches).toMatchObject([{ cause: "last-month" }]);
});

test.each([
  [
    "words that only look like a total",
    "2027年1月\n団地名,適用期間,A単位料金,備考\n第1団地,通年,534.66,\n第2団地,,535.66,再計算済み\n平均,,535.16,",
    2,
  ],
  ["0 in a tier that the area lacks", "2027年1月\n団地名,A単位料金,C単位料金\n第1団地,534.66,0\n第2団地,535.66,0", 2],
  [
    "a month in each price's heading",
    "2027年1月検針分\n団地名,料金表,1月の単位料金,12月の単位料金\n第1団地,A,534.66,525.64",
    1,
  ],
  ["a memo about another charge", "2027年1月\n備考,団地名,A単位料金\n基本料金改定,第1団地,534.66\n,第2団地,535.66", 2],
  ["one provisional month", "団地名,料金表,2026年12月,2027年1月\n第1団地,A,525.64,534.66（暫定）", 1],
  [
    "a second title in two cells",
    "2026年12月検針分\n団地名,A単位料金\n第1団地,525.64\n2027年1月検針分,単位：円\n第1団地,534.66",
    2,
  ],
  ["months under one heading", "団地名,料金表,単位料金,\n,,2026年12月,2027年1月\n第1団地,A,525.64,534.66", 1],
])("both prices are checked in a table with %s", async (_, content, checkedRows) => {
  expect(await (await createEstateAuditor())(content)).toMatchObject({
    code: 0,
    json: { checked: 2, checkedRows, mismatches: [], uncheckedRows: [] },
  });
});

test("a row that cannot be checked is named, and the others are checked", async () => {
  const content =
    "2027年1月\n団地名,契約種別,A単位料金\n第2団地,,535.67\n第1団地,社員料金,500.00\n第2団地,別料金,534.6O";
  const { code, json } = await (await createEstateAuditor())(content);
  expect([code, json.checked, json.mismatches.length]).toEqual([1, 1, 1]);
  expect(json.uncheckedRows).toEqual([expect.stringContaining('holds "534.6O"'), expect.stringContaining("社員料金")]);
});

test("one table is held to one side of the tax", async () => {
  const company = createTestCompany({
    north: buildTestArea({ adjustment: "none", tax: { rate: "0.10", prices: "excluded" } }),
  });
  const listMismatches = async (prices) =>
    (await company.run("audit", company.file("表.csv", `検針月,A単位料金,B単位料金\n2026-12,${prices}`))).json
      .mismatches;
  expect([await listMismatches("200,170"), await listMismatches("220,187")]).toEqual([[], []]);
  expect(await listMismatches("201,171")).toMatchObject([{ expected: "200.00" }, { expected: "170.00" }]);
  expect(await listMismatches("220,170")).toMatchObject([{ tier: "B", expected: "187.00", cause: "other-tax-side" }]);
});

test.each(["第2団地,未定", "\n第2団地,要確認"])("a row with words for a price is named (%s)", async (row) => {
  const { json } = await (await createEstateAuditor())(`2027年1月\n団地名,A単位料金\n第1団地,534.66\n${row}`);
  expect([json.checked, json.remarks.length]).toEqual([1, 1]);
});
