import { z } from "zod";
import { exact, plain } from "../core/decimal.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { tidy } from "../input/values.ts";
import {
  amountField,
  field,
  flagField,
  listOf,
  mapping,
  positiveField,
  ratioField,
  textField,
  wholeNumberField,
} from "../input/yaml/fields.ts";
import { issueText } from "../input/yaml/issues.ts";
import { NAME_PATTERN, parseExpression, printed } from "../pricing/formula/expression.ts";
import { isRounding, ROUNDING_PATTERN } from "../pricing/rounding.ts";

export const roundingField = field(
  {
    en: 'none, or a mode (truncate, up, half-up, floor) and a unit, such as "truncate 0.01"',
    ja: "端数処理の方法（truncate＝切り捨て、up＝切り上げ、half-up＝四捨五入、floor＝切り下げ）と単位（例：truncate 0.01）、または none",
  },
  (text) => {
    const written = tidy(text).replace(/\s+/, " ");
    return isRounding(written) ? written : undefined;
  },
  { pattern: ROUNDING_PATTERN.source },
);
const rounding = roundingField.optional();

const MOST_STEPS = 30;

/** As it is printed. That adds spaces, which could take it over the limit when a record is read, so it is read again. */
function readExpression(text: string): string | Refusal {
  return attempt(() => printed(parseExpression(printed(parseExpression(tidy(text).replace(/\s+/g, " "))))));
}

export const expressionField = field(
  { en: "arithmetic, such as cp(-1) * tts(-2)", ja: "計算式（例：cp(-1) * tts(-2)）" },
  (text) => {
    const read = readExpression(text);
    return read instanceof Refusal ? undefined : read;
  },
  { type: ["string", "number"] },
  (text) => {
    const read = readExpression(text);
    return read instanceof Refusal ? read.words : undefined;
  },
);

export const nameField = field(
  { en: "a name of letters and digits, such as meanCp", ja: "文字で始まり、空白や記号を含まない名前（例：meanCp）" },
  (text) => NAME_PATTERN.exec(tidy(text))?.[0],
);

const caption = { label: textField.describe("As the notice calls it"), unit: textField.optional() };

export const seriesSchema = z
  .record(z.string(), mapping(caption), {
    error: issueText({
      en: "names and labels, such as { cp: { label: サウジCP } }",
      ja: "名前と表示名の組（例：{ cp: { label: サウジCP } }）",
    }),
  })
  .describe("Monthly figures that the retailer supplies");

const step = mapping({ name: nameField, ...caption, value: expressionField, rounding });
const weight = positiveField.optional();
const divisor = positiveField.transform((amount) => plain(exact(amount)));

/** Which keys go together is for `formulaFaults` to say. */
export const formulaSchema = mapping({
  fuels: mapping({ lng: weight, lpg: weight, propane: weight, butane: weight, lpgTotal: weight })
    .default({})
    .describe("Each fuel's weight"),
  series: seriesSchema.optional(),
  steps: listOf(step)
    .max(MOST_STEPS, issueText({ en: `at most ${MOST_STEPS} steps`, ja: `${MOST_STEPS}件までの計算` }))
    .optional()
    .describe("Named lines of the working"),
  averagePrice: expressionField.optional().describe("In place of fuels: yen a tonne"),
  amount: expressionField
    .optional()
    .describe("In place of an average price: the adjustment, with tax or before it as the table is"),
  every: wholeNumberField(1, 12).optional().describe("The months from one review to the next"),
  deadBand: amountField.optional().describe("An adjustment before tax of a smaller size counts as 0"),
  movingBase: flagField.optional().describe("Changes add up, and each one's average price becomes the base"),
  basePrice: positiveField.default("0").describe("基準平均原料価格, yen a tonne"),
  coefficient: positiveField
    .default("0")
    .describe("Yen before tax, per perVolume m³, for each perPriceChange yen a tonne"),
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
