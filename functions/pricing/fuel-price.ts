import { formatDecimal, sumAmounts } from "../core/decimal.ts";
import { CalculationSteps } from "./calculation-steps.ts";
import { type FuelPrice, type MonthlyFuelImports } from "./priced-month-schema.ts";
import { type Rounding } from "./rounding.ts";

/**
 * Calculates a fuel's price in yen a tonne over some months: total value ÷ total tonnes. Returns undefined if nothing
 * was imported, because there is then no price.
 */
export function calculateFuelPriceFromImports(
  months: MonthlyFuelImports[],
  basis: FuelPrice["basis"],
  rounding: Rounding = "half-up 10",
): FuelPrice | undefined {
  const tonnes = sumAmounts(months.map((month) => month.tonnes));
  const thousandYen = sumAmounts(months.map((month) => month.thousandYen));
  if (tonnes.isZero()) return undefined;
  const calculation = new CalculationSteps();
  const price = calculation.add({
    name: "fuelPrice",
    formula: "thousandYen × 1000 ÷ tonnes",
    operands: { thousandYen: formatDecimal(thousandYen), tonnes: formatDecimal(tonnes) },
    value: thousandYen.times(1000).div(tonnes),
    rounding,
  });
  return { price: price.text, basis, months, step: calculation.steps[0] };
}
