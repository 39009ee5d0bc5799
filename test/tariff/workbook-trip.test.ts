import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { billFor, loadTariffs, needsOf, priceMonth } from "../../functions/index.ts";
import { decimal, rule } from "../support/arbitrary.ts";
import { retailer } from "../support/gencho.ts";
import { foldersOf } from "../support/workspace.ts";

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const some = (keys, arbitrary) => fc.record(Object.fromEntries(keys.map((key) => [key, maybe(arbitrary)])));
const NAMES = ["標準", "第2種", "暖房（床）", "Ａ＆Ｂ", "甲、乙", "3%割", "=1+1", "a: b #c"];
const MONTHS = ["2027-01", "2027-02", "2027-03", "2027-06", "2027-08", "2027-12"];

const limits = fc.subarray(["5", "8.5", "20", "100"]);
const flow = maybe(
  fc.record({
    maxHourly: decimal(0, 200_000, 2),
    daytime: maybe(decimal(0, 500, 2)),
    nighttime: maybe(decimal(0, 500, 2)),
  }),
);
const price = decimal(30_000, 70_000, 2);
const rows = (row) =>
  limits.chain((all) => fc.tuple(...[...all, undefined].map((upTo) => row.map((cells) => ({ upTo, ...cells })))));
const tierIds = fc.constantFrom("A B C D E", "B C D E F", "1 2 3 4 5", "e d c b a", "小口 中口 大口 特大 甲、乙");
const table = fc.oneof(
  fc
    .tuple(rows(fc.record({ basicCharge: decimal(0, 300_000, 2), baseUnitPrice: price })), tierIds)
    .map(([tiers, ids]) => ({
      tiers: tiers.map((tier, index) => ({ id: ids.split(" ")[index], ...tier })),
    })),
  fc.record({ basicCharge: decimal(0, 3000, 0), blocks: rows(fc.record({ baseUnitPrice: price })) }),
);
const SPLITS = [
  { 冬期: [12, 1, 2, 3], その他期: [4, 5, 6, 7, 8, 9, 10, 11] },
  { "第1期（寒）": [1, 2, 8], 第2期: [3, 4, 5, 6, 7], "9月～12月": [9, 10, 11, 12] },
];
const seasons = fc
  .constantFrom(...SPLITS)
  .chain((split) =>
    fc.tuple(
      ...Object.entries(split).map(([name, months]) =>
        fc.tuple(table, flow).map(([own, contractCharges]) => ({ name, months, ...own, contractCharges })),
      ),
    ),
  );
const discount = fc.oneof(
  fc.record({ amount: decimal(0, 2000, 0) }),
  fc.record({ rate: decimal(1, 150, 3), max: maybe(decimal(0, 3000, 0)), rounding: maybe(rule("1", "10")) }),
);
const named = (arbitrary, ids) =>
  fc
    .tuple(
      fc.array(arbitrary, { maxLength: 3 }),
      fc.shuffledSubarray(NAMES, { minLength: 3 }),
      fc.shuffledSubarray(ids, { minLength: 3 }),
    )
    .map(([all, names, each]) => all.map((one, index) => ({ id: each[index], name: names[index], ...one })));
const plan = fc
  .tuple(
    fc.oneof(table, fc.record({ seasons })),
    fc.record({
      contractCharges: fc.oneof(fc.constant(undefined), flow),
      equipmentCharge: maybe(decimal(0, 500, 0)),
      latePayment: maybe(decimal(0, 50, 3)),
      earlyPaymentDays: maybe(fc.integer({ min: 1, max: 60 })),
      rounding: maybe(some(["basicCharge", "volumeCharge", "charge", "tax", "total"], rule("0.01", "1", "10"))),
      discounts: maybe(named(discount, ["discount1", "discount2", "set", "口座"])),
    }),
  )
  .map(([own, settings]) => ({ ...own, ...settings }));

const series = { cp: { label: "サウジCP", unit: "ドル/トン" }, 為替: { label: "為替（TTS）" } };
const source = fc.oneof(
  fc.record({
    fuels: fc.constantFrom({ propane: "1" }, { lng: "0.9576", lpg: "0.0466" }, { lpgTotal: "0.5", butane: "0.5" }),
  }),
  fc.constantFrom(
    { series, averagePrice: "(cp(-2) + cp(-1)) / 2 * 為替(-2) + 9000" },
    { averagePrice: "lpgTotal(-4, -3) * 0.5 + lng * 0.5 - subsidy(0)" },
  ),
  maybe(rule("0.1", "1")).map((rounding) => ({
    series,
    steps: [
      { name: "mean", label: "平均", unit: "ドル/トン", value: "(cp(-2) + cp(-1)) / 3", rounding },
      { name: "yen", label: "円建て", value: "mean * 為替(0)" },
    ],
    averagePrice: "yen + propane * 0.3",
  })),
);
const ofAnAverage = fc.tuple(
  source,
  fc.record({
    basePrice: decimal(60_000, 90_000, 0),
    coefficient: decimal(50, 100, 3),
    perPriceChange: maybe(fc.constant("482")),
    deadBand: maybe(decimal(1, 300, 1)),
    movingBase: maybe(fc.boolean()),
  }),
  maybe(fc.record({ cap: decimal(90_000, 120_000, 0), capPassThrough: maybe(decimal(0, 100, 2)) })),
);
const formula = fc
  .tuple(
    fc.oneof(
      { arbitrary: ofAnAverage, weight: 4 },
      fc.constant([{ series: { decided: { label: "決定額" } }, amount: "-decided(0) / 100" }]),
    ),
    fc.record({
      every: maybe(fc.integer({ min: 1, max: 6 })),
      perVolume: maybe(fc.constant("0.5")),
      rounding: some(
        ["averagePrice", "priceChange", "adjustmentBeforeTax", "adjustment", "unitPriceBeforeTax", "unitPrice"],
        rule("0.01", "1", "10"),
      ),
    }),
  )
  .map(([parts, common]) => Object.assign({}, ...parts, common));
const byMonth = (amount) =>
  maybe(
    fc.array(
      fc.record({
        label: fc.constantFrom(...NAMES.slice(0, 3)),
        amounts: fc.dictionary(fc.constantFrom(...MONTHS), amount, { minKeys: 1 }),
      }),
      { maxLength: 3 },
    ),
  );

const version = fc
  .record({
    from: fc.constant("2027-01"),
    until: maybe(fc.constant("2028-03")),
    newCustomersFrom: maybe(fc.constant("2026-12-15")),
    source: fc.constantFrom(...NAMES),
    tax: fc.record({ rate: fc.constantFrom("0.10", "0.10", "0.08"), prices: fc.constantFrom("included", "excluded") }),
    subsidy: fc.constantFrom("national", "none"),
    adjustment: fc.oneof({ arbitrary: formula, weight: 6 }, fc.constant("none")),
    deductions: byMonth(fc.constantFrom("5", "3.30")),
    reliefs: byMonth(fc.constantFrom("1000", "550")),
    plans: named(plan, ["general", "plan2", "plan3", "heating"]),
  })
  .map((terms) => {
    const plain = terms.plans.findLast((each) =>
      [each, ...(each.seasons ?? [])].every(({ contractCharges }) => !contractCharges),
    );
    return { ...terms, household: plain && { plan: plain.id, usage: "9.5" } };
  });

/** Every price and bill of some months, on figures that depend on what is asked for. */
function resultsOf(area) {
  const [terms] = area.versions;
  return MONTHS.map((month) => {
    const needs = needsOf(terms, month).map((need) => {
      const size = { cp: 500, 為替: 150, decided: 700, subsidy: 10 }[need.name] ?? 90_000 + need.name.length * 1000;
      return { ...need, price: String(size + Number(need.window.to.slice(5)) * 7), basis: "given" };
    });
    const isUsual = (need) => need.kind === "average" && !need.earlier;
    const fuels = Object.fromEntries(needs.filter(isUsual).map((need) => [need.name, need]));
    const subsidy = terms.subsidy === "national" ? { yenPerM3: "8", confirmed: true } : null;
    const prices = priceMonth({ area, month, terms, fuels, subsidy, inputs: needs.filter((need) => !isUsual(need)) });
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
    fc.array(version, { minLength: 1, maxLength: 4, size: "max" }),
    async (versions) => {
      const areas = versions.map((terms, index) => [
        `00${index}`,
        JSON.stringify({ name: `第${index}地区`, versions: [terms] }),
      ]);
      const [from, to] = [retailer(Object.fromEntries(areas)), retailer({})];
      const file = join(from.root, "all.xlsx");
      expect((await from.run("areas export", file)).json).toMatchObject({ areas: versions.length, partial: [] });
      expect((await to.run("areas import --from 2027-01", file)).json.remarks).toEqual([]);
      const [before, after] = await Promise.all([from, to].map(({ tariffs }) => loadTariffs(foldersOf(tariffs))));
      expect(after.areas.map(resultsOf)).toEqual(before.areas.map(resultsOf));
      const again = (await from.run("areas import --from 2027-04 --dry-run", file)).json;
      expect(again.areas.flatMap(({ changes }) => changes)).toEqual([]);
    },
  );
  await fc.assert(property, { numRuns: 25, endOnFailure: true });
});
