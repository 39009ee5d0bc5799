import fc from "fast-check";
import { expect, test } from "vitest";
import { AreaPricer } from "../../functions/adjust/area-pricer.ts";
import { assessUnrecordedMonths } from "../../functions/adjust/assess-months.ts";
import { catchRefusal, Refusal } from "../../functions/core/refusal.ts";
import { createEmptyAreaIndex } from "../../functions/ledger/area-index.ts";
import { FuelPriceLookup } from "../../functions/statistics/price-lookup/fuel-price-lookup.ts";
import { parseAreaFile } from "../../functions/tariff/area.ts";
import { oracle } from "../support/oracle.ts";

// Random tariffs with December on record. January and February are then assessed, and the oracle says what they bill.
const MONTHS = ["2026-12", "2027-01", "2027-02"];
const yen = (amount) => amount.toFixed(2);

/** Tiers that meet at their limits. */
function tiersOf({ basic, unit, limits, fall }) {
  const tiers = [{ id: "A", basicCharge: basic, baseUnitPrice: unit }];
  for (const upTo of limits) {
    const lower = Object.assign(tiers.at(-1), { upTo });
    tiers.push({
      id: `${lower.id}A`,
      basicCharge: lower.basicCharge + fall * upTo,
      baseUnitPrice: lower.baseUnitPrice - fall,
    });
  }
  return tiers.map((tier) => ({ ...tier, basicCharge: yen(tier.basicCharge), baseUnitPrice: yen(tier.baseUnitPrice) }));
}

const aTable = fc.record({
  basic: fc.integer({ min: 600, max: 2000 }),
  unit: fc.integer({ min: 180, max: 600 }),
  limits: fc.subarray([8, 20, 80, 200]),
  fall: fc.integer({ min: 2, max: 12 }),
});
const aCompany = fc.record({
  table: aTable,
  winter: fc.option(aTable, { nil: undefined }),
  winterFrom: fc.constantFrom(1, 2, 7),
  basePrice: fc.integer({ min: 600, max: 1100 }).map((hundreds) => hundreds * 100),
  coefficient: fc.constantFrom("0.08", "0.089", "0.11"),
  prices: fc.constantFrom("included", "excluded"),
  subsidy: fc.constantFrom("none", "national"),
  subsidies: fc.tuple(...MONTHS.map(() => fc.constantFrom("0", "10", "30"))),
  fuel: fc.integer({ min: 800, max: 1200 }).map((hundreds) => hundreds * 100),
  drift: fc.integer({ min: -6, max: 6 }),
  deduction: fc.integer({ min: 0, max: 8 }),
  /** An ordinary revision moves every price by this many percent. */
  rise: fc.integer({ min: -5, max: 6 }),
});

function versionOf(company, from, rise) {
  const { table, winter, winterFrom, basePrice, coefficient, prices, subsidy, deduction } = company;
  const raised = (each) =>
    tiersOf({ ...each, basic: each.basic * (1 + rise / 100), unit: each.unit * (1 + rise / 100) });
  const winterMonths = [winterFrom, winterFrom + 1];
  const others = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].filter((month) => !winterMonths.includes(month));
  const seasons = winter && [
    { name: "冬期", months: winterMonths, tiers: raised(winter) },
    { name: "その他期", months: others, tiers: raised(table) },
  ];
  return {
    from,
    source: "試験用の約款",
    tax: { rate: "0.10", prices },
    subsidy,
    adjustment: { fuels: { lng: "1" }, basePrice, coefficient, perPriceChange: "100", perVolume: "1" },
    deductions: [{ label: "値引き", amounts: { "2027-01": String(deduction) } }],
    plans: [
      { id: "general", name: "一般料金", tiers: raised(table) },
      ...(seasons ? [{ id: "heating", name: "暖房", seasons }] : []),
    ],
  };
}

const fuelIn = ({ fuel, drift }, month) => String(fuel + MONTHS.indexOf(month) * drift * 1000);

/** Undefined where the file does not load. */
function assessed(company, versions) {
  const subsidies = MONTHS.map((month, at) => ({
    from: month,
    until: month,
    yenPerM3: company.subsidies[at],
    confirmed: true,
  }));
  const national = { taxRates: [{ from: "2019-10", rate: "0.10" }], subsidies };
  const averages = MONTHS.map((meterMonth) => ({ meterMonth, fuel: "lng", price: fuelIn(company, meterMonth) }));
  const inputs = {
    tariffs: { national },
    fuelPrices: new FuelPriceLookup({ imports: [], series: [], averages }, [], "2026-12-28"),
    today: "2026-12-28",
  };
  const areaOf = (all) =>
    parseAreaFile({ name: "north.yaml", bytes: Buffer.from(JSON.stringify({ name: "北", versions: all })) }, national)
      .area;
  const december = new AreaPricer(
    inputs,
    areaOf([versionOf(company, "2026-12", 0)]),
    createEmptyAreaIndex("north"),
  ).priceMeterMonth("2026-12");
  const index = { ...createEmptyAreaIndex("north"), months: [{ from: "2026-12", to: "2026-12" }] };
  const area = catchRefusal(() => areaOf(versions));
  if (area instanceof Refusal) return undefined;
  const book = new AreaPricer(inputs, area, index, new Map([["2026-12", december]]));
  return { ...assessUnrecordedMonths(book, () => false), book };
}

const USAGES = [0, 1, 5, 8, 9, 10, 20, 21, 50, 80, 81, 200, 201, 5000];
/** Every plan's bill at each of those usages. The season and the subsidy may be another month's. */
function bills(company, versions, month, like = month) {
  const { adjustment, tax, subsidy, deductions, plans } = versions.findLast(({ from }) => from <= month);
  const reductions = [
    deductions[0].amounts[month] ?? "0",
    subsidy === "none" ? "0" : company.subsidies[MONTHS.indexOf(like)],
  ];
  return plans.flatMap(({ tiers, seasons }) =>
    USAGES.map((usage) => {
      const { charge } = oracle({
        formula: { ...adjustment, capPassThrough: "0" },
        tax,
        prices: { lng: fuelIn(company, month) },
        reductions,
        tiers: tiers ?? seasons.find(({ months }) => months.includes(Number(like.slice(5)))).tiers,
        usage,
      });
      return charge.n / charge.d;
    }),
  );
}
const differByAFifth = (right, other) =>
  right.some((bill, at) => 5n * (other[at] - bill) * (other[at] < bill ? -1n : 1n) > bill);

const SLIPS = [
  (text) => (text * 10).toFixed(3),
  (text) => (text / 10).toFixed(4),
  (text) => text.replace(/^(\d)(\d)/, "$2$1"),
  (text) => text.replace(/^(\d)/, "$1$1"),
  (text) => text.replace(/^\d(\d)/, "$1"),
  (text) => text.replace(/^\d/, (digit) => (digit * 1 + 3) % 10),
];
const figuresIn = (owner) =>
  Object.entries(owner).flatMap(([key, value]) => {
    if (typeof value === "object") return key === "months" ? [] : figuresIn(value);
    return /^[\d.]+$/.test(value) ? [[owner, key]] : [];
  });

const filesOf = (company, isRevised) => [
  versionOf(company, "2026-12", 0),
  ...(isRevised ? [versionOf(company, "2027-01", company.rise)] : []),
];

test("no slip in a tariff that moves a bill by a fifth goes out", () => {
  let large = 0;
  fc.assert(
    fc.property(aCompany, fc.boolean(), fc.nat(), fc.constantFrom(...SLIPS), (company, isRevised, place, slip) => {
      const [meant, typed] = [filesOf(company, isRevised), filesOf(company, isRevised)];
      const figures = figuresIn(typed.at(-1));
      const [owner, key] = figures[place % figures.length];
      owner[key] = slip(String(owner[key]));
      const result = assessed(company, typed);
      if (!result) return;
      const isWrong = (month) =>
        differByAFifth(bills(company, meant, month), bills(company, typed, month)) &&
        differByAFifth(bills(company, meant, "2026-12"), bills(company, typed, month, "2026-12"));
      if (isWrong("2027-01")) large++;
      expect(result.ready.map(({ prices }) => prices.month).filter(isWrong)).toEqual([]);
    }),
    { numRuns: 1000 },
  );
  expect(large).toBeGreaterThan(200);
});

test("no ordinary revision, season or subsidy is held, and the parts of each change add up", () => {
  const causes = new Set();
  fc.assert(
    fc.property(aCompany, fc.boolean(), (company, isRevised) => {
      const versions = filesOf(company, isRevised);
      const { held, ready, book } = assessed(company, versions);
      expect([held, ready.length]).toEqual([[], 2]);
      for (const priced of ready) {
        const { month } = priced.prices;
        const { parts } = book.compareWithPreviousMonth(priced).breakdown;
        const billIn = (each) => bills(company, versions, each)[USAGES.indexOf(10)];
        expect(parts.reduce((sum, { amount }) => sum + BigInt(amount), 0n)).toBe(
          billIn(month) - billIn(MONTHS[MONTHS.indexOf(month) - 1]),
        );
        if (!isRevised || month !== "2027-01") expect(parts.map(({ cause }) => cause)).not.toContain("revision");
        for (const { cause } of parts) causes.add(cause);
      }
    }),
  );
  expect([...causes].sort()).toEqual(["deductions", "fuel", "revision", "subsidy"]);
});
