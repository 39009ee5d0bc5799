import { add, divide, fraction as f, multiply, subtract } from "../../support/fraction.ts";
import { iso, need, SERIES } from "./world.ts";

// A version is its form, and what has been changed since: `level` yen on every unit price, `skew` on the last
// alone, and `base` on the base price. `right` is the level that the terms really have.

const average = (fuel, month) => need("average", fuel, month);
const series = (name, month) => need("series", name, month);

/** Each as an area's file says it, and beside that as the model works it out for the month of a review. */
export const FORMULAS = {
  propane: {
    keys: { fuels: { propane: "1" }, basePrice: 100_000, coefficient: "0.215" },
    average: (read, month) => read(average("propane", month)),
  },
  city: {
    keys: { fuels: { lng: "0.9576", propane: "0.0466" }, basePrice: 115_000, coefficient: "0.081" },
    average: (read, month) =>
      add(multiply(f("0.9576"), read(average("lng", month))), multiply(f("0.0466"), read(average("propane", month)))),
  },
  tenths: {
    keys: { fuels: { propane: "1" }, basePrice: 108_000, coefficient: "0.0208", perVolume: "0.1" },
    average: (read, month) => read(average("propane", month)),
  },
  cp: {
    keys: {
      series: { cp: { label: SERIES.cp, unit: "ドル/トン" }, tts: { label: SERIES.tts, unit: "円/ドル" } },
      steps: [{ name: "mean", label: "CPの平均", value: "(cp(-2) + cp(-1)) / 2" }],
      averagePrice: "mean * tts(-2) + 9000",
      basePrice: 95_000,
      coefficient: "1",
      perPriceChange: "482",
      rounding: { priceChange: "none", adjustmentBeforeTax: "half-up 0.1" },
    },
    average(read, month) {
      const mean = divide(add(read(series("cp", month - 2)), read(series("cp", month - 1))), f(2));
      return add(multiply(mean, read(series("tts", month - 2))), f(9000));
    },
  },
  window: {
    keys: { averagePrice: "propane(-4, -3)", basePrice: 102_000, coefficient: "0.2" },
    average: (read, month) => read(need("imports", "propane", month)),
  },
  subsidised: {
    keys: { averagePrice: "lng - subsidy(0) * 100", basePrice: 110_000, coefficient: "0.08" },
    average: (read, month) =>
      subtract(read(average("lng", month)), multiply(read(need("subsidy", "subsidy", month)), f(100))),
  },
  decided: {
    keys: { series: { decided: { label: SERIES.decided, unit: "円/m³" } }, amount: "decided(0)" },
    amount: (read, month) => read(series("decided", month)),
  },
  fixed: {},
};

export function formulaOf({ form, base }) {
  const { keys } = FORMULAS[form.formula];
  if (!keys?.basePrice) return keys && { ...keys, every: form.every };
  const basePrice = keys.basePrice + base;
  const cap = form.cap && { cap: keys.basePrice + 12_000, capPassThrough: form.cap === "half" ? "0.5" : undefined };
  const { every, deadBand, movingBase } = form;
  return { ...keys, ...cap, basePrice, every, deadBand, movingBase, rounding: { ...form.rounding, ...keys.rounding } };
}

const WINTER = [12, 1, 2, 3];

function tableOf(kind, { level, skew }, extra = 0) {
  const prices = [500 + level + extra, 450 + level + extra + skew].map(String);
  if (kind === "blocks")
    return { basicCharge: "1800", blocks: [{ upTo: "10", baseUnitPrice: prices[0] }, { baseUnitPrice: prices[1] }] };
  const first = { id: "A", upTo: "10", basicCharge: "1000", baseUnitPrice: prices[0] };
  return { tiers: [first, { id: "B", basicCharge: "1500", baseUnitPrice: prices[1] }] };
}

export function plansOf(version) {
  const { table, extras } = version.form;
  if (table === "none") return [];
  const others = [4, 5, 6, 7, 8, 9, 10, 11];
  const seasons = [
    { name: "冬期", months: WINTER, ...tableOf("tiers", version, -20) },
    { name: "その他期", months: others, ...tableOf("blocks", version) },
  ];
  const general = { id: "general", name: "一般料金", ...(table === "seasons" ? { seasons } : tableOf(table, version)) };
  if (!extras) return [general];
  const discounts = [
    { id: "set", name: "セット割", rate: "0.03", max: "200" },
    { id: "debit", name: "口座振替割引", amount: "55" },
  ];
  const rounding = { volumeCharge: "truncate 1", total: "truncate 10" };
  const tiers = [{ id: "A", basicCharge: "11000", baseUnitPrice: "380.25" }];
  return [
    { ...general, equipmentCharge: "200", discounts, rounding, latePayment: "0.03" },
    { id: "business", name: "業務用", tiers, contractCharges: { maxHourly: "1100" } },
  ];
}

export function tableIn(plan, month) {
  return plan.seasons?.find(({ months }) => months.includes((month % 12) + 1)) ?? plan;
}

export const rowsOf = (table) => table.tiers ?? table.blocks;

export const takesSubsidy = ({ form }) => form.subsidy && form.formula !== "subsidised";

export function versionIn({ versions, until = Infinity }, month) {
  return month > until ? undefined : versions.findLast(({ from }) => from <= month);
}

/** The area as its terms really are. */
export function asItShouldBe(area) {
  const versions = area.versions.map((version) => ({ ...version, level: version.right, skew: 0 }));
  const deductions = Object.fromEntries(Object.entries(area.deductions).map(([month]) => [month, RIGHT_DEDUCTION]));
  return { ...area, versions, deductions };
}

export const RIGHT_DEDUCTION = 22;
export const RELIEF = 500;

export function areaFile(area) {
  const versions = area.versions.map((version) => {
    const byMonth = (label, amounts) => {
      const own = Object.entries(amounts).filter(([month]) => versionIn(area, Number(month)) === version);
      const dated = Object.fromEntries(own.map(([month, amount]) => [iso(Number(month)), amount]));
      return own.length > 0 ? [{ label, amounts: dated }] : undefined;
    };
    const plans = plansOf(version);
    return {
      from: iso(version.from),
      until: version === area.versions.at(-1) && area.until ? iso(area.until) : undefined,
      source: "架空の約款",
      tax: { rate: "0.10", prices: version.form.prices },
      subsidy: takesSubsidy(version) ? "national" : "none",
      adjustment: formulaOf(version) ?? "none",
      deductions: byMonth("値引き", area.deductions),
      reliefs: byMonth("県の支援", area.reliefs),
      household: plans[0] && { plan: "general", usage: "12" },
      plans,
    };
  });
  return { name: area.name, versions };
}

/** The sheet that gives a version's prices. */
export function sheetOf({ id }, version) {
  const [plan] = plansOf(version);
  const { basePrice = "" } = formulaOf(version) ?? {};
  const rows = (plan.seasons ?? [plan]).map((table) => {
    const period = plan.seasons ? table.name : "";
    return [id, plan.id, period, basePrice, ...rowsOf(table).map(({ baseUnitPrice }) => baseUnitPrice)];
  });
  return ["区域コード,プランID,適用期間,基準平均原料価格,A基準単位料金,B基準単位料金", ...rows].join("\n");
}
