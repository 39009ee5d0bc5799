import { z } from "zod";
import { type Amount, exact, plain, withSen } from "../core/decimal.ts";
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
  positiveField,
  ratioField,
  textField,
  wholeNumberField,
} from "../input/yaml/fields.ts";
import { issueText } from "../input/yaml/issues.ts";
import { type Terms } from "../pricing/terms.ts";
import { approvalField } from "./company.ts";
import { formulaSchema, roundingField } from "./formula-schema.ts";

const asYen = (amount: Amount): Amount => withSen(exact(amount));
const asPlain = (amount: Amount): Amount => plain(exact(amount));

const yen = amountField.transform(asYen);
const volume = positiveField.transform(asPlain);

const rounding = roundingField.optional();

export const idField = field(
  { en: "a short name with no spaces, such as general or A", ja: "空白を含まない短い名前（例：general、A）" },
  (text) => /^[^\s\p{C}]{1,40}$/u.exec(normalisedName(tidy(text), "NFKC"))?.[0],
).meta({ type: ["string", "number"] });

export const monthNumberField = wholeNumberField(1, 12);

const tierSchema = mapping({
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

const blocks = listOf(
  mapping({
    upTo: volume.optional().describe("The block's last m³. Leave it out of the last block"),
    baseUnitPrice: yen,
  }),
).min(1, issueText({ en: "at least one block", ja: "1つ以上の段階" }));

const wholeYen = amountField.transform(asPlain);

const discount = mapping({
  id: idField,
  name: textField,
  rate: ratioField.optional().describe("A share of the charge, such as 0.03"),
  max: wholeYen.optional().describe("The most yen that the rate takes off"),
  rounding,
  amount: wholeYen.optional().describe("In place of a rate: yen a month"),
});

const basicCharge = yen.optional().describe("基本料金 of a table with blocks");
const contractCharges = mapping({ maxHourly: yen, daytime: yen.default("0.00"), nighttime: yen.default("0.00") })
  .optional()
  .describe("Yen a month per contracted m³");

const season = mapping({
  name: textField,
  months: monthNumbers,
  tiers: tiers.default([]),
  basicCharge,
  blocks: blocks.optional(),
  contractCharges,
});

const plan = mapping({
  id: idField,
  name: textField,
  latePayment: ratioField.optional().describe("The 遅収料金 surcharge, such as 0.03"),
  earlyPaymentDays: wholeNumberField(1, 365).optional().describe("The length of the 早収期間. Default: 20"),
  tiers: tiers.optional(),
  seasons: listOf(season).optional(),
  basicCharge,
  blocks: blocks.optional().describe("In place of tiers: each slice of the usage has its own price"),
  equipmentCharge: yen.optional().describe("設備料金, yen a month"),
  rounding: mapping({
    basicCharge: rounding,
    volumeCharge: rounding,
    charge: rounding,
    tax: rounding,
    total: rounding,
  }).optional(),
  discounts: listOf(discount).optional(),
  contractCharges,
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
  reliefs: listOf(mapping({ label: textField, amounts: byMonth(wholeYen) }))
    .optional()
    .describe("Yen off every bill, by meter month"),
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
  approval: approvalField
    .optional()
    .describe("required holds each month until it is approved. Default: as in company.yaml"),
  versions: listOf(version).min(
    1,
    issueText({ en: "at least one version", ja: "1つ以上の料金（from から始まるまとまり）" }),
  ),
});

/** For editors: completion and checks while typing. */
export function areaJsonSchema(): object {
  return { title: "gencho area", ...z.toJSONSchema(areaSchema, { io: "input", target: "draft-7" }) };
}
