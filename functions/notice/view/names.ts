import { type Amount, percent } from "../../core/decimal.ts";
import type { FigureName } from "../../pricing/figures.ts";
import type { Figures } from "../../pricing/priced-month.ts";
import { FUEL_NAMES, FUELS } from "../../pricing/terms.ts";
import { numberText, volumeText, yenText } from "../japanese.ts";

type Show = (amount: Amount) => string;

/** The Japanese for each step, operand and figure of the engine, and how its value is written where that is not yen. */
const NAMES: Record<string, [label: string, show?: Show]> = {
  ...Object.fromEntries(FUELS.map((fuel) => [fuel, [`${FUEL_NAMES[fuel]}平均価格`]])),
  ...Object.fromEntries(FUELS.map((fuel) => [`${fuel}Weight`, [`${FUEL_NAMES[fuel]}の構成係数`, numberText]])),
  thousandYen: ["輸入額", (amount) => `${numberText(amount)}千円`],
  tonnes: ["輸入量", (amount) => `${numberText(amount)}トン`],
  averagePrice: ["平均原料価格"],
  cap: ["上限価格"],
  capPassThrough: ["超過分の反映率", numberText],
  cappedPrice: ["上限適用後の平均原料価格"],
  basePrice: ["基準平均原料価格"],
  priceChange: ["原料価格変動額"],
  coefficient: ["係数", numberText],
  perPriceChange: ["変動額の単位"],
  perVolume: ["調整額の単位", volumeText],
  taxRate: ["消費税率", numberText],
  taxFactor: ["（1＋消費税率）", numberText],
  adjustment: ["調整額"],
  subsidy: ["国の支援"],
  netAdjustment: ["1m³あたりの加減額"],
  upTo: ["使用量の上限", volumeText],
  basicCharge: ["基本料金"],
  baseUnitPrice: ["基準単位料金"],
  unitPrice: ["調整単位料金"],
  usage: ["使用量", volumeText],
  charge: ["ガス料金"],
  tax: ["消費税等相当額"],
  latePayment: ["遅収料金の割増率", percent],
  maxHourly: ["流量基本料金単価"],
  daytime: ["昼間基本料金単価"],
  nighttime: ["夜間基本料金単価"],
  householdUsage: ["標準家庭の使用量", volumeText],
  householdCharge: ["標準家庭のガス料金"],
};

export function labelOf(name: string, figures: Pick<Figures, "deductions">): string {
  if (name.endsWith("BeforeTax")) return `${labelOf(name.replace("BeforeTax", ""), figures)}（税抜）`;
  const deduction = /^deduction(\d+)$/.exec(name);
  return (deduction ? figures.deductions[Number(deduction[1]) - 1]?.label : NAMES[name]?.[0]) ?? name;
}

export function isYen(name: string): boolean {
  return NAMES[name]?.[1] === undefined;
}

export function valueText(name: string, amount: Amount): string {
  return (NAMES[name]?.[1] ?? yenText)(amount);
}

/** "一般ガス供給約款 A 調整単位料金". */
export function figureLabel({ name, plan, tier }: FigureName, ...months: [Figures, ...Figures[]]): string {
  const planName = months.flatMap(({ plans }) => plans).find(({ id }) => id === plan)?.name;
  return [planName, tier, labelOf(name, months[0])].filter(Boolean).join(" ");
}
