import fc from "fast-check";
import { expect, test } from "vitest";
import { versionIn } from "../../functions/tariff/area.ts";
import {
  buildTestArea,
  createTestCompany,
  DEFAULT_TEST_TIERS,
  listAllUnitPrices,
  runGencho,
} from "../support/gencho.ts";

const toMonthSince2000 = (ordinal) =>
  `${2000 + Math.floor(ordinal / 12)}-${String((ordinal % 12) + 1).padStart(2, "0")}`;

test("a version applies from its first month to its last, and not a month beyond", () => {
  const spans = fc.array(fc.record({ length: fc.integer({ min: 1, max: 14 }), gap: fc.nat(2) }), {
    minLength: 1,
    maxLength: 5,
  });
  fc.assert(
    fc.property(spans, (list) => {
      const versionIndexByMonth = [undefined];
      const versions = list.map(({ length, gap }, index) => {
        const from = versionIndexByMonth.length;
        versionIndexByMonth.push(...Array(length).fill(index), ...Array(gap).fill(undefined));
        return {
          index,
          from: toMonthSince2000(from),
          until: gap > 0 ? toMonthSince2000(from + length - 1) : undefined,
        };
      });
      expect(
        versionIndexByMonth.map((_, ordinal) => versionIn({ versions }, toMonthSince2000(ordinal))?.index),
      ).toEqual(versionIndexByMonth);
    }),
  );
});

test.each([
  ["2024-11", "その他期", "200.00"],
  ["2024-12", "冬期", "150.00"],
  ["2025-03", "冬期", "150.00"],
  ["2025-04", "その他期", "200.00"],
])("%s is priced from the table of %s", async (meterMonth, season, price) => {
  const seasons = [
    { name: "冬期", months: [12, 1, 2, 3], tiers: [{ id: "A", basicCharge: 900, baseUnitPrice: 150 }] },
    { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: DEFAULT_TEST_TIERS },
  ];
  const { run } = createTestCompany({
    north: buildTestArea({ from: "2024-01", plans: [{ id: "general", name: "暖房", seasons }] }),
  });
  const { json } = await run(`calc north --month ${meterMonth} --fuel lng=100000`);
  expect([json.plans[0].season, listAllUnitPrices(json)[0]]).toEqual([season, price]);
});

test.each([
  ["0.08", "2019-10", 0],
  ["0.08", "2019-11", 1],
  ["0.10", "2019-09", 1],
  ["0.10", "2019-10", 0],
])("tax at %s in %s exits %i", async (rate, meterMonth, code) => {
  const { run } = createTestCompany({ north: buildTestArea({ from: "2019-01", tax: { rate, prices: "included" } }) });
  expect((await run(`calc north --month ${meterMonth} --fuel lng=100000`)).code).toBe(code);
});

test("a month beyond the subsidy table is refused until the retailer adds its row", async () => {
  const company = createTestCompany({ north: buildTestArea({ subsidy: "national" }) });
  const calculateMonth = (meterMonth) => company.run(`calc north --month ${meterMonth} --fuel lng=100000`);
  expect((await calculateMonth("2027-04")).err).toContain("does not reach 2027-04");
  company.put(
    "national.yaml",
    "subsidies:\n  - { from: 2027-03, until: 2027-04, yenPerM3: 7, confirmed: true, source: 告示 }\n",
  );
  const netAdjustments = [];
  for (const meterMonth of ["2027-02", "2027-03", "2027-04"])
    netAdjustments.push((await calculateMonth(meterMonth)).json.netAdjustment);
  expect(netAdjustments).toEqual(["-18.00", "-7.00", "-7.00"]);
});

test.each([
  ["calc ozora --month 2024-09", "no version for 2024-09"],
  ["calc rider-2025 --month 2025-11", "it covers 2025-08 to 2025-10"],
  ["calc ozora --month 2027-03", "propane imports for 2026-11 to 2026-12"],
  ["calc ozola --month 2024-11", 'Did you mean "ozora"?'],
])("%s is refused with the reason", async (command, message) => {
  expect(await runGencho(command)).toMatchObject({ code: 1, out: "", err: expect.stringContaining(message) });
});
