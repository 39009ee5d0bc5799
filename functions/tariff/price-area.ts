import type { Month } from "../pricing/calendar.ts";
import { percent } from "../pricing/decimal.ts";
import { priceMonth } from "../pricing/price-month.ts";
import type { Figures, PricedMonth, Subsidy } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import type { Terms } from "../pricing/terms.ts";
import type { Area } from "./area.ts";
import { acceptsTaxRate, type National, nationalSubsidy, taxRateIn } from "./national.ts";

export class UnknownSubsidy extends Refusal {}

export interface AreaMonth {
  area: Area;
  month: Month;
  terms: Terms;
  fuels: Figures["fuels"];
}

/** Prices a month under the national tax rate and subsidy, and refuses where either is in doubt. */
export function priceArea({ area, month, terms, fuels }: AreaMonth, national: National): PricedMonth {
  if (!acceptsTaxRate(national, month, terms.tax.rate)) {
    const rate = taxRateIn(national, month);
    throw new Refusal(
      `${area.file}: the version from ${terms.from} has tax at ${percent(terms.tax.rate)}, but the rate in ${month} ` +
        `is ${rate ? percent(rate) : "not in national.yaml"}. End the version with until, or add one at that rate.`,
    );
  }
  return priceMonth({ area, month, terms, fuels, subsidy: subsidyFor(terms, month, national) });
}

function subsidyFor(terms: Terms, month: Month, national: National): Subsidy | null {
  if (terms.subsidy === "none") return null;
  const subsidy = nationalSubsidy(national, month);
  if (subsidy) return subsidy;
  throw new UnknownSubsidy(
    `The subsidy table does not reach ${month}. Add a row for it to national.yaml, with yenPerM3: 0 if there is none.`,
  );
}
