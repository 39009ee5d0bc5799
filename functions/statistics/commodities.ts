import { type Month } from "../core/calendar.ts";
import { type Amount, plain, sum } from "../core/decimal.ts";
import { type Column } from "../input/tables/column.ts";
import { type Row } from "../input/tables/sheet.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUELS, type Fuel } from "../pricing/terms.ts";
import { implausibleImports } from "./contents.ts";

const PROPANE = ["271112000"];
/** Propane had two codes until 2015. */
const FORMER_PROPANE = ["271112010", "271112020"];
/** Not 271113010, which is butane for the chemical industry. docs/statistics.md has the evidence. */
const BUTANE = ["271113020"];

/** The nine-digit import codes that make up each fuel today, in order. */
export const CODES: Record<Fuel, string[]> = {
  lng: ["271111000"],
  lpg: [...PROPANE, ...BUTANE],
  propane: PROPANE,
  butane: BUTANE,
  lpgTotal: [...PROPANE, "271113010", ...BUTANE, "271114020", "271119010"],
};

/** 概況品コード, which the customs time series goes by. */
export const SUMMARY_CODES = { lng: "3050103", lpgTotal: "3050101" } as const;
export const SUMMARY_FUELS = ["lng", "lpgTotal"] as const;

export function fuelsUnder(code: string): Fuel[] {
  if (FORMER_PROPANE.includes(code)) return ["lpg", "propane", "lpgTotal"];
  return FUELS.filter((fuel) => CODES[fuel].includes(code));
}

interface Place {
  row: Row;
  column: Column;
}

/** Adds up the rows of each fuel and month, and remembers where each sum began, for messages. */
export class Totals {
  private readonly sums = new Map<string, { imports: Imports; place: Place }>();

  add(month: Month, fuel: Fuel, tonnes: Amount, thousandYen: Amount, place: Place): void {
    const entry = this.sums.get(month + fuel) ?? { imports: { month, fuel, tonnes: "0", thousandYen: "0" }, place };
    entry.imports.tonnes = plain(sum([entry.imports.tonnes, tonnes]));
    entry.imports.thousandYen = plain(sum([entry.imports.thousandYen, thousandYen]));
    this.sums.set(month + fuel, entry);
  }

  /** Refuses a sum that cannot be real. A month that is not yet published stands as zeros, which is no figure. */
  plausible(isWhole: (fuel: Fuel) => boolean): Imports[] {
    return [...this.sums.values()].flatMap(({ imports, place }) => {
      if (!isWhole(imports.fuel) || (imports.tonnes === "0" && imports.thousandYen === "0")) return [];
      const doubt = implausibleImports(imports);
      if (doubt) throw place.column.refuse(place.row, doubt);
      return imports;
    });
  }
}
