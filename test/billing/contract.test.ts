import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { area, gencho, retailer } from "../support/gencho.ts";

test("the Shibata example", async () => {
  expect((await gencho("contract docs/examples/contract.yaml --json")).json).toMatchObject({
    eligible: true,
    meanPrice: "97.22",
    settlements: { multiplier: "0", loadFactor: "204162", takeOrPay: "0", maxHourly: "57973", daytime: "3075" },
    total: "262135",
    assumptions: expect.arrayContaining([expect.stringContaining("published unit price")]),
  });
});

// Shibata's rules on fixed prices in round numbers, so that each figure below can be worked by hand. Gas costs 100 yen,
// and the basic charge is 10,000 + 1,000 × 30 + 2 × 1,000 + 1 × 500 = 42,500 yen.
const RULES = {
  peakMonths: [12, 1, 2, 3],
  minMaxHourly: 7,
  minMultiple: 400,
  minMonthlyMean: 820,
  minTakeOrPay: 0.7,
  minLoadFactor: 0.65,
  shortfallMultiplier: 3,
  ceiling: { plan: "general", ratio: 1.03 },
  excessTolerance: 1.05,
  excessMultiplier: 1.1,
  excessMonths: 12,
};
const year = (ordinary, peak = ordinary) => [...Array(8).fill(ordinary), ...Array(4).fill(peak)];
const lessOne = (volumes) => [volumes[0] - 1, ...volumes.slice(1)];

function review({ contracted, generalPrice = 1000, rules, ...rest } = {}) {
  const plan = (id, basicCharge, baseUnitPrice) => ({ id, name: id, tiers: [{ id: "A", basicCharge, baseUnitPrice }] });
  const timeOfDay = {
    ...plan("b", 10_000, 100),
    contractCharges: { maxHourly: 1000, daytime: 2, nighttime: 1 },
    contract: { ...RULES, ...rules },
  };
  const shop = retailer({
    north: area({ from: "2024-01", adjustment: "none", plans: [plan("general", 0, generalPrice), timeOfDay] }),
  });
  const file = {
    area: "north",
    plan: "b",
    firstMonth: "2024-04",
    contracted: { maxHourly: 30, daytime: 1000, takeOrPay: 12_600, monthly: year(1500), ...contracted },
    ...rest,
  };
  return shop.run("contract", shop.file("contract.yaml", stringify(file)));
}
const settled = async (actual, changes) =>
  (await review({ actual: { monthly: year(1500), ...actual }, ...changes })).json;

test.each([
  ["4(2)", { maxHourly: 7 }, { maxHourly: 6.9 }],
  ["4(3)", { maxHourly: 45 }, { maxHourly: 45, monthly: lessOne(year(1500)) }],
  [
    "4(4)",
    { maxHourly: 7, daytime: 500, monthly: year(820) },
    { maxHourly: 7, daytime: 500, monthly: lessOne(year(820)) },
  ],
  ["4(5)", { takeOrPay: 12_600 }, { takeOrPay: 12_599 }],
  ["4(6)", { monthly: year(950, 2000) }, { monthly: lessOne(year(950, 2000)) }],
  ["4(7)", { acceptsCurtailment: true }, { acceptsCurtailment: false }],
])("condition %s passes on its threshold, and fails just under it", async (clause, on, under) => {
  const failed = async (contracted) => {
    const { eligible, conditions } = (await review({ contracted })).json;
    return [eligible, ...conditions.filter(({ passed }) => !passed).map((each) => each.clause)];
  };
  expect([await failed(on), await failed(under)]).toEqual([[true], [false, clause]]);
});

test("the thresholds are the tariff's", async () => {
  expect((await review({ rules: { minMaxHourly: 31 } })).json.eligible).toBe(false);
});

describe("clause 10", () => {
  const lowTakeOrPay = { contracted: { takeOrPay: 9000 } };

  test.each([
    ["multiplier", { monthly: year(1000) }, "0"],
    ["multiplier", { monthly: lessOne(year(1000)) }, "300"],
    ["loadFactor", { monthly: year(950, 2000) }, "0"],
    ["loadFactor", { monthly: lessOne(year(950, 2000)) }, "300"],
    ["loadFactor", { monthly: year(2000, 0) }, "0"],
    ["takeOrPay", { monthly: year(750) }, "0"],
    ["takeOrPay", { monthly: lessOne(year(750)) }, "100"],
    // 30 × 1.05 = 31.5 allows 32, but the excess is counted from 31.5: 1.5 × 1,000 × 1.1 × 12.
    ["maxHourly", { maxHourly: { "2024-12": 32 } }, "0"],
    ["maxHourly", { maxHourly: { "2024-12": 33 } }, "19800"],
    ["maxHourly", { maxHourly: { "2024-11": 99 } }, "0"],
    ["daytime", { daytime: { "2025-03": 1050 } }, "0"],
    ["daytime", { daytime: { "2025-03": 1051 } }, "26"],
  ])("%s with %j is %s", async (name, actual, amount) => {
    expect((await settled(actual, lowTakeOrPay)).settlements[name]).toBe(amount);
  });

  test("below the take-or-pay volume, that volume stands in for the actual one", async () => {
    const { settlements, total } = await settled({ monthly: year(500) }, lowTakeOrPay);
    expect([settlements.multiplier, settlements.takeOrPay, total]).toEqual(["900000", "300000", "1200000"]);
  });

  // 10,800 m³ cost 1,590,000 yen, and fall 1,200 m³ short, which is 360,000 yen.
  test.each([
    [176, "360000"],
    [175, "356700"],
    [140, "0"],
  ])("a general price of %i limits the settlement to %s", async (generalPrice, amount) => {
    expect((await settled({ monthly: year(900) }, { ...lowTakeOrPay, generalPrice })).settlements.multiplier).toBe(
      amount,
    );
  });

  test.each([
    [1061, "300"],
    [1062, "316"],
  ])("of (1), (2) and (5) only the highest counts: daytime %i gives %s", async (daytime, total) => {
    expect((await settled({ monthly: lessOne(year(1000)), daytime: { "2025-01": daytime } }, lowTakeOrPay)).total).toBe(
      total,
    );
  });

  test("an excess is charged only beyond what was charged before", async () => {
    const json = await settled(
      { maxHourly: { "2024-12": 34, "2025-01": 33, "2025-02": 35 } },
      { charged: { maxHourly: 33_000 } },
    );
    expect(json.instalments.map(({ month, amount }) => `${month} ${amount}`)).toEqual([
      "2024-12 33000",
      "2025-02 13200",
    ]);
    expect([json.total, json.due]).toEqual(["46200", "13200"]);
  });
});

describe("an end in the tenth month", () => {
  const ended = (end) =>
    settled(
      { monthly: year(1500).slice(0, 10), maxHourly: { "2024-12": 33 } },
      { end: { date: "2025-01-31", ...end }, charged: { maxHourly: 19_800 } },
    );

  test.each([
    [{ cause: "unavoidable" }, "16500", "0", "-3300"],
    [{ cause: "customer" }, "19800", "85000", "85000"],
    [{ cause: "customer", newContract: { maxHourly: 20, daytime: 1000, nighttime: 500 } }, "19800", "20000", "20000"],
    [{ cause: "customer", newContract: { maxHourly: 31, daytime: 1000, nighttime: 500 } }, "19800", "0", "0"],
  ])("%j: excess %s, termination %s, due %s", async (end, maxHourly, termination, due) => {
    expect(await ended(end)).toMatchObject({ settlements: { maxHourly, takeOrPay: null }, termination, due });
  });

  test.each([
    ["2025-02-28", "42500"],
    ["2025-03-01", "0"],
  ])("or on %s, when the months left cost %s", async (date, termination) => {
    expect((await review({ end: { date, cause: "customer" } })).json.termination).toBe(termination);
  });
});

test.each([
  [{ contracted: { monthly: year(1500).slice(1) } }, "contracted.monthly is a list of 11. Write 12 volumes"],
  [{ contracted: { maxHourly: undefined } }, "contracted.maxHourly is missing"],
  [{ contracted: { daytime: 1501 } }, "contracted.daytime (1501) exceeds"],
  [{ actual: { monthly: year(1500).slice(1) } }, "actual.monthly has 11 volumes"],
  [{ actual: { monthly: lessOne(year(0)) } }, 'actual.monthly item 1 is "-1"'],
  [{ actual: { monthly: year(1), daytime: { "2025-04": 1 } } }, "actual.daytime has 2025-04"],
  [{ end: { date: "2025-04-01", cause: "customer" } }, "end.date 2025-04-01 is outside"],
  [{ plan: "general" }, "has no contract rules"],
])("%j is refused, naming the field", async (changes, words) => {
  expect(await review(changes)).toMatchObject({ code: 1, out: "", err: expect.stringContaining(words) });
});
