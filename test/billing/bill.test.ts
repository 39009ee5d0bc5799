import { expect, test } from "vitest";
import { area, gencho, retailer, TIERS } from "../support/gencho.ts";

const bill = (words) => gencho(`bill ${words} --json`);
const SHIBATA = "shibata-1-1 --plan general --month 2024-11";
const B2 = "shibata-1-1 --plan time-of-day-b2 --usage 2500 --max-hourly 20 --daytime 2000 --nighttime 900";
const FUKUCHIYAMA = "fukuchiyama --plan general --usage 22 --fuel lng=63950,lpg=59000 --period-end";

// Worked separately in exact fractions from the terms. Tier, basic charge, charge, tax.
test.each([
  ["ozora --plan general --month 2024-11 --usage 0", "A 990.00 990 90"],
  ["ozora --plan general --month 2024-11 --usage 6", "A 990.00 5108 464"],
  ["ozora --plan general --month 2024-11 --usage 6.1", "B 1683.00 5164 469"],
  [`${SHIBATA} --usage 12 --days 15`, "A 522.50 2267 206"],
  [`${SHIBATA} --usage 12 --days 14`, "B 636.53 2223 202"],
  ["shibata-1-3 --plan general --month 2024-11 --usage 14 --suspended-days 8", "B 887.33 3256 296"],
  [`${SHIBATA} --usage 0.8 --suspended-days 29`, "A 34.83 151 13"],
  [`${SHIBATA} --usage 0 --suspended-days 35`, "A 0.00 0 0"],
  [`${B2} --month 2024-11`, "A 50608.80 289208 26291"],
  [`${B2} --month 2024-11 --days 15`, "A 50608.80 289208 26291"],
  [`${B2} --month 2024-11 --days 15 --prorate`, "A 25304.40 263904 23991"],
  // A tenth of November at half the maximum: 1,100 + 1,097.99 + 2.33 + 2.21 comes off.
  [`${B2} --month 2024-11 --curtailed-hours 72 --curtailed-volume 10`, "A 48406.27 287006 26091"],
  [`${FUKUCHIYAMA} 2019-06-28 --supply-start 2019-06-01`, "B 1220.40 6147 455"],
])("bill %s", async (words, expected) => {
  const { tier, basicCharge, charge, tax } = (await bill(words)).json;
  expect([tier, basicCharge, charge, tax].join(" ")).toBe(expected);
});

test.each([
  ["2019-06-28 --supply-start 2019-05-31", "1134.00"],
  ["2019-06-28", "1134.00"],
  ["2019-07-01 --supply-start 2019-05-31", "1220.40"],
])("a Fukuchiyama period ending %s has the basic charge %s", async (words, basicCharge) => {
  expect((await bill(`${FUKUCHIYAMA} ${words}`)).json.basicCharge).toBe(basicCharge);
});

test("the late-payment charge is 3% more, where the plan has one", async () => {
  expect((await bill(`${B2} --month 2024-11`)).json).toMatchObject({ lateCharge: "297884", lateTax: "27080" });
  expect((await bill(`${SHIBATA} --usage 1`)).json).toMatchObject({ lateCharge: null, lateTax: null });
});

test("a table before tax truncates before it adds the tax, early and late", async () => {
  const plans = [{ id: "general", name: "一般", latePayment: 0.03, tiers: TIERS }];
  const shop = retailer({ north: area({ tax: { rate: 0.1, prices: "excluded" }, plans }) });
  // 800 + 200 × 1.234 = 1,046.8, and 1,046 × 1.03 = 1,077.38.
  const { json } = await shop.run("bill north --plan general --month 2027-01 --usage 1.234 --fuel lng=100000");
  expect(json).toMatchObject({ charge: "1150", tax: "104", lateCharge: "1184", lateTax: "107" });
});

test.each([
  ["2024-11-09", "2024-11-29", "a Friday"],
  ["2024-11-10", "2024-12-02", "a weekend"],
  ["2024-10-14", "2024-11-05", "a holiday and its substitute"],
  ["2024-12-10", "2024-12-30", "the year's last working day"],
  ["2024-12-11", "2025-01-06", "New Year"],
])("early payment from %s ends on %s (%s)", async (day, last) => {
  const { json } = await bill(`${B2} --period-end ${day}`);
  expect([json.earlyPaymentUntil, json.assumptions]).toEqual([
    last,
    expect.arrayContaining([expect.stringContaining("Holidays are taken to be")]),
  ]);
});

test("a recorded month is billed as recorded, whatever the tariff says today", async () => {
  const shop = retailer();
  await shop.run("run");
  shop.setArea("north", area({ adjustment: "none" }));
  const words = "bill north --plan general --usage 10 --month";
  expect((await shop.run(`${words} 2027-01`)).json).toMatchObject({
    charge: "2990",
    revision: 1,
    fuels: { lng: { basis: "release-day" } },
  });
  expect((await shop.run(`${words} 2027-02`)).json).toMatchObject({ charge: "2800", revision: null });
  expect((await shop.say(`${words} 2027-01`)).out).toContain("800.00 + 219.09 × 10 = 2,990.9 → 2,990 (truncate 1)");
});

test.each([
  [`${SHIBATA} --usage -1`, "--usage"],
  [`${SHIBATA} --usage 1 --days 0`, "--days"],
  [`${SHIBATA} --usage 1 --days 10 --suspended-days 5`, "--suspended-days"],
  [`${SHIBATA} --usage 0.1 --suspended-days 30`, "suspended for the whole month"],
  [`${SHIBATA} --usage 1 --period-end 2024-12-01`, "--period-end"],
  [`${SHIBATA} --usage 1 --daytime 5`, "Leave out --daytime"],
  ["shibata-1-1 --plan general --usage 1", "--month or --period-end"],
  ["shibata-1-1 --plan time-of-day-b1 --month 2024-11 --usage 1 --daytime 5", "Add --max-hourly, --nighttime"],
  ["shibata-1-1 --plan heating --month 2024-11 --usage 1", "Use one of: general"],
  [`${B2} --month 2024-11 --curtailed-hours 721 --curtailed-volume 1`, "curtailed hours"],
  [`${B2} --month 2024-11 --curtailed-hours 1 --curtailed-volume 21`, "curtailed volume"],
  [`${B2} --month 2024-11 --curtailed-hours 1`, "--curtailed-volume"],
  [`${FUKUCHIYAMA} 2019-06-28 --supply-start 2019-06-29`, "--supply-start"],
])("bill %s is refused, naming %s", async (words, field) => {
  expect(await bill(words)).toMatchObject({ out: "", err: expect.stringContaining(field) });
});
