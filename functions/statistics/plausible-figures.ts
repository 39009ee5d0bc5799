import { type Amount, formatWithCommas, toDecimal } from "../core/decimal.ts";
import { type LocalizedText } from "../core/localization.ts";
import { NEGATIVE_NUMBER_ADVICE } from "../input/tables/column.ts";
import { compareUnitInText } from "../input/tables/words/units.ts";
import { type NumberFieldMeaning } from "../input/typed-number.ts";
import { normaliseTypedText } from "../input/typed-values.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { type Need } from "../pricing/priced-month-schema.ts";
import { describeImplausibleFuelPrice } from "./file-contents.ts";

// Says what a typed figure means, and whether its value can be real.

/** A fuel price, a series or the subsidy, whatever its month. */
export interface FigureIdentity extends Pick<Need, "kind" | "name"> {
  label?: string;
  unit?: string;
}

export const FUEL_PRICE_MEANING: NumberFieldMeaning = { unit: "円/トン", tax: "excluded" };
const SUBSIDY_MEANING: NumberFieldMeaning = { unit: "円/m³", tax: "included" };

export function getFigureMeaning({ kind, name, unit }: FigureIdentity): NumberFieldMeaning {
  if (kind === "subsidy") return SUBSIDY_MEANING;
  return isFuel(name) ? FUEL_PRICE_MEANING : { unit };
}

/**
 * The series whose usual range is known: the Saudi contract price (CP) and the yen's rate against the dollar. Each range
 * is wide enough for any real month, and narrow enough to catch a missing decimal point or a doubled digit.
 */
const KNOWN_SERIES_RANGES = [
  { words: /(?<![a-z])cp(?![a-z])/i, unit: "ドル/トン", min: "100", max: "2000" },
  { words: /為替|(?<![a-z])(tt[sbm]|fx|usdjpy)(?![a-z])/i, unit: "円/ドル", min: "50", max: "400" },
];

/** Matches the label of a figure that only goes with a CP or a rate, such as a premium, a fee or a difference. */
const DERIVED_FIGURE_PATTERN = /差|比|率|係数|調整|加算|変動|手数料|経費|運賃|プレミアム|フレート/;

/** Says why a value cannot be real. Gives undefined if it is plausible, or if nothing is known of the series. */
export function describeImplausibleFigure(figure: FigureIdentity, amount: Amount): LocalizedText | undefined {
  const { kind, name, label = name, unit } = figure;
  if (kind === "subsidy") return amount.startsWith("-") ? NEGATIVE_NUMBER_ADVICE : undefined;
  if (isFuel(name)) return describeImplausibleFuelPrice(amount);
  const range = KNOWN_SERIES_RANGES.find(
    (known) =>
      known.words.test(normaliseTypedText(`${name} ${label}`)) &&
      (unit === undefined || compareUnitInText(unit, known.unit) === "same"),
  );
  if (!range || DERIVED_FIGURE_PATTERN.test(label)) return undefined;
  if (toDecimal(amount).gte(range.min) && toDecimal(amount).lte(range.max)) return undefined;
  const value = formatWithCommas(amount);
  const min = formatWithCommas(range.min);
  const max = formatWithCommas(range.max);
  return {
    en: `${value} is outside the usual range of ${min} to ${max}. Check the decimal point and the unit.`,
    ja: `${value}は、通常の範囲（${min}～${max}${range.unit}）を外れています。小数点の位置と単位を確認してください。`,
  };
}
