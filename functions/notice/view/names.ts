import { windowText } from "../../core/calendar.ts";
import { type Amount, percent } from "../../core/decimal.ts";
import { type FigureName } from "../../pricing/changes/results.ts";
import { type Caption, type Figures } from "../../pricing/priced-month.ts";
import { FUEL_NAMES, FUELS } from "../../pricing/terms.ts";
import { numberText, volumeText, yenText } from "../japanese.ts";
import { type Cell, NOTHING } from "./blocks.ts";

type Show = (amount: Amount) => string;

/** The Japanese for each step, operand and figure of the engine, and how its value is written where that is not yen. */
const NAMES: Record<string, [label: string, show?: Show]> = {
  ...Object.fromEntries(FUELS.map((fuel) => [fuel, [`${FUEL_NAMES[fuel]}平均価格`]])),
  ...Object.fromEntries(FUELS.map((fuel) => [`${fuel}Weight`, [`${FUEL_NAMES[fuel]}の割合`, numberText]])),
  thousandYen: ["輸入額", (amount) => `${numberText(amount)}千円`],
  tonnes: ["輸入量", (amount) => `${numberText(amount)}トン`],
  averagePrice: ["平均原料価格"],
  cap: ["上限価格"],
  capPassThrough: ["超過分の反映率", numberText],
  cappedPrice: ["上限適用後の平均原料価格"],
  basePrice: ["基準平均原料価格"],
  priceChange: ["原料価格変動額"],
  coefficient: ["係数", numberText],
  perPriceChange: ["変動額の単位", (amount) => (isStepOfPrice(amount) ? yenText(amount) : numberText(amount))],
  perVolume: ["調整額の単位", volumeText],
  taxRate: ["消費税率", numberText],
  taxFactor: ["（1＋消費税率）", numberText],
  change: ["今回の見直し額"],
  carried: ["前回までの調整額"],
  withinDeadBand: ["据え置き分"],
  adjustment: ["調整額"],
  subsidy: ["国の支援"],
  netAdjustment: ["単位料金の調整額"],
  upTo: ["使用量の上限", volumeText],
  basicCharge: ["基本料金"],
  baseUnitPrice: ["基準単位料金"],
  unitPrice: ["調整単位料金"],
  usage: ["使用量", volumeText],
  equipmentCharge: ["設備料金"],
  volumeCharge: ["従量料金"],
  chargeBeforeDiscounts: ["割引前の料金"],
  discountRate: ["割引率", numberText],
  charge: ["ガス料金"],
  tax: ["消費税等相当額"],
  total: ["お支払額"],
  monthlyBasicCharge: ["1か月の基本料金"],
  monthlyEquipmentCharge: ["1か月の設備料金"],
  contractBasicCharge: ["1か月の基本料金"],
  fixedCharge: ["定額基本料金"],
  days: ["日数", (days) => `${days}日`],
  earlyCharge: ["早収料金"],
  lateCharge: ["遅収料金"],
  lateTax: ["遅収料金の消費税等相当額"],
  latePayment: ["遅収料金の割増率", percent],
  maxHourly: ["流量基本料金単価"],
  daytime: ["昼間基本料金単価"],
  nighttime: ["夜間基本料金単価"],
  earlyPaymentDays: ["早収期間", (days) => `${days}日`],
  "contract.peakMonths": ["最大需要期の月", numberText],
  "contract.minMaxHourly": ["契約最大使用量の下限", volumeText],
  "contract.minMultiple": ["最大使用量倍率の下限", numberText],
  "contract.minMonthlyMean": ["契約月平均使用量の下限", volumeText],
  "contract.minTakeOrPay": ["契約年間引取量の割合の下限", percent],
  "contract.minLoadFactor": ["年間負荷率の下限", percent],
  "contract.shortfallMultiplier": ["未達精算の倍率", numberText],
  "contract.ceiling.plan": ["精算額の上限の基準とする契約種別", String],
  "contract.ceiling.ratio": ["精算額の上限の倍率", numberText],
  "contract.excessTolerance": ["超過精算の対象となる倍率", numberText],
  "contract.excessMultiplier": ["超過精算の倍率", numberText],
  "contract.excessMonths": ["超過精算の月数", (months) => `${months}か月`],
  plan: ["標準家庭の契約種別", String],
  householdUsage: ["標準家庭の使用量", volumeText],
  householdCharge: ["標準家庭のガス料金"],
};

/** Terms say "for each 100 yen". Any other divisor, such as 482, is a conversion from tonnes to m³, and no sum of money. */
export function isStepOfPrice(divisor: Amount): boolean {
  return /^10*(\.0+)?$/.test(divisor);
}

/** Where the tariff gives a figure a caption, that comes before the engine's own name for it. */
export function labelOf(name: string, figures?: Pick<Figures, "deductions">, caption?: Caption): string {
  if (caption) return caption.window ? `${caption.label}（${windowText(caption.window)}）` : caption.label;
  if (name.endsWith("BeforeTax")) return `${labelOf(name.replace("BeforeTax", ""), figures)}（税抜）`;
  const [, kind, number] = /^(deduction|volumeCharge)(\d+)$/.exec(name) ?? [];
  if (kind === "volumeCharge") return `従量料金（第${number}段階）`;
  return (kind ? figures?.deductions[Number(number) - 1]?.label : NAMES[name]?.[0]) ?? name;
}

export function valueText(name: string, amount: Amount, caption?: Caption): string {
  return caption ? numberText(amount) + (caption.unit ?? "") : (NAMES[name]?.[1] ?? yenText)(amount);
}

export function valueCell(name: string, value: Amount | null | undefined, caption?: Caption): Cell {
  if (value == null) return NOTHING;
  const text = valueText(name, value, caption);
  // A rate is shown as a percentage, which is another number.
  return text.startsWith(numberText(value)) ? { text, value } : text;
}

/** "一般ガス供給約款 A 調整単位料金". */
export function figureLabel({ name, plan, tier, caption }: FigureName, ...months: [Figures, ...Figures[]]): string {
  const planName = months.flatMap(({ plans }) => plans).find(({ id }) => id === plan)?.name;
  return [planName, tier, labelOf(name, months[0], caption)].filter(Boolean).join(" ");
}
