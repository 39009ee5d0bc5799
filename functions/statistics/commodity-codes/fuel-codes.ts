import { FUELS, type Fuel } from "../../pricing/terms.ts";

/**
 * The commodity codes of the fuels that have exactly one code. From 2022-10 to 2026-10, each had imports in every
 * month.
 */
export const MAIN_COMMODITY_CODES = { lng: "271111000", propane: "271112000", butane: "271113020" } as const;
export const SINGLE_CODE_FUELS = ["lng", "propane", "butane"] as const;
const { lng, propane, butane } = MAIN_COMMODITY_CODES;

/** The nine-digit commodity codes that make up each fuel today, in ascending order. */
export const COMMODITY_CODES_BY_FUEL: Record<Fuel, string[]> = {
  lng: [lng],
  // `lpg` leaves out 271113010, which is butane for the chemical industry. docs/statistics.md has the evidence.
  lpg: [propane, butane],
  propane: [propane],
  butane: [butane],
  lpgTotal: [propane, "271113010", butane, "271114020", "271119010"],
};

const FORMER_PROPANE_CODES = { codes: ["271112010", "271112020"], lastYear: 2015 };
/** The code of a liquefied gas that is known, but belongs to none of the fuels. */
const IGNORED_LIQUEFIED_GAS_CODE = "271119020";

/** The summary commodity codes (概況品コード) by which the customs time series identifies its fuels. */
export const CUSTOMS_SUMMARY_CODES = { lng: "3050103", lpgTotal: "3050101" } as const;
export const CUSTOMS_SUMMARY_FUELS = ["lng", "lpgTotal"] as const;

/**
 * Lists the fuels whose totals include a commodity code in the given year. For example, propane's code is part of
 * `propane`, `lpg` and `lpgTotal`.
 */
export function listFuelsForCommodityCode(code: string, year: number): Fuel[] {
  const isFormerPropane = year <= FORMER_PROPANE_CODES.lastYear && FORMER_PROPANE_CODES.codes.includes(code);
  const summaryFuels = CUSTOMS_SUMMARY_FUELS.filter((fuel) => CUSTOMS_SUMMARY_CODES[fuel] === code);
  return [
    ...FUELS.filter((fuel) => COMMODITY_CODES_BY_FUEL[fuel].includes(isFormerPropane ? propane : code)),
    ...summaryFuels,
  ];
}

/**
 * Tells whether a code is under customs heading 2711 (petroleum gases), other than 2711.2. That subheading is for gases
 * that are not liquefied, so it holds none of the fuels.
 */
export function isLiquefiedGasCode(code: string): boolean {
  return /^2711[^2].{4}$/.test(code);
}

export function isUnknownGasCode(code: string, year: number): boolean {
  return (
    isLiquefiedGasCode(code) &&
    code !== IGNORED_LIQUEFIED_GAS_CODE &&
    listFuelsForCommodityCode(code, year).length === 0
  );
}

/**
 * Lists the fuels that an unknown code may belong to: those that have a code with the same first six digits, which name
 * a gas worldwide. If those digits are new too, the code is one of the other gases, which only `lpgTotal` includes.
 */
export function listFuelsAffectedByUnknownCode(unknownCode: string): Fuel[] {
  const subheading = unknownCode.slice(0, 6);
  const relatedFuels = FUELS.filter((fuel) =>
    COMMODITY_CODES_BY_FUEL[fuel].some((code) => code.startsWith(subheading)),
  );
  return relatedFuels.length > 0 ? relatedFuels : ["lpgTotal"];
}
