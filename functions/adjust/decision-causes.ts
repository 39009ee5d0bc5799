import { joinWithCommas, type LocalizedText } from "../core/localization.ts";

/** The reasons why a month can be held, in the order in which they are reported. docs/operating.md explains each. */
export const HOLD_CAUSES = [
  "approval",
  "sent-back",
  "duplicate-name",
  "unpushed-tariff",
  "subsidy-unknown",
  "subsidy-unconfirmed",
  "subsidy-unlikely",
  "version-edited",
  "premature-average",
  "far-from-statistics",
  "price-move",
  "disagreement",
  "retracted-figure",
  "dropped-amount",
  "tariff-doubt",
  "large-revision",
  "large-change",
] as const;
export type HoldCause = (typeof HOLD_CAUSES)[number];

/**
 * The reasons why a recorded month would come out differently if it were priced today, and so may need a correction.
 */
export const CORRECTION_CAUSES = ["subsidy", "fuel-price", "version-edited", "wording"] as const;
export type CorrectionCause = (typeof CORRECTION_CAUSES)[number];

export type HoldOrCorrectionCause = HoldCause | CorrectionCause;

const JAPANESE_CAUSE_LABELS: Record<HoldOrCorrectionCause, string> = {
  approval: "承認待ち",
  "sent-back": "差し戻し",
  "duplicate-name": "同じ名前の区域",
  "unpushed-tariff": "未反映の料金表",
  "subsidy-unknown": "国の支援額が未登録",
  "subsidy-unconfirmed": "国の支援額が未確認",
  "subsidy-unlikely": "国の支援額が大きすぎる",
  "version-edited": "料金表の修正",
  "premature-average": "公表前の平均価格",
  "far-from-statistics": "貿易統計との差が大きい",
  "price-move": "原料価格の急な変動",
  disagreement: "統計の食い違い",
  "retracted-figure": "取り消した値の引き継ぎ",
  "dropped-amount": "値引きの引き継ぎ漏れ",
  "tariff-doubt": "料金表の数字に疑い",
  "large-revision": "大幅な改定",
  "large-change": "料金の大幅な変動",
  subsidy: "国の支援額の変更",
  "fuel-price": "原料価格の変更",
  wording: "名称などの変更",
};

/** Lists causes for a person. English shows each cause's code, and Japanese its label. */
export function describeHoldOrCorrectionCauses(causes: readonly HoldOrCorrectionCause[]): LocalizedText {
  return joinWithCommas(causes.map((cause) => ({ en: cause, ja: JAPANESE_CAUSE_LABELS[cause] })));
}
