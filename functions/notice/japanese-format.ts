import { formatJapaneseMonth, getMonthNumber, getYear, type Month } from "../core/calendar.ts";
import { type Amount, formatWithCommas } from "../core/decimal.ts";

// Formats numbers, amounts, volumes and months as a Japanese notice writes them.

/**
 * Matches nine or more decimals. No figure that a person enters has more than eight, so such a number is a quotient
 * that never ends.
 */
const RECURRING_DECIMAL_PATTERN = /\.\d{9}/;

/**
 * Formats a number with thousands separators, and with △ for minus as Japanese accounts do. A recurring decimal is cut
 * short with "…" after four decimals, or after two if the number is 1,000 or more.
 */
export function formatJapaneseNumber(amount: Amount, isRecurring = RECURRING_DECIMAL_PATTERN.test(amount)): string {
  const text = formatWithCommas(amount).replace("-", "△");
  if (!isRecurring) return text;
  const keptDecimals = text.includes(",") ? /(\.\d{2})\d+/ : /(\.\d{4})\d+/;
  return `${text.replace(keptDecimals, "$1")}…`;
}

export function formatYen(amount: Amount): string {
  return `${formatJapaneseNumber(amount)}円`;
}

export function formatGasVolume(amount: Amount): string {
  return `${formatWithCommas(amount)}m³`;
}

/** Formats the label "standard household (using so many m³ a month)". */
export function formatStandardHousehold(usage: Amount): string {
  return `標準家庭（月${formatGasVolume(usage)}ご使用の場合）`;
}

/** Formats a meter month in Japanese: "2024-11" becomes "2024年11月検針分". */
export function formatMeterMonth(month: Month): string {
  return `${formatJapaneseMonth(month)}検針分`;
}

/**
 * Formats a meter month with the year of the Japanese era (R for Reiwa, H for Heisei), as the gas trade heads its table
 * columns: "2024-11" becomes "R6.11月検針分".
 */
export function formatMeterMonthWithEra(month: Month): string {
  const era = month >= "2019-05" ? `R${getYear(month) - 2018}` : `H${getYear(month) - 1988}`;
  return `${era}.${getMonthNumber(month)}月検針分`;
}

/**
 * Formats the usage that a tier or block covers, such as "over 8 m³ up to 30 m³" in Japanese. `above` is the limit of
 * the previous tier or block.
 */
export function formatUsageRange(above: Amount | undefined, upTo: Amount | undefined, isBlock = false): string {
  if (upTo === undefined)
    return above === undefined ? "すべての使用量" : `${formatGasVolume(above)}を超える${isBlock ? "分" : "場合"}`;
  return `${above === undefined ? "0m³から" : `${formatGasVolume(above)}を超え`}${formatGasVolume(upTo)}まで${isBlock ? "の分" : ""}`;
}
