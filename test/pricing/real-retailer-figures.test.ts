import { expect, test } from "vitest";
import { buildTestArea, createTestCompany, listAllUnitPrices, runGencho } from "../support/gencho.ts";

const buildPlansWithTiers = (...rows) => [
  {
    id: "general",
    name: "一般",
    tiers: rows.map(([id, upTo, basicCharge, baseUnitPrice]) => ({ id, upTo, basicCharge, baseUnitPrice })),
  },
];
const KANSAI_ELECTRIC_FORMULA = { fuels: { lng: "0.9476", lpg: "0.0569" }, basePrice: "64090", coefficient: "0.081" };

// Figures that real retailers published, each with the web page that showed it.
const REAL_RETAILER_CASES = [
  {
    title: "a fall is rounded away from zero",
    source: "https://www.shizuokagas.co.jp/gas/rate/calc/adj.html/",
    month: "2020-09",
    fuel: "lng=50520,propane=36080",
    adjustment: { fuels: { lng: "0.9424", propane: "0.0633" }, basePrice: "83090", coefficient: "0.082" },
    figures: { averagePrice: "49890", priceChange: "-33200", adjustment: "-29.95" },
  },
  {
    title: "the old tax rate applies in the month of the change",
    source: "https://kepco.jp/biz/gas/menu/seido/past_genryou/month/201910/",
    month: "2019-10",
    fuel: "lng=53430,lpg=53990",
    tax: { rate: "0.08", prices: "included" },
    adjustment: KANSAI_ELECTRIC_FORMULA,
    figures: { averagePrice: "53700", adjustment: "-9.02" },
  },
  {
    title: "the subsidy comes off the adjustment",
    source: "https://biz.kepco.jp/gas/seido/genryou/202411",
    month: "2024-10",
    fuel: "lng=93830,lpg=97380",
    subsidy: "national",
    adjustment: KANSAI_ELECTRIC_FORMULA,
    figures: { averagePrice: "94450", adjustment: "26.99", netAdjustment: "9.49" },
  },
  {
    title: "butane is part of the average price",
    source: "http://www.gas.city.sendai.jp/family/charge/01/index.php",
    month: "2026-01",
    fuel: "lng=82880,butane=83970",
    adjustment: { fuels: { lng: "0.9516", butane: "0.0407" }, basePrice: "83790", coefficient: "0.080" },
    figures: { averagePrice: "82290" },
  },
  {
    title: "an adjustment may stay unrounded",
    source: "https://www.akishimagas.co.jp/citygas_price_adjust/old_plans",
    month: "2026-03",
    fuel: "lng=83930,lpg=78430",
    subsidy: "national",
    adjustment: {
      fuels: { lng: "0.9545", lpg: "0.0461" },
      basePrice: "86220",
      coefficient: "0.081",
      rounding: { adjustment: "none" },
    },
    figures: { adjustment: "-2.1384", netAdjustment: "-20.1384" },
  },
  {
    title: "the cap limits the average price",
    source: "https://www.sankei.com/article/20230127-PSM7KS3XAVI63IUPJ772O6UOGM/",
    month: "2023-02",
    fuel: "lng=152010,lpg=96760",
    subsidy: "national",
    adjustment: { fuels: { lng: "0.9479", lpg: "0.0546" }, basePrice: "57250", coefficient: "0.081", cap: "145400" },
    plans: buildPlansWithTiers(["B", undefined, "1056.00", "130.46"]),
    household: { plan: "general", usage: "30" },
    figures: { household: { charge: "6424" } },
  },
  {
    title: "a tariff priced before tax",
    source: "https://www.tomagas.co.jp/price2/price12/",
    month: "2024-03",
    fuel: "propane=93480",
    tax: { rate: "0.10", prices: "excluded" },
    adjustment: {
      fuels: { propane: "1" },
      basePrice: "87530",
      coefficient: "0.215",
      rounding: { adjustmentBeforeTax: "floor 0.01", unitPrice: "none" },
    },
    plans: buildPlansWithTiers(["A", "8", "1000", "525.64"], ["B", undefined, "1440", "470.64"]),
    household: { plan: "general", usage: "2.8" },
    figures: {
      adjustmentBeforeTax: "12.68",
      plans: [{ tiers: [{ unitPriceBeforeTax: "538.32", unitPrice: "592.152" }, { unitPrice: "531.652" }] }],
      household: { charge: "2757" },
    },
  },
];

test.each(REAL_RETAILER_CASES)("as published: $title", async ({ title, month, fuel, figures, ...terms }) => {
  const { run } = createTestCompany({
    case: buildTestArea({ from: month, plans: undefined, household: undefined, ...terms }),
  });
  expect((await run(`calc case --month ${month} --fuel ${fuel}`)).json).toMatchObject(figures);
});

test.each([
  ["2024-10", "7.62", ["690.95", "575.34", "546.08", "368.87", "286.37"], "4168"],
  ["2024-11", "7.16", ["686.35", "570.74", "541.48", "364.27", "281.77"], "4147"],
])("Ozora's prices for %s match its printed notice", async (month, adjustment, prices, charge) => {
  const { json } = await runGencho(`calc ozora --month ${month} --json`);
  expect([json.adjustment, listAllUnitPrices(json), json.household.charge]).toEqual([adjustment, prices, charge]);
});

// Calculated from Shibata's supply terms, without gencho: 109.46 − 15; then 141.14 − 0.187 − 26.40 − 15, truncated.
test.each([
  ["2023-10", null, "94.46"],
  ["2023-12", "-0.187", "99.55"],
])("Shibata 1-2's prices for %s follow its supply terms", async (month, adjustment, unitPrice) => {
  const { json } = await runGencho(`calc shibata-1-2 --month ${month} --json`);
  expect([json.adjustment, listAllUnitPrices(json)[0]]).toEqual([adjustment, unitPrice]);
});
