import { type Month, type MonthRange, monthNumberOf, monthText, yearOf } from "../core/calendar.ts";
import { type Amount, exact, grouped } from "../core/decimal.ts";
import { distinct } from "../core/lists.ts";
import { type Rounding, ruleOf } from "../pricing/rounding.ts";

/** With △ for minus, as Japanese accounts write it. */
export function numberText(amount: Amount): string {
  return grouped(amount).replace("-", "△");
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

/** "12月～3月、7月". */
export function monthsOfYearText(months: readonly number[]): string {
  const next = (month: number): number => (month % 12) + 1;
  const starts = months.filter((month) => !months.some((other) => next(other) === month));
  const runs = starts.map((start) => {
    let end = start;
    while (months.includes(next(end))) end = next(end);
    return distinct([start, end])
      .map((month) => `${month}月`)
      .join("～");
  });
  return runs.join("、") || "毎月";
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

export function windowText({ from, to }: MonthRange): string {
  if (from === to) return monthText(from);
  return `${monthText(from)}～${yearOf(from) === yearOf(to) ? `${monthNumberOf(to)}月` : monthText(to)}`;
}

/** A tier's usage, or a block's part of it, between the limit below and its own. */
export function usageRangeText(above: Amount | undefined, upTo: Amount | undefined, isPart = false): string {
  if (upTo === undefined)
    return above === undefined ? "すべての使用量" : `${volumeText(above)}を超える${isPart ? "分" : "場合"}`;
  return `${above === undefined ? "0m³から" : `${volumeText(above)}を超え`}${volumeText(upTo)}まで${isPart ? "の分" : ""}`;
}

/** Names a rounding: for one value where that is given, and else as a rule. */
export function roundingText(rounding: Rounding, value?: Amount, measure = "円"): string {
  if (rounding === "none") return "なし";
  const { mode, unit } = ruleOf(rounding);
  const fraction = `${numberText(unit)}${measure.replace(/\/.*/, "")}未満`;
  if (mode !== "floor") return fraction + { truncate: "切り捨て", up: "切り上げ", "half-up": "四捨五入" }[mode];
  if (value === undefined) return `${fraction}切り捨て（マイナスのときは切り上げ）`;
  return exact(value).lt(0) ? `${fraction}切り上げ（マイナスのため）` : `${fraction}切り捨て`;
}
