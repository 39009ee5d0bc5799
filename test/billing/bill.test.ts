import { expect, test } from "vitest";
import { buildTestArea, createTestCompany, DEFAULT_TEST_TIERS, runGencho } from "../support/gencho.ts";

const runBillCommand = (args) => runGencho(`bill ${args} --json`);
const SHIBATA_GENERAL_ARGS = "shibata-1-1 --plan general --month 2024-11";
const TIME_OF_DAY_PLAN_ARGS =
  "shibata-1-1 --plan time-of-day-b2 --usage 2500 --max-hourly 20 --daytime 2000 --nighttime 900";
const FUKUCHIYAMA_GENERAL_ARGS = "fukuchiyama --plan general --usage 22 --fuel lng=63950,lpg=59000 --period-end";

// The expected values were calculated separately from the supply terms, in exact fractions. Each gives the tier, the
// basic charge, the charge and the tax.
test.each([
  ["ozora --plan general --month 2024-11 --usage 0", "A 990.00 990 90"],
  ["ozora --plan general --month 2024-11 --usage 6", "A 990.00 5108 464"],
  ["ozora --plan general --month 2024-11 --usage 6.1", "B 1683.00 5164 469"],
  [`${SHIBATA_GENERAL_ARGS} --usage 12 --days 15`, "A 522.50 2267 206"],
  [`${SHIBATA_GENERAL_ARGS} --usage 12 --days 14`, "B 636.53 2223 202"],
  ["shibata-1-3 --plan general --month 2024-11 --usage 14 --suspended-days 8", "B 887.33 3256 296"],
  [`${SHIBATA_GENERAL_ARGS} --usage 0.8 --suspended-days 29`, "A 34.83 151 13"],
  [`${SHIBATA_GENERAL_ARGS} --usage 0 --suspended-days 35`, "A 0.00 0 0"],
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11`, "A 50608.80 289208 26291"],
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11 --days 15`, "A 50608.80 289208 26291"],
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11 --days 15 --prorate`, "A 25304.40 263904 23991"],
  // Supply is curtailed to half the maximum for a tenth of November, which takes off 1,100 + 1,097.99 + 2.33 + 2.21
  // yen.
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11 --curtailed-hours 72 --curtailed-volume 10`, "A 48406.27 287006 26091"],
  [`${FUKUCHIYAMA_GENERAL_ARGS} 2019-06-28 --supply-start 2019-06-01`, "B 1220.40 6147 455"],
])("bill %s", async (args, expected) => {
  const { tier, basicCharge, charge, tax } = (await runBillCommand(args)).json;
  expect([tier, basicCharge, charge, tax].join(" ")).toBe(expected);
});

test.each([
  ["2019-06-28 --supply-start 2019-05-31", "1134.00"],
  ["2019-06-28", "1134.00"],
  ["2019-07-01 --supply-start 2019-05-31", "1220.40"],
])("a Fukuchiyama period ending %s has the basic charge %s", async (args, basicCharge) => {
  expect((await runBillCommand(`${FUKUCHIYAMA_GENERAL_ARGS} ${args}`)).json.basicCharge).toBe(basicCharge);
});

test("the late-payment charge is 3% more, where the plan has one", async () => {
  expect((await runBillCommand(`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11`)).json).toMatchObject({
    lateCharge: "297884",
    lateTax: "27080",
  });
  expect((await runBillCommand(`${SHIBATA_GENERAL_ARGS} --usage 1`)).json).toMatchObject({
    lateCharge: null,
    lateTax: null,
  });
});

test("prices before tax are truncated before the tax is added, in both the charge and the late-payment charge", async () => {
  const plans = [{ id: "general", name: "一般", latePayment: 0.03, tiers: DEFAULT_TEST_TIERS }];
  const company = createTestCompany({ north: buildTestArea({ tax: { rate: 0.1, prices: "excluded" }, plans }) });
  // 800 + 200 × 1.234 = 1,046.8, and 1,046 × 1.03 = 1,077.38.
  const { json } = await company.run("bill north --plan general --month 2027-01 --usage 1.234 --fuel lng=100000");
  expect(json).toMatchObject({ charge: "1150", tax: "104", lateCharge: "1184", lateTax: "107" });
});

test.each([
  ["2024-11-09", "2024-11-29", "a Friday"],
  ["2024-11-10", "2024-12-02", "a weekend"],
  ["2024-10-14", "2024-11-05", "a holiday and its substitute"],
  ["2024-12-10", "2024-12-30", "the year's last working day"],
  ["2024-12-11", "2025-01-06", "New Year"],
])("early payment from %s ends on %s (%s)", async (day, lastDay) => {
  const { json } = await runBillCommand(`${TIME_OF_DAY_PLAN_ARGS} --period-end ${day}`);
  expect([json.earlyPaymentUntil, json.assumptions]).toEqual([
    lastDay,
    expect.arrayContaining([expect.stringContaining("Holidays are taken to be")]),
  ]);
});

test("a recorded month is billed as recorded, whatever the tariff says today", async () => {
  const company = createTestCompany();
  await company.run("run");
  company.setArea("north", buildTestArea({ adjustment: "none" }));
  const args = "bill north --plan general --usage 10 --month";
  expect((await company.run(`${args} 2027-01`)).json).toMatchObject({
    charge: "2990",
    revision: 1,
    fuels: { lng: { basis: "release-day" } },
  });
  expect((await company.run(`${args} 2027-02`)).json).toMatchObject({ charge: "2800", revision: null });
  expect((await company.say(`${args} 2027-01`)).out).toContain("800.00 + 219.09 × 10 = 2,990.9 → 2,990 (truncate 1)");
});

test.each([
  [`${SHIBATA_GENERAL_ARGS} --usage -1`, "--usage"],
  [`${SHIBATA_GENERAL_ARGS} --usage 1 --days 0`, "--days"],
  [`${SHIBATA_GENERAL_ARGS} --usage 1 --days 10 --suspended-days 5`, "--suspended-days"],
  [`${SHIBATA_GENERAL_ARGS} --usage 0.1 --suspended-days 30`, "suspended for the whole month"],
  [`${SHIBATA_GENERAL_ARGS} --usage 1 --period-end 2024-12-01`, "--period-end"],
  [`${SHIBATA_GENERAL_ARGS} --usage 1 --daytime 5`, "Leave out --daytime"],
  ["shibata-1-1 --plan general --usage 1", "--month or --period-end"],
  ["shibata-1-1 --plan time-of-day-b1 --month 2024-11 --usage 1 --daytime 5", "Add --max-hourly, --nighttime"],
  ["shibata-1-1 --plan heating --month 2024-11 --usage 1", "Use one of: general"],
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11 --curtailed-hours 721 --curtailed-volume 1`, "curtailed hours"],
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11 --curtailed-hours 1 --curtailed-volume 21`, "curtailed volume"],
  [`${TIME_OF_DAY_PLAN_ARGS} --month 2024-11 --curtailed-hours 1`, "--curtailed-volume"],
  [`${FUKUCHIYAMA_GENERAL_ARGS} 2019-06-28 --supply-start 2019-06-29`, "--supply-start"],
])("bill %s is refused, naming %s", async (args, field) => {
  expect(await runBillCommand(args)).toMatchObject({ out: "", err: expect.stringContaining(field) });
});
