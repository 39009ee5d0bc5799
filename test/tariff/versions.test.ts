import fc from "fast-check";
import { expect, test } from "vitest";
import { versionIn } from "../../functions/tariff/area.ts";
import { area, gencho, retailer, TIERS, unitPrices } from "../support/gencho.ts";

const month = (ordinal) => `${2000 + Math.floor(ordinal / 12)}-${String((ordinal % 12) + 1).padStart(2, "0")}`;

test("a version holds from its first month to its last, and not a month beyond", () => {
  const spans = fc.array(fc.record({ length: fc.integer({ min: 1, max: 14 }), gap: fc.nat(2) }), {
    minLength: 1,
    maxLength: 5,
  });
  fc.assert(
    fc.property(spans, (list) => {
      const owners = [undefined];
      const versions = list.map(({ length, gap }, index) => {
        const from = owners.length;
        owners.push(...Array(length).fill(index), ...Array(gap).fill(undefined));
        return { index, from: month(from), until: gap > 0 ? month(from + length - 1) : undefined };
      });
      expect(owners.map((_, ordinal) => versionIn({ versions }, month(ordinal))?.index)).toEqual(owners);
    }),
  );
});

test.each([
  ["2024-11", "その他期", "200.00"],
  ["2024-12", "冬期", "150.00"],
  ["2025-03", "冬期", "150.00"],
  ["2025-04", "その他期", "200.00"],
])("%s is priced from the table of %s", async (when, season, price) => {
  const seasons = [
    { name: "冬期", months: [12, 1, 2, 3], tiers: [{ id: "A", basicCharge: 900, baseUnitPrice: 150 }] },
    { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: TIERS },
  ];
  const { run } = retailer({ north: area({ from: "2024-01", plans: [{ id: "general", name: "暖房", seasons }] }) });
  const { json } = await run(`calc north --month ${when} --fuel lng=100000`);
  expect([json.plans[0].season, unitPrices(json)[0]]).toEqual([season, price]);
});

test.each([
  ["0.08", "2019-10", 0],
  ["0.08", "2019-11", 1],
  ["0.10", "2019-09", 1],
  ["0.10", "2019-10", 0],
])("tax at %s in %s exits %i", async (rate, when, code) => {
  const { run } = retailer({ north: area({ from: "2019-01", tax: { rate, prices: "included" } }) });
  expect((await run(`calc north --month ${when} --fuel lng=100000`)).code).toBe(code);
});

test("a month beyond the subsidy table is refused until the retailer adds its row", async () => {
  const shop = retailer({ north: area({ subsidy: "national" }) });
  const calc = (when) => shop.run(`calc north --month ${when} --fuel lng=100000`);
  expect((await calc("2027-04")).err).toContain("does not reach 2027-04");
  shop.put(
    "national.yaml",
    "subsidies:\n  - { from: 2027-03, until: 2027-04, yenPerM3: 7, confirmed: true, source: 告示 }\n",
  );
  const nets = [];
  for (const when of ["2027-02", "2027-03", "2027-04"]) nets.push((await calc(when)).json.netAdjustment);
  expect(nets).toEqual(["-18.00", "-7.00", "-7.00"]);
});

test.each([
  ["calc ozora --month 2024-09", "no version for 2024-09"],
  ["calc rider-2025 --month 2025-11", "it covers 2025-08 to 2025-10"],
  ["calc ozora --month 2027-03", "propane imports for 2026-11 to 2026-12"],
  ["calc ozola --month 2024-11", 'Did you mean "ozora"?'],
])("%s is refused by name", async (command, words) => {
  expect(await gencho(command)).toMatchObject({ code: 1, out: "", err: expect.stringContaining(words) });
});
