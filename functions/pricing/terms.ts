import { type Day, formatJapaneseMonth, getMonthNumber, type Month } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { listDistinct } from "../core/lists.ts";
import { type LocalizedText } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type Rounding } from "./rounding.ts";

export const FUELS = ["lng", "lpg", "propane", "butane", "lpgTotal"] as const;
/**
 * A fuel whose import price a formula can use. `lpg` is the LPG figure that retailers use. `lpgTotal` is the customs
 * site's LPG series, which covers three more commodity codes.
 */
export type Fuel = (typeof FUELS)[number];

export const JAPANESE_FUEL_NAMES: Record<Fuel, string> = {
  lng: "LNG",
  lpg: "LPG",
  propane: "プロパン",
  butane: "ブタン",
  lpgTotal: "LPG（全品目）",
};

export function toLocalizedFuelName(fuel: Fuel): LocalizedText {
  return { en: fuel, ja: JAPANESE_FUEL_NAMES[fuel] };
}

export const DEFAULT_FORMULA_ROUNDING = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPriceBeforeTax: "none",
  unitPrice: "truncate 0.01",
} as const satisfies Record<string, Rounding>;

export type RoundableFormulaStep = keyof typeof DEFAULT_FORMULA_ROUNDING;

/**
 * One version of an area's tariff: all its rules and prices, from one meter month until the next version begins.
 * docs/tariffs.md explains each field.
 */
export interface Terms {
  /** The first meter month that the version applies to. */
  from: Month;
  /** The last meter month that the version applies to. */
  until?: Month;
  /** Customers whose supply began on or after this day get the version at once. This affects only bills. */
  newCustomersFrom?: Day;
  /** The earlier month from which the price reviews and the moving base continue. Without it they begin afresh. */
  reviewsFrom?: Month;
  /** The document and clause that the version was copied from, which the notice prints. */
  source: string;
  /** What the source does not state and had to be assumed, which the notice prints. */
  assumptions: string[];
  tax: ConsumptionTaxSettings;
  /** Whether the national subsidy is taken off the unit prices. */
  subsidy: "national" | "none";
  /** The fuel cost adjustment's formula, or "none" for fixed prices. */
  adjustment: Formula | "none";
  /** The retailer's own reductions of the unit price in certain months, in yen per m³ with tax. */
  deductions: DeductionOrReliefSchedule[];
  /** Amounts that are taken off every bill in certain months, in yen. */
  reliefs?: DeductionOrReliefSchedule[];
  /** The standard household, whose bill the notice gives as an example. */
  household?: { plan: string; usage: Amount };
  /** The smallest step in which meters are read, in m³: "0.1" or "1". */
  meterUnit?: Amount;
  plans: Plan[];
}

/** One deduction or relief, with its amount in each meter month that it applies to. */
interface DeductionOrReliefSchedule {
  label: string;
  amounts: Record<Month, Amount>;
}

export interface ConsumptionTaxSettings {
  rate: Amount;
  /** Whether the amounts of the price tables include the tax. */
  prices: "included" | "excluded";
}

/**
 * A named intermediate value of a custom formula. `value` is its expression, and later expressions refer to it by
 * `name`.
 */
export interface CustomFormulaStep {
  name: string;
  label: string;
  unit?: string;
  value: string;
  rounding?: Rounding;
}

/**
 * The rule that turns fuel prices into an adjustment. The usual form is coefficient × (average price − basePrice) ÷
 * perPriceChange. A formula has exactly one of: weights in `fuels`, an `averagePrice` expression, or an `amount`
 * expression.
 */
export interface Formula {
  /** Each fuel's weight in the average price. */
  fuels: Partial<Record<Fuel, Amount>>;
  /** The monthly figures that the retailer supplies for its expressions, by name. */
  series?: Record<string, { label: string; unit?: string }>;
  steps?: CustomFormulaStep[];
  /** An expression for the average price, in yen a tonne. */
  averagePrice?: string;
  /** An expression for the adjustment itself. With this, the base price and the coefficient are unused. */
  amount?: string;
  /** The number of months from one price review to the next, counted from the first review. Default: 1. */
  every?: number;
  /** A change before tax that is smaller in size than this counts as 0. */
  deadBand?: Amount;
  /**
   * If true, each change that counts is added to the earlier ones, and its average price becomes the next base price.
   */
  movingBase?: boolean;
  /** The average price at which the adjustment is zero, in yen a tonne. */
  basePrice: Amount;
  /** The adjustment before tax, in yen per `perVolume` m³, for each `perPriceChange` yen of price change. */
  coefficient: Amount;
  perPriceChange: Amount;
  perVolume: Amount;
  /** The highest average price that is passed on to customers in full. */
  cap?: Amount;
  /** The share of any excess over the cap that is still passed on. */
  capPassThrough: Amount;
  rounding: Partial<Record<RoundableFormulaStep, Rounding>>;
}

/** A range of monthly usage, whose basic charge and unit price apply to the whole usage of a customer in that range. */
export interface Tier {
  id: string;
  /** The highest usage of the tier, in m³, inclusive. The last tier has none. */
  upTo?: Amount;
  basicCharge: Amount;
  /** The price of one m³ before any adjustment. */
  baseUnitPrice: Amount;
}

/** A slice of the monthly usage, whose unit price applies to that slice alone. */
export type UsagePriceBlock = Pick<Tier, "upTo" | "baseUnitPrice">;

/**
 * A reduction of the bill that only some customers of a plan get. It is a fixed `amount`, or a `rate` of the charge up
 * to `max` yen.
 */
export interface PlanDiscount {
  id: string;
  name: string;
  rate?: Amount;
  max?: Amount;
  rounding?: Rounding;
  amount?: Amount;
}

export const DEFAULT_BILL_ROUNDING = {
  basicCharge: "none",
  volumeCharge: "none",
  charge: "truncate 1",
  tax: "truncate 1",
  total: "none",
} as const satisfies Record<string, Rounding>;
export type RoundableBillLine = keyof typeof DEFAULT_BILL_ROUNDING;

export const DEFAULT_DISCOUNT_ROUNDING = "truncate 1";
export const DEFAULT_EARLY_PAYMENT_DAYS = 20;

export function getBillLineRounding({ rounding }: Pick<Plan, "rounding">, line: RoundableBillLine): Rounding {
  return rounding?.[line] ?? DEFAULT_BILL_ROUNDING[line];
}

/**
 * The price table of a plan in certain months of the year. It has `tiers`, or else `blocks` with a `basicCharge`, in
 * which case `tiers` is empty.
 */
export interface SeasonalPriceTable extends PriceTable {
  name: string;
  months: number[];
  tiers: Tier[];
}

/** The prices of a plan, or of one of its seasons. */
export type PriceTable = Pick<Plan, "tiers" | "basicCharge" | "blocks" | "contractCharges">;

/**
 * One figure for each of the three volumes that a time-of-day contract fixes: the volume itself in m³, or the rate that
 * is charged for it.
 */
export interface ContractVolumes {
  maxHourly: Amount;
  daytime: Amount;
  nighttime: Amount;
}

export const CONTRACT_VOLUME_KEYS = ["maxHourly", "daytime", "nighttime"] as const;

/** The thresholds and multipliers of a plan's time-of-day contract. Volumes are in m³. */
export interface TimeOfDayContractRules {
  /** The months of the year in which demand peaks, from 1 to 12. */
  peakMonths: number[];
  minMaxHourly: Amount;
  /** The annual volume must be at least this many times the hourly maximum. */
  minMultiple: Amount;
  minMonthlyMean: Amount;
  /** The take-or-pay volume must be at least this share of the annual volume. */
  minTakeOrPay: Amount;
  minLoadFactor: Amount;
  /** The factor on the settlements for missing `minMultiple` or `minLoadFactor`. */
  shortfallMultiplier: Amount;
  /** Such a settlement plus the year's bills may not exceed `ratio` times the bills on this other plan. */
  ceiling: { plan: string; ratio: Amount };
  /** The multiple of a contracted volume that may be used with no settlement, such as "1.05". */
  excessTolerance: Amount;
  /** The factor on the settlements for exceeding a contracted volume. */
  excessMultiplier: Amount;
  /** The number of months for which an excess is charged. */
  excessMonths: Amount;
}

/**
 * One of the contracts that a customer in an area can choose, with its prices. A plan has `tiers`, or `seasons`, or
 * `blocks` with a `basicCharge`.
 */
export interface Plan {
  id: string;
  name: string;
  /** The surcharge for late payment, as a share such as "0.03". */
  latePayment?: Amount;
  /** The length of the period in which a bill can be paid without the surcharge. Default: 20 days. */
  earlyPaymentDays?: number;
  tiers?: Tier[];
  seasons?: SeasonalPriceTable[];
  basicCharge?: Amount;
  blocks?: UsagePriceBlock[];
  /** A fixed monthly charge for equipment, which a bill shows on its own line. */
  equipmentCharge?: Amount;
  rounding?: Partial<Record<RoundableBillLine, Rounding>>;
  discounts?: PlanDiscount[];
  /** The yen a month that is added to the basic charge for each contracted m³. */
  contractCharges?: ContractVolumes;
  contract?: TimeOfDayContractRules;
}

/** Gives a version's formula, or undefined if the version has fixed prices. */
export function getAdjustmentFormula(terms: Terms): Formula | undefined {
  return terms.adjustment === "none" ? undefined : terms.adjustment;
}

/**
 * Tells whether a month's adjustment depends on when the version began. It does if price reviews are not monthly, or if
 * the base price moves.
 */
export function adjustmentDependsOnTariffStart(terms: Terms): boolean {
  const { every = 1, movingBase = false } = getAdjustmentFormula(terms) ?? {};
  return every > 1 || movingBase;
}

/** Gives the month of the first price review, from which `every` counts and a moving base builds up. */
export function getFirstPriceReviewMonth({ reviewsFrom, from }: Terms): Month {
  return reviewsFrom ?? from;
}

/**
 * Finds the version that applies to a meter month. Returns undefined before the first version, and for a month after a
 * version's `until` that no later version covers.
 */
export function findTariffVersionForMonth(versions: readonly Terms[], month: Month): Terms | undefined {
  const version = findLastStartedTariffVersion(versions, month);
  return version?.until !== undefined && version.until < month ? undefined : version;
}

/** Finds the newest version that has begun by a month, even if its supply has ended since. */
export function findLastStartedTariffVersion(versions: readonly Terms[], month: Month): Terms | undefined {
  return versions.findLast(({ from }) => from <= month);
}

/** Lists the deductions, or the reliefs, that apply in one meter month. */
export function listDeductionsOrReliefsForMonth(
  reductions: DeductionOrReliefSchedule[] | undefined,
  month: Month,
): { label: string; amount: Amount }[] {
  return (reductions ?? []).flatMap(({ label, amounts }) => {
    const amount = amounts[month];
    return amount === undefined ? [] : { label, amount };
  });
}

/** Lists the months in which any of these deductions or reliefs applies, oldest first. */
export function listMonthsWithDeductionsOrReliefs(reductions: DeductionOrReliefSchedule[]): Month[] {
  return listDistinct(reductions.flatMap(({ amounts }) => Object.keys(amounts))).sort();
}

/**
 * Lists a price table's tiers, or its blocks in the shape of tiers, named "block 1" (第1段階) and so on. A block's unit
 * price is adjusted just like a tier's, and only the billing differs.
 */
export function listPriceTableRows(plan: Pick<Plan, "tiers" | "blocks" | "basicCharge">): Tier[] | undefined {
  const { tiers, blocks, basicCharge = "0" } = plan;
  return blocks?.map((block, index) => ({ id: `第${index + 1}段階`, ...block, basicCharge })) ?? tiers;
}

/**
 * Lists a plan's only price table, or the table of each season. A season with no contract charges of its own gets the
 * plan's.
 */
export function listPlanPriceTables(plan: Plan): (PriceTable & Partial<Pick<SeasonalPriceTable, "name" | "months">>)[] {
  const { seasons, tiers, basicCharge, blocks, contractCharges } = plan;
  if (!seasons) return [{ tiers, basicCharge, blocks, contractCharges }];
  return seasons.map((season) => ({ ...season, contractCharges: season.contractCharges ?? contractCharges }));
}

/**
 * Gives the price table that a plan has in one meter month. `tiers` holds its rows, whether they are tiers or blocks.
 */
export function getPriceTableForMonth(plan: Plan, month: Month): PriceTable & { season?: string; tiers: Tier[] } {
  const { id } = plan;
  const table = listPlanPriceTables(plan).find(({ months }) => months?.includes(getMonthNumber(month)) ?? true);
  const tiers = table && listPriceTableRows(table);
  if (!tiers)
    throw new Refusal({
      en: `The plan "${id}" has no table for ${month}. Give it tiers, or a season for it.`,
      ja: `契約種別「${id}」には、${formatJapaneseMonth(month)}検針分の料金表がありません。料金表（tiers）か、その月を含む季節（seasons）を書いてください。`,
    });
  return { ...table, season: table?.name, tiers };
}

export function getFormulaStepRounding(terms: Terms, step: RoundableFormulaStep): Rounding {
  return getAdjustmentFormula(terms)?.rounding[step] ?? DEFAULT_FORMULA_ROUNDING[step];
}

/**
 * Gives the smallest step in which meters are read, in m³. If the version does not say, it is 0.1 when any of the
 * version's volumes is written with decimals, and otherwise 1.
 */
export function getMeterResolution(terms: Terms): Amount {
  const tiers = terms.plans.flatMap(listPlanPriceTables).flatMap((table) => listPriceTableRows(table) ?? []);
  const volumes = [getAdjustmentFormula(terms)?.perVolume, terms.household?.usage, ...tiers.map(({ upTo }) => upTo)];
  return terms.meterUnit ?? (volumes.some((volume) => volume?.includes(".")) ? "0.1" : "1");
}
