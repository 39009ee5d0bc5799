import { z } from "zod";
import { formatDecimal, toDecimal } from "../../core/decimal.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { normaliseUserEnteredText } from "../../input/typed-values.ts";
import {
  amountFieldSchema,
  booleanFieldSchema,
  createListSchema,
  createStrictMappingSchema,
  createYamlFieldSchema,
  createYamlWholeNumberSchema,
  positiveNumberFieldSchema,
  ratioFieldSchema,
  yamlSingleLineTextSchema,
} from "../../input/yaml/fields.ts";
import { encodeZodIssueMessage } from "../../input/yaml/schema-issues.ts";
import {
  FORMULA_IDENTIFIER_PATTERN,
  formatExpression,
  parseFormulaExpression,
} from "../../pricing/formula/expression.ts";
import { isRounding, ROUNDING_PATTERN } from "../../pricing/rounding.ts";

export const roundingFieldSchema = createYamlFieldSchema(
  {
    en: 'none, or a mode (truncate, up, half-up, floor) and a unit, such as "truncate 0.01"',
    ja: "端数処理の方法（truncate＝切り捨て、up＝切り上げ、half-up＝四捨五入、floor＝切り下げ）と単位（例：truncate 0.01）、または none",
  },
  (text) => {
    const normalised = normaliseUserEnteredText(text).replace(/\s+/, " ");
    return isRounding(normalised) ? normalised : undefined;
  },
  { pattern: ROUNDING_PATTERN.source },
);
const optionalRoundingSchema = roundingFieldSchema.optional();

const MAX_FORMULA_STEPS = 30;

/**
 * Parses an expression and returns its standard printed form, or a refusal. Printing adds spaces, which could take the
 * text over the length limit when a record is read later, so the printed form is parsed a second time.
 */
function normaliseExpression(text: string): string | Refusal {
  const reprint = (expression: string): string => formatExpression(parseFormulaExpression(expression));
  return catchRefusal(() => reprint(reprint(normaliseUserEnteredText(text).replace(/\s+/g, " "))));
}

export const expressionFieldSchema = createYamlFieldSchema(
  { en: "arithmetic, such as cp(-1) * tts(-2)", ja: "計算式（例：cp(-1) * tts(-2)）" },
  (text) => {
    const result = normaliseExpression(text);
    return result instanceof Refusal ? undefined : result;
  },
  { type: ["string", "number"] },
  (text) => {
    const result = normaliseExpression(text);
    return result instanceof Refusal ? result.words : undefined;
  },
);

/** The name of a series or a step, as expressions refer to it. */
export const variableNameFieldSchema = createYamlFieldSchema(
  { en: "a name of letters and digits, such as meanCp", ja: "文字で始まり、空白や記号を含まない名前（例：meanCp）" },
  (text) => FORMULA_IDENTIFIER_PATTERN.exec(normaliseUserEnteredText(text))?.[0],
);

const labelAndUnitShape = {
  label: yamlSingleLineTextSchema.describe("As the notice calls it"),
  unit: yamlSingleLineTextSchema.optional(),
};

export const seriesDeclarationsSchema = z
  .record(z.string(), createStrictMappingSchema(labelAndUnitShape), {
    error: encodeZodIssueMessage({
      en: "names and labels, such as { cp: { label: サウジCP } }",
      ja: "名前と表示名の組（例：{ cp: { label: サウジCP } }）",
    }),
  })
  .describe("Monthly figures that the retailer supplies");

const formulaStepSchema = createStrictMappingSchema({
  name: variableNameFieldSchema,
  ...labelAndUnitShape,
  value: expressionFieldSchema,
  rounding: optionalRoundingSchema,
});
const fuelWeightSchema = positiveNumberFieldSchema.optional();
const divisorFieldSchema = positiveNumberFieldSchema.transform((amount) => formatDecimal(toDecimal(amount)));

/** The schema of a version's `adjustment` formula. `findFormulaFaults` checks which of its keys go together. */
export const formulaSchema = createStrictMappingSchema({
  fuels: createStrictMappingSchema({
    lng: fuelWeightSchema,
    lpg: fuelWeightSchema,
    propane: fuelWeightSchema,
    butane: fuelWeightSchema,
    lpgTotal: fuelWeightSchema,
  })
    .default({})
    .describe("Each fuel's weight"),
  series: seriesDeclarationsSchema.optional(),
  steps: createListSchema(formulaStepSchema)
    .max(
      MAX_FORMULA_STEPS,
      encodeZodIssueMessage({ en: `at most ${MAX_FORMULA_STEPS} steps`, ja: `${MAX_FORMULA_STEPS}件までの計算` }),
    )
    .optional()
    .describe("Named calculation steps"),
  averagePrice: expressionFieldSchema.optional().describe("In place of fuels: yen a tonne"),
  amount: expressionFieldSchema
    .optional()
    .describe("In place of an average price: the adjustment, with tax or before it as the table is"),
  every: createYamlWholeNumberSchema(1, 12).optional().describe("The months from one review to the next"),
  deadBand: amountFieldSchema.optional().describe("An adjustment before tax of a smaller size counts as 0"),
  movingBase: booleanFieldSchema.optional().describe("Changes add up, and each one's average price becomes the base"),
  basePrice: positiveNumberFieldSchema.default("0").describe("基準平均原料価格, yen a tonne"),
  coefficient: positiveNumberFieldSchema
    .default("0")
    .describe("Yen before tax, per perVolume m³, for each perPriceChange yen a tonne"),
  perPriceChange: divisorFieldSchema.default("100"),
  perVolume: divisorFieldSchema.default("1"),
  cap: positiveNumberFieldSchema.optional().describe("上限 of the average price, yen a tonne"),
  capPassThrough: ratioFieldSchema.default("0").describe("The share of the excess over the cap that is passed on"),
  rounding: createStrictMappingSchema({
    averagePrice: optionalRoundingSchema,
    priceChange: optionalRoundingSchema,
    adjustmentBeforeTax: optionalRoundingSchema,
    adjustment: optionalRoundingSchema,
    unitPriceBeforeTax: optionalRoundingSchema,
    unitPrice: optionalRoundingSchema,
  }).default({}),
});
