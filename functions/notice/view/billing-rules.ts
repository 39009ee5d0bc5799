import { formatAsPercent } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type MonthlyTaxAndReliefs } from "../../pricing/charge.ts";
import { formatRoundingInJapanese } from "../../pricing/rounding.ts";
import {
  type ConsumptionTaxSettings,
  DEFAULT_DISCOUNT_ROUNDING,
  getBillLineRounding,
  type Plan,
  type PlanDiscount,
  type RoundableBillLine,
} from "../../pricing/terms.ts";
import { formatYenWithTax } from "./with-tax.ts";

// Puts into Japanese the rules that turn a plan's prices into a bill: the sum and its roundings, discounts and reliefs.

/** Writes the sentences that tell a customer how a plan's bill is added up, rounded and taxed. */
export function formatBillingRule(
  plan: Pick<Plan, "rounding" | "equipmentCharge" | "blocks">,
  tax: ConsumptionTaxSettings,
): string {
  const formatRoundingSuffix = (line: RoundableBillLine): string => {
    const rounding = getBillLineRounding(plan, line);
    return rounding === "none" ? "" : `（${formatRoundingInJapanese(rounding)}）`;
  };
  const parts = keepTruthy(
    `基本料金${formatRoundingSuffix("basicCharge")}`,
    plan.equipmentCharge !== undefined && "設備料金",
    `${plan.blocks ? "従量料金" : "単位料金×使用量"}${formatRoundingSuffix("volumeCharge")}`,
  );
  const total = `${parts.join("＋")}${plan.rounding?.volumeCharge ? "の合計" : ""}${formatRoundingSuffix("charge")}`;
  const isTaxUnrounded = plan.rounding?.tax === "none";
  const taxRounding = isTaxUnrounded
    ? "端数処理なし"
    : plan.rounding?.tax && formatRoundingInJapanese(plan.rounding.tax);
  const consumptionTax = `消費税等相当額（${keepTruthy(formatAsPercent(tax.rate), taxRounding).join("、")}）`;
  return keepTruthy(
    tax.prices === "included"
      ? `ガス料金は、${total}です。金額は${consumptionTax}を含みます。`
      : `ガス料金は、税抜の${total}に、${consumptionTax}を加えた額です。`,
    formatRoundingSuffix("total") &&
      `お支払額は、${formatRoundingInJapanese(getBillLineRounding(plan, "total"))}とします。`,
    plan.blocks && "従量料金は、使用量を段階ごとに分け、それぞれの単位料金を掛けて合計します。",
  ).join("");
}

/** Words a discount as a fixed amount a month, or as a percentage of the charge with any rounding and maximum. */
export function formatDiscountRule(discount: PlanDiscount, tax: ConsumptionTaxSettings): string {
  const { rate = "0", max, rounding = DEFAULT_DISCOUNT_ROUNDING, amount } = discount;
  if (amount !== undefined) return `1か月あたり${formatYenWithTax(amount, tax)}`;
  const limit = max && `上限${formatYenWithTax(max, tax)}`;
  const details = keepTruthy(rounding !== "none" && formatRoundingInJapanese(rounding), limit).join("、");
  return `ガス料金の${formatAsPercent(rate)}${details && `（${details}）`}`;
}

/**
 * Lists the month's reliefs with their amounts, for the notes under a table and for the opening paragraph. Undefined if
 * the month has none.
 */
export function formatMonthReliefs({ reliefs = [], tax }: MonthlyTaxAndReliefs): string | undefined {
  const descriptions = reliefs.map(({ label, amount }) => `${label}（${formatYenWithTax(amount, tax)}）`);
  return descriptions.length > 0 ? descriptions.join("、") : undefined;
}
