import { formatJapaneseMonth, type Month } from "../core/calendar.ts";
import { formatAsPercent } from "../core/decimal.ts";
import { describeRemedy, joinSentences, type LocalizedText } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { describeFault } from "../input/fault.ts";
import {
  type FigureSource,
  type GatheredPricingInputs,
  gatherPricingInputs,
} from "../pricing/formula/figure-source.ts";
import { type FormulaInputs } from "../pricing/formula/input-lookup.ts";
import { priceMonth } from "../pricing/price-month.ts";
import { type PricedMonth } from "../pricing/priced-month-schema.ts";
import { type Terms } from "../pricing/terms.ts";
import { type Area } from "./area.ts";
import {
  describeTaxChangeRemedy,
  findSubsidyWithSource,
  findTaxRateForMonth,
  isTaxRateValidForMonth,
  type National,
} from "./national.ts";

/** Thrown when a month needs the national subsidy, and no row of the subsidy table covers that month. */
export class UnknownSubsidyRefusal extends Refusal {
  readonly month: Month;

  constructor(month: Month) {
    super(joinSentences(describeUnknownSubsidy(month), describeRemedy("import-subsidy")));
    this.month = month;
  }
}

/** The input of `priceArea`: an area, a meter month, and the fuel prices and other figures that the formula reads. */
export interface AreaMonth extends FormulaInputs {
  area: Area;
  month: Month;
  /** The version of the area's tariff to price with. `versionIn` finds the version for a month. */
  terms: Terms;
}

/**
 * Calculates an area's prices for one meter month, taking the subsidy from the national tables. Throws a `Refusal` if
 * the version's tax rate is not valid for that month, or if the subsidy is needed and unknown.
 */
export function priceArea({ fuels, inputs = [], ...request }: AreaMonth, national: National): PricedMonth {
  const subsidies = createSubsidyFigureSource(national);
  const { subsidy, inputs: gatheredInputs } = checkTaxAndGatherFigures(national, subsidies, request);
  return priceMonth({ ...request, fuels, inputs: [...inputs, ...gatheredInputs], subsidy });
}

/** Prices a month as `priceArea` does, but looks up the fuel prices, the series and the subsidy in `source`. */
export function priceAreaFromFigureSource(
  source: FigureSource,
  request: AreaMonthAndVersion,
  national: National,
): PricedMonth {
  return priceMonth({ ...request, ...checkTaxAndGatherFigures(national, source, request) });
}

type AreaMonthAndVersion = Pick<AreaMonth, "area" | "month" | "terms">;

/** Collects the figures that a month's formula needs. Throws if the tax rate is invalid or the subsidy is unknown. */
function checkTaxAndGatherFigures(
  national: National,
  source: FigureSource,
  request: AreaMonthAndVersion,
): GatheredPricingInputs {
  requireNationalTaxRateMatch(request, national);
  const gathered = gatherPricingInputs(source, request.terms, request.month);
  const missingSubsidy = gathered.missingFigures.find(({ kind }) => kind === "subsidy");
  if (missingSubsidy) throw new UnknownSubsidyRefusal(missingSubsidy.window.to);
  return gathered;
}

function requireNationalTaxRateMatch({ area, month, terms }: AreaMonthAndVersion, national: National): void {
  if (isTaxRateValidForMonth(national, month, terms.tax.rate)) return;
  const rate = findTaxRateForMonth(national, month);
  const problem = {
    en: `the version from ${terms.from} has tax at ${formatAsPercent(terms.tax.rate)}, but the rate in ${month} is ${rate ? formatAsPercent(rate) : "not in national.yaml"}.`,
    ja: `${formatJapaneseMonth(terms.from)}検針分からの料金は消費税率が${formatAsPercent(terms.tax.rate)}ですが、${formatJapaneseMonth(month)}の税率は${rate ? formatAsPercent(rate) : "未登録"}です。`,
  };
  const remedy = describeTaxChangeRemedy(national, month, terms.tax.rate);
  throw new Refusal(describeFault({ file: area.file, message: joinSentences(problem, remedy) }));
}

/** Creates a figure source that answers requests for the subsidy from the national tables, and no other requests. */
export function createSubsidyFigureSource(national: National): FigureSource {
  return ({ kind, name, window }) => {
    const subsidy = kind === "subsidy" ? findSubsidyWithSource(national, window.to) : undefined;
    if (!subsidy) return undefined;
    const { yenPerM3: price, ...provenance } = subsidy;
    return { kind, name, window, price, ...provenance };
  };
}

export function describeUnknownSubsidy(month: Month): LocalizedText {
  return {
    en: `The subsidy table does not reach ${month}.`,
    ja: `${formatJapaneseMonth(month)}検針分の国の支援額が登録されていません。`,
  };
}
