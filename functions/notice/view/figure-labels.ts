import { formatJapaneseMonthRange } from "../../core/calendar.ts";
import { type Amount, formatAsPercent } from "../../core/decimal.ts";
import { type PublishedFigureName } from "../../pricing/changes/price-differences.ts";
import { type FigureCaption, type Figures } from "../../pricing/priced-month-schema.ts";
import { FUELS, JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { formatGasVolume, formatJapaneseNumber, formatYen } from "../japanese-format.ts";
import { type DocumentCell, EMPTY_CELL_DASH } from "./document.ts";

type AmountFormatter = (amount: Amount) => string;

/**
 * The Japanese label of each step, operand and figure that the pricing code names, with a formatter for each value that
 * is not in yen.
 */
const FIGURE_LABELS_AND_FORMATS: Record<string, [label: string, format?: AmountFormatter]> = {
  ...Object.fromEntries(FUELS.map((fuel) => [fuel, [`${JAPANESE_FUEL_NAMES[fuel]}平均価格`]])),
  ...Object.fromEntries(
    FUELS.map((fuel) => [`${fuel}Weight`, [`${JAPANESE_FUEL_NAMES[fuel]}の割合`, formatJapaneseNumber]]),
  ),
  thousandYen: ["輸入額", (amount) => `${formatJapaneseNumber(amount)}千円`],
  tonnes: ["輸入量", (amount) => `${formatJapaneseNumber(amount)}トン`],
  averagePrice: ["平均原料価格"],
  cap: ["上限価格"],
  capPassThrough: ["超過分の反映率", formatJapaneseNumber],
  cappedPrice: ["上限適用後の平均原料価格"],
  basePrice: ["基準平均原料価格"],
  priceChange: ["原料価格変動額"],
  coefficient: ["係数", formatJapaneseNumber],
  perPriceChange: [
    "変動額の単位",
    (amount) => (isDivisorInYen(amount) ? formatYen(amount) : formatJapaneseNumber(amount)),
  ],
  perVolume: ["調整額の単位", formatGasVolume],
  taxRate: ["消費税率", formatJapaneseNumber],
  taxFactor: ["（1＋消費税率）", formatJapaneseNumber],
  change: ["今回の見直し額"],
  carried: ["前回までの調整額"],
  withinDeadBand: ["据え置き分"],
  adjustment: ["調整額"],
  subsidy: ["国の支援"],
  netAdjustment: ["単位料金の調整額"],
  upTo: ["使用量の上限", formatGasVolume],
  basicCharge: ["基本料金"],
  baseUnitPrice: ["基準単位料金"],
  unitPrice: ["調整単位料金"],
  usage: ["使用量", formatGasVolume],
  equipmentCharge: ["設備料金"],
  volumeCharge: ["従量料金"],
  chargeBeforeDiscounts: ["割引前の料金"],
  discountRate: ["割引率", formatJapaneseNumber],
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
  latePayment: ["遅収料金の割増率", formatAsPercent],
  maxHourly: ["流量基本料金単価"],
  daytime: ["昼間基本料金単価"],
  nighttime: ["夜間基本料金単価"],
  earlyPaymentDays: ["早収期間", (days) => `${days}日`],
  "contract.peakMonths": ["最大需要期の月", formatJapaneseNumber],
  "contract.minMaxHourly": ["契約最大使用量の下限", formatGasVolume],
  "contract.minMultiple": ["最大使用量倍率の下限", formatJapaneseNumber],
  "contract.minMonthlyMean": ["契約月平均使用量の下限", formatGasVolume],
  "contract.minTakeOrPay": ["契約年間引取量の割合の下限", formatAsPercent],
  "contract.minLoadFactor": ["年間負荷率の下限", formatAsPercent],
  "contract.shortfallMultiplier": ["未達精算の倍率", formatJapaneseNumber],
  "contract.ceiling.plan": ["精算額の上限の基準とする契約種別", String],
  "contract.ceiling.ratio": ["精算額の上限の倍率", formatJapaneseNumber],
  "contract.excessTolerance": ["超過精算の対象となる倍率", formatJapaneseNumber],
  "contract.excessMultiplier": ["超過精算の倍率", formatJapaneseNumber],
  "contract.excessMonths": ["超過精算の月数", (months) => `${months}か月`],
  plan: ["標準家庭の契約種別", String],
  householdUsage: ["標準家庭の使用量", formatGasVolume],
  householdCharge: ["標準家庭のガス料金"],
};

/**
 * Tells whether a formula's divisor is an amount of yen, as in "for each 100 yen", which is taken to be so if it is a
 * power of ten. Any other divisor, such as 482, converts tonnes to m³.
 */
export function isDivisorInYen(divisor: Amount): boolean {
  return /^10*(\.0+)?$/.test(divisor);
}

/**
 * Returns the Japanese label of a step, operand or figure. A caption that the tariff gives takes precedence over the
 * built-in label.
 */
export function getJapaneseFigureLabel(
  name: string,
  figures?: Pick<Figures, "deductions">,
  caption?: FigureCaption,
): string {
  if (caption)
    return caption.window ? `${caption.label}（${formatJapaneseMonthRange(caption.window)}）` : caption.label;
  if (name.endsWith("BeforeTax")) return `${getJapaneseFigureLabel(name.replace("BeforeTax", ""), figures)}（税抜）`;
  const [, kind, number] = /^(deduction|volumeCharge)(\d+)$/.exec(name) ?? [];
  if (kind === "volumeCharge") return `従量料金（第${number}段階）`;
  return (kind ? figures?.deductions[Number(number) - 1]?.label : FIGURE_LABELS_AND_FORMATS[name]?.[0]) ?? name;
}

/** Formats a figure's value with the unit that its caption or its name implies. The default unit is yen. */
export function formatFigureValue(name: string, amount: Amount, caption?: FigureCaption): string {
  return caption
    ? formatJapaneseNumber(amount) + (caption.unit ?? "")
    : (FIGURE_LABELS_AND_FORMATS[name]?.[1] ?? formatYen)(amount);
}

export function createFigureCell(
  name: string,
  value: Amount | null | undefined,
  caption?: FigureCaption,
): DocumentCell {
  if (value == null) return EMPTY_CELL_DASH;
  const text = formatFigureValue(name, value, caption);
  // A rate is shown as a percentage, which is a different number from its value, so its cell holds text alone.
  return text.startsWith(formatJapaneseNumber(value)) ? { text, value } : text;
}

/**
 * Formats a figure's label after its plan and tier, such as "一般ガス供給約款 A 調整単位料金" (general plan, tier A,
 * unit price).
 */
export function formatFigureLabelWithPricePlan(
  { name, plan, tier, caption }: PublishedFigureName,
  ...months: [Figures, ...Figures[]]
): string {
  const planName = months.flatMap(({ plans }) => plans).find(({ id }) => id === plan)?.name;
  return [planName, tier, getJapaneseFigureLabel(name, months[0], caption)].filter(Boolean).join(" ");
}
