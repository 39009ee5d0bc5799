import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { parse as parseHtml } from "node-html-parser";
import { expect, test } from "vitest";
import { filesUnder } from "../support/folders.ts";
import { readFormats, rowsOf } from "../support/formats.ts";
import { area, retailer, TIERS, version } from "../support/gencho.ts";

async function published(content, month = "2027-01") {
  const shop = retailer({ north: content });
  // Some of these tables are drawn up for their layout, and held for their figures.
  const { held } = (await shop.run("run")).json;
  if (held > 0) await shop.run("approve north --month 2026-12..2027-01");
  return { shop, ...(await readFormats(join(shop.site, "north", month))) };
}

test("names and reasons stay text everywhere, while negative amounts stay numbers", async () => {
  const [name, plan, reason] = ['=1+1</script><script>"x"</script>', "@SUM(A1)&'<b>", '=HYPERLINK("x")<i>'];
  const falling = (basePrice) =>
    area(
      {
        adjustment: { fuels: { lng: 1 }, basePrice, coefficient: 0.08 },
        plans: [{ id: "general", name: plan, tiers: TIERS }],
        assumptions: [plan],
      },
      { name },
    );
  const { shop } = await published(falling(130_000));
  shop.setArea("north", falling(131_780));
  await shop.run("correct north --month 2027-01 --reason", reason);
  const { text, pages, rows, csv, json } = await readFormats(join(shop.site, "north/2027-01"));

  for (const words of [name, plan, reason]) {
    for (const format of [text, pages.join(""), rows.flat().join(), Object.values(csv[0]).join()])
      expect(format).toContain(words);
  }
  for (const path of filesUnder(shop.site).filter((file) => file.endsWith(".html"))) {
    expect(parseHtml(shop.read(path)).querySelectorAll("script:not([src]), b, i"), path).toEqual([]);
  }
  expect([json.name, csv[0].供給区域, csv[0].プラン名, csv[0]["調整額(円)"]]).toEqual([
    name,
    `'${name}`,
    `'${plan}`,
    "-8.80",
  ]);
  expect(rows.flat()).toContain(-8.8);
  const parts = unzipSync(readFileSync(join(shop.site, "north/2027-01/notice.xlsx")));
  expect(strFromU8(parts["xl/worksheets/sheet1.xml"])).not.toMatch(/<f[ >]/);
  expect(strFromU8(parts["xl/styles.xml"])).toContain("#,##0.00");
});

test("a real area may be indexed, and bears no mark", async () => {
  const { html } = await published(area());
  expect(html.querySelectorAll("meta[name=robots], .mark")).toEqual([]);
});

test("a table before tax shows both prices, and how the bill gets its tax", async () => {
  const { html, text } = await published(area({ tax: { rate: 0.1, prices: "excluded" } }));
  // 200 + 17.36 before tax, and 239.096 with it; the month before, 213.36 and 234.696.
  expect(rowsOf(html.querySelector("#prices"))[0].slice(1)).toEqual([
    "880.00円（税抜800.00円）",
    "220.00円（税抜200.00円）",
    "234.69円",
    "239.09円（税抜217.36円）",
  ]);
  expect(text).toContain("7,020円 + 702円 = 7,722円");
});

test("a change of season is named, and no single change per m³ is claimed", async () => {
  const seasons = [
    { name: "冬期", months: [1, 2, 3], tiers: [TIERS[0], { id: "B", basicCharge: 1800, baseUnitPrice: 150 }] },
    { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11, 12], tiers: TIERS },
  ];
  const { text } = await published(area({ plans: [{ id: "general", name: "暖房契約", seasons }] }));
  for (const words of ["●暖房契約（冬期）", "前月はその他期の料金表", "前月からの変化が異なります"])
    expect(text).toContain(words);
});

test("a new version's effect on bills is shown apart from the fuel's", async () => {
  const tiers = TIERS.map((tier) => ({ ...tier, baseUnitPrice: Number(tier.baseUnitPrice) + 10 }));
  const { html } = await published({
    name: "北地区",
    versions: [version(), version({ from: "2027-01", plans: [{ id: "general", name: "一般料金", tiers }] })],
  });
  const rows = rowsOf(html.querySelector("#old-and-new"));
  expect(rows.slice(0, 3).map(([label]) => label)).toEqual([
    "一般料金 A 基準単位料金",
    "一般料金 B 基準単位料金",
    "5m³",
  ]);
  // 1,400 + 189.09 × 30, and 300 yen more.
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
  const { pages } = await published(
    area({ from: "2027-01", assumptions: Array(12).fill(long), plans: [{ id: "general", name: long, tiers }] }),
  );
  for (const { basicCharge } of tiers)
    expect(pages.join("")).toContain(`${basicCharge.toLocaleString("en")}.00円200.00円219.09円`);
  expect(pages.at(-1)).toContain("90m³");
});

test("when tiers are merged, prices are compared at equal usage", async () => {
  const table = (...tiers) => [
    {
      id: "general",
      name: "一般料金",
      tiers: tiers.map(([id, upTo, baseUnitPrice]) => ({ id, upTo, basicCharge: 1000, baseUnitPrice })),
    },
  ];
  const { html, text } = await published({
    name: "北地区",
    versions: [
      version({ plans: table(["A", 20, 200], ["B", 50, 170], ["C", 100, 160], ["D", undefined, 150]) }),
      version({ from: "2027-01", plans: table(["A", 20, 205], ["B", undefined, 180]) }),
    ],
  });
  // The adjustment rose by 4.40. On top of that A rose by 5, and the old D by 30.
  expect(text).toContain("9.40円～34.40円の値上げ");
  expect(rowsOf(html.querySelector("#prices")).map((row) => row[3])).toEqual(["214.69円", "164.69円～184.69円"]);
});

test("a month that is recorded after its end says so, in the past tense", async () => {
  const { shop, text, pages } = await published(area({ from: "2026-10" }), "2026-11");
  for (const format of [text, pages.join("")]) {
    expect(format).toMatch(/作成（後日計算）.*検針月が終わった後に計算したもの.*となりました。/s);
    expect(format).not.toMatch(/発行|となります/);
  }
  expect(shop.read("north/2026-12/index.html")).toMatch(/2026年12月20日 発行.*となります/s);
});
