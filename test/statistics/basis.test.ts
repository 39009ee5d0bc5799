import { expect, test } from "vitest";
import { area, gencho, retailer } from "../support/gencho.ts";

const lng = async (shop, command) => {
  const { price, basis } = (await shop.run(`calc north ${command}`)).json.fuels.lng;
  return `${price} ${basis}`;
};
const HEADER = "month,fuel,tonnes,thousandYen,stage,released\n";

test.each([
  ["2026-12", { lng: "116780", lpg: "113870", propane: "111220" }],
  ["2027-01", { lng: "121780", lpg: "116390", propane: "115360" }],
])("%s is averaged as the statistics stood on release day", async (month, prices) => {
  const fuels = Object.assign({}, ...(await gencho(`calc --month ${month} --json`)).json.map((each) => each.fuels));
  for (const [fuel, price] of Object.entries(prices))
    expect(fuels[fuel]).toMatchObject({ price, basis: "release-day" });
});

test("given outranks announced, which outranks our own average", async () => {
  const shop = retailer({ north: area({ from: "2023-01" }) });
  expect(await lng(shop, "--month 2023-11")).toBe("88040 revised");
  expect(await lng(shop, "--month 2024-11")).toBe("94610 announced");
  expect(await lng(shop, "--month 2024-11 --fuel lng=90,000")).toBe("90000 given");
  shop.put("fuel-prices/announced.csv", "meterMonth,lng\n2027-01,121000\n2024-11,94000\n");
  expect([await lng(shop, "--month 2027-01"), await lng(shop, "--month 2024-11")]).toEqual([
    "121000 announced",
    "94000 announced",
  ]);
});

test("a release is unseen before its day", async () => {
  const shop = retailer();
  expect((await shop.run("calc north --month 2027-01 --today 2026-11-26")).err).toContain("lng imports for 2026-10");
  expect(await lng(shop, "--month 2027-01 --today 2026-11-27")).toBe("121780 release-day");
});

test("a window over New Year has release-day figures only once last year's file has been seen that day", async () => {
  const shop = retailer();
  const rows = `${HEADER}2026-11,lng,1000,100000,確報,2027-01-28\n2026-12,lng,1000,110000,9桁速報,2027-01-28\n2027-01,lng,1000,120000,9桁速報,2027-02-25\n`;
  shop.put("fuel-prices/monthly.csv", rows);
  expect(await lng(shop, "--month 2027-04 --today 2027-03-30")).toBe("110000 revised");
  shop.put(
    "fuel-prices/monthly.csv",
    `${rows}2026-12,lng,1000,113000,確報,2027-02-25\n2026-12,lng,1000,119000,確々報,2027-03-12\n`,
  );
  expect(await lng(shop, "--month 2027-04 --today 2027-03-30")).toBe("111000 release-day");
});
