import { type Day, type Month, monthNumberOf, monthText } from "../core/calendar.ts";
import type { Amount } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import type { Rounding } from "./rounding.ts";

/** `lpg` is what retailers average. `lpgTotal` is the customs series of that name, which holds three more codes. */
export const FUELS = ["lng", "lpg", "propane", "butane", "lpgTotal"] as const;
export type Fuel = (typeof FUELS)[number];

export const FUEL_NAMES: Record<Fuel, string> = {
  lng: "LNG",
  lpg: "LPG",
  propane: "プロパン",
  butane: "ブタン",
  lpgTotal: "LPG（全品目）",
};

export function fuelWords(fuel: Fuel): Words {
  return { en: fuel, ja: FUEL_NAMES[fuel] };
}

export const DEFAULT_ROUNDING = {
  averagePrice: "half-up 10",
  priceChange: "truncate 100",
  adjustmentBeforeTax: "none",
  adjustment: "floor 0.01",
  unitPriceBeforeTax: "none",
  unitPrice: "truncate 0.01",
} as const satisfies Record<string, Rounding>;

export type RoundedStep = keyof typeof DEFAULT_ROUNDING;

/** One version of an area's tariff. docs/tariffs.md explains each field. */
export interface Terms {
  from: Month;
  until?: Month;
  newCustomersFrom?: Day;
  source: string;
  assumptions: string[];
  tax: Tax;
  subsidy: "national" | "none";
  adjustment: Formula | "none";
  deductions: { label: string; amounts: Record<Month, Amount> }[];
  household?: { plan: string; usage: Amount };
  meterUnit?: Amount;
  plans: Plan[];
}

export interface Tax {
  rate: Amount;
  prices: "included" | "excluded";
}

export interface Formula {
  fuels: Partial<Record<Fuel, Amount>>;
  basePrice: Amount;
  coefficient: Amount;
  perPriceChange: Amount;
  perVolume: Amount;
  cap?: Amount;
  capPassThrough: Amount;
  rounding: Partial<Record<RoundedStep, Rounding>>;
}

export interface Tier {
  id: string;
  upTo?: Amount;
  basicCharge: Amount;
  baseUnitPrice: Amount;
}

export interface Season {
  name: string;
  months: number[];
  tiers: Tier[];
}

/** One figure for each of the three volumes that a time-of-day contract fixes. */
export interface ContractVolumes {
  maxHourly: Amount;
  daytime: Amount;
  nighttime: Amount;
}

export interface ContractRules {
  peakMonths: number[];
  minMaxHourly: Amount;
  minMultiple: Amount;
  minMonthlyMean: Amount;
  minTakeOrPay: Amount;
  minLoadFactor: Amount;
  shortfallMultiplier: Amount;
  ceiling: { plan: string; ratio: Amount };
  excessTolerance: Amount;
  excessMultiplier: Amount;
  excessMonths: Amount;
}

/** A plan has either `tiers` or `seasons`. */
export interface Plan {
  id: string;
  name: string;
  latePayment?: Amount;
  earlyPaymentDays?: number;
  tiers?: Tier[];
  seasons?: Season[];
  contractCharges?: ContractVolumes;
  contract?: ContractRules;
}

export function formulaOf(terms: Terms): Formula | undefined {
  return terms.adjustment === "none" ? undefined : terms.adjustment;
}

export function fuelsOf(terms: Terms): Fuel[] {
  return FUELS.filter((fuel) => formulaOf(terms)?.fuels[fuel] !== undefined);
}

/** The table that a plan has in one meter month. */
export function tableOf({ id, seasons, tiers: allYear }: Plan, month: Month): { season?: string; tiers: Tier[] } {
  const season = seasons?.find(({ months }) => months.includes(monthNumberOf(month)));
  const tiers = season?.tiers ?? allYear;
  if (!tiers)
    throw new Refusal({
      en: `The plan "${id}" has no table for ${month}. Give it tiers, or a season for it.`,
      ja: `プラン「${id}」には、${monthText(month)}検針分の料金表がありません。料金表（tiers）か、その月を含む季節（seasons）を書いてください。`,
    });
  return { season: season?.name, tiers };
}

export function roundingOf(terms: Terms, step: RoundedStep): Rounding {
  return formulaOf(terms)?.rounding[step] ?? DEFAULT_ROUNDING[step];
}
