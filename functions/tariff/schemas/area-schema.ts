import { z } from "zod";
import { type Amount, formatAtLeastTwoDecimals, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { normaliseUnicodeKeepingKanji, normaliseUserEnteredText } from "../../input/typed-values.ts";
import {
  amountFieldSchema,
  booleanFieldSchema,
  createListSchema,
  createStrictMappingSchema,
  createValuesByMonthSchema,
  createYamlChoiceSchema,
  createYamlFieldSchema,
  createYamlWholeNumberSchema,
  monthFieldSchema,
  positiveNumberFieldSchema,
  ratioFieldSchema,
  yamlDateSchema,
  yamlSingleLineTextSchema,
} from "../../input/yaml/fields.ts";
import { encodeZodIssueMessage } from "../../input/yaml/schema-issues.ts";
import { type Terms } from "../../pricing/terms.ts";
import { monthApprovalSettingSchema } from "../company.ts";
import { formulaSchema, roundingFieldSchema } from "./formula-schema.ts";

// The schema of an area's YAML file. docs/tariffs.md explains each key. Rules that involve several keys are in
// `checks/area-rules.ts`.

const padToTwoDecimals = (amount: Amount): Amount => formatAtLeastTwoDecimals(toDecimal(amount));
const stripTrailingZeros = (amount: Amount): Amount => formatDecimal(toDecimal(amount));

const yenPriceFieldSchema = amountFieldSchema.transform(padToTwoDecimals);
const gasVolumeFieldSchema = positiveNumberFieldSchema.transform(stripTrailingZeros);

const optionalRoundingSchema = roundingFieldSchema.optional();

/** The id of a plan, a tier or a discount. */
export const idFieldSchema = createYamlFieldSchema(
  { en: "a short name with no spaces, such as general or A", ja: "空白を含まない短い名前（例：general、A）" },
  (text) => /^[^\s\p{C}]{1,40}$/u.exec(normaliseUnicodeKeepingKanji(normaliseUserEnteredText(text), "NFKC"))?.[0],
).meta({ type: ["string", "number"] });

export const monthNumberFieldSchema = createYamlWholeNumberSchema(1, 12);

const tierSchema = createStrictMappingSchema({
  id: idFieldSchema,
  upTo: gasVolumeFieldSchema.optional().describe("The tier's last m³, inclusive. Leave it out of the last tier"),
  basicCharge: yenPriceFieldSchema.describe("基本料金, yen a month"),
  baseUnitPrice: yenPriceFieldSchema.describe("基準単位料金, yen per m³"),
});

const tierListSchema = createListSchema(tierSchema).min(
  1,
  encodeZodIssueMessage({ en: "at least one tier", ja: "1つ以上の料金表" }),
);
const monthNumberListSchema = createListSchema(monthNumberFieldSchema).min(
  1,
  encodeZodIssueMessage({ en: "at least one month", ja: "1つ以上の月" }),
);

const timeOfDayContractRulesSchema = createStrictMappingSchema({
  peakMonths: monthNumberListSchema.describe("最大需要期"),
  minMaxHourly: amountFieldSchema.describe("The least contracted hourly maximum, m³"),
  minMultiple: amountFieldSchema.describe("The least annual volume, as a multiple of the hourly maximum"),
  minMonthlyMean: amountFieldSchema.describe("The least contracted monthly mean, m³"),
  minTakeOrPay: ratioFieldSchema.describe("The least take-or-pay volume, as a share of the annual volume"),
  minLoadFactor: ratioFieldSchema.describe("The least 年間負荷率"),
  shortfallMultiplier: amountFieldSchema.describe(
    "Multiplies the mean price in the multiple and load factor settlements",
  ),
  ceiling: createStrictMappingSchema({ plan: idFieldSchema, ratio: positiveNumberFieldSchema }).describe(
    "Limits those two, against another plan's bills",
  ),
  excessTolerance: positiveNumberFieldSchema.describe("An excess starts above the contracted volume times this"),
  excessMultiplier: amountFieldSchema.describe("Multiplies the unit charge in an excess settlement"),
  excessMonths: amountFieldSchema.describe("The months that an excess is charged for"),
});

const usagePriceBlockListSchema = createListSchema(
  createStrictMappingSchema({
    upTo: gasVolumeFieldSchema.optional().describe("The block's last m³. Leave it out of the last block"),
    baseUnitPrice: yenPriceFieldSchema,
  }),
).min(1, encodeZodIssueMessage({ en: "at least one block", ja: "1つ以上の段階" }));

const unpaddedYenFieldSchema = amountFieldSchema.transform(stripTrailingZeros);

const discountSchema = createStrictMappingSchema({
  id: idFieldSchema,
  name: yamlSingleLineTextSchema,
  rate: ratioFieldSchema.optional().describe("A share of the charge, such as 0.03"),
  max: unpaddedYenFieldSchema.optional().describe("The most yen that the rate takes off"),
  rounding: optionalRoundingSchema,
  amount: unpaddedYenFieldSchema.optional().describe("In place of a rate: yen a month"),
});

const blockBasicChargeSchema = yenPriceFieldSchema.optional().describe("基本料金 of a table with blocks");
const contractChargesSchema = createStrictMappingSchema({
  maxHourly: yenPriceFieldSchema,
  daytime: yenPriceFieldSchema.default("0.00"),
  nighttime: yenPriceFieldSchema.default("0.00"),
})
  .optional()
  .describe("Yen a month per contracted m³");

const seasonSchema = createStrictMappingSchema({
  name: yamlSingleLineTextSchema,
  months: monthNumberListSchema,
  tiers: tierListSchema.default([]),
  basicCharge: blockBasicChargeSchema,
  blocks: usagePriceBlockListSchema.optional(),
  contractCharges: contractChargesSchema,
});

const pricePlanSchema = createStrictMappingSchema({
  id: idFieldSchema,
  name: yamlSingleLineTextSchema,
  latePayment: ratioFieldSchema.optional().describe("The 遅収料金 surcharge, such as 0.03"),
  earlyPaymentDays: createYamlWholeNumberSchema(1, 365).optional().describe("The length of the 早収期間. Default: 20"),
  tiers: tierListSchema.optional(),
  seasons: createListSchema(seasonSchema).optional(),
  basicCharge: blockBasicChargeSchema,
  blocks: usagePriceBlockListSchema.optional().describe("In place of tiers: each slice of the usage has its own price"),
  equipmentCharge: yenPriceFieldSchema.optional().describe("設備料金, yen a month"),
  rounding: createStrictMappingSchema({
    basicCharge: optionalRoundingSchema,
    volumeCharge: optionalRoundingSchema,
    charge: optionalRoundingSchema,
    tax: optionalRoundingSchema,
    total: optionalRoundingSchema,
  }).optional(),
  discounts: createListSchema(discountSchema).optional(),
  contractCharges: contractChargesSchema,
  contract: timeOfDayContractRulesSchema.optional(),
});

const tariffVersionSchema = createStrictMappingSchema({
  from: monthFieldSchema.describe("The first meter month"),
  until: monthFieldSchema.optional().describe("The last meter month"),
  newCustomersFrom: yamlDateSchema
    .optional()
    .describe("Customers who began on or after this day get the version at once"),
  reviewsFrom: monthFieldSchema
    .optional()
    .describe("The earlier month from which the price reviews and the moving base continue"),
  source: yamlSingleLineTextSchema.describe("The document and clause that the figures come from"),
  assumptions: createListSchema(yamlSingleLineTextSchema)
    .default([])
    .describe("What the source does not state. Printed on the notice"),
  tax: createStrictMappingSchema({
    rate: ratioFieldSchema.transform(padToTwoDecimals),
    prices: createYamlChoiceSchema("included", "excluded"),
  }),
  subsidy: createYamlChoiceSchema("national", "none"),
  adjustment: z.union([createYamlChoiceSchema("none"), formulaSchema], {
    error: encodeZodIssueMessage({
      en: "none, or the formula's keys and values",
      ja: "算定式の項目と値（原料費調整がなければ none）",
    }),
  }),
  deductions: createListSchema(
    createStrictMappingSchema({
      label: yamlSingleLineTextSchema,
      amounts: createValuesByMonthSchema(yenPriceFieldSchema),
    }),
  )
    .default([])
    .describe("Yen per m³ with tax, by meter month"),
  reliefs: createListSchema(
    createStrictMappingSchema({
      label: yamlSingleLineTextSchema,
      amounts: createValuesByMonthSchema(unpaddedYenFieldSchema),
    }),
  )
    .optional()
    .describe("Yen off every bill, by meter month"),
  household: createStrictMappingSchema({ plan: idFieldSchema, usage: gasVolumeFieldSchema })
    .optional()
    .describe("標準家庭"),
  meterUnit: createYamlChoiceSchema("0.1", "1")
    .meta({ type: ["number", "string"], enum: [0.1, 1, "0.1", "1"] })
    .optional()
    .describe("The m³ that meters are read to, for the 早見表"),
  plans: createListSchema(pricePlanSchema).default([]),
}) satisfies z.ZodType<Terms>;

export const areaFileSchema = createStrictMappingSchema({
  name: yamlSingleLineTextSchema.describe("The supply area, as customers know it"),
  retailer: yamlSingleLineTextSchema.optional(),
  sample: booleanFieldSchema.default(false).describe("Marks every output as not the retailer's own notice"),
  approval: monthApprovalSettingSchema
    .optional()
    .describe("required holds each month until it is approved. Default: as in company.yaml"),
  publishFrom: monthFieldSchema
    .optional()
    .describe("The first meter month that gencho records and publishes. Default: as in company.yaml"),
  versions: createListSchema(tariffVersionSchema).min(
    1,
    encodeZodIssueMessage({ en: "at least one version", ja: "1つ以上の料金（from から始まるまとまり）" }),
  ),
});

/** Builds the JSON Schema of an area file, which gives editors completion and checks while typing. */
export function buildAreaJsonSchema(): object {
  return { title: "gencho area", ...z.toJSONSchema(areaFileSchema, { io: "input", target: "draft-7" }) };
}
