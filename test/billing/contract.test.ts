import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { buildTestArea, createTestCompany, runGencho } from "../support/gencho.ts";

test("the documented Shibata contract is eligible, and gives the expected settlements", async () => {
  expect((await runGencho("contract docs/examples/contract.yaml --json")).json).toMatchObject({
    eligible: true,
    meanPrice: "97.22",
    settlements: { multiplier: "0", loadFactor: "204162", takeOrPay: "0", maxHourly: "57973", daytime: "3075" },
    total: "262135",
    assumptions: expect.arrayContaining([expect.stringContaining("published unit price")]),
  });
});

// These tests use Shibata Gas's contract rules with fixed prices in round numbers, so that each expected figure can be
// checked by hand. Gas costs 100 yen per m³, and the basic charge is 10,000 + 1,000 × 30 + 2 × 1,000 + 1 × 500 = 42,500
// yen.
const CONTRACT_RULES = {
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
/** Builds twelve monthly volumes from April: eight ordinary months, then the four peak months. */
const buildYearOfVolumes = (ordinary, peak = ordinary) => [...Array(8).fill(ordinary), ...Array(4).fill(peak)];
const subtractOneFromFirstMonth = (volumes) => [volumes[0] - 1, ...volumes.slice(1)];

function runContractReview({ contracted, generalPrice = 1000, rules, reliefs, ...rest } = {}) {
  const buildSingleTierPlan = (id, basicCharge, baseUnitPrice) => ({
    id,
    name: id,
    tiers: [{ id: "A", basicCharge, baseUnitPrice }],
  });
  const timeOfDay = {
    ...buildSingleTierPlan("b", 10_000, 100),
    contractCharges: { maxHourly: 1000, daytime: 2, nighttime: 1 },
    contract: { ...CONTRACT_RULES, ...rules },
  };
  const company = createTestCompany({
    north: buildTestArea({
      from: "2024-01",
      adjustment: "none",
      reliefs,
      plans: [buildSingleTierPlan("general", 0, generalPrice), timeOfDay],
    }),
  });
  const file = {
    area: "north",
    plan: "b",
    firstMonth: "2024-04",
    contracted: { maxHourly: 30, daytime: 1000, takeOrPay: 12_600, monthly: buildYearOfVolumes(1500), ...contracted },
    ...rest,
  };
  return company.run("contract", company.file("contract.yaml", stringify(file)));
}
const settleContractYear = async (actual, changes) =>
  (await runContractReview({ actual: { monthly: buildYearOfVolumes(1500), ...actual }, ...changes })).json;

test.each([
  ["4(2)", { maxHourly: 7 }, { maxHourly: 6.9 }],
  ["4(3)", { maxHourly: 45 }, { maxHourly: 45, monthly: subtractOneFromFirstMonth(buildYearOfVolumes(1500)) }],
  [
    "4(4)",
    { maxHourly: 7, daytime: 500, monthly: buildYearOfVolumes(820) },
    { maxHourly: 7, daytime: 500, monthly: subtractOneFromFirstMonth(buildYearOfVolumes(820)) },
  ],
  ["4(5)", { takeOrPay: 12_600 }, { takeOrPay: 12_599 }],
  [
    "4(6)",
    { monthly: buildYearOfVolumes(950, 2000) },
    { monthly: subtractOneFromFirstMonth(buildYearOfVolumes(950, 2000)) },
  ],
  ["4(7)", { acceptsCurtailment: true }, { acceptsCurtailment: false }],
])("condition %s passes on its threshold, and fails just under it", async (clause, atThreshold, underThreshold) => {
  const checkEligibility = async (contracted) => {
    const { eligible, conditions } = (await runContractReview({ contracted })).json;
    return [eligible, ...conditions.filter(({ passed }) => !passed).map((each) => each.clause)];
  };
  expect([await checkEligibility(atThreshold), await checkEligibility(underThreshold)]).toEqual([
    [true],
    [false, clause],
  ]);
});

test("the eligibility thresholds come from the tariff", async () => {
  expect((await runContractReview({ rules: { minMaxHourly: 31 } })).json.eligible).toBe(false);
});

describe("the yearly settlements (clause 10 of the supply terms)", () => {
  const lowTakeOrPay = { contracted: { takeOrPay: 9000 } };

  test.each([
    ["multiplier", { monthly: buildYearOfVolumes(1000) }, "0"],
    ["multiplier", { monthly: subtractOneFromFirstMonth(buildYearOfVolumes(1000)) }, "300"],
    ["loadFactor", { monthly: buildYearOfVolumes(950, 2000) }, "0"],
    ["loadFactor", { monthly: subtractOneFromFirstMonth(buildYearOfVolumes(950, 2000)) }, "300"],
    ["loadFactor", { monthly: buildYearOfVolumes(2000, 0) }, "0"],
    ["takeOrPay", { monthly: buildYearOfVolumes(750) }, "0"],
    ["takeOrPay", { monthly: subtractOneFromFirstMonth(buildYearOfVolumes(750)) }, "100"],
    // 30 × 1.05 = 31.5 allows 32, but the excess is counted from 31.5: 1.5 × 1,000 × 1.1 × 12.
    ["maxHourly", { maxHourly: { "2024-12": 32 } }, "0"],
    ["maxHourly", { maxHourly: { "2024-12": 33 } }, "19800"],
    ["maxHourly", { maxHourly: { "2024-11": 99 } }, "0"],
    ["daytime", { daytime: { "2025-03": 1050 } }, "0"],
    ["daytime", { daytime: { "2025-03": 1051 } }, "26"],
  ])("the %s settlement for the actual usage %j is %s yen", async (name, actual, amount) => {
    expect((await settleContractYear(actual, lowTakeOrPay)).settlements[name]).toBe(amount);
  });

  test("usage below the take-or-pay volume is settled as if that volume had been used", async () => {
    const { settlements, total } = await settleContractYear({ monthly: buildYearOfVolumes(500) }, lowTakeOrPay);
    expect([settlements.multiplier, settlements.takeOrPay, total]).toEqual(["900000", "300000", "1200000"]);
  });

  // 10,800 m³ cost 1,590,000 yen, and fall 1,200 m³ short, which is 360,000 yen.
  test.each([
    [176, "360000"],
    [175, "356700"],
    [140, "0"],
  ])("a general price of %i limits the settlement to %s", async (generalPrice, amount) => {
    expect(
      (await settleContractYear({ monthly: buildYearOfVolumes(900) }, { ...lowTakeOrPay, generalPrice })).settlements
        .multiplier,
    ).toBe(amount);
  });

  test.each([
    [1061, "300"],
    [1062, "316"],
  ])(
    "only the highest of the multiplier, load factor and daytime settlements counts: a daytime usage of %i gives %s",
    async (daytime, total) => {
      expect(
        (
          await settleContractYear(
            { monthly: subtractOneFromFirstMonth(buildYearOfVolumes(1000)), daytime: { "2025-01": daytime } },
            lowTakeOrPay,
          )
        ).total,
      ).toBe(total);
    },
  );

  test("an excess is charged only beyond what was charged before", async () => {
    const json = await settleContractYear(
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

describe("a contract that ends early", () => {
  const settleEarlyEnd = (end) =>
    settleContractYear(
      { monthly: buildYearOfVolumes(1500).slice(0, 10), maxHourly: { "2024-12": 33 } },
      { end: { date: "2025-01-31", ...end }, charged: { maxHourly: 19_800 } },
    );

  test.each([
    [{ cause: "unavoidable" }, "16500", "0", "-3300"],
    [{ cause: "customer" }, "19800", "85000", "85000"],
    [{ cause: "customer", newContract: { maxHourly: 20, daytime: 1000, nighttime: 500 } }, "19800", "20000", "20000"],
    [{ cause: "customer", newContract: { maxHourly: 31, daytime: 1000, nighttime: 500 } }, "19800", "0", "0"],
  ])(
    "in its tenth month with %j gives an excess charge of %s, a termination charge of %s, and %s due",
    async (end, maxHourly, termination, due) => {
      expect(await settleEarlyEnd(end)).toMatchObject({
        settlements: { maxHourly, takeOrPay: null },
        termination,
        due,
      });
    },
  );

  test.each([
    ["2025-02-28", "42500"],
    ["2025-03-01", "0"],
  ])("on %s is charged %s for the remaining months", async (date, termination) => {
    expect((await runContractReview({ end: { date, cause: "customer" } })).json.termination).toBe(termination);
  });
});

test.each([
  [
    { contracted: { monthly: buildYearOfVolumes(1500).slice(1) } },
    "contracted.monthly is a list of 11. Write 12 volumes",
  ],
  [{ contracted: { maxHourly: undefined } }, "contracted.maxHourly is missing"],
  [{ contracted: { daytime: 1501 } }, "contracted.daytime (1501) exceeds"],
  [{ actual: { monthly: buildYearOfVolumes(1500).slice(1) } }, "actual.monthly has 11 volumes"],
  [{ actual: { monthly: subtractOneFromFirstMonth(buildYearOfVolumes(0)) } }, 'actual.monthly item 1 is "-1"'],
  [{ actual: { monthly: buildYearOfVolumes(1), daytime: { "2025-04": 1 } } }, "actual.daytime has 2025-04"],
  [{ end: { date: "2025-04-01", cause: "customer" } }, "end.date 2025-04-01 is outside"],
  [{ plan: "general" }, "has no contract rules"],
])("%j is refused, naming the field", async (changes, expectedMessage) => {
  expect(await runContractReview(changes)).toMatchObject({
    code: 1,
    out: "",
    err: expect.stringContaining(expectedMessage),
  });
});

test("a relief does not raise a settlement that the ceiling limits", async () => {
  const reliefs = [{ label: "県の支援", amounts: { "2025-01": 2000, "2025-02": 2000, "2025-03": 2000 } }];
  const actual = { monthly: buildYearOfVolumes(500, 3000) };
  const { json } = await runContractReview({ generalPrice: 130, actual, reliefs });
  // The year's 16,000 m³ cost 12 × 42,500 + 1,600,000 yen, and the ceiling is 16,000 × 130 × 1.03 = 2,142,400 yen.
  expect(json.settlements.loadFactor).toBe("32400");
});
