import { FUELS, type Fuel } from "../pricing/terms.ts";

/** The fuels that are one code each. From 2022-10 to 2026-10, each was imported in every month. */
export const MAIN_CODES = { lng: "271111000", propane: "271112000", butane: "271113020" } as const;
export const MAIN_FUELS = ["lng", "propane", "butane"] as const;
const { lng, propane, butane } = MAIN_CODES;

/** The nine-digit import codes that make up each fuel today, in order. */
export const CODES: Record<Fuel, string[]> = {
  lng: [lng],
  // Not 271113010, which is butane for the chemical industry. docs/statistics.md has the evidence.
  lpg: [propane, butane],
  propane: [propane],
  butane: [butane],
  lpgTotal: [propane, "271113010", butane, "271114020", "271119010"],
};

const FORMER_PROPANE = { codes: ["271112010", "271112020"], lastYear: 2015 };
/** Liquefied, and yet in none of the fuels. */
const OTHER_GAS = "271119020";

/** 概況品コード, which the customs time series goes by. */
export const SUMMARY_CODES = { lng: "3050103", lpgTotal: "3050101" } as const;
export const SUMMARY_FUELS = ["lng", "lpgTotal"] as const;

export function fuelsUnder(code: string, year: number): Fuel[] {
  const isFormerPropane = year <= FORMER_PROPANE.lastYear && FORMER_PROPANE.codes.includes(code);
  const summed = SUMMARY_FUELS.filter((fuel) => SUMMARY_CODES[fuel] === code);
  return [...FUELS.filter((fuel) => CODES[fuel].includes(isFormerPropane ? propane : code)), ...summed];
}

/** Heading 2711, less its gases in the gaseous state (2711.2), which no fuel is. */
export function isLiquefiedGas(code: string): boolean {
  return /^2711[^2].{4}$/.test(code);
}

export function isUnknownGas(code: string, year: number): boolean {
  return isLiquefiedGas(code) && code !== OTHER_GAS && fuelsUnder(code, year).length === 0;
}

/** A code's first six digits name its gas throughout the world. Where those are new too, it is one of the other gases. */
export function fuelsTouchedBy(unknownCode: string): Fuel[] {
  const subheading = unknownCode.slice(0, 6);
  const kin = FUELS.filter((fuel) => CODES[fuel].some((code) => code.startsWith(subheading)));
  return kin.length > 0 ? kin : ["lpgTotal"];
}
