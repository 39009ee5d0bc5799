import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { billFor, loadTariffs, needsOf, priceMonth } from "../../functions/index.ts";
import { decimalTextArbitrary, roundingRuleArbitrary } from "../support/arbitrary.ts";
import { createTestCompany } from "../support/gencho.ts";
import { toTariffFolders } from "../support/workspace.ts";

// Exports random tariffs as an area sheet and imports them again, to check that no setting is lost.

const makeOptional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const createOptionalFieldsArbitrary = (keys, arbitrary) =>
  fc.record(Object.fromEntries(keys.map((key) => [key, makeOptional(arbitrary)])));
const AWKWARD_NAMES = ["標準", "第2種", "暖房（床）", "Ａ＆Ｂ", "甲、乙", "3%割", "=1+1", "a: b #c"];
const COMPARED_MONTHS = ["2027-01", "2027-02", "2027-03", "2027-06", "2027-08", "2027-12"];

const usageLimitsArbitrary = fc.subarray(["5", "8.5", "20", "100"]);
const contractChargesArbitrary = makeOptional(
  fc.record({
    maxHourly: decimalTextArbitrary(0, 200_000, 2),
    daytime: makeOptional(decimalTextArbitrary(0, 500, 2)),
    nighttime: makeOptional(decimalTextArbitrary(0, 500, 2)),
  }),
);
const unitPriceArbitrary = decimalTextArbitrary(30_000, 70_000, 2);
const createUsageRangesArbitrary = (row) =>
  usageLimitsArbitrary.chain((all) =>
    fc.tuple(...[...all, undefined].map((upTo) => row.map((cells) => ({ upTo, ...cells })))),
  );
const tierIdsArbitrary = fc.constantFrom(
  "A B C D E",
  "B C D E F",
  "1 2 3 4 5",
  "e d c b a",
  "小口 中口 大口 特大 甲、乙",
);
const priceTableArbitrary = fc.oneof(
  fc
    .tuple(
      createUsageRangesArbitrary(
        fc.record({ basicCharge: decimalTextArbitrary(0, 300_000, 2), baseUnitPrice: unitPriceArbitrary }),
      ),
      tierIdsArbitrary,
    )
    .map(([tiers, ids]) => ({
      tiers: tiers.map((tier, index) => ({ id: ids.split(" ")[index], ...tier })),
    })),
  fc.record({
    basicCharge: decimalTextArbitrary(0, 3000, 0),
    blocks: createUsageRangesArbitrary(fc.record({ baseUnitPrice: unitPriceArbitrary })),
  }),
);
const SEASON_LAYOUTS = [
  { 冬期: [12, 1, 2, 3], その他期: [4, 5, 6, 7, 8, 9, 10, 11] },
  { "第1期（寒）": [1, 2, 8], 第2期: [3, 4, 5, 6, 7], "9月～12月": [9, 10, 11, 12] },
];
const seasonsArbitrary = fc
  .constantFrom(...SEASON_LAYOUTS)
  .chain((split) =>
    fc.tuple(
      ...Object.entries(split).map(([name, months]) =>
        fc
          .tuple(priceTableArbitrary, contractChargesArbitrary)
          .map(([priceTable, contractCharges]) => ({ name, months, ...priceTable, contractCharges })),
      ),
    ),
  );
const discountArbitrary = fc.oneof(
  fc.record({ amount: decimalTextArbitrary(0, 2000, 0) }),
  fc.record({
    rate: decimalTextArbitrary(1, 150, 3),
    max: makeOptional(decimalTextArbitrary(0, 3000, 0)),
    rounding: makeOptional(roundingRuleArbitrary("1", "10")),
  }),
);
const createNamedListArbitrary = (arbitrary, ids) =>
  fc
    .tuple(
      fc.array(arbitrary, { maxLength: 3 }),
      fc.shuffledSubarray(AWKWARD_NAMES, { minLength: 3 }),
      fc.shuffledSubarray(ids, { minLength: 3 }),
    )
    .map(([all, names, each]) => all.map((one, index) => ({ id: each[index], name: names[index], ...one })));
const planArbitrary = fc
  .tuple(
    fc.oneof(priceTableArbitrary, fc.record({ seasons: seasonsArbitrary })),
    fc.record({
      contractCharges: fc.oneof(fc.constant(undefined), contractChargesArbitrary),
      equipmentCharge: makeOptional(decimalTextArbitrary(0, 500, 0)),
      latePayment: makeOptional(decimalTextArbitrary(0, 50, 3)),
      earlyPaymentDays: makeOptional(fc.integer({ min: 1, max: 60 })),
      rounding: makeOptional(
        createOptionalFieldsArbitrary(
          ["basicCharge", "volumeCharge", "charge", "tax", "total"],
          roundingRuleArbitrary("0.01", "1", "10"),
        ),
      ),
      discounts: makeOptional(createNamedListArbitrary(discountArbitrary, ["discount1", "discount2", "set", "口座"])),
    }),
  )
  .map(([priceTable, settings]) => ({ ...priceTable, ...settings }));

const SERIES_DEFINITIONS = { cp: { label: "サウジCP", unit: "ドル/トン" }, 為替: { label: "為替（TTS）" } };
const averagePriceSourceArbitrary = fc.oneof(
  fc.record({
    fuels: fc.constantFrom({ propane: "1" }, { lng: "0.9576", lpg: "0.0466" }, { lpgTotal: "0.5", butane: "0.5" }),
  }),
  fc.constantFrom(
    { series: SERIES_DEFINITIONS, averagePrice: "(cp(-2) + cp(-1)) / 2 * 為替(-2) + 9000" },
    { averagePrice: "lpgTotal(-4, -3) * 0.5 + lng * 0.5 - subsidy(0)" },
  ),
  makeOptional(roundingRuleArbitrary("0.1", "1")).map((rounding) => ({
    series: SERIES_DEFINITIONS,
    steps: [
      { name: "mean", label: "平均", unit: "ドル/トン", value: "(cp(-2) + cp(-1)) / 3", rounding },
      { name: "yen", label: "円建て", value: "mean * 為替(0)" },
    ],
    averagePrice: "yen + propane * 0.3",
  })),
);
const averagePriceFormulaArbitrary = fc.tuple(
  averagePriceSourceArbitrary,
  fc.record({
    basePrice: decimalTextArbitrary(60_000, 90_000, 0),
    coefficient: decimalTextArbitrary(50, 100, 3),
    perPriceChange: makeOptional(fc.constant("482")),
    deadBand: makeOptional(decimalTextArbitrary(1, 300, 1)),
    movingBase: makeOptional(fc.boolean()),
  }),
  makeOptional(
    fc.record({
      cap: decimalTextArbitrary(90_000, 120_000, 0),
      capPassThrough: makeOptional(decimalTextArbitrary(0, 100, 2)),
    }),
  ),
);
const formulaArbitrary = fc
  .tuple(
    fc.oneof(
      { arbitrary: averagePriceFormulaArbitrary, weight: 4 },
      fc.constant([{ series: { decided: { label: "決定額" } }, amount: "-decided(0) / 100" }]),
    ),
    fc.record({
      every: makeOptional(fc.integer({ min: 1, max: 6 })),
      perVolume: makeOptional(fc.constant("0.5")),
      rounding: createOptionalFieldsArbitrary(
        ["averagePrice", "priceChange", "adjustmentBeforeTax", "adjustment", "unitPriceBeforeTax", "unitPrice"],
        roundingRuleArbitrary("0.01", "1", "10"),
      ),
    }),
  )
  .map(([parts, common]) => Object.assign({}, ...parts, common));
const createMonthlyAmountsArbitrary = (amount) =>
  makeOptional(
    fc.array(
      fc.record({
        label: fc.constantFrom(...AWKWARD_NAMES.slice(0, 3)),
        amounts: fc.dictionary(fc.constantFrom(...COMPARED_MONTHS), amount, { minKeys: 1 }),
      }),
      { maxLength: 3 },
    ),
  );

const versionArbitrary = fc
  .record({
    from: fc.constant("2027-01"),
    until: makeOptional(fc.constant("2028-03")),
    newCustomersFrom: makeOptional(fc.constant("2026-12-15")),
    source: fc.constantFrom(...AWKWARD_NAMES),
    tax: fc.record({ rate: fc.constantFrom("0.10", "0.10", "0.08"), prices: fc.constantFrom("included", "excluded") }),
    subsidy: fc.constantFrom("national", "none"),
    adjustment: fc.oneof({ arbitrary: formulaArbitrary, weight: 6 }, fc.constant("none")),
    deductions: createMonthlyAmountsArbitrary(fc.constantFrom("5", "3.30")),
    reliefs: createMonthlyAmountsArbitrary(fc.constantFrom("1000", "550")),
    plans: createNamedListArbitrary(planArbitrary, ["general", "plan2", "plan3", "heating"]),
  })
  .map((terms) => {
    const plain = terms.plans.findLast((each) =>
      [each, ...(each.seasons ?? [])].every(({ contractCharges }) => !contractCharges),
    );
    return { ...terms, household: plain && { plan: plain.id, usage: "9.5" } };
  });

/**
 * Calculates every price and some bills for each compared month. The input figures are invented, and vary with each
 * one's name and month.
 */
function calculatePricesAndBills(area) {
  const [terms] = area.versions;
  return COMPARED_MONTHS.map((month) => {
    const needs = needsOf(terms, month).map((need) => {
      const size = { cp: 500, 為替: 150, decided: 700, subsidy: 10 }[need.name] ?? 90_000 + need.name.length * 1000;
      return { ...need, price: String(size + Number(need.window.to.slice(5)) * 7), basis: "given" };
    });
    const isStandardFuelPrice = (need) => need.kind === "average" && !need.earlier;
    const fuels = Object.fromEntries(needs.filter(isStandardFuelPrice).map((need) => [need.name, need]));
    const subsidy = terms.subsidy === "national" ? { yenPerM3: "8", confirmed: true } : null;
    const prices = priceMonth({
      area,
      month,
      terms,
      fuels,
      subsidy,
      inputs: needs.filter((need) => !isStandardFuelPrice(need)),
    });
    const bills = prices.plans.flatMap(({ id, contractCharges, discounts = [] }) =>
      ["0", "5", "8.6", "20.1", "333"].map((usage) => {
        const contracted = contractCharges && { maxHourly: "6", daytime: "70", nighttime: "30" };
        const { tier, charge, tax, lateCharge } = billFor(prices, {
          plan: id,
          usage,
          contracted,
          discounts: discounts.map((each) => each.id),
        });
        return [id, tier, charge, tax, lateCharge];
      }),
    );
    const rates = prices.plans.map(({ season, tiers, blocks = tiers }) => [
      season,
      ...blocks.map(({ unitPrice }) => unitPrice),
    ]);
    const days = [terms.until, terms.newCustomersFrom, ...terms.plans.map(({ earlyPaymentDays }) => earlyPaymentDays)];
    return { adjustment: prices.netAdjustment, household: prices.household, rates, bills, days };
  });
}

test("any tariff goes through the workbook into an empty folder with every price and bill the same", async () => {
  const property = fc.asyncProperty(
    fc.array(versionArbitrary, { minLength: 1, maxLength: 4, size: "max" }),
    async (versions) => {
      const areas = versions.map((terms, index) => [
        `00${index}`,
        JSON.stringify({ name: `第${index}地区`, versions: [terms] }),
      ]);
      const [from, to] = [createTestCompany(Object.fromEntries(areas)), createTestCompany({})];
      const file = join(from.root, "all.xlsx");
      expect((await from.run("areas export", file)).json).toMatchObject({ areas: versions.length, partial: [] });
      expect((await to.run("areas import --from 2027-01", file)).json.remarks).toEqual([]);
      const [before, after] = await Promise.all([from, to].map(({ tariffs }) => loadTariffs(toTariffFolders(tariffs))));
      expect(after.areas.map(calculatePricesAndBills)).toEqual(before.areas.map(calculatePricesAndBills));
      const again = (await from.run("areas import --from 2027-04 --dry-run", file)).json;
      expect(again.areas.flatMap(({ changes }) => changes)).toEqual([]);
    },
  );
  await fc.assert(property, { numRuns: 25, endOnFailure: true });
});
