import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadTariffs } from "../../functions/tariff/tariffs.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";
import { toTariffFolders } from "../support/workspace.ts";

// Checks the words that qualify an area sheet's figures, such as usage ranges, "before tax" or units, in headings,
// titles and notes.

/** Builds a workbook cell that holds the number `v` and shows it in Excel's number format `z`. */
const buildFormattedCell = (v, z) => ({ t: "n", v, z });

/**
 * Imports a sheet and summarizes the last area's newest version, with any warnings in `said`. The default company has
 * one area: up to 20 m³ it charges 800 yen and 200 per m³, and above that 1,400 and 170.
 */
async function importSheetAndSummarize(content, company = createTestCompany(), ...options) {
  const result = await company.run("areas import --from 2027-04", company.file("表", content), ...options);
  if (result.code !== 0) return { refused: result.err };
  const { areas } = await loadTariffs(toTariffFolders(company.tariffs));
  const { plans, tax, adjustment } = areas.at(-1).versions.at(-1);
  const tiers = plans[0].tiers.map((tier) =>
    [tier.id, tier.upTo ?? "-", +tier.basicCharge, +tier.baseUnitPrice].join(" "),
  );
  return {
    id: areas.at(-1).id,
    tiers: tiers.join("; "),
    prices: tax.prices,
    fuels: adjustment.fuels,
    said: result.err,
  };
}

const TWO_TIER_SHEET = "区域コード,A基本料金,A単位料金,B基本料金,B単位料金\nnorth,810,201,1410,171";
const EXPECTED_THREE_TIERS = "A 8 810 201; B 30 900 190; C - 1410 173";

describe("tier limits", () => {
  const buildSheetWithTierRows = (bands, heading = "料金表,使用量区分") =>
    `区域コード,${heading},基本料金,基準単位料金\nnorth,${bands[0]},810,201\n,${bands[1]},900,190\n,${bands[2]},1410,173`;

  test.each([
    buildSheetWithTierRows(["A,0m³から8m³まで", "B,8m³を超え30m³まで", "C,30m³を超える場合"]),
    buildSheetWithTierRows([
      "A,使用量が0立方メートルから8立方メートルまでの場合に適用いたします。",
      "B,8立方メートルをこえ、30立方メートルまでの場合",
      "C,30立方メートルをこえる場合",
    ]),
    buildSheetWithTierRows(["A,8㎥以下", "B,8㎥超30㎥以下", "C,30㎥超"], "料金表,1か月のご使用量"),
    buildSheetWithTierRows(["8m³まで", "8m³超30m³まで", "30m³超"], "1ヵ月のガス使用量（m³/月）"),
    buildSheetWithTierRows(["A,0-8", "B,9-30", "C,31-"], "区分,使用量区分"),
    buildSheetWithTierRows(["A,0～8", "B,9～30", "C,31以上"], "料金表,使用量（m³）"),
    buildSheetWithTierRows(["A　0m³から8m³まで", "B（8m³超～30m³）", "料金表C 30m³を超える場合"], "使用量区分"),
    buildSheetWithTierRows(["8m³まで", "8m³を超え30m³まで", "30m³超"], "使用量区分"),
    "区域コード,料金表,上限,基本料金,基準単位料金\nnorth,C,,1410,173\n,A,8,810,201\n,B,30,900,190",
    "区域コード,C基本料金,C単位料金,B上限,B基本料金,B単位料金,A上限,A基本料金,A単位料金\nnorth,1410,173,30,900,190,8,810,201",
    "区域コード,A基本料金,A単位料金,B基本料金（8m³超30m³まで）,B単位料金,C基本料金（30m³超）,C単位料金\nnorth,810,201,900,190,1410,173",
    "区域コード,料金表A（0～8m³）,,料金表B（8.1～30m³）,,料金表C（30.1m³～）,\n,基本料金,単位料金,基本料金,単位料金,基本料金,単位料金\n,円/月,円/m³,円/月,円/m³,円/月,円/m³\nnorth,810,201,900,190,1410,173",
    ",0～8m³,,8m³超～30m³,,30m³超,\n区域コード,基本料金,単位料金,基本料金,単位料金,基本料金,単位料金\nnorth,810,201,900,190,1410,173",
  ])("are read from %s", async (content) => {
    expect(await importSheetAndSummarize(content)).toMatchObject({
      tiers: EXPECTED_THREE_TIERS,
      said: expect.not.stringContaining("cannot tell the meaning"),
    });
  });

  test.each([
    [
      buildSheetWithTierRows(["A,8m³まで", "B,10m³を超え30m³まで", "C,30m³超"]),
      /row 3, column "使用量区分" begins at 10 m³, but the usage before it ends at 8/,
    ],
    [buildSheetWithTierRows(["A,8m³未満", "B,30m³未満", "C,30m³以上"]), /column "使用量区分" holds "8m3未満"/],
    ["区域コード,B基本料金（11m³～）\nnorth,1410", /begins at 11 m³, but the usage before it ends at 20/],
    [
      "区域コード,基本料金（20m³超）,単位料金（20m³超）\nnorth,1410,171",
      /begins at 20 m³, but the usage before it ends at 0/,
    ],
    [
      "区域コード,料金表,基本料金,備考\nnorth,A,810.5,\n,B,1410.5,暫定",
      /row 3 says "暫定", and the rest of its area does not/,
    ],
    ["区域コード,A上限,A基本料金（10m³まで）\nnorth,8,810", /column "A上限" and column C .* do not agree/],
    [
      "区域コード,A基本料金（10m³まで）,A単位料金（8m³まで）\nnorth,810,201",
      /column B .* and column C .* do not agree/,
    ],
    ["区域コード,B基本料金,C基本料金,C単位料金\nnorth,1400,2000,150", /missing: B上限/],
  ])("are refused in %s", async (content, message) => {
    expect((await importSheetAndSummarize(content)).refused).toMatch(message);
  });
});

describe("prices before tax", () => {
  test.each([
    `北地区 料金一覧（金額はすべて税抜）\n${TWO_TIER_SHEET}`,
    `団地別料金表【外税】\n${TWO_TIER_SHEET}`,
    `${TWO_TIER_SHEET}\n※消費税：別`,
    `${TWO_TIER_SHEET}\n※消費税等相当額を含んでおりません`,
    `${TWO_TIER_SHEET}\n※上記の料金に別途消費税がかかります。`,
    `${TWO_TIER_SHEET}\n※消費税は別途申し受けます。`,
    `${TWO_TIER_SHEET}\n※上記の料金には、消費税が含まれていません。`,
    `${TWO_TIER_SHEET}\n※基本料金、単位料金は本体価格です。`,
    TWO_TIER_SHEET.replace("\n", ",備考\n").concat(",税別"),
    TWO_TIER_SHEET.replace("\n", "\n,円（税抜）,円（税抜）,円（税抜）,円（税抜）\n"),
    TWO_TIER_SHEET.replace("\n", "\n【税抜】\n"),
  ])("are recognised in %s", async (content) => {
    expect(await importSheetAndSummarize(content)).toMatchObject({
      tiers: "A 20 810 201; B - 1410 171",
      prices: "excluded",
      said: expect.stringContaining("So the area changes between prices with tax and prices before tax"),
    });
  });

  test.each([
    [
      `${TWO_TIER_SHEET}\n※基本料金は税抜、単位料金は税込です。`,
      'row 3 says "税込". But the area\'s prices are before tax',
    ],
    ["区域コード,設備料金（税抜）\nnorth,200", 'says "税抜". But the area\'s prices are with tax'],
    ["区域コード,設備料金\nnorth,200\n※設備料金は税別", 'row 3 says "税別"'],
    ["料金表（税抜）\n区域コード,消費税,A基本料金\nnorth,税込,810", 'row 1 says "税抜"'],
    [`${TWO_TIER_SHEET}\n※単位料金は税抜`, 'row 3 says "税抜"'],
    ["区域コード,係数（税込）\nnorth,0.088", 'says "税込"'],
    ["区域コード,値引きの名称,検針月,1m³あたりの値引き（外税）\nnorth,冬の値引き,2027-04,5", 'says "外税"'],
  ])("are refused in %s", async (content, message) => {
    expect((await importSheetAndSummarize(content)).refused).toContain(message);
  });

  test("a title's 'with tax' does not apply to the coefficient, nor a note about other fees to the prices", async () => {
    const content =
      "料金表（税込）\n区域コード,係数,A基本料金\nnorth,0.08,810\n※工事費は税抜です。遅収料金は早収料金の3%増しです。";
    expect(await importSheetAndSummarize(content)).toMatchObject({
      prices: "included",
      said: expect.not.stringContaining("warning"),
    });
  });
});

test.each([
  "※警報器リース料 300円/月（税別）",
  "※さくら台のみ税抜",
  "※料金表Bは税抜",
  "※警報器（価格は税別）",
  "※警報器リース料 月額300円。税別。",
  "※上記に消費税が加算されます",
  "※税抜・税込",
  "※税抜料金に消費税等相当額を加えた金額です。",
  "※単位料金には調整料金（毎月調整）が含まれています。",
  "※支払期限を過ぎると遅収料金となります。",
  "※毎月の調整単位料金をホームページに掲載します。",
  "※1か月の使用量10m³の場合の試算",
])("the note %s is about something else: it is quoted, and changes nothing", async (note) => {
  const said = expect.stringMatching(/row 3 says .* does not act on sentences/);
  expect(await importSheetAndSummarize(`${TWO_TIER_SHEET}\n${note}`)).toMatchObject({
    tiers: "A 20 810 201; B - 1410 171",
    prices: "included",
    said,
  });
});

test.each([
  [TWO_TIER_SHEET, "※料金は消費税を含んだ金額でお知らせしています。"],
  [TWO_TIER_SHEET, "※遅収料金は早収料金の3%増しです。"],
  [TWO_TIER_SHEET, "※2027年4月検針分から適用します。基準平均原料価格は1トン当たりの金額です。"],
  [TWO_TIER_SHEET, "\n作成,総務課,確認,所長"],
  [TWO_TIER_SHEET.replaceAll("単位", "基準単位"), "※調整単位料金は毎月お知らせします。"],
  [TWO_TIER_SHEET.replace("\n", ",消費税\n").concat(",税込"), "※工事費は税抜です。"],
])("prose that agrees with the table, or that the table settles, raises no question (%#)", async (sheet, note) => {
  expect(await importSheetAndSummarize(`${sheet}\n${note}`)).toMatchObject({
    tiers: "A 20 810 201; B - 1410 171",
    prices: "included",
    said: expect.not.stringContaining("does not act on sentences"),
  });
});

test("prose that says 'with tax' raises a question for an area whose prices are before tax", async () => {
  const company = createTestCompany({ north: buildTestArea({ tax: { rate: "0.10", prices: "excluded" } }) });
  const content = `${TWO_TIER_SHEET}\n※料金は消費税を含んだ金額でお知らせしています。`;
  expect(await importSheetAndSummarize(content, company)).toMatchObject({
    prices: "excluded",
    said: expect.stringContaining("does not act on sentences"),
  });
});

test("blocks share the one basic charge that comes before their columns", async () => {
  const company = createTestCompany({ north: buildTestArea({ adjustment: "none" }) });
  const content = "区域コード,料金方式,基本料金,単位料金（0～5m³）,単位料金（5.1m³～）\nnorth,段階別,1500,600,550";
  await company.run("areas import --from 2027-04", company.file("表.csv", content));
  expect((await company.run("bill north --month 2027-04 --plan general --usage 7")).json.charge).toBe(
    String(1500 + 5 * 600 + 2 * 550),
  );
});

describe("a table of figures other than base unit prices", () => {
  test.each([
    [`2026年12月検針分 ガス料金表\n${TWO_TIER_SHEET}`, "2026年12月検針分"],
    [`${TWO_TIER_SHEET}\n※単位料金は、原料費調整後の金額です。`, "原料費調整後"],
    [TWO_TIER_SHEET.replace("A単位料金", "A単位料金（12月）"), "12月"],
    [TWO_TIER_SHEET.replace("A単位料金", "A単位料金（調整額込み）"), "調整額込み"],
    [TWO_TIER_SHEET.replaceAll("単位料金", "調整単位料金"), "a month's prices"],
    [`2027年1月分\n${TWO_TIER_SHEET}`, "2027年1月分"],
    ["区域コード,区域名,項目,改定後\nnorth,北地区,基準単位料金,201", "no table of areas was found"],
    [`遅収料金表\n${TWO_TIER_SHEET}`, "遅収料金"],
    [TWO_TIER_SHEET.replace("A単位料金", "A単位料金（円/0.1m³）"), "円/0.1m3"],
    [TWO_TIER_SHEET.replace("A基本料金", "A基本料金（1日あたり）"), "1日あたり"],
  ])("is refused: %s", async (content, message) => {
    expect((await importSheetAndSummarize(content)).refused).toContain(message);
  });

  test.each([
    `2027年4月検針分からの料金表\n${TWO_TIER_SHEET}`,
    `2027年4月検針分\n${TWO_TIER_SHEET.replaceAll("単位", "基準単位")}`,
  ])("is not mistaken for this tariff: %s", async (content) => {
    expect(await importSheetAndSummarize(content)).toMatchObject({
      tiers: "A 20 810 201; B - 1410 171",
      said: expect.not.stringContaining("warning"),
    });
  });
});

describe("a workbook", () => {
  const buildOneRowWorkbook = (cells) => buildTestWorkbook({ 表: [Object.keys(cells), Object.values(cells)] });
  const importAsNewArea = (cells) =>
    importSheetAndSummarize(
      buildOneRowWorkbook({ 区域名: "南地区", ...cells }),
      createTestCompany({ a: buildTestArea() }),
      "--like",
      "a",
    );

  test("gives a price as it is shown, and says so", async () => {
    const { tiers, said } = await importSheetAndSummarize(
      buildOneRowWorkbook({ 区域コード: "north", A基本料金: buildFormattedCell(875 / 1.08, "#,##0.00") }),
    );
    expect([tiers, said]).toEqual([
      "A 20 810.19 200; B - 1400 170",
      expect.stringContaining("810.19 where the cell holds 810.18518519"),
    ]);
  });

  test.each([
    [{ A基準単位料金: buildFormattedCell(200.35, "#,##0") }, 'holds "200.35". Excel shows it as "200"'],
    [{ 係数: buildFormattedCell(0.081, "0.00") }, 'holds "0.081". Excel shows it as "0.08"'],
    [{ A上限: buildFormattedCell(8.5, "0") }, 'holds "8.5". Excel shows it as "9"'],
    [{ 区域コード: buildFormattedCell(46024, 'm"月"d"日"') }, 'into a date ("1月2日")'],
    [{ 区域コード: "2-Jan" }, "turned it into a date"],
    [{ A上限: buildFormattedCell(46264, "m-d") }, "into a date"],
  ])("is refused for %o", async (cells, message) => {
    expect((await importAsNewArea(cells)).refused).toContain(message);
  });

  test("gives a code with the prefix of its format", async () => {
    expect((await importAsNewArea({ 区域コード: buildFormattedCell(7, '"k-"000') })).id).toBe("k-007");
  });

  test.each([
    { LNGの係数: buildFormattedCell(0.9512, "0.00%"), LPGの係数: "5.25%" },
    { "LNG構成比（%）": 95.12, "LPG構成比（%）": 5.25 },
    { 原料: "LNG×95.12%＋LPG 5.25％" },
  ])("gives weights from %o", async (cells) => {
    expect((await importSheetAndSummarize(buildOneRowWorkbook({ 区域コード: "north", ...cells }))).fuels).toEqual({
      lng: "0.9512",
      lpg: "0.0525",
    });
  });
});

test("an audit compares prices with or without tax, as its table's heading says", async () => {
  const company = createTestCompany({
    north: buildTestArea({ adjustment: "none", tax: { rate: "0.10", prices: "excluded" } }),
  });
  const auditOnePrice = (heading, price) =>
    company.run("audit north", company.file("表.csv", `検針月,プラン,料金表,${heading}\n2026-12,general,A,${price}`));
  expect((await auditOnePrice("単位料金（外税）", 200)).json.mismatches).toEqual([]);
  expect((await auditOnePrice("単位料金（税込）", 200)).json.mismatches).toMatchObject([
    { found: "200", expected: "220.00" },
  ]);
  expect((await auditOnePrice("単位料金（調整前）", 200)).err).toContain('says "調整前"');
});

describe("each table that gencho writes reads back correctly, or is refused with the reason", async () => {
  const company = createTestCompany({ north: buildTestArea() });

  await company.run("run");
  const paths = [
    "north/history.csv",
    "north/2026-12/notice.csv",
    "north/2026-12/notice.xlsx",
    "_all/2026-12/prices.csv",
    "_all/2026-12/prices.xlsx",
  ];

  test.each(paths)("%s is refused as an area sheet", async (path) => {
    const { code, err } = await company.run("areas import --from 2027-04", join(company.site, path));
    expect([code, err]).toEqual([1, expect.stringMatching(/a table of a month's prices|a notice/)]);
  });

  test.each(paths.filter((path) => path.endsWith(".csv")))("%s passes an audit", async (path) => {
    const { checked, mismatches } = (await company.run("audit", join(company.site, path))).json;
    expect([checked >= 2, mismatches]).toEqual([true, []]);
  });

  test("the history gives the averages that it was priced from", async () => {
    const { averages } = (await company.run("fuel", join(company.site, paths[0]))).json;
    // The statistics of July to September 2026: 1,726,274,451 thousand yen for 14,782,571 tonnes.
    expect(averages[0]).toEqual({ meterMonth: "2026-12", fuel: "lng", price: "116780" });
  });
});
