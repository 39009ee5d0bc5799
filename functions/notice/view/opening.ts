import { formatJapaneseDay, type Month } from "../../core/calendar.ts";
import { type Amount, subtractAmounts, toDecimal } from "../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { getNonZeroSubsidy, usesRevisedStatistics } from "../../pricing/figures.ts";
import { calculateUnitPriceChangeRange } from "../../pricing/month-comparison.ts";
import { type Figures, type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { formatMeterMonth, formatStandardHousehold, formatYen } from "../japanese-format.ts";
import { formatMonthReliefs } from "./billing-rules.ts";
import { type NoticeBanner, REFERENCE_ONLY_BANNER } from "./document.ts";
import {
  chooseCorrectedNoticeLabel,
  chooseVerbEndings,
  type JapaneseVerbEndings,
  wasFirstIssuedAfterMeterMonth,
} from "./issue-wording.ts";

// The top of a notice: its banners and its opening paragraph.

/**
 * Lists all the banners of a month's notice: the correction, if there is one, and then the caveats about the prices.
 */
export function listNoticeBanners(record: MonthRecord): NoticeBanner[] {
  const { prices, correction, recordedOn } = record;
  const correctionLabel = chooseCorrectedNoticeLabel(record);
  if (!correction || !correctionLabel) return listPriceCaveatBanners(prices);
  const text = `${formatJapaneseDay(recordedOn)}に、このお知らせを${correctionLabel}しました。理由：${correction.reason}`;
  return [{ kind: "correction", label: correctionLabel, text }, ...listPriceCaveatBanners(prices)];
}

/** Lists the banners which warn that prices are a sample, are for reference only, or depend on an assumption. */
export function listPriceCaveatBanners(prices: PricedMonth): NoticeBanner[] {
  const isSubsidyAssumed = prices.subsidy?.confirmed === false && prices.sample;
  const subsidy = getNonZeroSubsidy(prices);
  const assumptions = keepTruthy(
    ...prices.assumptions,
    isSubsidyAssumed &&
      `この月の国の支援は公式の発表を確認できておらず、${subsidy ? `1m³あたり${formatYen(subsidy)}` : "ないもの"}と仮定しています。`,
  );
  return keepTruthy<NoticeBanner>(
    prices.sample && {
      kind: "sample",
      label: "見本",
      text: "これは計算の見本であり、ガス事業者が発行したお知らせではありません。",
    },
    usesRevisedStatistics(prices) && REFERENCE_ONLY_BANNER,
    assumptions.length > 0 && { kind: "assumption", label: "仮定", text: assumptions.join("\n") },
  );
}

/**
 * Writes a notice's opening paragraph, which says how the price per m³ and the standard household's bill have changed.
 */
export function formatOpeningParagraph(record: MonthRecord): string {
  const { prices, comparedWith } = record;
  const tense = chooseVerbEndings(record);
  return keepTruthy(
    wasFirstIssuedAfterMeterMonth(record) && "このお知らせは、検針月が終わった後に計算したものです。",
    formatUnitPriceSentence(prices, comparedWith.previous, tense),
    formatHouseholdBillSentence(prices, comparedWith.previous, tense),
    formatNoticeExceptionSentences(record),
  ).join("");
}

/**
 * Writes the sentences about what the tables do not show, such as a subsidy that has ended or a new tariff version. The
 * text is empty in an ordinary month. With `standsAlone`, it is worded to need no sentence before it.
 */
export function formatNoticeExceptionSentences(record: MonthRecord, { standsAlone = false } = {}): string {
  const {
    prices,
    comparedWith: { previous },
    former,
  } = record;
  const tense = chooseVerbEndings(record);
  const reliefs = formatMonthReliefs(prices);
  return keepTruthy(
    previous && formatSubsidyChangeSentence(prices, previous, tense),
    reliefs
      ? `${standsAlone ? "ご請求額は、" : ""}${reliefs}による値引きを${tense.includes}。`
      : previous?.reliefs && `${formatMonthReliefs(previous)}は、前月分で終了しました。`,
    former && `${standsAlone ? "" : "なお、"}この検針分から改定後の約款を適用${tense.doing}。`,
    prices.adjustment === null && `この料金は、原料費調整の対象外${tense.is}。`,
    prices.plans.length === 0 && "基準単位料金は、ご契約の料金表をご覧ください。",
    previous && formatCorrectedComparisonSentence(previous),
  ).join("");
}

/** Writes a sentence if a compared month has been issued again, since a customer may still have its first notice. */
export function formatCorrectedComparisonSentence({ month, revision }: { month: Month; revision: number }): string {
  return revision > 1
    ? `比較に用いた${formatMeterMonth(month)}の値は、訂正・変更後（第${revision}版）のものです。`
    : "";
}

function formatAbsoluteYen(amount: Amount): string {
  return formatYen(amount.replace("-", ""));
}

/** Writes the sentence that says by how much, and why, the unit price rose or fell from last month. */
function formatUnitPriceSentence(current: Figures, previous: Figures | undefined, tense: JapaneseVerbEndings): string {
  const month = formatMeterMonth(current.month);
  const subject = `${current.adjustment === null ? "" : "原料費調整による"}${month}の単位料金は、`;
  const change = previous && calculateUnitPriceChangeRange(previous, current);
  if (!change) return subject + formatPriceWithoutComparison(current, tense);
  const { least, most } = change;
  if (toDecimal(least).isZero() && toDecimal(most).isZero()) return `${subject}前月と${tense.unchanged}。`;
  // The prices did not all move the same way, so the reader is referred to the price table.
  if (toDecimal(least).times(most).lte(0)) {
    return `${subject}契約種別や使用量区分によって前月からの変化が${tense.varies}。料金表をご確認ください。`;
  }
  const rises = toDecimal(most).gt(0);
  const size = listDistinct((rises ? [least, most] : [most, least]).map(formatAbsoluteYen)).join("～");
  return `${month}の単位料金は、${formatPriceChangeCause(current, previous)}前月と比べて1m³あたり${size}の${rises ? "値上げ" : "値下げ"}${tense.becomes}。`;
}

/** Ends the sentence about the unit price when there is no previous month to compare with. */
function formatPriceWithoutComparison({ plans, netAdjustment }: Figures, tense: JapaneseVerbEndings): string {
  if (plans.length > 0) return `料金表のとおり${tense.is}。`;
  if (toDecimal(netAdjustment).isZero()) return `基準単位料金と同額${tense.is}。`;
  const size = `1m³あたり${formatAbsoluteYen(netAdjustment)}`;
  return `基準単位料金${toDecimal(netAdjustment).gt(0) ? `に${size}を加えた` : `から${size}を差し引いた`}額${tense.becomes}。`;
}

/**
 * Names the cause of a change in the unit price, so that customers do not blame the company for fuel prices, or fuel
 * prices for the company's tariff change.
 */
function formatPriceChangeCause(current: Figures, previous: Figures | undefined): string {
  if (current.adjustment === null || !previous) return "";
  if (current.versionFrom !== previous.versionFrom) return "約款の改定と原料費調整により、";
  const serializeNonFuelFactors = (month: Figures): string =>
    JSON.stringify([getNonZeroSubsidy(month), month.deductions, month.plans.map(({ season }) => season)]);
  return serializeNonFuelFactors(current) === serializeNonFuelFactors(previous)
    ? "原料費調整により、"
    : "原料費調整などにより、";
}

/**
 * Writes a sentence if the subsidy began, ended or changed this month, which often moves prices more than the fuels do.
 */
function formatSubsidyChangeSentence(
  current: Figures,
  previous: Figures,
  tense: JapaneseVerbEndings,
): string | undefined {
  const before = getNonZeroSubsidy(previous);
  const after = getNonZeroSubsidy(current);
  if (!after) return before && `国の支援（1m³あたり${formatYen(before)}の値引き）は、前月分で終了しました。`;
  if (!before) return `国の支援による1m³あたり${formatYen(after)}の値引きを${tense.includes}。`;
  return toDecimal(before).eq(after)
    ? undefined
    : `国の支援による値引きは、1m³あたり${formatYen(before)}から${formatYen(after)}に変わりました。`;
}

function formatHouseholdBillSentence(
  { household }: Figures,
  previous: Figures | undefined,
  tense: JapaneseVerbEndings,
): string | undefined {
  if (!household) return undefined;
  const subject = `${formatStandardHousehold(household.usage)}のガス料金は、`;
  const charge = `${formatYen(household.charge)}${tense.is}。`;
  if (previous?.household?.usage !== household.usage) return subject + charge;
  const difference = subtractAmounts(household.charge, previous.household.charge);
  if (toDecimal(difference).isZero()) return `${subject}前月と同じ${charge}`;
  return `${subject}前月より${formatAbsoluteYen(difference)}${toDecimal(difference).gt(0) ? "高い" : "安い"}${charge}`;
}
