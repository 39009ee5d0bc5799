import { monthText } from "../../core/calendar.ts";
import { grouped } from "../../core/decimal.ts";
import { type Message, onLines, type Words } from "../../core/language.ts";
import { labelOf } from "../../notice/view/names.ts";
import { roundingOfStep } from "../../notice/view/working.ts";
import { type Caption, type Figures, type Step } from "../../pricing/priced-month.ts";
import { type Plan } from "../../pricing/terms.ts";
import { fillFormula } from "../../pricing/working.ts";
import { spaced, table } from "./layout.ts";

/** The steps of bills and contracts, which no notice has. The rest go by the notices' own names. */
const BILLING_STEPS: Record<string, string> = {
  monthlyUsage: "1か月換算の使用量",

  curtailmentDiscount: "緊急調整による割引額",

  monthlyMean: "契約月平均使用量",
  contractedLoadFactor: "契約年間負荷率",
  actualLoadFactor: "実績年間負荷率",
  loadFactorVolume: "負荷率を満たす年間使用量",
  contractedValue: "契約使用量の従量料金",
  meanPrice: "平均単価",
  multiplier: "最大使用量倍率未達精算額",
  loadFactor: "年間負荷率未達精算額",
  takeOrPay: "契約年間引取量未達精算額",
  maxHourly: "契約最大使用量超過精算額",
  daytime: "契約昼間使用量超過精算額",
  ceiling: "料金と精算額の合計の上限",
  roomUnderCeiling: "上限までの残り",
  oldBasicCharge: "解約する契約の基本料金",
  newBasicCharge: "新しい契約の基本料金",
  termination: "契約中途解消精算額",
  total: "合計",
};

/** In English a step goes by its name in the JSON. Some names end in a month. */
export function stepWords(step: string, figures?: Pick<Figures, "deductions">, caption?: Caption): Words {
  if (caption) return { en: `${step} (${caption.label})`, ja: caption.label };
  const [name = "", month] = step.split(" ");
  return { en: step, ja: `${BILLING_STEPS[name] ?? labelOf(name, figures)}${month ? `（${monthText(month)}）` : ""}` };
}

export function workingText(steps: readonly Step[], figures?: Figures): Message {
  const rows = steps.map((step) => {
    const { name, caption, plan, tier, rounding } = step;
    const sum = fillFormula(step, (value) => (value.startsWith("-") ? `(${grouped(value)})` : grouped(value)));
    const line = `${sum} = ${grouped(step.exact)}${step.recurring ? "…" : ""}`;
    const rounded = `${line} → ${grouped(step.result)}`;
    const rule = roundingOfStep(step).replace("円", name.endsWith("LoadFactor") ? "%" : "円");
    return [
      spaced(stepWords(name, figures, caption), plan && planWords(plan, figures?.plans), tier),
      rounding === "none" ? line : { en: `${rounded} (${rounding})`, ja: `${rounded}（${rule}）` },
    ];
  });
  return onLines({ en: "Working", ja: "計算の過程" }, table(rows));
}

export function planWords(id: string, plans: readonly Pick<Plan, "id" | "name">[] = []): Words {
  return { en: id, ja: plans.find((plan) => plan.id === id)?.name ?? id };
}
