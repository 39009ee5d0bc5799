import { z } from "zod";
import { type Amount, exact, ONE, plain, withSen } from "../core/decimal.ts";
import { normalisedName, tidy } from "../input/values.ts";
import {
  amountField,
  byMonth,
  choiceField,
  dayField,
  field,
  flagField,
  listOf,
  mapping,
  monthField,
  numberField,
  positiveField,
  ratioField,
  textField,
  wholeNumberField,
} from "../input/yaml/fields.ts";
import { issueText } from "../input/yaml/issues.ts";
import { isRounding, ROUNDING_PATTERN } from "../pricing/rounding.ts";
import type { Terms } from "../pricing/terms.ts";

const asYen = (amount: Amount): Amount => withSen(exact(amount));
const asPlain = (amount: Amount): Amount => plain(exact(amount));

const yen = amountField.transform(asYen);
const volume = positiveField.transform(asPlain);

// Dividing by anything else could give a decimal that never ends, at a step that the tariff does not round.
const divisor = numberField(
  { en: "a number that divides evenly, such as 0.1, 1, 100 or 1000", ja: "0.1、1、100、1000 のような、割り切れる数" },
  (value) => value.gt(0) && ONE.div(value).decimalPlaces() <= 12,
).transform(asPlain);

const rounding = field(
  {
    en: 'none, or a mode (truncate, up, half-up, floor) and a unit, such as "truncate 0.01"',
    ja: "端数処理の方法（truncate＝切り捨て、up＝切り上げ、half-up＝四捨五入、floor＝切り下げ）と単位（例：truncate 0.01）、または none",
  },
  (text) => [tidy(text).replace(/\s+/, " ")].find(isRounding),
  { pattern: ROUNDING_PATTERN.source },
).optional();

export const idField = field(
  { en: "a short name with no spaces, such as general or A", ja: "空白を含まない短い名前（例：general、A）" },
  (text) => /^[^\s\p{C}]{1,40}$/u.exec(normalisedName(tidy(text), "NFKC"))?.[0],
).meta({ type: ["string", "number"] });

export const monthNumberField = wholeNumberField(1, 12);

const weight = positiveField.optional();

export const formulaSchema = mapping({
  fuels: mapping({ lng: weight, lpg: weight, propane: weight, butane: weight, lpgTotal: weight }).describe(
    "Each fuel's weight",
  ),
  basePrice: positiveField.describe("基準平均原料価格, yen a tonne"),
  coefficient: positiveField.describe("Yen before tax, per perVolume m³, for each perPriceChange yen a tonne"),
  perPriceChange: divisor.default("100"),
  perVolume: divisor.default("1"),
  cap: positiveField.optional().describe("上限 of the average price, yen a tonne"),
  capPassThrough: ratioField.default("0").describe("The share of the excess over the cap that is passed on"),
  rounding: mapping({
    averagePrice: rounding,
    priceChange: rounding,
    adjustmentBeforeTax: rounding,
    adjustment: rounding,
    unitPriceBeforeTax: rounding,
    unitPrice: rounding,
  }).default({}),
});

export const tierSchema = mapping({
  id: idField,
  upTo: volume.optional().describe("The tier's last m³, inclusive. Leave it out of the last tier"),
  basicCharge: yen.describe("基本料金, yen a month"),
  baseUnitPrice: yen.describe("基準単位料金, yen per m³"),
});

const tiers = listOf(tierSchema).min(1, issueText({ en: "at least one tier", ja: "1つ以上の料金表" }));
const monthNumbers = listOf(monthNumberField).min(1, issueText({ en: "at least one month", ja: "1つ以上の月" }));

const contractRules = mapping({
  peakMonths: monthNumbers.describe("最大需要期"),
  minMaxHourly: amountField.describe("The least contracted hourly maximum, m³"),
  minMultiple: amountField.describe("The least annual volume, as a multiple of the hourly maximum"),
  minMonthlyMean: amountField.describe("The least contracted monthly mean, m³"),
  minTakeOrPay: ratioField.describe("The least take-or-pay volume, as a share of the annual volume"),
  minLoadFactor: ratioField.describe("The least 年間負荷率"),
  shortfallMultiplier: amountField.describe("Multiplies the mean price in the multiple and load factor settlements"),
  ceiling: mapping({ plan: idField, ratio: positiveField }).describe("Limits those two, against another plan's bills"),
  excessTolerance: positiveField.describe("An excess starts above the contracted volume times this"),
  excessMultiplier: amountField.describe("Multiplies the unit charge in an excess settlement"),
  excessMonths: amountField.describe("The months that an excess is charged for"),
});

const plan = mapping({
  id: idField,
  name: textField,
  latePayment: ratioField.optional().describe("The 遅収料金 surcharge, such as 0.03"),
  earlyPaymentDays: wholeNumberField(1, 365).optional().describe("The length of the 早収期間. Default: 20"),
  tiers: tiers.optional(),
  seasons: listOf(mapping({ name: textField, months: monthNumbers, tiers })).optional(),
  contractCharges: mapping({ maxHourly: yen, daytime: yen, nighttime: yen })
    .optional()
    .describe("Yen a month per contracted m³"),
  contract: contractRules.optional(),
});

const version = mapping({
  from: monthField.describe("The first meter month"),
  until: monthField.optional().describe("The last meter month"),
  newCustomersFrom: dayField.optional().describe("Customers who began on or after this day get the version at once"),
  source: textField.describe("The document and clause that the figures come from"),
  assumptions: listOf(textField).default([]).describe("What the source does not state. Printed on the notice"),
  tax: mapping({ rate: ratioField.transform(asYen), prices: choiceField("included", "excluded") }),
  subsidy: choiceField("national", "none"),
  adjustment: z.union([choiceField("none"), formulaSchema], {
    error: issueText({
      en: "none, or the formula's keys and values",
      ja: "算定式の項目と値（原料費調整がなければ none）",
    }),
  }),
  deductions: listOf(mapping({ label: textField, amounts: byMonth(yen) }))
    .default([])
    .describe("Yen per m³ with tax, by meter month"),
  household: mapping({ plan: idField, usage: volume }).optional().describe("標準家庭"),
  meterUnit: choiceField("0.1", "1")
    .meta({ type: ["number", "string"], enum: [0.1, 1, "0.1", "1"] })
    .optional()
    .describe("The m³ that meters are read to, for the 早見表"),
  plans: listOf(plan).default([]),
}) satisfies z.ZodType<Terms>;

export const areaSchema = mapping({
  name: textField.describe("The supply area, as customers know it"),
  retailer: textField.optional(),
  sample: flagField.default(false).describe("Marks every output as not the retailer's own notice"),
  approval: choiceField("required").optional().describe("Holds each month until it is approved"),
  versions: listOf(version).min(
    1,
    issueText({ en: "at least one version", ja: "1つ以上の料金（from から始まるまとまり）" }),
  ),
});

/** For editors: completion and checks while typing. */
export function areaJsonSchema(): object {
  return { title: "gencho area", ...z.toJSONSchema(areaSchema, { io: "input", target: "draft-7" }) };
}
