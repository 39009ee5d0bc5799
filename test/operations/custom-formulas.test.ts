import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";
import { buildYearFromLngPrices, renderCustomsTimeSeriesCsv } from "../support/statistics-files.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";

const SERIES_DEFINITIONS = {
  cp: { label: "サウジCP", unit: "ドル/トン" },
  tts: { label: "為替（TTS）", unit: "円/ドル" },
};
/**
 * `cp` is the Saudi contract price in dollars, and `tts` the exchange rate. At 150 yen to the dollar, each 10 dollars
 * above 400 add 3 yen per m³.
 */
const CUSTOM_FORMULA = {
  series: SERIES_DEFINITIONS,
  averagePrice: "cp(-1) * tts(-2)",
  basePrice: 60000,
  coefficient: 1,
  perPriceChange: 500,
};
const BLOCK_PLAN = {
  id: "general",
  name: "標準料金",
  basicCharge: 2000,
  equipmentCharge: 0,
  blocks: [{ upTo: 10, baseUnitPrice: 600 }, { baseUnitPrice: 500 }],
  discounts: [{ id: "debit", name: "口座振替割引", amount: 55 }],
};
const buildLpGasSettings = (changes = {}) => ({
  tax: { rate: "0.10", prices: "excluded" },
  adjustment: CUSTOM_FORMULA,
  plans: [BLOCK_PLAN],
  ...changes,
});
const SERIES_CSV = "年月,cp,tts\n2026-10,,150\n2026-11,500,150\n";
function createCompanyWithCustomFormula(changes = {}, table = SERIES_CSV) {
  const company = createTestCompany({ north: buildTestArea(buildLpGasSettings(changes)) });
  company.put("series.csv", table);
  return company;
}

test("a month waits for its series, status names the missing figure, and it is overdue only once that could be known", async () => {
  const company = createCompanyWithCustomFormula();
  await company.run("run");
  expect(company.json("north/latest.json")).toMatchObject({
    month: "2026-12",
    averagePrice: "75000",
    adjustmentBeforeTax: "30.00",
  });
  const status = await company.say("status");
  expect([status.code, status.out]).toEqual([0, expect.stringContaining("cp (サウジCP) for 2026-12")]);
  expect((await company.run("status --today 2027-01-04")).json.areas[0].overdue).toBeNull();
  expect((await company.run("status --today 2027-01-05")).json.areas[0].overdue.month).toBe("2027-01");

  await company.run("import", company.file("12月.csv", "年月,サウジCP\n2026年12月,510"));
  await company.run("run");
  expect(company.json("north/2027-01/notice.json").inputs).toMatchObject([
    { name: "cp", window: { to: "2026-12" }, price: "510", source: "12月.csv", sha256: expect.any(String) },
    { name: "tts", window: { to: "2026-11" }, price: "150", source: "series.csv" },
  ]);
});

test("a typo in a series causes one hold, and fixing it after publication is a correction", async () => {
  const company = createCompanyWithCustomFormula(
    { adjustment: { ...CUSTOM_FORMULA, averagePrice: "(cp(-1) + cp(-2)) / 2 * tts(-2)" } },
    SERIES_CSV.replace(",,", ",500,"),
  );
  await company.run("import", company.file("a.csv", "年月,cp\n2026-12,700"));
  expect((await company.say("run")).err).toContain("moved more than 30%, from 500 to 700");
  expect(company.has("north/2027-01")).toBe(false);
  await company.run("approve north --month 2027-01 --by 料金課");
  await company.run("import", company.file("b.csv", "年月,cp,tts\n2026-12,,150\n2027-01,700,"));
  await company.run("run");
  expect(company.has("north/2027-02")).toBe(true);

  expect((await company.say("import", company.file("c.csv", "年月,cp\n2026-12,600"))).out).toContain(
    "cp for 2026-12 was 700, and is now 600",
  );
  await company.run("correct north --month 2027-01 --reason 入力誤り --by 料金課 --yes");
  expect(company.read("north/2027-01/index.html")).toMatch(/サウジCP（2026年12月）.*700ドル\/トン.*600ドル\/トン/);
});

describe("a table of series", () => {
  const readSeriesTable = async (content) => {
    const company = createCompanyWithCustomFormula();
    return company.run("fuel", company.file("表", content));
  };

  test.each([
    "年月,ＣＰ（$/t）,TTS,メモ\nR8.12,510,151.5,",
    "対象月,サウジCP,為替\n2026/12/1,510ドル/トン,151円50銭\n2027/1/1,未定,未定",
    "項目,2026年12月\nサウジCP（ドル/トン）,510\n為替（TTS）,151.5",
    "年月,項目,値\n2026-12,サウジCP,510\n,為替,151.5",
    "年月,サウジCP,,為替（TTS）,\n,価格,前月比,価格,前月比\n2026-12,510,10,151.5,1.5",
    "検針月,LNG,cp,tts\n2026-12,120000,510,151.5",
    buildTestWorkbook({
      表: [
        ["年", "月", "cp", "tts"],
        [2026, 12, 510, 151.5],
      ],
    }),
  ])("is read (%#)", async (content) => {
    const { series } = (await readSeriesTable(content)).json;
    expect(series.map(({ name, month, value }) => [name, month, value].join(" "))).toEqual([
      "cp 2026-12 510",
      "tts 2026-12 151.5",
    ]);
  });

  test.each([
    ["年月,サウジCP（円/kg）\n2026-12,80", "are taken in ドル/トン"],
    ["年月,cp,サウジCP\n2026-12,510,520", "mean the same"],
    ["年月,MB\n2026-12,510", "any of: サウジCP"],
  ])("is refused (%#)", async (content, message) => {
    expect((await readSeriesTable(content)).err).toContain(message);
  });
});

test("blocks, discounts and reliefs reach every format, and no block is mistaken for a tier", async () => {
  const company = createCompanyWithCustomFormula({
    reliefs: [{ label: "県の支援", amounts: { "2026-12": 1000 } }],
    household: { plan: "general", usage: 12 },
  });
  await company.run("run");
  const notice = company.json("north/2026-12/notice.json");
  // 2,000 + 630 × 10 + 530 × 2 − 1,000 is 8,360 before tax.
  expect(notice).toMatchObject({
    credit: "",
    household: { charge: "9196" },
    plans: [{ tiers: [], blocks: [{ unitPrice: "693.00" }, { unitPrice: "583.00" }] }],
  });
  expect(new Ajv({ validateFormats: false }).validate(company.json("notice.schema.json"), notice)).toBe(true);
  for (const file of ["index.html", "notice.csv", "widget.json"]) {
    const text = company.read(`north/2026-12/${file}`);
    for (const phrase of ["693.00", "設備料金", "口座振替割引", "県の支援"]) expect(text, file).toContain(phrase);
    expect(text, file).not.toContain("貿易統計");
  }
  expect(company.read("north/2026-12/index.html")).toMatch(
    /500ドル\/トン × 150円\/ドル = 75,000円.*id="quick".*9,196/s,
  );
  const bill = await company.run(
    "bill north --plan general --month 2026-12 --usage 12 --discount debit --discount 口座振替割引",
  );
  expect(bill.json).toMatchObject({
    charge: "9135",
    equipmentCharge: "0.00",
    blocks: [{ amount: "6300" }, { amount: "1060" }],
  });
  expect((await company.run("bill north --plan general --month 2026-12 --usage 1 --discount x")).err).toContain(
    "Use one of: debit",
  );
  const audit = await company.run(
    "audit north",
    company.file("単価.csv", "検針月,プラン,段階,単位料金\n2026-12,標準料金,1,630\n2026-12,標準料金,第2段階,630"),
  );
  expect(audit.json.mismatches).toMatchObject([{ tier: "第2段階", expected: "530.00", cause: "tier" }]);
});

test("a tariff change from tiers to blocks and a new formula is described in the notice", async () => {
  const company = createTestCompany({
    north: {
      name: "北地区",
      versions: [buildTestVersion({ from: "2026-11" }), buildTestVersion(buildLpGasSettings())],
    },
  });
  company.put("series.csv", SERIES_CSV);
  await company.run("run");
  await company.run("approve north --month 2026-12");
  expect(company.read("north/2026-12/index.html")).toMatch(
    /新旧対照表.*サウジCP（1か月前） × 為替（TTS）（2か月前）.*10m³を超える分/,
  );
});

test("a formula with a custom window of the statistics records its basis, and is held when the sources disagree", async () => {
  const site = await startMockEstatForTest();
  const adjustment = { averagePrice: "lng(-3)", basePrice: 100000, coefficient: 0.08 };
  const company = createTestCompany({ north: buildTestArea({ from: "2027-01", adjustment }) }, site.env);
  const buildYearWithNovemberPrice = (november) => buildYearFromLngPrices(...Array(10).fill(120_000), november);
  await company.run("run");
  // October: 531,308,246 thousand yen for 4,273,353 tonnes.
  expect(company.json("north/latest.json")).toMatchObject({
    averagePrice: "124330",
    credit: expect.stringContaining("貿易統計"),
    inputs: [{ kind: "imports", basis: "release-day", months: [{ month: "2026-10" }] }],
  });
  site.release(2026, "2026-12-25", buildYearWithNovemberPrice(123_000));
  site.customs = renderCustomsTimeSeriesCsv({ 2026: buildYearWithNovemberPrice(124_000) });
  await company.run("run --fetch --today 2026-12-25");
  expect((await company.run("status --today 2026-12-25")).json.areas[0].held).toMatchObject([
    { month: "2027-02", holds: [{ cause: "disagreement" }] },
  ]);
});

test("a subsidy that the formula reads holds the month until it is confirmed", async () => {
  const company = createTestCompany({
    north: buildTestArea({
      adjustment: { averagePrice: "lng - subsidy(0) * 1000", basePrice: 100000, coefficient: 0.08 },
    }),
  });
  await company.run("run");
  expect(company.has("north/2026-12")).toBe(false);
  await company.run("import", company.file("支援.csv", "検針月,支援単価\n2027-01,10"));
  await company.run("run");
  expect(company.json("north/latest.json").averagePrice).toBe("111780");
});

test("an hourly charge alone needs only the hourly maximum", async () => {
  const plans = [{ id: "flow", name: "流量", tiers: DEFAULT_TEST_TIERS, contractCharges: { maxHourly: 1000 } }];
  const company = createTestCompany({ north: buildTestArea({ adjustment: "none", household: undefined, plans }) });
  expect((await company.run("bill north --plan flow --month 2026-12 --usage 10 --max-hourly 3")).json.charge).toBe(
    "5800",
  );
});

describe("check", () => {
  const buildAreaYaml = (lines) =>
    `name: 北\nversions:\n  - from: 2026-12\n    source: 約款\n    tax: { rate: 0.10, prices: included }\n    subsidy: none\n    adjustment:\n      basePrice: 60000\n      coefficient: 0.2\n      series: { cp: { label: CP } }\n      ${lines}\n`;

  test.each([
    ["averagePrice: cp(-1) * ttx(-2)", 11, 'the name "ttx" is unknown'],
    ["averagePrice: cp(-1) / (2 - 2)", 11, "division by zero"],
    ["averagePrice: 1 / (cp(-1) - cp(-1))", 11, "division by zero"],
    ["averagePrice: cp * 150", 11, "needs one month"],
    ["averagePrice: cp(2) * 150", 11, "-1 to -36"],
    ["averagePrice: cp(-1) + 6,000", 11, "numbers with no commas"],
    ["averagePrice: process.exit(1)", 11, "Write arithmetic"],
    ["averagePrice: cp(-1) ** 2", 11, "Write arithmetic"],
    [`averagePrice: ${"(".repeat(21)}cp(0)${")".repeat(21)}`, 11, "20 levels"],
    [`averagePrice: cp(0)${" + 1".repeat(130)}`, 11, "500 characters"],
    ["averagePrice: lng(-13, -1) + cp(0)", 11, "12 months or fewer"],
    ["averagePrice: a\n      steps: [{ name: a, label: 甲, value: a + cp(0) }]", 12, 'the name "a" is unknown'],
    ["averagePrice: cp(0)\n      fuels: { lng: 1 }", 11, "exclude each other"],
  ])("refuses %s", async (lines, line, message) => {
    const { errors } = (await createTestCompany({ north: buildAreaYaml(lines) }).run("check")).json;
    expect(errors).toEqual([expect.objectContaining({ line, message: expect.stringContaining(message) })]);
  });

  test("warns of an unused series, and of tiers that look like blocks", async () => {
    const tiers =
      "{ id: A, upTo: 5, basicCharge: 2000, baseUnitPrice: 700 }, { id: B, basicCharge: 2000, baseUnitPrice: 650 }";
    const { json } = await createTestCompany({
      north: buildAreaYaml(`averagePrice: ｌｎｇ × １\n    plans: [{ id: a, name: 甲, tiers: [${tiers}] }]`),
    }).run("check");
    expect(json.warnings).toMatchObject([
      { line: 10, message: expect.stringContaining('"cp" is unused') },
      { line: 12, message: expect.stringContaining("Were blocks meant") },
    ]);
  });
});
