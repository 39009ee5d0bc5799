import { type Month } from "../../core/calendar.ts";
import { type Amount, sum } from "../../core/decimal.ts";
import { fractionOf, type Rational, simplest } from "../../core/rational.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Figures, type Need, type Reading } from "../priced-month.ts";
import { FUEL_NAMES, type Fuel } from "../terms.ts";
import { type Result, resultOf } from "../working.ts";
import { averageNeed, describeNeed, isFuel, keyOfNeed, meterMonthOf } from "./needs.ts";

/** The figures that a month is priced from. */
export interface FormulaInputs {
  /** The usual prices for the month's own review. */
  fuels: Figures["fuels"];
  /** All else that the formula reads. */
  inputs?: readonly Reading[];
}

/** Looks up what a formula reads, and refuses where it is not there. */
export class Readings {
  private readonly fuels: Figures["fuels"];
  private readonly review: Month;
  private readonly others: ReadonlyMap<string, Reading> | undefined;

  constructor({ fuels, inputs }: FormulaInputs, review: Month) {
    this.fuels = fuels;
    this.review = review;
    this.others = inputs && new Map(inputs.map((input) => [keyOfNeed(input), input]));
  }

  fuelPrice(fuel: Fuel, review: Month): Amount {
    if (review !== this.review) return this.find(averageNeed(fuel, review)).price;
    const price = this.fuels[fuel]?.price;
    if (price !== undefined) return price;
    throw new Refusal({
      en: `The formula needs a price for ${fuel}. Pass one with the others.`,
      ja: `算定式には${FUEL_NAMES[fuel]}の平均価格が必要です。ほかの原料と一緒に指定してください。`,
    });
  }

  find(need: Need): Reading {
    const reading = this.others?.get(keyOfNeed(need));
    if (reading) return reading;
    const what = describeNeed(need);
    throw new Refusal({
      en: `The formula needs ${what.en}. Pass it in inputs.`,
      ja: `算定式には${what.ja}が必要です。inputs に指定してください。`,
    });
  }

  valueOf(need: Need): Result<Rational> {
    if (need.kind === "average" && isFuel(need.name)) return resultOf(this.fuelPrice(need.name, meterMonthOf(need)));
    const { price, months } = this.find(need);
    if (need.kind !== "imports" || !months) return resultOf(price);
    const thousandYen = sum(months.map((row) => row.thousandYen));
    const tonnes = sum(months.map((row) => row.tonnes));
    return { value: simplest(fractionOf(thousandYen.times(1000)).div(fractionOf(tonnes))), text: price };
  }
}
