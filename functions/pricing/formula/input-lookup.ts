import { type Month } from "../../core/calendar.ts";
import { type Amount, sumAmounts } from "../../core/decimal.ts";
import { type Rational, toDecimalIfExact, toFraction } from "../../core/rational.ts";
import { Refusal } from "../../core/refusal.ts";
import { type CalculationStepResult, toCalculationStepResult } from "../calculation-steps.ts";
import { type Figures, type Need, type Reading } from "../priced-month-schema.ts";
import { type Fuel, JAPANESE_FUEL_NAMES } from "../terms.ts";
import { createFuelPriceNeed, describeNeededFigure, getMeterMonthOfNeed, isFuel, toNeededFigureKey } from "./needs.ts";

/** The figures that a month is priced from. */
export interface FormulaInputs {
  /** Each fuel's price over the three-month window of the month's own price review. */
  fuels: Figures["fuels"];
  /** Every other figure that the formula reads, such as a series. */
  inputs?: readonly Reading[];
}

/** Looks up the figures that a formula reads, and throws a refusal that names any that is missing. */
export class FormulaInputLookup {
  private readonly fuels: Figures["fuels"];
  private readonly reviewMonth: Month;
  private readonly otherInputs: ReadonlyMap<string, Reading> | undefined;

  constructor({ fuels, inputs }: FormulaInputs, reviewMonth: Month) {
    this.fuels = fuels;
    this.reviewMonth = reviewMonth;
    this.otherInputs = inputs && new Map(inputs.map((input) => [toNeededFigureKey(input), input]));
  }

  requireFuelPrice(fuel: Fuel, reviewMonth: Month): Amount {
    if (reviewMonth !== this.reviewMonth) return this.requireReading(createFuelPriceNeed(fuel, reviewMonth)).price;
    const price = this.fuels[fuel]?.price;
    if (price !== undefined) return price;
    throw new Refusal({
      en: `The formula needs a price for ${fuel}. Pass one with the others.`,
      ja: `算定式には${JAPANESE_FUEL_NAMES[fuel]}の平均価格が必要です。ほかの原料と一緒に指定してください。`,
    });
  }

  requireReading(need: Need): Reading {
    const reading = this.otherInputs?.get(toNeededFigureKey(need));
    if (reading) return reading;
    const description = describeNeededFigure(need);
    throw new Refusal({
      en: `The formula needs ${description.en}. Pass it in inputs.`,
      ja: `算定式には${description.ja}が必要です。inputs に指定してください。`,
    });
  }

  /**
   * Gives a figure to calculate with. An import price over months that the formula chooses is recalculated from its
   * tonnes and value, so that it stays unrounded.
   */
  requireExactValue(need: Need): CalculationStepResult<Rational> {
    if (need.kind === "average" && isFuel(need.name))
      return toCalculationStepResult(this.requireFuelPrice(need.name, getMeterMonthOfNeed(need)));
    const { price, months } = this.requireReading(need);
    if (need.kind !== "imports" || !months) return toCalculationStepResult(price);
    const thousandYen = sumAmounts(months.map((row) => row.thousandYen));
    const tonnes = sumAmounts(months.map((row) => row.tonnes));
    return { value: toDecimalIfExact(toFraction(thousandYen.times(1000)).div(toFraction(tonnes))), text: price };
  }
}
