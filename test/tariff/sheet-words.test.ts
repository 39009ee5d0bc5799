import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadTariffs } from "../../functions/tariff/tariffs.ts";
import { area, retailer } from "../support/gencho.ts";
import { book } from "../support/workbooks.ts";
import { foldersOf } from "../support/workspace.ts";

const formatted = (v, z) => ({ t: "n", v, z });

/** What a sheet makes of the one area of a company, whose tiers are 20 m³ at 800 and 200, and the rest at 1,400 and 170. */
async function imported(content, shop = retailer(), ...options) {
  const result = await shop.run("areas import --from 2027-04", shop.file("表", content), ...options);
  if (result.code !== 0) return { refused: result.err };
  const { areas } = await loadTariffs(foldersOf(shop.tariffs));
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

const PRICES = "区域コード,A基本料金,A単位料金,B基本料金,B単位料金\nnorth,810,201,1410,171";
const THREE = "A 8 810 201; B 30 900 190; C - 1410 173";

describe("limits", () => {
  const down = (bands, heading = "料金表,使用量区分") =>
    `区域コード,${heading},基本料金,基準単位料金\nnorth,${bands[0]},810,201\n,${bands[1]},900,190\n,${bands[2]},1410,173`;

  test.each([
    down(["A,0m³から8m³まで", "B,8m³を超え30m³まで", "C,30m³を超える場合"]),
    down([
      "A,使用量が0立方メートルから8立方メートルまでの場合に適用いたします。",
      "B,8立方メートルをこえ、30立方メートルまでの場合",
      "C,30立方メートルをこえる場合",
    ]),
    down(["A,8㎥以下", "B,8㎥超30㎥以下", "C,30㎥超"], "料金表,1か月のご使用量"),
    down(["8m³まで", "8m³超30m³まで", "30m³超"], "1ヵ月のガス使用量（m³/月）"),
    down(["A,0-8", "B,9-30", "C,31-"], "区分,使用量区分"),
    down(["A,0～8", "B,9～30", "C,31以上"], "料金表,使用量（m³）"),
    down(["A　0m³から8m³まで", "B（8m³超～30m³）", "料金表C 30m³を超える場合"], "使用量区分"),
    down(["8m³まで", "8m³を超え30m³まで", "30m³超"], "使用量区分"),
    "区域コード,料金表,上限,基本料金,基準単位料金\nnorth,C,,1410,173\n,A,8,810,201\n,B,30,900,190",
    "区域コード,C基本料金,C単位料金,B上限,B基本料金,B単位料金,A上限,A基本料金,A単位料金\nnorth,1410,173,30,900,190,8,810,201",
    "区域コード,A基本料金,A単位料金,B基本料金（8m³超30m³まで）,B単位料金,C基本料金（30m³超）,C単位料金\nnorth,810,201,900,190,1410,173",
    "区域コード,料金表A（0～8m³）,,料金表B（8.1～30m³）,,料金表C（30.1m³～）,\n,基本料金,単位料金,基本料金,単位料金,基本料金,単位料金\n,円/月,円/m³,円/月,円/m³,円/月,円/m³\nnorth,810,201,900,190,1410,173",
    ",0～8m³,,8m³超～30m³,,30m³超,\n区域コード,基本料金,単位料金,基本料金,単位料金,基本料金,単位料金\nnorth,810,201,900,190,1410,173",
  ])("are read from %s", async (content) => {
    expect(await imported(content)).toMatchObject({
      tiers: THREE,
      said: expect.not.stringContaining("cannot tell the meaning"),
    });
  });

  test.each([
    [
      down(["A,8m³まで", "B,10m³を超え30m³まで", "C,30m³超"]),
      /row 3, column "使用量区分" begins at 10 m³, but the usage before it ends at 8/,
    ],
    [down(["A,8m³未満", "B,30m³未満", "C,30m³以上"]), /column "使用量区分" holds "8m3未満"/],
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
    expect((await imported(content)).refused).toMatch(message);
  });
});

describe("prices before tax", () => {
  test.each([
    `北地区 料金一覧（金額はすべて税抜）\n${PRICES}`,
    `団地別料金表【外税】\n${PRICES}`,
    `${PRICES}\n※消費税：別`,
    `${PRICES}\n※消費税は別途申し受けます。`,
    `${PRICES}\n※上記の料金には、消費税が含まれていません。`,
    `${PRICES}\n※基本料金、単位料金は本体価格です。`,
    PRICES.replace("\n", ",備考\n").concat(",税別"),
    PRICES.replace("\n", "\n,円（税抜）,円（税抜）,円（税抜）,円（税抜）\n"),
    PRICES.replace("\n", "\n【税抜】\n"),
  ])("are known by %s", async (content) => {
    expect(await imported(content)).toMatchObject({ tiers: "A 20 810 201; B - 1410 171", prices: "excluded" });
  });

  test.each([
    [`${PRICES}\n※基本料金は税抜、単位料金は税込です。`, 'row 3 says "税込". But the area\'s prices are before tax'],
    ["区域コード,設備料金（税抜）\nnorth,200", 'says "税抜". But the area\'s prices are with tax'],
    ["区域コード,設備料金\nnorth,200\n※設備料金は税別", 'row 3 says "税別"'],
    ["料金表（税抜）\n区域コード,消費税,A基本料金\nnorth,税込,810", 'row 1 says "税抜"'],
    [`${PRICES}\n※料金表Bは税抜`, 'row 3 says "税抜"'],
    [`${PRICES}\n※単位料金は税抜`, 'row 3 says "税抜"'],
    ["区域コード,係数（税込）\nnorth,0.088", 'says "税込"'],
    ["区域コード,値引きの名称,検針月,1m³あたりの値引き（外税）\nnorth,冬の値引き,2027-04,5", 'says "外税"'],
  ])("are refused in %s", async (content, message) => {
    expect((await imported(content)).refused).toContain(message);
  });

  test("a title's 税込 is not said of the coefficient, nor a note on something else of the prices", async () => {
    const content =
      "料金表（税込）\n区域コード,係数,A基本料金\nnorth,0.08,810\n※工事費は税抜です。遅収料金は早収料金の3%増しです。";
    expect(await imported(content)).toMatchObject({
      prices: "included",
      said: expect.stringContaining("工事費は税抜です"),
    });
  });
});

test.each([
  "※警報器リース料 300円/月（税別）",
  "※さくら台のみ税抜",
  "※支払期限を過ぎると遅収料金となります。",
  "※毎月の調整単位料金をホームページに掲載します。",
  "※1か月の使用量10m³の場合の試算",
])("the note %s is about something else: it is quoted, and changes nothing", async (note) => {
  const said = expect.stringMatching(/row 3 says .* cannot tell the meaning/);
  expect(await imported(`${PRICES}\n${note}`)).toMatchObject({
    tiers: "A 20 810 201; B - 1410 171",
    prices: "included",
    said,
  });
});

test("blocks take the one basic charge that stands before their bands", async () => {
  const shop = retailer({ north: area({ adjustment: "none" }) });
  const content = "区域コード,料金方式,基本料金,単位料金（0～5m³）,単位料金（5.1m³～）\nnorth,段階別,1500,600,550";
  await shop.run("areas import --from 2027-04", shop.file("表.csv", content));
  expect((await shop.run("bill north --month 2027-04 --plan general --usage 7")).json.charge).toBe(
    String(1500 + 5 * 600 + 2 * 550),
  );
});

describe("what is no base price", () => {
  test.each([
    [`2026年12月検針分 ガス料金表\n${PRICES}`, "2026年12月検針分"],
    [`${PRICES}\n※単位料金は、原料費調整後の金額です。`, "原料費調整後"],
    [PRICES.replace("A単位料金", "A単位料金（12月）"), "12月"],
    [PRICES.replace("A単位料金", "A単位料金（調整額込み）"), "調整額込み"],
    [PRICES.replaceAll("単位料金", "調整単位料金"), "a month's prices"],
    [`遅収料金表\n${PRICES}`, "遅収料金"],
    [PRICES.replace("A単位料金", "A単位料金（円/0.1m³）"), "円/0.1m3"],
    [PRICES.replace("A基本料金", "A基本料金（1日あたり）"), "1日あたり"],
  ])("refuses %s", async (content, words) => {
    expect((await imported(content)).refused).toContain(words);
  });

  test.each([`2027年4月検針分からの料金表\n${PRICES}`, `2027年4月検針分\n${PRICES.replaceAll("単位", "基準単位")}`])(
    "but %s is a tariff",
    async (content) => {
      expect(await imported(content)).toMatchObject({
        tiers: "A 20 810 201; B - 1410 171",
        said: expect.not.stringContaining("warning"),
      });
    },
  );
});

describe("a workbook", () => {
  const withRow = (cells) => book({ 表: [Object.keys(cells), Object.values(cells)] });
  const asNew = (cells) => imported(withRow({ 区域名: "南地区", ...cells }), retailer({ a: area() }), "--like", "a");

  test("gives a price as it is shown, and says so", async () => {
    const { tiers, said } = await imported(
      withRow({ 区域コード: "north", A基本料金: formatted(875 / 1.08, "#,##0.00") }),
    );
    expect([tiers, said]).toEqual([
      "A 20 810.19 200; B - 1400 170",
      expect.stringContaining("810.19 where the cell holds 810.18518519"),
    ]);
  });

  test.each([
    [{ A基準単位料金: formatted(200.35, "#,##0") }, 'holds "200.35". Excel shows it as "200"'],
    [{ 係数: formatted(0.081, "0.00") }, 'holds "0.081". Excel shows it as "0.08"'],
    [{ A上限: formatted(8.5, "0") }, 'holds "8.5". Excel shows it as "9"'],
    [{ 区域コード: formatted(46024, 'm"月"d"日"') }, 'into a date ("1月2日")'],
    [{ 区域コード: "2-Jan" }, "turned it into a date"],
    [{ A上限: formatted(46264, "m-d") }, "into a date"],
  ])("is refused for %o", async (cells, message) => {
    expect((await asNew(cells)).refused).toContain(message);
  });

  test("gives a code with the prefix of its format", async () => {
    expect((await asNew({ 区域コード: formatted(7, '"k-"000') })).id).toBe("k-007");
  });

  test.each([
    { LNGの係数: formatted(0.9512, "0.00%"), LPGの係数: "5.25%" },
    { "LNG構成比（%）": 95.12, "LPG構成比（%）": 5.25 },
    { 原料: "LNG×95.12%＋LPG 5.25％" },
  ])("gives weights from %o", async (cells) => {
    expect((await imported(withRow({ 区域コード: "north", ...cells }))).fuels).toEqual({
      lng: "0.9512",
      lpg: "0.0525",
    });
  });
});

test("an audit is held to the side of the tax that its table names", async () => {
  const shop = retailer({ north: area({ adjustment: "none", tax: { rate: "0.10", prices: "excluded" } }) });
  const audit = (heading, price) =>
    shop.run("audit north", shop.file("表.csv", `検針月,プラン,料金表,${heading}\n2026-12,general,A,${price}`));
  expect((await audit("単位料金（外税）", 200)).json.mismatches).toEqual([]);
  expect((await audit("単位料金（税込）", 200)).json.mismatches).toMatchObject([{ found: "200", expected: "220.00" }]);
  expect((await audit("単位料金（調整前）", 200)).err).toContain('says "調整前"');
});

describe("each table that gencho writes reads back right, or is refused for what it is", async () => {
  const shop = retailer({ north: area() });

  await shop.run("run");
  const paths = [
    "north/history.csv",
    "north/2026-12/notice.csv",
    "north/2026-12/notice.xlsx",
    "_all/2026-12/prices.csv",
    "_all/2026-12/prices.xlsx",
  ];

  test.each(paths)("%s is no tariff", async (path) => {
    const { code, err } = await shop.run("areas import --from 2027-04", join(shop.site, path));
    expect([code, err]).toEqual([1, expect.stringMatching(/a table of a month's prices|a notice/)]);
  });

  test.each(paths.filter((path) => path.endsWith(".csv")))("%s passes an audit", async (path) => {
    const { checked, mismatches } = (await shop.run("audit", join(shop.site, path))).json;
    expect([checked >= 2, mismatches]).toEqual([true, []]);
  });

  test("the history gives the averages that it was priced from", async () => {
    const { averages } = (await shop.run("fuel", join(shop.site, paths[0]))).json;
    // The statistics of July to September 2026: 1,726,274,451 thousand yen for 14,782,571 tonnes.
    expect(averages[0]).toEqual({ meterMonth: "2026-12", fuel: "lng", price: "116780" });
  });
});
