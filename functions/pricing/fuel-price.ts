import { plain, sum } from "../core/decimal.ts";
import { type FuelPrice, type Imports } from "./priced-month.ts";
import { type Rounding } from "./rounding.ts";
import { Working } from "./working.ts";

/** Σ value ÷ Σ tonnes over a window. Undefined when nothing was imported, because there is then no price. */
export function averageFuelPrice(
  months: Imports[],
  basis: FuelPrice["basis"],
  rounding: Rounding = "half-up 10",
): FuelPrice | undefined {
  const tonnes = sum(months.map((month) => month.tonnes));
  const thousandYen = sum(months.map((month) => month.thousandYen));
  if (tonnes.isZero()) return undefined;
  const working = new Working();
  const price = working.add({
    name: "fuelPrice",
    formula: "thousandYen × 1000 ÷ tonnes",
    operands: { thousandYen: plain(thousandYen), tonnes: plain(tonnes) },
    value: thousandYen.times(1000).div(tonnes),
    rounding,
  });
  return { price: price.text, basis, months, step: working.steps[0] };
}
