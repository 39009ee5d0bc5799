import Engine from "publicodes";
import { priceMonth } from "../../dist/functions/index.js";
import { equals, toFraction } from "../support/fraction.ts";
import { calculateReferencePrices } from "../support/oracle.ts";

// Compares the speed and exactness of gencho's pricing with the same tariff in publicodes, a general rules engine.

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
const buildPublicodesFloor = (expression) => ({ valeur: `(${expression}) - 0.5`, arrondi: "oui" });
const publicodesEngine = new Engine({
  lng: 0,
  lpg: 0,
  tens: { valeur: "(lng * 0.9576 + lpg * 0.0466) / 10", arrondi: "oui" },
  difference: "tens * 10 - 83350",
  rise: buildPublicodesFloor("difference / 100"),
  fall: buildPublicodesFloor("(0 - difference) / 100"),
  change: { variations: [{ si: "difference >= 0", alors: "rise * 100" }, { sinon: "0 - fall * 100" }] },
  sen: buildPublicodesFloor("0.081 * change / 100 * 1.1 * 100"),
  price: { valeur: "210.52 + sen / 100", arrondi: "2 décimales" },
});

const PRICING_ENGINES = {
  gencho({ lng, lpg }) {
    const fuels = { lng: { price: lng, basis: "given" }, lpg: { price: lpg, basis: "given" } };
    return priceMonth({ area, month: "2024-11", terms, fuels, subsidy: null }).plans[0].tiers[0].unitPrice;
  },
  publicodes: ({ lng, lpg }) =>
    publicodesEngine
      .setSituation({ lng: Number(lng), lpg: Number(lpg) })
      .evaluate("price")
      .nodeValue.toFixed(2),
};

/**
 * Has each engine calculate a unit price for every LNG price from 20,000 to 160,000 in steps of 10, and counts the
 * wrong results. The engines take five turns each, and the fastest turn counts.
 */
export function measurePricingEngines() {
  const sweep = Array.from({ length: 14_001 }, (_, step) => ({ lng: String(20_000 + step * 10), lpg: "80000" }));
  const expectedPrices = sweep.map(
    (prices) => calculateReferencePrices({ formula, tax, prices, reductions: [], tiers, usage: "0" }).unitPrices[0],
  );
  const engines = Object.entries(PRICING_ENGINES).map(([name, price]) => {
    const wrong = sweep.filter((prices, index) => !equals(toFraction(price(prices)), expectedPrices[index])).length;
    return { name, price, wrong, cases: sweep.length, perSecond: 0 };
  });
  for (let turn = 0; turn < 5; turn++) {
    for (const entry of engines)
      entry.perSecond = Math.max(entry.perSecond, measureMonthsPerSecond(entry.price, sweep));
  }
  return engines;
}

/** Repeats the whole sweep of fuel prices for at least a second. */
function measureMonthsPerSecond(price, sweep) {
  const start = performance.now();
  let months = 0;
  for (; performance.now() - start < 1000; months += sweep.length) for (const prices of sweep) price(prices);
  return (months * 1000) / (performance.now() - start);
}
