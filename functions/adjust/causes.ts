import { listed, type Words } from "../core/language.ts";

export const HOLD_CAUSES = [
  "approval",
  "subsidy-unknown",
  "subsidy-unconfirmed",
  "subsidy-unlikely",
  "version-edited",
  "premature-average",
  "far-from-statistics",
  "price-move",
  "disagreement",
  "retracted-figure",
  "tariff-doubt",
  "large-revision",
  "large-change",
] as const;
export type HoldCause = (typeof HOLD_CAUSES)[number];

/** Why a recorded month would be priced otherwise today. */
export const CHANGE_CAUSES = ["subsidy", "fuel-price", "version-edited", "wording"] as const;
export type ChangeCause = (typeof CHANGE_CAUSES)[number];

export type DecisionCause = HoldCause | ChangeCause;

const CAUSE_NAMES: Record<DecisionCause, string> = {
  approval: "承認待ち",
  "subsidy-unknown": "国の支援額が未登録",
  "subsidy-unconfirmed": "国の支援額が未確認",
  "subsidy-unlikely": "国の支援額が大きすぎる",
  "version-edited": "料金表の修正",
  "premature-average": "公表前の平均価格",
  "far-from-statistics": "貿易統計との差が大きい",
  "price-move": "原料価格の急な変動",
  disagreement: "統計の食い違い",
  "retracted-figure": "取り消した値の引き継ぎ",
  "tariff-doubt": "料金表の数字に疑い",
  "large-revision": "大幅な改定",
  "large-change": "料金の大幅な変動",
  subsidy: "国の支援額の変更",
  "fuel-price": "原料価格の変更",
  wording: "名称などの変更",
};

/** In English a cause goes by its code. */
export function describeCauses(causes: readonly DecisionCause[]): Words {
  return listed(causes.map((cause) => ({ en: cause, ja: CAUSE_NAMES[cause] })));
}
