import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { buildTestVersion, createTestCompany } from "./gencho.ts";

export const buildSingleTierPlan = (basicCharge = 1000, baseUnitPrice = 500, more = {}) => ({
  id: "general",
  name: "一般料金",
  tiers: [{ id: "A", basicCharge, baseUnitPrice }],
  ...more,
});

/**
 * Builds a version that follows the Saudi contract price (CP). Each dollar above 500 adds 0.33 yen per m³, in steps of
 * 100 yen a tonne. At 500, 10 m³ cost 6,000 yen.
 */
export const buildContractPriceVersion = (changes = {}, formula = {}) =>
  buildTestVersion({
    adjustment: {
      series: { cp: { label: "CP" } },
      averagePrice: "cp(-1) * 150",
      basePrice: 75000,
      coefficient: 1,
      perPriceChange: 500,
      ...formula,
    },
    household: { plan: "general", usage: 10 },
    plans: [buildSingleTierPlan()],
    ...changes,
  });

/** Creates a test company with one area, `north`, which has the given versions. `revise` replaces those versions. */
export function createLpGasCompany(...versions) {
  const company = createTestCompany({ north: { name: "北団地", versions } });
  return Object.assign(company, {
    revise: (...all) => company.setArea("north", { name: "北団地", versions: all }),
    /** Imports contract prices, given by month, and then runs gencho. */
    async take(figures, today = "2026-12-20") {
      const rows = Object.entries(figures).map((row) => row.join());
      await company.run(`import --today ${today}`, company.file("cp.csv", ["年月,CP", ...rows].join("\n")));
      return company.run(`run --today ${today}`);
    },
    price: (month) =>
      company.has(`north/${month}`) ? company.json(`north/${month}/notice.json`).plans[0].tiers[0].unitPrice : null,
    holds: async (today = "2026-12-20") =>
      (await company.run(`status --today ${today}`)).json.areas[0].held.flatMap(({ month, holds }) =>
        holds.map(({ cause }) => `${month} ${cause}`),
      ),
  });
}

/** Builds a version with no adjustment. With the default plan, 10 m³ cost 6,000 yen. */
export const buildFixedPriceVersion = (from, plans = [buildSingleTierPlan()], more = {}) =>
  buildTestVersion({ from, adjustment: "none", household: undefined, plans, ...more });

/**
 * Creates an LP-gas company with helpers that import an area sheet, calculate a bill for 10 m³, and read back the
 * area's versions.
 */
export function createAreaSheetCompany(...versions) {
  const company = createLpGasCompany(...versions);
  return Object.assign(company, {
    sheet: (content, flags = "--from 2027-04") => company.run(`areas import ${flags}`, company.file("表", content)),
    bill: async (month, more = "") =>
      (
        await company.run(
          `bill north --month ${month} --usage 10 --fuel lng=100000 ${more.includes("--plan") ? "" : "--plan general "}${more}`.trim(),
        )
      ).json.charge,
    versions: () =>
      parse(readFileSync(join(company.tariffs, "areas/north.yaml"), "utf8"), { schema: "failsafe" }).versions,
  });
}
