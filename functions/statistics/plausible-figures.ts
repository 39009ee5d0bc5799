import { type Amount, formatWithCommas, toDecimal } from "../core/decimal.ts";
import { type LocalizedText } from "../core/localization.ts";
import { getTextOutsideBrackets, listTextsInBrackets } from "../input/tables/cell-text.ts";
import { NEGATIVE_NUMBER_ADVICE } from "../input/tables/column.ts";
import { findQualifier } from "../input/tables/words/qualifiers.ts";
import { compareUnitInText } from "../input/tables/words/units.ts";
import { type NumberInputExpectations } from "../input/typed-number.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { describeImplausibleFuelPrice } from "./file-contents.ts";

// Says what a typed figure means, and whether its value can be real.

/** A fuel price, a series or the subsidy, whatever its month. */
export interface FigureIdentity extends Pick<Need, "kind" | "name"> {
  label?: string;
  unit?: string;
}

export const FUEL_PRICE_UNIT_AND_TAX: NumberInputExpectations = { unit: "円/トン", tax: "excluded" };
const SUBSIDY_UNIT_AND_TAX: NumberInputExpectations = { unit: "円/m³", tax: "included" };

export function getFigureUnitAndTax(figure: FigureIdentity): NumberInputExpectations {
  if (figure.kind === "subsidy") return SUBSIDY_UNIT_AND_TAX;
  return isFuel(figure.name) ? FUEL_PRICE_UNIT_AND_TAX : { unit: figure.unit ?? findKnownSeries(figure)?.unit };
}

/**
 * The series whose usual range is known: the Saudi contract price (CP) and the yen's rate against the dollar. Each
 * range is wide enough for any real month, and narrow enough to catch a missing decimal point or a doubled digit. A
 * label has to consist of `words`, because "CP premium" or "exchange fee" has the same unit and another range.
 */
const SERIES_WITH_PLAUSIBLE_RANGES = [
  { words: /^cp$/, unit: "ドル/トン", min: "100", max: "2000" },
  { words: /^(為替|tt[sbm]|fx|usdjpy|ドル|円|換算率?|仲値)+$/, unit: "円/ドル", min: "50", max: "400" },
];

/** Matches the parts of a label that do not change which series it names. */
const NEUTRAL_LABEL_WORDS_PATTERN =
  /サウジ(アラムコ|アラビア)?|プロパン|ブタン|[今当前]月|月[間中]|平均|価格|レート|相場|米|[\s/・_-]/g;

function findKnownSeries({
  name,
  label = name,
  unit,
}: FigureIdentity): (typeof SERIES_WITH_PLAUSIBLE_RANGES)[number] | undefined {
  const words = getTextOutsideBrackets(label).replace(NEUTRAL_LABEL_WORDS_PATTERN, "");
  const statedUnit = unit ?? findQualifier("unit", listTextsInBrackets(label).join(" "))?.words;
  return SERIES_WITH_PLAUSIBLE_RANGES.find(
    (known) => known.words.test(words) && (!statedUnit || compareUnitInText(statedUnit, known.unit) === "same"),
  );
}

/** Says why a value cannot be real. Gives undefined if it is plausible, or if nothing is known of the series. */
export function describeImplausibleFigure(figure: FigureIdentity, amount: Amount): LocalizedText | undefined {
  if (figure.kind === "subsidy") return amount.startsWith("-") ? NEGATIVE_NUMBER_ADVICE : undefined;
  if (isFuel(figure.name)) return describeImplausibleFuelPrice(amount);
  const range = findKnownSeries(figure);
  if (!range) return undefined;
  if (toDecimal(amount).gte(range.min) && toDecimal(amount).lte(range.max)) return undefined;
  const value = formatWithCommas(amount);
  const min = formatWithCommas(range.min);
  const max = formatWithCommas(range.max);
  return {
    en: `${value} is outside the usual range of ${min} to ${max}. Check the decimal point and the unit.`,
    ja: `${value}は、通常の範囲（${min}～${max}${range.unit}）を外れています。小数点の位置と単位を確認してください。`,
  };
}
