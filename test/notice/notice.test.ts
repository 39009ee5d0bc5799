import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { parse as parseHtml } from "node-html-parser";
import { expect, test } from "vitest";
import { listFilesRecursively } from "../support/folders.ts";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";
import { readHtmlTableRows, readNoticeFormats } from "../support/notice-formats.ts";

/** Publishes one area, and reads its notice of the given month in every format. */
async function publishAndReadNotice(content, month = "2027-01") {
  const company = createTestCompany({ north: content });
  // Some of these tariffs exist only to test the layout, and their odd figures cause a hold, which is approved here.
  const { held } = (await company.run("run")).json;
  if (held > 0) await company.run("approve north --month 2026-12..2027-01");
  return { company, ...(await readNoticeFormats(join(company.site, "north", month))) };
}

test("names and reasons stay text everywhere, while negative amounts stay numbers", async () => {
  const [name, plan, reason] = ['=1+1</script><script>"x"</script>', "@SUM(A1)&'<b>", '=HYPERLINK("x")<i>'];
  const buildAreaWithBasePrice = (basePrice) =>
    buildTestArea(
      {
        adjustment: { fuels: { lng: 1 }, basePrice, coefficient: 0.08 },
        plans: [{ id: "general", name: plan, tiers: DEFAULT_TEST_TIERS }],
        assumptions: [plan],
      },
      { name },
    );
  const { company } = await publishAndReadNotice(buildAreaWithBasePrice(130_000));
  company.setArea("north", buildAreaWithBasePrice(131_780));
  await company.run("correct north --month 2027-01 --reason", reason);
  const { text, pages, rows, csv, json } = await readNoticeFormats(join(company.site, "north/2027-01"));

  for (const phrase of [name, plan, reason]) {
    for (const format of [text, pages.join(""), rows.flat().join(), Object.values(csv[0]).join()])
      expect(format).toContain(phrase);
  }
  for (const path of listFilesRecursively(company.site).filter((file) => file.endsWith(".html"))) {
    expect(parseHtml(company.read(path)).querySelectorAll("script:not([src]), b, i"), path).toEqual([]);
  }
  expect([json.name, csv[0].供給区域, csv[0].プラン名, csv[0]["調整額(円)"]]).toEqual([
    name,
    `'${name}`,
    `'${plan}`,
    "-8.80",
  ]);
  expect(rows.flat()).toContain(-8.8);
  const parts = unzipSync(readFileSync(join(company.site, "north/2027-01/notice.xlsx")));
  expect(strFromU8(parts["xl/worksheets/sheet1.xml"])).not.toMatch(/<f[ >]/);
  expect(strFromU8(parts["xl/styles.xml"])).toContain("#,##0.00");
});

test("a real area's page is open to search engines, and has no sample or correction label", async () => {
  const { html } = await publishAndReadNotice(buildTestArea());
  expect(html.querySelectorAll("meta[name=robots], .mark")).toEqual([]);
});

test("a tariff priced before tax shows both prices, and how tax is added to the bill", async () => {
  const { html, text } = await publishAndReadNotice(buildTestArea({ tax: { rate: 0.1, prices: "excluded" } }));
  // The unit price is 200 + 17.36 before tax, and 239.096 with tax. The month before, it was 213.36 and 234.696.
  expect(readHtmlTableRows(html.querySelector("#prices"))[0].slice(1)).toEqual([
    "880.00円（税抜800.00円）",
    "220.00円（税抜200.00円）",
    "234.69円",
    "239.09円（税抜217.36円）",
  ]);
  expect(text).toContain("7,020円 + 702円 = 7,722円");
});

test("a change of season is named, and no single change per m³ is claimed", async () => {
  const seasons = [
    {
      name: "冬期",
      months: [1, 2, 3],
      tiers: [DEFAULT_TEST_TIERS[0], { id: "B", basicCharge: 1800, baseUnitPrice: 150 }],
    },
    { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11, 12], tiers: DEFAULT_TEST_TIERS },
  ];
  const { text } = await publishAndReadNotice(buildTestArea({ plans: [{ id: "general", name: "暖房契約", seasons }] }));
  for (const phrase of ["●暖房契約（冬期）", "前月はその他期の料金表", "前月からの変化が異なります"])
    expect(text).toContain(phrase);
});

test("a tariff change's effect on bills is shown separately from the effect of fuel prices", async () => {
  const tiers = DEFAULT_TEST_TIERS.map((tier) => ({ ...tier, baseUnitPrice: Number(tier.baseUnitPrice) + 10 }));
  const { html } = await publishAndReadNotice({
    name: "北地区",
    versions: [
      buildTestVersion(),
      buildTestVersion({ from: "2027-01", plans: [{ id: "general", name: "一般料金", tiers }] }),
    ],
  });
  const rows = readHtmlTableRows(html.querySelector("#old-and-new"));
  expect(rows.slice(0, 3).map(([label]) => label)).toEqual([
    "一般料金 A 基準単位料金",
    "一般料金 B 基準単位料金",
    "5m³",
  ]);
  // The old bill is 1,400 + 189.09 × 30, and the new one is 300 yen more.
  expect(rows).toContainEqual(["30m³（標準家庭）", "7,072円", "7,372円", "+300円"]);
});

test("a PDF loses nothing of long names and long tables", async () => {
  const tiers = Array.from({ length: 60 }, (_, n) => ({
    id: `T${n}`,
    upTo: n < 59 ? n + 1 : undefined,
    basicCharge: 1000 + n,
    baseUnitPrice: 200,
  }));
  const long = "とても長い名前".repeat(60);
  const { pages } = await publishAndReadNotice(
    buildTestArea({
      from: "2027-01",
      assumptions: Array(12).fill(long),
      plans: [{ id: "general", name: long, tiers }],
    }),
  );
  for (const { basicCharge } of tiers)
    expect(pages.join("")).toContain(`${basicCharge.toLocaleString("en")}.00円200.00円219.09円`);
  expect(pages.at(-1)).toContain("90m³");
});

test("when tiers are merged, prices are compared at equal usage", async () => {
  const buildPlansWithTiers = (...tiers) => [
    {
      id: "general",
      name: "一般料金",
      tiers: tiers.map(([id, upTo, baseUnitPrice]) => ({ id, upTo, basicCharge: 1000, baseUnitPrice })),
    },
  ];
  const { html, text } = await publishAndReadNotice({
    name: "北地区",
    versions: [
      buildTestVersion({
        plans: buildPlansWithTiers(["A", 20, 200], ["B", 50, 170], ["C", 100, 160], ["D", undefined, 150]),
      }),
      buildTestVersion({ from: "2027-01", plans: buildPlansWithTiers(["A", 20, 205], ["B", undefined, 180]) }),
    ],
  });
  // The adjustment rose by 4.40. On top of that, tier A rose by 5, and the usage of the old tier D by 30.
  expect(text).toContain("9.40円～34.40円の値上げ");
  expect(readHtmlTableRows(html.querySelector("#prices")).map((row) => row[3])).toEqual([
    "214.69円",
    "164.69円～184.69円",
  ]);
});

test("a month that is recorded after its end says so, in the past tense", async () => {
  const { company, text, pages } = await publishAndReadNotice(buildTestArea({ from: "2026-10" }), "2026-11");
  for (const format of [text, pages.join("")]) {
    expect(format).toMatch(/作成（後日計算）.*検針月が終わった後に計算したもの.*となりました。/s);
    expect(format).not.toMatch(/発行|となります/);
  }
  expect(company.read("north/2026-12/index.html")).toMatch(/2026年12月20日 発行.*となります/s);
});
