import Engine from "publicodes";
import { priceMonth } from "../../dist/functions/index.js";
import { equals, fraction } from "../support/fraction.ts";
import { oracle } from "../support/oracle.ts";

const formula = {
  fuels: { lng: "0.9576", lpg: "0.0466" },
  basePrice: "83350",
  coefficient: "0.081",
  perPriceChange: "100",
  perVolume: "1",
  capPassThrough: "0",
  rounding: {},
};
const tax = { rate: "0.10", prices: "included" };
const tiers = [{ id: "A", basicCharge: "759.00", baseUnitPrice: "210.52" }];
const terms = {
  from: "2024-11",
  source: "",
  assumptions: [],
  tax,
  subsidy: "none",
  adjustment: formula,
  deductions: [],
  plans: [{ id: "general", name: "", tiers }],
};
const area = { id: "bench", name: "", sample: false };

// publicodes rounds only to the nearest, so a floor is the nearest whole number to x − 0.5.
const floor = (expression) => ({ valeur: `(${expression}) - 0.5`, arrondi: "oui" });
const engine = new Engine({
  lng: 0,
  lpg: 0,
  tens: { valeur: "(lng * 0.9576 + lpg * 0.0466) / 10", arrondi: "oui" },
  difference: "tens * 10 - 83350",
  rise: floor("difference / 100"),
  fall: floor("(0 - difference) / 100"),
  change: { variations: [{ si: "difference >= 0", alors: "rise * 100" }, { sinon: "0 - fall * 100" }] },
  sen: floor("0.081 * change / 100 * 1.1 * 100"),
  price: { valeur: "210.52 + sen / 100", arrondi: "2 décimales" },
});

const ENGINES = {
  gencho({ lng, lpg }) {
    const fuels = { lng: { price: lng, basis: "given" }, lpg: { price: lpg, basis: "given" } };
    return priceMonth({ area, month: "2024-11", terms, fuels, subsidy: null }).plans[0].tiers[0].unitPrice;
  },
  publicodes: ({ lng, lpg }) =>
    engine
      .setSituation({ lng: Number(lng), lpg: Number(lpg) })
      .evaluate("price")
      .nodeValue.toFixed(2),
};

/** One unit price for each LNG price from 20,000 to 160,000 in steps of 10. The engines take five turns each, and the best counts. */
export function measurePricing() {
  const sweep = Array.from({ length: 14_001 }, (_, step) => ({ lng: String(20_000 + step * 10), lpg: "80000" }));
  const right = sweep.map(
    (prices) => oracle({ formula, tax, prices, reductions: [], tiers, usage: "0" }).unitPrices[0],
  );
  const engines = Object.entries(ENGINES).map(([name, price]) => {
    const wrong = sweep.filter((prices, index) => !equals(fraction(price(prices)), right[index])).length;
    return { name, price, wrong, cases: sweep.length, perSecond: 0 };
  });
  for (let turn = 0; turn < 5; turn++) {
    for (const entry of engines) entry.perSecond = Math.max(entry.perSecond, rateOf(entry.price, sweep));
  }
  return engines;
}

/** Whole sweeps, for at least a second. */
function rateOf(price, sweep) {
  const start = performance.now();
  let months = 0;
  for (; performance.now() - start < 1000; months += sweep.length) for (const prices of sweep) price(prices);
  return (months * 1000) / (performance.now() - start);
}
