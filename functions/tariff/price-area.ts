import { type Month, monthText } from "../core/calendar.ts";
import { percent } from "../core/decimal.ts";
import { remedy, sentences, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { describeFault } from "../input/fault.ts";
import { type FormulaInputs } from "../pricing/formula/readings.ts";
import { type FigureSource, type Gathered, gather } from "../pricing/formula/source.ts";
import { priceMonth } from "../pricing/price-month.ts";
import { type PricedMonth } from "../pricing/priced-month.ts";
import { type Terms } from "../pricing/terms.ts";
import { type Area } from "./area.ts";
import { acceptsTaxRate, type National, subsidyRowFor, taxRateIn } from "./national.ts";
import { END_OR_ADD_A_VERSION } from "./rule-messages.ts";

export class UnknownSubsidy extends Refusal {
  readonly month: Month;

  constructor(month: Month) {
    super(sentences(describeUnknownSubsidy(month), remedy("import-subsidy")));
    this.month = month;
  }
}

export interface AreaMonth extends FormulaInputs {
  area: Area;
  month: Month;
  terms: Terms;
}

/** Prices a month under the national tax rate and subsidy, and refuses where either is in doubt. */
export function priceArea({ fuels, inputs = [], ...which }: AreaMonth, national: National): PricedMonth {
  const subsidies = subsidiesOf(national);
  const { subsidy, inputs: read } = gatherUnder(national, subsidies, which);
  return priceMonth({ ...which, fuels, inputs: [...inputs, ...read], subsidy });
}

/** The same, with every figure taken from one source. */
export function priceFrom(source: FigureSource, which: Subject, national: National): PricedMonth {
  return priceMonth({ ...which, ...gatherUnder(national, source, which) });
}

type Subject = Pick<AreaMonth, "area" | "month" | "terms">;

function gatherUnder(national: National, source: FigureSource, which: Subject): Gathered {
  requireTaxRate(which, national);
  const gathered = gather(source, which.terms, which.month);
  const unknown = gathered.lacking.find(({ kind }) => kind === "subsidy");
  if (unknown) throw new UnknownSubsidy(unknown.window.to);
  return gathered;
}

function requireTaxRate({ area, month, terms }: Subject, national: National): void {
  if (acceptsTaxRate(national, month, terms.tax.rate)) return;
  const rate = taxRateIn(national, month);
  const found = {
    en: `the version from ${terms.from} has tax at ${percent(terms.tax.rate)}, but the rate in ${month} is ${rate ? percent(rate) : "not in national.yaml"}.`,
    ja: `${monthText(terms.from)}検針分からの料金は消費税率が${percent(terms.tax.rate)}ですが、${monthText(month)}の税率は${rate ? percent(rate) : "未登録"}です。`,
  };
  throw new Refusal(describeFault({ file: area.file, message: sentences(found, END_OR_ADD_A_VERSION) }));
}

export function subsidiesOf(national: National): FigureSource {
  return ({ kind, name, window }) => {
    const row = kind === "subsidy" ? subsidyRowFor(national, window.to) : undefined;
    return row && { kind, name, window, price: row.yenPerM3, confirmed: row.confirmed, source: row.source };
  };
}

export function describeUnknownSubsidy(month: Month): Words {
  return {
    en: `The subsidy table does not reach ${month}.`,
    ja: `${monthText(month)}検針分の国の支援額が登録されていません。`,
  };
}
