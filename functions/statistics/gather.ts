import type { Month } from "../core/calendar.ts";
import type { Amount } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { captionOf, isUsualFuel, needsOf } from "../pricing/formula/needs.ts";
import type { FormulaInputs } from "../pricing/formula/readings.ts";
import type { Figures, FuelPrice, Need, Reading } from "../pricing/priced-month.ts";
import type { Fuel, Terms } from "../pricing/terms.ts";
import { formulaOf } from "../pricing/terms.ts";
import type { FuelBook } from "./fuel-book.ts";
import type { Lack } from "./lack.ts";
import { describeLack } from "./lack.ts";

export type GivenPrices = Partial<Record<Fuel, Amount>>;

export interface Gathered extends Required<FormulaInputs> {
  lacking: Lack[];
}

/** What a formula reads, but for the subsidy. `prefer` may put another figure in place of the book's. */
export function gather(
  book: FuelBook,
  terms: Terms,
  month: Month,
  prefer?: (need: Need, known: Reading | undefined) => Reading | undefined,
): Gathered {
  const fuels: Figures["fuels"] = {};
  const inputs: Reading[] = [];
  const lacking: Lack[] = [];
  for (const need of needsOf(terms, month).filter(({ kind }) => kind !== "subsidy")) {
    const known = book.read(need);
    const reading = prefer?.(need, known) ?? known;
    if (!reading) lacking.push({ ...captionOf(need, formulaOf(terms)), ...need });
    else if (isUsualFuel(need)) fuels[need.name] = fuelPriceOf(reading);
    else inputs.push(reading);
  }
  return { fuels, inputs, lacking };
}

function fuelPriceOf({ price, basis = "given", source, sha256, months, step }: Reading): FuelPrice {
  return { price, basis, source, sha256, months, step };
}

/** Or a refusal that names every missing figure. */
export function gatherAll(...[book, terms, month, prefer]: Parameters<typeof gather>): Required<FormulaInputs> {
  const { lacking, ...found } = gather(book, terms, month, prefer);
  if (lacking.length > 0) throw new Refusal(describeLack(book, lacking, [month]));
  return found;
}
