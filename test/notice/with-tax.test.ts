import { join } from "node:path";
import { expect, test } from "vitest";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { buildFixedPriceVersion, buildSingleTierPlan, createLpGasCompany } from "../support/lp-gas-company.ts";
import { readNoticeFormats } from "../support/notice-formats.ts";

// Checks how a notice shows a tariff that is priced before tax, and the calculation steps of a capped formula.

const buildPreTaxVersion = (from, basicCharge) =>
  buildFixedPriceVersion(
    from,
    [
      buildSingleTierPlan(basicCharge, 500, {
        equipmentCharge: 305,
        discounts: [{ id: "bank", name: "口座割", amount: 50 }],
      }),
    ],
    {
      tax: { rate: 0.1, prices: "excluded" },
      reliefs: [{ label: "県の支援", amounts: { "2027-01": 200 } }],
    },
  );

test("every format shows each amount of a tariff priced before tax with tax, and the amount before tax beside it", async () => {
  const company = createLpGasCompany(buildPreTaxVersion("2026-12", 1700), buildPreTaxVersion("2027-01", 1800));
  await company.run("run");
  const { text, pages, rows, csv, json } = await readNoticeFormats(join(company.site, "north/2027-01"));
  for (const format of [text, pages.join("")].map((each) => each.replace(/\s/g, "")))
    for (const phrase of [
      "1,980.00円（税抜1,800.00円）",
      "1,870.00円（税抜1,700.00円）",
      "335.50円（税抜305.00円）",
      "税込55円・税抜50円",
      "税込220円・税抜200円",
    ])
      expect(format).toContain(phrase);
  const rowIndex = rows.findIndex((row) => row[1] === 1980);
  expect([rows[rowIndex].slice(1, 3), rows[rowIndex + 1].slice(1, 3)]).toEqual([
    [1980, 550],
    [1800, 500],
  ]);
  expect([csv[0]["基本料金(税込・円)"], csv[0]["基本料金(円)"]]).toEqual(["1980.00", "1800.00"]);
  expect(json.withTax).toEqual([
    { plan: "general", tier: "A", basicCharge: "1980.00", equipmentCharge: "335.50", baseUnitPrice: "550.00" },
  ]);
  for (const path of ["north/index.html", "north/embed.html", "north/2027-01/widget.json", "_all/2027-01/index.html"])
    expect(company.read(path)).toMatch(/1,980.00円.{0,50}（税抜1,800.00円）/);
});

test("the calculation steps name a cap, shorten an endless quotient, and do not label a divisor as yen", async () => {
  const adjustment = { fuels: { lng: 1 }, basePrice: 100000, cap: 110000, coefficient: 1, perPriceChange: 482 };
  const company = createTestCompany({ north: buildTestArea({ adjustment }) });
  await company.run("run");
  const { text } = await readNoticeFormats(join(company.site, "north/2027-01"));
  // 10,000 ÷ 482 = 20.746887…
  for (const phrase of ["上限価格を適用", "10,000円 ÷ 482 = 20.7468…円"]) expect(text).toContain(phrase);
  expect(text).not.toMatch(/× 0(?![.\d])|482円|\.\d{5}/);
});
