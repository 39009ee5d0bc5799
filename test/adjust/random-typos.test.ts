import fc from "fast-check";
import { expect, test } from "vitest";
import { AreaPricer } from "../../functions/adjust/area-pricer.ts";
import { assessUnrecordedMonths } from "../../functions/adjust/assess-months.ts";
import { catchRefusal, Refusal } from "../../functions/core/refusal.ts";
import { createEmptyAreaIndex } from "../../functions/ledger/area-index.ts";
import { FuelPriceLookup } from "../../functions/statistics/price-lookup/fuel-price-lookup.ts";
import { parseAreaFile } from "../../functions/tariff/area.ts";
import { calculateReferencePrices } from "../support/oracle.ts";

// Property tests of the holds. Each case is a random tariff whose December is recorded. gencho then assesses January
// and February, and an independent calculation (the oracle) says what their bills should be.
const METER_MONTHS = ["2026-12", "2027-01", "2027-02"];
const formatYen = (amount) => amount.toFixed(2);

/**
 * Builds tiers such that two neighbouring tiers give the same bill at the limit between them. Each tier's unit price is
 * `fall` yen below the one before.
 */
function buildContinuousTiers({ basic, unit, limits, fall }) {
  const tiers = [{ id: "A", basicCharge: basic, baseUnitPrice: unit }];
  for (const upTo of limits) {
    const lower = Object.assign(tiers.at(-1), { upTo });
    tiers.push({
      id: `${lower.id}A`,
      basicCharge: lower.basicCharge + fall * upTo,
      baseUnitPrice: lower.baseUnitPrice - fall,
    });
  }
  return tiers.map((tier) => ({
    ...tier,
    basicCharge: formatYen(tier.basicCharge),
    baseUnitPrice: formatYen(tier.baseUnitPrice),
  }));
}

const arbitraryPriceTable = fc.record({
  basic: fc.integer({ min: 600, max: 2000 }),
  unit: fc.integer({ min: 180, max: 600 }),
  limits: fc.subarray([8, 20, 80, 200]),
  fall: fc.integer({ min: 2, max: 12 }),
});
const arbitraryCompany = fc.record({
  table: arbitraryPriceTable,
  winter: fc.option(arbitraryPriceTable, { nil: undefined }),
  winterFrom: fc.constantFrom(1, 2, 7),
  basePrice: fc.integer({ min: 600, max: 1100 }).map((hundreds) => hundreds * 100),
  coefficient: fc.constantFrom("0.08", "0.089", "0.11"),
  prices: fc.constantFrom("included", "excluded"),
  subsidy: fc.constantFrom("none", "national"),
  subsidies: fc.tuple(...METER_MONTHS.map(() => fc.constantFrom("0", "10", "30"))),
  fuel: fc.integer({ min: 800, max: 1200 }).map((hundreds) => hundreds * 100),
  drift: fc.integer({ min: -6, max: 6 }),
  deduction: fc.integer({ min: 0, max: 8 }),
  /** The percentage by which an ordinary tariff change moves every price. */
  rise: fc.integer({ min: -5, max: 6 }),
});

function buildCompanyVersion(company, from, rise) {
  const { table, winter, winterFrom, basePrice, coefficient, prices, subsidy, deduction } = company;
  const buildRaisedTiers = (each) =>
    buildContinuousTiers({ ...each, basic: each.basic * (1 + rise / 100), unit: each.unit * (1 + rise / 100) });
  const winterMonths = [winterFrom, winterFrom + 1];
  const others = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].filter((month) => !winterMonths.includes(month));
  const seasons = winter && [
    { name: "冬期", months: winterMonths, tiers: buildRaisedTiers(winter) },
    { name: "その他期", months: others, tiers: buildRaisedTiers(table) },
  ];
  return {
    from,
    source: "試験用の約款",
    tax: { rate: "0.10", prices },
    subsidy,
    adjustment: { fuels: { lng: "1" }, basePrice, coefficient, perPriceChange: "100", perVolume: "1" },
    deductions: [{ label: "値引き", amounts: { "2027-01": String(deduction) } }],
    plans: [
      { id: "general", name: "一般料金", tiers: buildRaisedTiers(table) },
      ...(seasons ? [{ id: "heating", name: "暖房", seasons }] : []),
    ],
  };
}

const calculateFuelPrice = ({ fuel, drift }, month) => String(fuel + METER_MONTHS.indexOf(month) * drift * 1000);

/**
 * Records December from the company's first version, then sorts the later months of `versions` into ready and held.
 * Returns undefined if the area file is refused.
 */
function assessJanuaryAndFebruary(company, versions) {
  const subsidies = METER_MONTHS.map((month, at) => ({
    from: month,
    until: month,
    yenPerM3: company.subsidies[at],
    confirmed: true,
  }));
  const national = { taxRates: [{ from: "2019-10", rate: "0.10" }], subsidies };
  const averages = METER_MONTHS.map((meterMonth) => ({
    meterMonth,
    fuel: "lng",
    price: calculateFuelPrice(company, meterMonth),
  }));
  const inputs = {
    tariffs: { national },
    fuelPrices: new FuelPriceLookup({ imports: [], series: [], averages }, [], "2026-12-28"),
    today: "2026-12-28",
  };
  const parseAreaWithVersions = (areaVersions) =>
    parseAreaFile(
      { name: "north.yaml", bytes: Buffer.from(JSON.stringify({ name: "北", versions: areaVersions })) },
      national,
    ).area;
  const december = new AreaPricer(
    inputs,
    parseAreaWithVersions([buildCompanyVersion(company, "2026-12", 0)]),
    createEmptyAreaIndex("north"),
  ).priceMeterMonth("2026-12");
  const index = { ...createEmptyAreaIndex("north"), months: [{ from: "2026-12", to: "2026-12" }] };
  const area = catchRefusal(() => parseAreaWithVersions(versions));
  if (area instanceof Refusal) return undefined;
  const pricer = new AreaPricer(inputs, area, index, new Map([["2026-12", december]]));
  return { ...assessUnrecordedMonths(pricer, false), pricer };
}

const SAMPLE_USAGES_M3 = [0, 1, 5, 8, 9, 10, 20, 21, 50, 80, 81, 200, 201, 5000];
/**
 * Calculates every plan's bill at each sample usage with the oracle. The season and the subsidy can be taken from
 * another month.
 */
function calculateExpectedBills(company, versions, month, seasonAndSubsidyMonth = month) {
  const { adjustment, tax, subsidy, deductions, plans } = versions.findLast(({ from }) => from <= month);
  const reductions = [
    deductions[0].amounts[month] ?? "0",
    subsidy === "none" ? "0" : company.subsidies[METER_MONTHS.indexOf(seasonAndSubsidyMonth)],
  ];
  return plans.flatMap(({ tiers, seasons }) =>
    SAMPLE_USAGES_M3.map((usage) => {
      const { charge } = calculateReferencePrices({
        formula: { ...adjustment, capPassThrough: "0" },
        tax,
        prices: { lng: calculateFuelPrice(company, month) },
        reductions,
        tiers: tiers ?? seasons.find(({ months }) => months.includes(Number(seasonAndSubsidyMonth.slice(5)))).tiers,
        usage,
      });
      return charge.n / charge.d;
    }),
  );
}
const differByMoreThanAFifth = (correctBills, otherBills) =>
  correctBills.some((bill, at) => 5n * (otherBills[at] - bill) * (otherBills[at] < bill ? -1n : 1n) > bill);

/**
 * Each function makes one kind of typo in a number: a shifted decimal point, or a swapped, doubled, dropped or wrong
 * digit.
 */
const TYPO_MAKERS = [
  (text) => (text * 10).toFixed(3),
  (text) => (text / 10).toFixed(4),
  (text) => text.replace(/^(\d)(\d)/, "$2$1"),
  (text) => text.replace(/^(\d)/, "$1$1"),
  (text) => text.replace(/^\d(\d)/, "$1"),
  (text) => text.replace(/^\d/, (digit) => (digit * 1 + 3) % 10),
];
/** Lists every numeric field of a nested object, as a pair of the object that has it and its key. */
const listNumericFields = (owner) =>
  Object.entries(owner).flatMap(([key, value]) => {
    if (typeof value === "object") return key === "months" ? [] : listNumericFields(value);
    return /^[\d.]+$/.test(value) ? [[owner, key]] : [];
  });

const buildVersionHistory = (company, hasTariffChange) => [
  buildCompanyVersion(company, "2026-12", 0),
  ...(hasTariffChange ? [buildCompanyVersion(company, "2027-01", company.rise)] : []),
];

test("a typo in a tariff that moves a bill by more than a fifth is never published", () => {
  let largeTypoCount = 0;
  fc.assert(
    fc.property(
      arbitraryCompany,
      fc.boolean(),
      fc.nat(),
      fc.constantFrom(...TYPO_MAKERS),
      (company, hasTariffChange, fieldIndex, makeTypo) => {
        const [intended, typed] = [
          buildVersionHistory(company, hasTariffChange),
          buildVersionHistory(company, hasTariffChange),
        ];
        const figures = listNumericFields(typed.at(-1));
        const [owner, key] = figures[fieldIndex % figures.length];
        owner[key] = makeTypo(String(owner[key]));
        const result = assessJanuaryAndFebruary(company, typed);
        if (!result) return;
        const isMonthMispriced = (month) =>
          differByMoreThanAFifth(
            calculateExpectedBills(company, intended, month),
            calculateExpectedBills(company, typed, month),
          ) &&
          differByMoreThanAFifth(
            calculateExpectedBills(company, intended, "2026-12"),
            calculateExpectedBills(company, typed, month, "2026-12"),
          );
        if (isMonthMispriced("2027-01")) largeTypoCount++;
        expect(result.ready.map(({ prices }) => prices.month).filter(isMonthMispriced)).toEqual([]);
      },
    ),
    { numRuns: 1000 },
  );
  expect(largeTypoCount).toBeGreaterThan(200);
});

test("no ordinary tariff change, season or subsidy is held, and the parts of each breakdown add up", () => {
  const causes = new Set();
  fc.assert(
    fc.property(arbitraryCompany, fc.boolean(), (company, hasTariffChange) => {
      const versions = buildVersionHistory(company, hasTariffChange);
      const { held, ready, pricer } = assessJanuaryAndFebruary(company, versions);
      expect([held, ready.length]).toEqual([[], 2]);
      for (const priced of ready) {
        const { month } = priced.prices;
        const { parts } = pricer.compareWithPreviousMonth(priced).breakdown;
        const calculateTenM3Bill = (each) =>
          calculateExpectedBills(company, versions, each)[SAMPLE_USAGES_M3.indexOf(10)];
        expect(parts.reduce((sum, { amount }) => sum + BigInt(amount), 0n)).toBe(
          calculateTenM3Bill(month) - calculateTenM3Bill(METER_MONTHS[METER_MONTHS.indexOf(month) - 1]),
        );
        if (!hasTariffChange || month !== "2027-01") expect(parts.map(({ cause }) => cause)).not.toContain("revision");
        for (const { cause } of parts) causes.add(cause);
      }
    }),
  );
  expect([...causes].sort()).toEqual(["deductions", "fuel", "revision", "subsidy"]);
});
