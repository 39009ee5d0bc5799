import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { retailer, version } from "./gencho.ts";

export const plan = (basicCharge = 1000, baseUnitPrice = 500, more = {}) => ({
  id: "general",
  name: "一般料金",
  tiers: [{ id: "A", basicCharge, baseUnitPrice }],
  ...more,
});

/** Each dollar above 500 adds 0.33 yen per m³, in steps of 100 yen a tonne. At 500, 10 m³ cost 6,000 yen. */
export const onCp = (changes = {}, formula = {}) =>
  version({
    adjustment: {
      series: { cp: { label: "CP" } },
      averagePrice: "cp(-1) * 150",
      basePrice: 75000,
      coefficient: 1,
      perPriceChange: 500,
      ...formula,
    },
    household: { plan: "general", usage: 10 },
    plans: [plan()],
    ...changes,
  });

/** An LP-gas seller with one area, `north`. */
export function seller(...versions) {
  const shop = retailer({ north: { name: "北団地", versions } });
  return Object.assign(shop, {
    revise: (...all) => shop.setArea("north", { name: "北団地", versions: all }),
    /** Imports CP by month, and runs. */
    async take(figures, today = "2026-12-20") {
      const rows = Object.entries(figures).map((row) => row.join());
      await shop.run(`import --today ${today}`, shop.file("cp.csv", ["年月,CP", ...rows].join("\n")));
      return shop.run(`run --today ${today}`);
    },
    price: (month) =>
      shop.has(`north/${month}`) ? shop.json(`north/${month}/notice.json`).plans[0].tiers[0].unitPrice : null,
    holds: async (today = "2026-12-20") =>
      (await shop.run(`status --today ${today}`)).json.areas[0].held.flatMap(({ month, holds }) =>
        holds.map(({ cause }) => `${month} ${cause}`),
      ),
  });
}

/** 10 m³ cost 6,000 yen, unless it says otherwise. */
export const fixed = (from, plans = [plan()], more = {}) =>
  version({ from, adjustment: "none", household: undefined, plans, ...more });

/** A seller that is given sheets. */
export function company(...versions) {
  const shop = seller(...versions);
  return Object.assign(shop, {
    sheet: (content, flags = "--from 2027-04") => shop.run(`areas import ${flags}`, shop.file("表", content)),
    bill: async (month, more = "") =>
      (
        await shop.run(
          `bill north --month ${month} --usage 10 --fuel lng=100000 ${more.includes("--plan") ? "" : "--plan general "}${more}`.trim(),
        )
      ).json.charge,
    versions: () =>
      parse(readFileSync(join(shop.tariffs, "areas/north.yaml"), "utf8"), { schema: "failsafe" }).versions,
  });
}
