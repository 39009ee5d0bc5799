import { formatJapaneseMonth } from "../../core/calendar.ts";
import { formatWithCommas } from "../../core/decimal.ts";
import { joinLines, type LocalizedText, type Message } from "../../core/localization.ts";
import { formatStepRounding } from "../../notice/view/calculation-steps.ts";
import { getJapaneseFigureLabel } from "../../notice/view/figure-labels.ts";
import { substituteCalculationStepOperands } from "../../pricing/calculation-steps.ts";
import { type FigureCaption, type Figures, type Step } from "../../pricing/priced-month-schema.ts";
import { type Plan } from "../../pricing/terms.ts";
import { buildTerminalTable, joinWithSpaces } from "./tables.ts";

/**
 * The Japanese names of the calculation steps of bills and contracts, which appear in no notice. Every other step uses
 * the name that notices give it.
 */
const BILLING_STEP_LABELS_JA: Record<string, string> = {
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

/**
 * Names a calculation step in both languages. The English is the name that the JSON uses. A name may end in a space and
 * a month, which the Japanese puts in brackets.
 */
export function describeCalculationStepName(
  step: string,
  figures?: Pick<Figures, "deductions">,
  caption?: FigureCaption,
): LocalizedText {
  if (caption) return { en: `${step} (${caption.label})`, ja: caption.label };
  const [name = "", month] = step.split(" ");
  return {
    en: step,
    ja: `${BILLING_STEP_LABELS_JA[name] ?? getJapaneseFigureLabel(name, figures)}${month ? `（${formatJapaneseMonth(month)}）` : ""}`,
  };
}

/** Tabulates calculation steps: each one's formula with its operands filled in, its result and its rounding. */
export function describeCalculationSteps(steps: readonly Step[], figures?: Figures): Message {
  const rows = steps.map((step) => {
    const { name, caption, plan, tier, rounding } = step;
    const filledFormula = substituteCalculationStepOperands(step, (value) =>
      value.startsWith("-") ? `(${formatWithCommas(value)})` : formatWithCommas(value),
    );
    const line = `${filledFormula} = ${formatWithCommas(step.exact)}${step.recurring ? "…" : ""}`;
    const rounded = `${line} → ${formatWithCommas(step.result)}`;
    // A load factor is a percentage, so its rounding is worded in % instead of yen (円).
    const roundingJa = formatStepRounding(step).replace("円", name.endsWith("LoadFactor") ? "%" : "円");
    return [
      joinWithSpaces(
        describeCalculationStepName(name, figures, caption),
        plan && describePricePlanName(plan, figures?.plans),
        tier,
      ),
      rounding === "none" ? line : { en: `${rounded} (${rounding})`, ja: `${rounded}（${roundingJa}）` },
    ];
  });
  return joinLines({ en: "Calculation steps", ja: "計算の過程" }, buildTerminalTable(rows));
}

/** Names a plan by its id in English, and by its display name in Japanese. */
export function describePricePlanName(id: string, plans: readonly Pick<Plan, "id" | "name">[] = []): LocalizedText {
  return { en: id, ja: plans.find((plan) => plan.id === id)?.name ?? id };
}
