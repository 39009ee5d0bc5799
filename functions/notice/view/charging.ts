import { percent } from "../../core/decimal.ts";
import { present } from "../../core/lists.ts";
import { type MonthOfBill } from "../../pricing/charge.ts";
import { roundingText } from "../../pricing/rounding.ts";
import {
  type BillLine,
  billRoundingOf,
  DEFAULT_DISCOUNT_ROUNDING,
  type Discount,
  type Plan,
  type Tax,
} from "../../pricing/terms.ts";
import { yenTextWithTax } from "./with-tax.ts";

// How a plan's table becomes a bill, in words.

export function chargingRule(plan: Pick<Plan, "rounding" | "equipmentCharge" | "blocks">, tax: Tax): string {
  const rounded = (line: BillLine): string => {
    const rounding = billRoundingOf(plan, line);
    return rounding === "none" ? "" : `（${roundingText(rounding)}）`;
  };
  const parts = present(
    `基本料金${rounded("basicCharge")}`,
    plan.equipmentCharge !== undefined && "設備料金",
    `${plan.blocks ? "従量料金" : "単位料金×使用量"}${rounded("volumeCharge")}`,
  );
  const total = `${parts.join("＋")}${plan.rounding?.volumeCharge ? "の合計" : ""}${rounded("charge")}`;
  const isTaxUnrounded = plan.rounding?.tax === "none";
  const taxRounding = isTaxUnrounded ? "端数処理なし" : plan.rounding?.tax && roundingText(plan.rounding.tax);
  const consumptionTax = `消費税等相当額（${present(percent(tax.rate), taxRounding).join("、")}）`;
  return present(
    tax.prices === "included"
      ? `ガス料金は、${total}です。金額は${consumptionTax}を含みます。`
      : `ガス料金は、税抜の${total}に、${consumptionTax}を加えた額です。`,
    rounded("total") && `お支払額は、${roundingText(billRoundingOf(plan, "total"))}とします。`,
    plan.blocks && "従量料金は、使用量を段階ごとに分け、それぞれの単位料金を掛けて合計します。",
  ).join("");
}

export function discountText(discount: Discount, tax: Tax): string {
  const { rate = "0", max, rounding = DEFAULT_DISCOUNT_ROUNDING, amount } = discount;
  if (amount !== undefined) return `1か月あたり${yenTextWithTax(amount, tax)}`;
  const limit = max && `上限${yenTextWithTax(max, tax)}`;
  const details = present(rounding !== "none" && roundingText(rounding), limit).join("、");
  return `ガス料金の${percent(rate)}${details && `（${details}）`}`;
}

/** The notes under a table of bills, and the lead's sentence. */
export function reliefText({ reliefs = [], tax }: MonthOfBill): string | undefined {
  const each = reliefs.map(({ label, amount }) => `${label}（${yenTextWithTax(amount, tax)}）`);
  return each.length > 0 ? each.join("、") : undefined;
}
