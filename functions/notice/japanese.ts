import { type Month, monthNumberOf, monthText, yearOf } from "../core/calendar.ts";
import { type Amount, grouped } from "../core/decimal.ts";

/** No figure that a person gives has more than eight decimals. One that has is a quotient, and is cut short. */
const ENDLESS = /\.\d{9}/;

/** With △ for minus, as Japanese accounts write it. */
export function numberText(amount: Amount, isEndless = ENDLESS.test(amount)): string {
  const text = grouped(amount).replace("-", "△");
  if (!isEndless) return text;
  const kept = text.includes(",") ? /(\.\d{2})\d+/ : /(\.\d{4})\d+/;
  return `${text.replace(kept, "$1")}…`;
}

export function yenText(amount: Amount): string {
  return `${numberText(amount)}円`;
}

export function volumeText(amount: Amount): string {
  return `${grouped(amount)}m³`;
}

export function householdText(usage: Amount): string {
  return `標準家庭（月${volumeText(usage)}ご使用の場合）`;
}

/** "2024年11月検針分". */
export function meterMonthText(month: Month): string {
  return `${monthText(month)}検針分`;
}

/** "R6.11月検針分", as the trade heads its tables. */
export function meterMonthHeading(month: Month): string {
  const era = month >= "2019-05" ? `R${yearOf(month) - 2018}` : `H${yearOf(month) - 1988}`;
  return `${era}.${monthNumberOf(month)}月検針分`;
}

/** A tier's usage, or a block's part of it, between the limit below and its own. */
export function usageRangeText(above: Amount | undefined, upTo: Amount | undefined, isPart = false): string {
  if (upTo === undefined)
    return above === undefined ? "すべての使用量" : `${volumeText(above)}を超える${isPart ? "分" : "場合"}`;
  return `${above === undefined ? "0m³から" : `${volumeText(above)}を超え`}${volumeText(upTo)}まで${isPart ? "の分" : ""}`;
}
