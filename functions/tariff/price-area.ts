import type { Month } from "../core/calendar.ts";
import { monthText } from "../core/calendar.ts";
import { percent } from "../core/decimal.ts";
import { Refusal } from "../core/refusal.ts";
import { needsOf } from "../pricing/formula/needs.ts";
import type { FormulaInputs } from "../pricing/formula/readings.ts";
import { priceMonth } from "../pricing/price-month.ts";
import type { PricedMonth, Reading, Subsidy } from "../pricing/priced-month.ts";
import type { Terms } from "../pricing/terms.ts";
import type { Area } from "./area.ts";
import { acceptsTaxRate, type National, nationalSubsidy, subsidyRowFor, taxRateIn } from "./national.ts";

export class UnknownSubsidy extends Refusal {}

export interface AreaMonth extends FormulaInputs {
  area: Area;
  month: Month;
  terms: Terms;
}

/** Prices a month under the national tax rate and subsidy, and refuses where either is in doubt. */
export function priceArea({ area, month, terms, fuels, inputs = [] }: AreaMonth, national: National): PricedMonth {
  if (!acceptsTaxRate(national, month, terms.tax.rate)) {
    const rate = taxRateIn(national, month);
    throw new Refusal({
      en:
        `${area.file}: the version from ${terms.from} has tax at ${percent(terms.tax.rate)}, but the rate in ${month} ` +
        `is ${rate ? percent(rate) : "not in national.yaml"}. End the version with until, or add one at that rate.`,
      ja: `${area.file}：${monthText(terms.from)}検針分からの料金は消費税率が${percent(terms.tax.rate)}ですが、${monthText(month)}の税率は${rate ? percent(rate) : " national.yaml に未登録"}です。until でこの料金を終了するか、新しい税率の料金を versions に書き足してください。`,
    });
  }
  const subsidy = terms.subsidy === "none" ? null : subsidyFor(month, national);
  return priceMonth({
    area,
    month,
    terms,
    fuels,
    inputs: [...inputs, ...subsidyReadings(terms, month, national)],
    subsidy,
  });
}

/** For a formula that works the subsidy into its average price. */
export function subsidyReadings(terms: Terms, month: Month, national: National): Reading[] {
  return needsOf(terms, month)
    .filter(({ kind }) => kind === "subsidy")
    .map((need) => {
      const { yenPerM3, confirmed } = subsidyFor(need.window.to, national);
      return { ...need, price: yenPerM3, confirmed, source: subsidyRowFor(national, need.window.to)?.source };
    });
}

export function subsidyFor(month: Month, national: National): Subsidy {
  const subsidy = nationalSubsidy(national, month);
  if (subsidy) return subsidy;
  throw new UnknownSubsidy({
    en: `The subsidy table does not reach ${month}. Add a row for it by importing a table of 検針月 (or 使用月) and 支援単価, with 0 if there is none.`,
    ja: `${monthText(month)}検針分の国の支援額が登録されていません。「検針月」（または「使用月」）と「支援単価」の表を取り込んでください。支援がない月は、0と入力します。`,
  });
}
