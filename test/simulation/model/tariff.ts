import { add, divide, multiply, roundFraction, subtract, toFraction } from "../../support/fraction.ts";
import { buildFigureNeed, formatFraction, formatMonthNumber, SERIES_LABELS } from "./world.ts";

// The model's tariffs. A version is a form (see random-company.ts) and the changes made since: `level` yen on every
// unit price, `skew` yen on the last tier or block alone, and `base` yen on the base price. `right` is the level that
// the supply terms really state, so it differs from `level` after a typo. After the consumption tax has risen, a
// version has `hasNewTax`, and `reviewsFrom` if it continues the price reviews of the version before it.

const buildAverageNeed = (fuel, month) => buildFigureNeed("average", fuel, month);
const buildSeriesNeed = (name, month) => buildFigureNeed("series", name, month);

/**
 * Each formula twice: `keys` as an area's file states it, and `average` or `amount` as the model calculates it for the
 * month of a price review.
 */
export const SIMULATED_FORMULAS = {
  propane: {
    keys: { fuels: { propane: "1" }, basePrice: 100_000, coefficient: "0.215" },
    average: (readFigure, month) => readFigure(buildAverageNeed("propane", month)),
  },
  city: {
    keys: { fuels: { lng: "0.9576", propane: "0.0466" }, basePrice: 115_000, coefficient: "0.081" },
    average: (readFigure, month) =>
      add(
        multiply(toFraction("0.9576"), readFigure(buildAverageNeed("lng", month))),
        multiply(toFraction("0.0466"), readFigure(buildAverageNeed("propane", month))),
      ),
  },
  tenths: {
    keys: { fuels: { propane: "1" }, basePrice: 108_000, coefficient: "0.0208", perVolume: "0.1" },
    average: (readFigure, month) => readFigure(buildAverageNeed("propane", month)),
  },
  cp: {
    keys: {
      series: {
        cp: { label: SERIES_LABELS.cp, unit: "ドル/トン" },
        tts: { label: SERIES_LABELS.tts, unit: "円/ドル" },
      },
      steps: [{ name: "mean", label: "CPの平均", value: "(cp(-2) + cp(-1)) / 2" }],
      averagePrice: "mean * tts(-2) + 9000",
      basePrice: 95_000,
      coefficient: "1",
      perPriceChange: "482",
      rounding: { priceChange: "none", adjustmentBeforeTax: "half-up 0.1" },
    },
    average(readFigure, month) {
      const mean = divide(
        add(readFigure(buildSeriesNeed("cp", month - 2)), readFigure(buildSeriesNeed("cp", month - 1))),
        toFraction(2),
      );
      return add(multiply(mean, readFigure(buildSeriesNeed("tts", month - 2))), toFraction(9000));
    },
  },
  window: {
    keys: { averagePrice: "propane(-4, -3)", basePrice: 102_000, coefficient: "0.2" },
    average: (readFigure, month) => readFigure(buildFigureNeed("imports", "propane", month)),
  },
  subsidised: {
    keys: { averagePrice: "lng - subsidy(0) * 100", basePrice: 110_000, coefficient: "0.08" },
    average: (readFigure, month) =>
      subtract(
        readFigure(buildAverageNeed("lng", month)),
        multiply(readFigure(buildFigureNeed("subsidy", "subsidy", month)), toFraction(100)),
      ),
  },
  decided: {
    keys: { series: { decided: { label: SERIES_LABELS.decided, unit: "円/m³" } }, amount: "decided(0)" },
    amount: (readFigure, month) => readFigure(buildSeriesNeed("decided", month)),
  },
  fixed: {},
};

export function buildVersionFormula({ form, base }) {
  const { keys } = SIMULATED_FORMULAS[form.formula];
  if (!keys?.basePrice) return keys && { ...keys, every: form.every };
  const basePrice = keys.basePrice + base;
  const cap = form.cap && { cap: keys.basePrice + 12_000, capPassThrough: form.cap === "half" ? "0.5" : undefined };
  const { every, deadBand, movingBase } = form;
  return { ...keys, ...cap, basePrice, every, deadBand, movingBase, rounding: { ...form.rounding, ...keys.rounding } };
}

const WINTER_MONTHS = [12, 1, 2, 3];

export const NEW_TAX_RATE = "0.12";
export const getTaxRate = ({ hasNewTax }) => (hasNewTax ? NEW_TAX_RATE : "0.10");
export const getFirstReviewMonth = ({ from, reviewsFrom }) => reviewsFrom ?? from;

/** Converts an amount that includes the old tax to the version's rate. */
function convertToVersionTax({ form, hasNewTax }, amount, unit = "0.01") {
  if (!hasNewTax || form.prices === "excluded") return String(amount);
  const exact = divide(multiply(toFraction(amount), add(toFraction(1), toFraction(NEW_TAX_RATE))), toFraction("1.1"));
  return formatFraction(roundFraction(exact, `half-up ${unit}`));
}

function buildPriceTable(kind, version, extra = 0) {
  const convert = (amount) => convertToVersionTax(version, amount);
  const prices = [500 + version.level + extra, 450 + version.level + extra + version.skew].map(convert);
  const blocks = [{ upTo: "10", baseUnitPrice: prices[0] }, { baseUnitPrice: prices[1] }];
  if (kind === "blocks") return { basicCharge: convert(1800), blocks };
  const first = { id: "A", upTo: "10", basicCharge: convert(1000), baseUnitPrice: prices[0] };
  return { tiers: [first, { id: "B", basicCharge: convert(1500), baseUnitPrice: prices[1] }] };
}

const CONTRACT_RULES = {
  peakMonths: WINTER_MONTHS,
  minMaxHourly: "7",
  minMultiple: "400",
  minMonthlyMean: "820",
  minTakeOrPay: "0.70",
  minLoadFactor: "0.65",
  shortfallMultiplier: "3",
  ceiling: { plan: "general", ratio: "1.03" },
  excessTolerance: "1.05",
  excessMultiplier: "1.1",
  excessMonths: "12",
};

export function buildVersionPlans(version) {
  const { table, extras } = version.form;
  if (table === "none") return [];
  const others = [4, 5, 6, 7, 8, 9, 10, 11];
  const seasons = [
    { name: "冬期", months: WINTER_MONTHS, ...buildPriceTable("tiers", version, -20) },
    { name: "その他期", months: others, ...buildPriceTable("blocks", version) },
  ];
  const general = {
    id: "general",
    name: "一般料金",
    ...(table === "seasons" ? { seasons } : buildPriceTable(table, version)),
  };
  if (!extras) return [general];
  const convert = (amount, unit = "0.01") => convertToVersionTax(version, amount, unit);
  const discounts = [
    { id: "set", name: "セット割", rate: "0.03", max: convert(200, "1") },
    { id: "debit", name: "口座振替割引", amount: convert(55, "1") },
  ];
  const rounding = { volumeCharge: "truncate 1", total: "truncate 10" };
  const tiers = [{ id: "A", basicCharge: convert(11_000), baseUnitPrice: convert("380.25") }];
  const contractCharges = { maxHourly: convert(1100), daytime: convert("2.33"), nighttime: convert("2.21") };
  return [
    { ...general, equipmentCharge: convert(200), discounts, rounding, latePayment: "0.03" },
    { id: "business", name: "業務用", tiers, contractCharges, contract: CONTRACT_RULES },
  ];
}

export function findPriceTableForMonth(plan, month) {
  return plan.seasons?.find(({ months }) => months.includes((month % 12) + 1)) ?? plan;
}

export const getTiersOrBlocks = (table) => table.tiers ?? table.blocks;

export const usesNationalSubsidy = ({ form }) => form.subsidy && form.formula !== "subsidised";

export function findVersionForMonth({ versions, until = Infinity }, month) {
  return month > until ? undefined : versions.findLast(({ from }) => from <= month);
}

/** Returns a copy of the area as its supply terms really state it, without the clerk's typos. */
export function removeTariffMistakes(area) {
  const versions = area.versions.map((version) => ({ ...version, level: version.right, skew: 0 }));
  const deductions = Object.fromEntries(
    Object.entries(area.deductions).map(([month]) => [month, CORRECT_DEDUCTION_YEN]),
  );
  return { ...area, versions, deductions };
}

export const CORRECT_DEDUCTION_YEN = 22;
export const RELIEF_YEN = 500;

export function toAreaFileContent(area) {
  const versions = area.versions.map((version) => {
    const buildMonthlyAmounts = (label, amounts) => {
      const versionAmounts = Object.entries(amounts).filter(
        ([month]) => findVersionForMonth(area, Number(month)) === version,
      );
      const dated = Object.fromEntries(
        versionAmounts.map(([month, amount]) => [formatMonthNumber(Number(month)), amount]),
      );
      return versionAmounts.length > 0 ? [{ label, amounts: dated }] : undefined;
    };
    const plans = buildVersionPlans(version);
    return {
      from: formatMonthNumber(version.from),
      until: version === area.versions.at(-1) && area.until ? formatMonthNumber(area.until) : undefined,
      reviewsFrom: version.reviewsFrom && formatMonthNumber(version.reviewsFrom),
      source: "架空の約款",
      tax: { rate: getTaxRate(version), prices: version.form.prices },
      subsidy: usesNationalSubsidy(version) ? "national" : "none",
      adjustment: buildVersionFormula(version) ?? "none",
      deductions: buildMonthlyAmounts("値引き", area.deductions),
      reliefs: buildMonthlyAmounts("県の支援", area.reliefs),
      household: plans[0] && { plan: "general", usage: "12" },
      plans,
    };
  });
  return { name: area.name, versions };
}

/** Renders the area sheet that gives one version's prices. */
export function renderAreaSheetCsv({ id }, version) {
  const [plan] = buildVersionPlans(version);
  const { basePrice = "" } = buildVersionFormula(version) ?? {};
  const rows = (plan.seasons ?? [plan]).map((table) => {
    const period = plan.seasons ? table.name : "";
    return [id, plan.id, period, basePrice, ...getTiersOrBlocks(table).map(({ baseUnitPrice }) => baseUnitPrice)];
  });
  return ["区域コード,プランID,適用期間,基準平均原料価格,A基準単位料金,B基準単位料金", ...rows].join("\n");
}

/** Gives an area the new rate of tax from a meter month on, with its price reviews undisturbed. */
export function applyNewTaxToArea(area, from) {
  const inForce = findVersionForMonth(area, from);
  if (inForce && inForce.from < from) {
    const { every, movingBase } = buildVersionFormula(inForce) ?? {};
    const reviewsFrom = every || movingBase ? getFirstReviewMonth(inForce) : undefined;
    insertVersion(area, { ...inForce, from, reviewsFrom });
  }
  for (const version of area.versions.filter((each) => each.from >= from)) version.hasNewTax = true;
}

export function insertVersion(area, version) {
  area.versions = [...area.versions, version].sort((a, b) => a.from - b.from);
}
