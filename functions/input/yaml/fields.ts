import { z } from "zod";
import { MONTH_PATTERN } from "../../core/calendar.ts";
import { type Amount, type Decimal, toDecimal } from "../../core/decimal.ts";
import { joinMessages, keepUntranslated, type LocalizedText } from "../../core/localization.ts";
import { mentionsUsageMonth, parseDay, parseMonth } from "../dates.ts";
import { suggestClosestName } from "../suggestion.ts";
import { normaliseUnicodeKeepingKanji, normaliseUserEnteredText, parseAmount } from "../typed-values.ts";
import { encodeZodIssueMessage } from "./schema-issues.ts";

// Zod schemas for the values in gencho's YAML files. YAML is read with every value as text, so that 169.10 never passes
// through a float. Each field's schema parses that text, and tells editors, through JSON Schema, what may be typed.

export type YamlFieldSchema<T> = z.ZodType<T, string>;

/**
 * Creates the schema of a field whose text is parsed by `parse`. If that gives undefined, the error tells the user to
 * write `expected`, unless `explainInvalidText` has better advice for that particular text.
 */
export function createYamlFieldSchema<T>(
  expected: LocalizedText,
  parse: (text: string) => T | undefined,
  jsonSchema: object = {},
  explainInvalidText?: (text: string) => LocalizedText | undefined,
): YamlFieldSchema<T> {
  return z
    .string({ error: encodeZodIssueMessage(expected) })
    .transform((text, context) => {
      const value = parse(text);
      if (value !== undefined) return value;
      context.issues.push({
        code: "custom",
        message: encodeZodIssueMessage(explainInvalidText?.(text) ?? expected),
        input: text,
      });
      return z.NEVER;
    })
    .meta({ ...jsonSchema });
}

/** Creates the schema of a number that is not negative and that passes `test`. */
function createYamlNumberSchema(
  expected: LocalizedText,
  test: (value: Decimal) => boolean = () => true,
): YamlFieldSchema<Amount> {
  const parse = (text: string): Amount | undefined => {
    const amount = parseAmount(text);
    return amount !== undefined && /^\d{1,12}(\.|$)/.test(amount) && test(toDecimal(amount)) ? amount : undefined;
  };
  return createYamlFieldSchema(expected, parse, { type: ["number", "string"] });
}

export function createYamlWholeNumberSchema(min: number, max: number): YamlFieldSchema<number> {
  const parse = (text: string): number | undefined => {
    const value = Number(parseAmount(text));
    return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
  };
  return createYamlFieldSchema(
    { en: `a whole number from ${min} to ${max}`, ja: `${min}から${max}までの整数` },
    parse,
    {
      type: ["integer", "string"],
    },
  );
}

export function createYamlChoiceSchema<const T extends string>(...choices: T[]): YamlFieldSchema<T> {
  return createYamlFieldSchema(
    joinMessages(choices.map(keepUntranslated), { en: " or ", ja: " か " }),
    (text) => choices.find((choice) => choice === normaliseUserEnteredText(text)),
    { enum: choices },
  );
}

/** Explains that a meter month is expected, if the user wrote a usage month. */
function describeExpectedMeterMonth(text: string): LocalizedText | undefined {
  if (!mentionsUsageMonth(text)) return undefined;
  return {
    en: "the meter month, which is the month after the month of use (使用分): April's gas is read in May",
    ja: "使用分の月ではなく、その翌月の検針月（4月使用分なら5月）",
  };
}

export const amountFieldSchema = createYamlNumberSchema({
  en: "a number of 0 or more, such as 1045.00",
  ja: "0以上の数（例：1045.00）",
});
export const positiveNumberFieldSchema = createYamlNumberSchema(
  { en: "a number above 0", ja: "0より大きい数" },
  (value) => value.gt(0),
);
export const ratioFieldSchema = createYamlNumberSchema(
  { en: "a fraction from 0 to 1, such as 0.10 for 10%", ja: "0から1までの小数（10%なら 0.10）" },
  (value) => value.lte(1),
);
export const monthFieldSchema = createYamlFieldSchema(
  { en: "a month, such as 2024-11", ja: "年月（例：2024-11）" },
  parseMonth,
  { pattern: MONTH_PATTERN.source },
  describeExpectedMeterMonth,
);
export const yamlDateSchema = createYamlFieldSchema(
  { en: "a day, such as 2024-11-01", ja: "日付（例：2024-11-01）" },
  parseDay,
);

export const MAX_YAML_TEXT_VALUE_LENGTH = 500;

/** One line of text. Tabs and line breaks become spaces, and other control characters are refused. */
export const yamlSingleLineTextSchema = createYamlFieldSchema(
  {
    en: `some text, of ${MAX_YAML_TEXT_VALUE_LENGTH} characters at most`,
    ja: `${MAX_YAML_TEXT_VALUE_LENGTH}文字以内の文字`,
  },
  (text) => {
    const line = normaliseUnicodeKeepingKanji(text)
      .replace(/[\t\n\r]+/g, " ")
      .trim();
    return line.length > 0 && line.length <= MAX_YAML_TEXT_VALUE_LENGTH && !/\p{Cc}/u.test(line) ? line : undefined;
  },
);

const BOOLEAN_BY_WORD = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));
export const booleanFieldSchema = createYamlFieldSchema(
  { en: "true or false", ja: "true（はい）か false（いいえ）" },
  (text) => BOOLEAN_BY_WORD.get(normaliseUserEnteredText(text).toLowerCase()),
  { type: "boolean" },
);

/** Creates the schema of a mapping that refuses unknown keys, and suggests the key that was probably meant. */
export function createStrictMappingSchema<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? encodeZodIssueMessage(...issue.keys.map((key) => suggestClosestName(key, keys)))
        : encodeZodIssueMessage({
            en: `keys and values (${keys.join(", ")})`,
            ja: `項目名と値の組（${keys.join("、")}）`,
          }),
  });
}

export function createListSchema<T extends z.ZodType>(item: T): z.ZodArray<T> {
  return z.array(item, { error: encodeZodIssueMessage({ en: "a list", ja: "一覧（「- 」で始まる行の並び）" }) });
}

/**
 * Creates the schema of a mapping from months to values. Two spellings of one month, such as 2024-11 and 2024/11, are
 * refused as a duplicate key.
 */
export function createValuesByMonthSchema<T>(
  value: YamlFieldSchema<T>,
): z.ZodType<Record<string, T>, Record<string, string>> {
  return z
    .record(z.string(), value, {
      error: encodeZodIssueMessage({
        en: "months and values, such as { 2024-11: 10 }",
        ja: "年月と値の組（例：{ 2024-11: 10 }）",
      }),
    })
    .transform((valuesByWrittenMonth, context) => {
      const values: Record<string, T> = {};
      for (const [key, monthValue] of Object.entries(valuesByWrittenMonth)) {
        const month = parseMonth(key);
        if (month !== undefined && !(month in values)) values[month] = monthValue;
        else
          context.issues.push({
            code: "custom",
            message: encodeZodIssueMessage(
              describeExpectedMeterMonth(key) ?? {
                en: "each month once, as in 2024-11",
                ja: "重複のない年月（例：2024-11）",
              },
            ),
            input: key,
            path: [key],
          });
      }
      return values;
    });
}
