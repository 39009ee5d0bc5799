import { dayText } from "../../core/calendar.ts";
import { type Amount, exact, subtract } from "../../core/decimal.ts";
import { distinct, present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { priceChangeBetween } from "../../pricing/comparison.ts";
import { isReferenceOnly, subsidyIn } from "../../pricing/figures.ts";
import { type Figures, type PricedMonth } from "../../pricing/priced-month.ts";
import { householdText, meterMonthText, yenText } from "../japanese.ts";
import { type Mark } from "./blocks.ts";
import { reliefText } from "./charging.ts";
import { amendmentOf, type Tense, tenseOf, wasComputedLater } from "./occasion.ts";

export function marksOf(record: MonthRecord): Mark[] {
  const { prices, correction, recordedOn } = record;
  const amendment = amendmentOf(record);
  if (!correction || !amendment) return marksOfPrices(prices);
  const text = `${dayText(recordedOn)}に、このお知らせを${amendment}しました。理由：${correction.reason}`;
  return [{ kind: "correction", label: amendment, text }, ...marksOfPrices(prices)];
}

export function marksOfPrices(prices: PricedMonth): Mark[] {
  const unconfirmed = prices.subsidy?.confirmed === false && prices.sample;
  const subsidy = subsidyIn(prices);
  const assumptions = present(
    ...prices.assumptions,
    unconfirmed &&
      `この月の国の支援は公式の発表を確認できておらず、${subsidy ? `1m³あたり${yenText(subsidy)}` : "ないもの"}と仮定しています。`,
  );
  return present<Mark>(
    prices.sample && {
      kind: "sample",
      label: "見本",
      text: "これは計算の見本であり、ガス事業者が発行したお知らせではありません。",
    },
    isReferenceOnly(prices) && {
      kind: "reference",
      label: "参考値",
      text: "後日改訂された貿易統計から計算しているため、実際に適用された料金と異なる場合があります。",
    },
    assumptions.length > 0 && { kind: "assumption", label: "仮定", text: assumptions.join("\n") },
  );
}

/** The opening: what changes per m³, and for the standard household. */
export function leadOf(record: MonthRecord): string {
  const {
    prices,
    comparedWith: { previous },
    former,
  } = record;
  const tense = tenseOf(record);
  const reliefs = reliefText(prices);
  return present(
    wasComputedLater(record) && "このお知らせは、検針月が終わった後に計算したものです。",
    unitPriceSentence(prices, previous, tense),
    householdSentence(prices, previous, tense),
    previous && subsidySentence(prices, previous, tense),
    reliefs
      ? `${reliefs}による値引きを${tense.includes}。`
      : previous?.reliefs && `${reliefText(previous)}は、前月分で終了しました。`,
    former && `なお、この検針分から改定後の約款を適用${tense.doing}。`,
    prices.adjustment === null && `この料金は、原料費調整の対象外${tense.is}。`,
    prices.plans.length === 0 && "基準単位料金は、ご契約の料金表をご覧ください。",
  ).join("");
}

function magnitude(amount: Amount): string {
  return yenText(amount.replace("-", ""));
}

function unitPriceSentence(now: Figures, previous: Figures | undefined, tense: Tense): string {
  const month = meterMonthText(now.month);
  const subject = `${now.adjustment === null ? "" : "原料費調整による"}${month}の単位料金は、`;
  const change = previous && priceChangeBetween(previous, now);
  if (!change) return subject + withNoMonthBefore(now, tense);
  const { least, most } = change;
  if (exact(least).isZero() && exact(most).isZero()) return `${subject}前月と${tense.unchanged}。`;
  if (exact(least).times(most).lte(0)) {
    return `${subject}契約種別や使用量区分によって前月からの変化が${tense.varies}。料金表をご確認ください。`;
  }
  const rises = exact(most).gt(0);
  const size = distinct((rises ? [least, most] : [most, least]).map(magnitude)).join("～");
  return `${month}の単位料金は、${causeOfMove(now, previous)}前月と比べて1m³あたり${size}の${rises ? "値上げ" : "値下げ"}${tense.becomes}。`;
}

function withNoMonthBefore({ plans, netAdjustment }: Figures, tense: Tense): string {
  if (plans.length > 0) return `料金表のとおり${tense.is}。`;
  if (exact(netAdjustment).isZero()) return `基準単位料金と同額${tense.is}。`;
  const size = `1m³あたり${magnitude(netAdjustment)}`;
  return `基準単位料金${exact(netAdjustment).gt(0) ? `に${size}を加えた` : `から${size}を差し引いた`}額${tense.becomes}。`;
}

/** So that a rise does not read as the company's own, nor the company's own as the fuels'. */
function causeOfMove(now: Figures, previous: Figures | undefined): string {
  if (now.adjustment === null || !previous) return "";
  if (now.versionFrom !== previous.versionFrom) return "約款の改定と原料費調整により、";
  const othersIn = (month: Figures): string =>
    JSON.stringify([subsidyIn(month), month.deductions, month.plans.map(({ season }) => season)]);
  return othersIn(now) === othersIn(previous) ? "原料費調整により、" : "原料費調整などにより、";
}

/** A change of subsidy often moves prices more than the fuels do. */
function subsidySentence(now: Figures, previous: Figures, tense: Tense): string | undefined {
  const before = subsidyIn(previous);
  const after = subsidyIn(now);
  if (!after) return before && `国の支援（1m³あたり${yenText(before)}の値引き）は、前月分で終了しました。`;
  if (!before) return `国の支援による1m³あたり${yenText(after)}の値引きを${tense.includes}。`;
  return exact(before).eq(after)
    ? undefined
    : `国の支援による値引きは、1m³あたり${yenText(before)}から${yenText(after)}に変わりました。`;
}

function householdSentence({ household }: Figures, previous: Figures | undefined, tense: Tense): string | undefined {
  if (!household) return undefined;
  const subject = `${householdText(household.usage)}のガス料金は、`;
  const charge = `${yenText(household.charge)}${tense.is}。`;
  if (previous?.household?.usage !== household.usage) return subject + charge;
  const move = subtract(household.charge, previous.household.charge);
  if (exact(move).isZero()) return `${subject}前月と同じ${charge}`;
  return `${subject}前月より${magnitude(move)}${exact(move).gt(0) ? "高い" : "安い"}${charge}`;
}
