import { compareByAreaName } from "../../core/area-order.ts";
import { formatJapaneseDay, formatJapaneseMonth } from "../../core/calendar.ts";
import {
  type Amount,
  formatAsPercent,
  formatDecimal,
  formatPercentChange,
  formatWithCommas,
  toDecimal,
} from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  joinMessages,
  joinSentences,
  keepUntranslated,
  type LocalizedText,
  prefixWithLabel,
} from "../../core/localization.ts";
import { quoteUserText } from "../../input/fault.ts";
import { type BillChange } from "../../pricing/changes/bill-changes.ts";
import { listFormulaInputs, wasInputEnteredByPerson } from "../../pricing/figures.ts";
import { describeNeededFigure, getMeterMonthOfNeed, isFuel } from "../../pricing/formula/needs.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { describeSourceDisagreement } from "../../statistics/ledger-entries/disagreement-messages.ts";
import { describeImportedFigure } from "../../statistics/ledger-entries/imported-figures.ts";
import { describeTariffDoubt } from "../../tariff/checks/doubt-messages.ts";
import { describeImplausibleSubsidy } from "../../tariff/national.ts";
import { describeUnknownSubsidy } from "../../tariff/price-area.ts";
import { truncateDetailMessages } from "../grouped-messages.ts";
import { type HoldOfGivenCause, isDoubtfulHold, type PublicationHold } from "./hold.ts";

// Describes what each hold found, in words that the clerk understands.

/**
 * Describes the holds of several months, stating each distinct finding once. A finding about one area's tariff or bills
 * names that area.
 */
export function describeHoldFindings(
  months: readonly { name: string; holds: readonly PublicationHold[] }[],
): LocalizedText[] {
  const findings = months
    .toSorted(compareByAreaName)
    .flatMap(({ name, holds }) =>
      holds.map((hold) =>
        "moves" in hold || "differences" in hold || hold.cause === "unpushed-tariff" || hold.cause === "dropped-amount"
          ? prefixWithLabel(keepUntranslated(name), describeHoldFinding(hold))
          : describeHoldFinding(hold),
      ),
    );
  return truncateDetailMessages(findings);
}

export function describeHoldFinding(hold: PublicationHold): LocalizedText {
  switch (hold.cause) {
    case "approval":
      return { en: "The area requires approval.", ja: "承認してから掲載する設定の区域です。" };
    case "sent-back":
      return {
        en: `${hold.by} sent the month back, with this comment: ${hold.comment}`,
        ja: `${hold.by} さんからのコメント：${hold.comment}`,
      };
    case "duplicate-name":
      return describeDuplicateAreaNameHold(hold);
    case "unpushed-tariff":
      return describeUnpushedTariffHold(hold);
    case "subsidy-unknown":
      return describeUnknownSubsidy(hold.month);
    case "subsidy-unconfirmed":
      return {
        en: `The subsidy of ${hold.yenPerM3} yen for ${hold.month} is unconfirmed.`,
        ja: `${formatJapaneseMonth(hold.month)}検針分の国の支援額（1m³あたり${hold.yenPerM3}円）は、公式の発表を確認できていません。`,
      };
    case "subsidy-unlikely":
      return describeImplausibleSubsidy(hold.yenPerM3);
    case "version-edited":
      return describeTariffVersionEditedHold(hold);
    case "premature-average":
      return describePrematureAverage(hold);
    case "far-from-statistics":
      return describeAverageFarFromStatistics(hold);
    case "price-move":
      return describePriceMoveHold(hold);
    case "retracted-figure":
      return {
        en: `The month reuses ${formatWithCommas(hold.price)} as ${describeNeededFigure(hold.figure).en}, which was published and then retracted or replaced.`,
        ja: `この月は、掲載済みの月で使った${describeNeededFigure(hold.figure).ja}（${formatWithCommas(hold.price)}）を引き継ぎますが、その値は、取り消されたか、別の値に改められています。`,
      };
    case "disagreement":
      return joinSentences(
        describeSourceDisagreement(hold.disagreement),
        hold.isWithdrawn && ESTAT_FIGURE_CHANGED_MESSAGE,
      );
    case "dropped-amount":
      return describeMissingDeductionOrReliefHold(hold);
    case "large-revision":
      return describeLargeTariffChangeHold(hold);
    case "large-change":
      return describeLargeBillChangeHold(hold);
    case "tariff-doubt":
      return describeTariffDoubtHold(hold);
  }
}

const ESTAT_FIGURE_CHANGED_MESSAGE: LocalizedText = {
  en: "e-Stat has changed it since, but this month uses the first figure.",
  ja: "e-Statの数値はその後修正されましたが、この月は最初の数値で計算しています。",
};

function describeDuplicateAreaNameHold(hold: HoldOfGivenCause<"duplicate-name">): LocalizedText {
  const { area, other, differences, differenceCount } = hold;
  const omittedCount = differenceCount - differences.length;
  const items = joinMessages(
    keepTruthy(
      ...differences.map(({ item, before, after }) => keepUntranslated(`${item} ${before} → ${after}`)),
      omittedCount > 0 && { en: `and ${omittedCount} more`, ja: `ほか${omittedCount}件` },
    ),
    { en: "; ", ja: "、" },
  );
  return joinSentences(
    {
      en: `The new area ${area} has the same name as ${other}, and may be a copy of it.`,
      ja: `新しい区域（${area}）は、別の区域（${other}）と同じ名前です。料金表のコピーが紛れ込んだのかもしれません。`,
    },
    differenceCount === 0
      ? { en: "Their tariffs are the same.", ja: "2つの料金表の内容は、同じです。" }
      : {
          en: `From ${other} to ${area}, these differ: ${items.en}.`,
          ja: `違いは次のとおりです（${other} → ${area}）：${items.ja}。`,
        },
  );
}

function describeUnpushedTariffHold({ price, deployedPrice }: HoldOfGivenCause<"unpushed-tariff">): LocalizedText {
  return joinSentences(
    {
      en: "A deployed file, which is not in force, would change this month.",
      ja: "システムのご担当者がAWSに置いた料金表が、まだ反映されていません。反映すると、この月の内容が変わります。",
    },
    deployedPrice &&
      deployedPrice !== price && {
        en: `The first unit price would go from ${formatWithCommas(price)} to ${formatWithCommas(deployedPrice)} yen.`,
        ja: `単位料金は、${formatWithCommas(price)}円から${formatWithCommas(deployedPrice)}円になります。`,
      },
  );
}

function describeTariffVersionEditedHold({
  from,
  published,
  isRemoved,
  moves,
}: HoldOfGivenCause<"version-edited">): LocalizedText {
  const edit = {
    en: `The version from ${from}, under which ${published} was published, has been ${isRemoved ? "removed" : "edited"} since.`,
    ja: `${formatJapaneseMonth(published)}検針分の掲載に使った料金（${formatJapaneseMonth(from)}検針分から適用）が、掲載の後で${isRemoved ? "削除されて" : "修正されて"}います。`,
  };
  return joinSentences(edit, describeBillChanges(moves));
}

function describeMissingDeductionOrReliefHold({
  key,
  label,
  month,
  amount,
  from,
}: HoldOfGivenCause<"dropped-amount">): LocalizedText {
  const per = key === "reliefs" ? { en: "a bill", ja: "1か月あたり" } : { en: "per m³", ja: "1m³あたり" };
  return {
    en: `Another version lists ${quoteUserText(label).en} for ${month} (${formatWithCommas(amount)} yen ${per.en}), but the version from ${from} lacks it, so it would not be given.`,
    ja: `${formatJapaneseMonth(month)}検針分の${quoteUserText(label).ja}（${per.ja}${formatWithCommas(amount)}円）が、${formatJapaneseMonth(from)}検針分からの料金に引き継がれていないため、差し引かれません。`,
  };
}

function describeAnnouncedAverage({
  fuel,
  month,
  price,
}: Pick<HoldOfGivenCause<"premature-average">, "fuel" | "month" | "price">): LocalizedText {
  return {
    en: `The average of ${formatWithCommas(price)} for ${fuel} in ${month}`,
    ja: `${formatJapaneseMonth(month)}検針分の${JAPANESE_FUEL_NAMES[fuel]}平均価格（${formatWithCommas(price)}円）`,
  };
}

function describePrematureAverage(hold: HoldOfGivenCause<"premature-average">): LocalizedText {
  const { until, own: calculatedPrice } = hold;
  const average = describeAnnouncedAverage(hold);
  return joinSentences(
    {
      en: `${average.en} was entered before ${until}, when none could have been announced. It may be a forecast.`,
      ja: `${average.ja}は、まだ公表されていない時期（${formatJapaneseDay(until)}より前）に入力されています。予測の値かもしれません。`,
    },
    calculatedPrice && {
      en: `The statistics give ${formatWithCommas(calculatedPrice)}.`,
      ja: `貿易統計から計算すると、${formatWithCommas(calculatedPrice)}円です。`,
    },
  );
}

function describeAverageFarFromStatistics(hold: HoldOfGivenCause<"far-from-statistics">): LocalizedText {
  const { own: calculatedPrice, price, limit, unknownMonths } = hold;
  const average = describeAnnouncedAverage(hold);
  const source = unknownMonths
    ? { en: "the statistics so far suggest", ja: "公表済みの月の貿易統計から見込んだ" }
    : { en: "the statistics give", ja: "貿易統計から計算した" };
  return {
    en: `${average.en} is more than ${formatAsPercent(limit)} from the ${formatWithCommas(calculatedPrice)} that ${source.en} (${formatPercentChange(calculatedPrice, price)}).`,
    ja: `${average.ja}が、${source.ja}${formatWithCommas(calculatedPrice)}円と${formatAsPercent(limit)}を超えて異なります（${formatPercentChange(calculatedPrice, price)}）。`,
  };
}

function describePriceMoveHold({ figure, before, after, limit }: HoldOfGivenCause<"price-move">): LocalizedText {
  const { name, label, unit = "" } = figure;
  const formatPrice = (amount: Amount): string =>
    formatWithCommas(formatDecimal(applyRounding(toDecimal(amount), "half-up 0.01")));
  if (isFuel(name))
    return {
      en: `${name} moved more than ${formatAsPercent(limit)}, from ${formatPrice(before)} to ${formatPrice(after)} yen a tonne.`,
      ja: `${JAPANESE_FUEL_NAMES[name]}の平均価格が、前回の${formatPrice(before)}円から${formatPrice(after)}円へ、${formatAsPercent(limit)}を超えて動いています。`,
    };
  const subject = describeNeededFigure(figure);
  return {
    en: `${subject.en} (${label}) moved more than ${formatAsPercent(limit)}, from ${formatPrice(before)} to ${formatPrice(after)}.`,
    ja: `${subject.ja}が、前回の${formatPrice(before)}${unit}から${formatPrice(after)}${unit}へ、${formatAsPercent(limit)}を超えて動いています。`,
  };
}

function describeLargeTariffChangeHold({ from, moves, limit }: HoldOfGivenCause<"large-revision">): LocalizedText {
  const tariffChange = {
    en: `The version from ${from} moves a bill by more than ${formatAsPercent(limit)}, on the same fuel prices.`,
    ja: `${formatJapaneseMonth(from)}検針分からの改定で、同じ原料価格でも、料金が${formatAsPercent(limit)}を超えて変わります。`,
  };
  return joinSentences(tariffChange, describeBillChanges(moves));
}

function describeLargeBillChangeHold(hold: HoldOfGivenCause<"large-change">): LocalizedText {
  const { month, since, moves, isolatedMoves, limit } = hold;
  const change = {
    en: `From ${since} to ${month}, fuel and deductions move a bill by more than ${formatAsPercent(limit)}.`,
    ja: `${formatJapaneseMonth(month)}検針分は、原料価格や値引きによって、${formatJapaneseMonth(since)}検針分より料金が${formatAsPercent(limit)}を超えて変わります。`,
  };
  const otherChanges = moves.some(({ after }, index) => after !== isolatedMoves[index]?.after) && {
    en: "The following amounts include the month's other changes, such as the subsidy.",
    ja: "次の金額は、国の支援などほかの変更も含めたものです。",
  };
  return joinSentences(change, otherChanges, describeBillChanges(moves));
}

function describeTariffDoubtHold({ from, doubt, moves }: HoldOfGivenCause<"tariff-doubt">): LocalizedText {
  const version = { en: `The version from ${from}`, ja: `${formatJapaneseMonth(from)}検針分からの料金` };
  const effect =
    moves.length > 0 &&
    prefixWithLabel({ en: "By this formula", ja: "この算定式による調整" }, describeBillChanges(moves));
  return joinSentences(prefixWithLabel(version, describeTariffDoubt(doubt)), effect);
}

const CONTRACT_RATE_LABELS: Record<Exclude<BillChange["of"], "bill">, LocalizedText> = {
  unitPrice: { en: "the last unit price", ja: "使用量が最も多い区分の単位料金" },
  maxHourly: { en: "the charge for the hourly maximum", ja: "流量基本料金単価" },
  daytime: { en: "the charge for the daytime volume", ja: "昼間基本料金単価" },
  nighttime: { en: "the charge for the night-time volume", ja: "夜間基本料金単価" },
};

function describeChangedBillOrRate(change: BillChange): LocalizedText {
  if (change.of !== "bill") return CONTRACT_RATE_LABELS[change.of];
  const { usage, discount, isLate } = change;
  return {
    en: `the ${isLate ? "late-payment bill" : "bill"} for ${usage} m³${discount ? ` with ${discount}` : ""}`,
    ja: `月${usage}m³の${isLate ? "遅収料金" : "ガス料金"}${discount ? `（${discount}あり）` : ""}`,
  };
}

const MAX_BILL_CHANGES_SHOWN = 4;

function describeBillChanges(moves: readonly BillChange[]): LocalizedText {
  const omittedCount = moves.length - MAX_BILL_CHANGES_SHOWN;
  const others = {
    en: `Other price tables that change: ${omittedCount}.`,
    ja: `ほかに${omittedCount}件の料金表も変わります。`,
  };
  return joinSentences(...moves.slice(0, MAX_BILL_CHANGES_SHOWN).map(describeBillChange), omittedCount > 0 && others);
}

function describeBillChange(change: BillChange): LocalizedText {
  const { plan, before, after } = change;
  const subject = describeChangedBillOrRate(change);
  const percentage = toDecimal(before).isZero() ? undefined : formatPercentChange(before, after);
  return {
    en: `On ${plan}, ${subject.en} goes from ${formatWithCommas(before)} to ${formatWithCommas(after)} yen${percentage ? ` (${percentage})` : ""}.`,
    ja: `「${plan}」の${subject.ja}が、${formatWithCommas(before)}円から${formatWithCommas(after)}円になります${percentage ? `（${percentage}）` : ""}。`,
  };
}

/** Lists the figures of a month that a person entered, as opposed to those that gencho calculated. */
export function describeManuallyEnteredFigures(prices: Figures): LocalizedText[] {
  return listFormulaInputs(prices)
    .filter(wasInputEnteredByPerson)
    .map((input) => {
      const month = input.kind === "series" ? input.window.to : getMeterMonthOfNeed(input);
      const subject = describeImportedFigure({ ...input, month });
      const entered = {
        en: `Entered by hand: ${subject.en}, ${formatWithCommas(input.price)}.`,
        ja: `手入力の値：${subject.ja}　${formatWithCommas(input.price)}${input.unit ?? ""}。`,
      };
      const unchecked = {
        en: "The statistics are not in yet, so nothing has checked it.",
        ja: "貿易統計がまだないため、照合できていません。",
      };
      return joinSentences(entered, input.unchecked && !input.retracted && unchecked);
    });
}

/** Describes the holds that say a figure may be wrong, and leaves out routine approvals. */
export function describeDoubtfulHolds(
  months: readonly { name: string; holds: readonly PublicationHold[] }[],
): LocalizedText[] {
  return describeHoldFindings(months.map(({ name, holds }) => ({ name, holds: holds.filter(isDoubtfulHold) })));
}
