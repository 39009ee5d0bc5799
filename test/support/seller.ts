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
