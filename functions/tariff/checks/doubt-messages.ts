import { formatWithCommas } from "../../core/decimal.ts";
import { describeTaskForEngineer, joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";
import { type TariffDoubt } from "./doubts.ts";

const CHECK_SUPPLY_TERMS_ADVICE: LocalizedText = {
  en: "Check it against the supply terms.",
  ja: "約款と見比べてください。",
};

/** Says why a figure of a tariff looks wrong, without saying what to do about it. */
export function describeTariffDoubt(doubt: TariffDoubt): LocalizedText {
  switch (doubt.kind) {
    case "weights":
      return {
        en: `the weights add up to ${doubt.total}, where about 1 is usual.`,
        ja: `原料の係数の合計が${doubt.total}です（通常は1前後です）。`,
      };
    case "base-price":
      return {
        en: `basePrice implies a fuel price of ${doubt.perTonne} yen a tonne, which is unlikely.`,
        ja: `基準平均原料価格が、原料1トンあたり${formatWithCommas(doubt.perTonne)}円に当たり、通常の水準と大きく異なります。`,
      };
    case "coefficient":
      return {
        en: `100 yen a tonne moves the price by ${doubt.slope} yen per m³, where 0.07 to 0.22 is usual.`,
        ja: `この係数では、原料価格が1トンあたり100円動くと、単位料金が1m³あたり${doubt.slope}円動きます（通常は0.07～0.22円です）。`,
      };
    case "tiers-apart":
      return {
        en: `at their limit of ${doubt.upTo} m³, tier ${doubt.lower} gives a bill of ${formatWithCommas(doubt.below)} yen and tier ${doubt.upper} of ${formatWithCommas(doubt.above)}, where the two are usually the same.`,
        ja: `「${doubt.table}」の境目の${doubt.upTo}m³のガス料金が、料金表${doubt.lower}では${formatWithCommas(doubt.below)}円、料金表${doubt.upper}では${formatWithCommas(doubt.above)}円になります（通常はほぼ同額です）。`,
      };
    case "like-blocks":
      return {
        en: `every tier has the same basic charge, and the unit prices fall, so the bill drops from ${formatWithCommas(doubt.below)} to ${formatWithCommas(doubt.above)} yen as the usage passes ${doubt.upTo} m³. Were blocks meant, where each slice of the usage has its own price?`,
        ja: `「${doubt.table}」は、どの料金表も基本料金が同じで、単位料金だけが下がっています。このままでは、${doubt.upTo}m³を超えたところで、ガス料金が${formatWithCommas(doubt.below)}円から${formatWithCommas(doubt.above)}円に下がります。使用量を段階ごとに分けて計算する料金ではありませんか。`,
      };
  }
}

/** Builds the warning that `gencho check` prints for a doubt: what looks wrong, and then what to do. */
export function describeTariffDoubtWithAdvice(doubt: TariffDoubt): Message {
  const useBlocksAdvice = {
    en: "Then write basicCharge and blocks.",
    ja: "その場合は、basicCharge と blocks で書いてください。",
  };
  const checkBothTiersAdvice = {
    en: "Check both tiers' prices and the limit against the supply terms.",
    ja: "両方の基本料金・基準単位料金と、使用量の上限を、約款と見比べてください。",
  };
  if (doubt.kind === "like-blocks")
    return joinSentences(describeTariffDoubt(doubt), describeTaskForEngineer(useBlocksAdvice));
  return joinSentences(
    describeTariffDoubt(doubt),
    doubt.kind === "tiers-apart" ? checkBothTiersAdvice : CHECK_SUPPLY_TERMS_ADVICE,
  );
}
