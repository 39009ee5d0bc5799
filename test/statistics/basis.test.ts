import { expect, test } from "vitest";
import { buildTestArea, createTestCompany, runGencho } from "../support/gencho.ts";

// Checks which kind of figure a fuel price comes from: given, announced, release-day or revised.

const readLngPriceAndBasis = async (company, command) => {
  const { price, basis } = (await company.run(`calc north ${command}`)).json.fuels.lng;
  return `${price} ${basis}`;
};
const MONTHLY_CSV_HEADER = "month,fuel,tonnes,thousandYen,stage,released\n";

test.each([
  ["2026-12", { lng: "116780", lpg: "113870", propane: "111220" }],
  ["2027-01", { lng: "121780", lpg: "116390", propane: "115360" }],
])("%s is averaged as the statistics stood on release day", async (month, prices) => {
  const fuels = Object.assign({}, ...(await runGencho(`calc --month ${month} --json`)).json.map((each) => each.fuels));
  for (const [fuel, price] of Object.entries(prices))
    expect(fuels[fuel]).toMatchObject({ price, basis: "release-day" });
});

test("a given price outranks an announced average, which outranks gencho's calculated average", async () => {
  const company = createTestCompany({ north: buildTestArea({ from: "2023-01" }) });
  expect(await readLngPriceAndBasis(company, "--month 2023-11")).toBe("88040 revised");
  expect(await readLngPriceAndBasis(company, "--month 2024-11")).toBe("94610 announced");
  expect(await readLngPriceAndBasis(company, "--month 2024-11 --fuel lng=90,000")).toBe("90000 given");
  company.put("fuel-prices/announced.csv", "meterMonth,lng\n2027-01,121000\n2024-11,94000\n");
  expect([
    await readLngPriceAndBasis(company, "--month 2027-01"),
    await readLngPriceAndBasis(company, "--month 2024-11"),
  ]).toEqual(["121000 announced", "94000 announced"]);
});

test("a release is not used before its release day", async () => {
  const company = createTestCompany();
  expect((await company.run("calc north --month 2027-01 --today 2026-11-26")).err).toContain("lng imports for 2026-10");
  expect(await readLngPriceAndBasis(company, "--month 2027-01 --today 2026-11-27")).toBe("121780 release-day");
});

test("a window over New Year has release-day figures only once last year's file has been seen that day", async () => {
  const company = createTestCompany();
  const rows = `${MONTHLY_CSV_HEADER}2026-11,lng,1000,100000,確報,2027-01-28\n2026-12,lng,1000,110000,9桁速報,2027-01-28\n2027-01,lng,1000,120000,9桁速報,2027-02-25\n`;
  company.put("fuel-prices/monthly.csv", rows);
  expect(await readLngPriceAndBasis(company, "--month 2027-04 --today 2027-03-30")).toBe("110000 revised");
  company.put(
    "fuel-prices/monthly.csv",
    `${rows}2026-12,lng,1000,113000,確報,2027-02-25\n2026-12,lng,1000,119000,確々報,2027-03-12\n`,
  );
  expect(await readLngPriceAndBasis(company, "--month 2027-04 --today 2027-03-30")).toBe("111000 release-day");
});
