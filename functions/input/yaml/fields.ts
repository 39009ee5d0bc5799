import { z } from "zod";
import { MONTH_PATTERN } from "../../core/calendar.ts";
import { type Amount, type Decimal, exact } from "../../core/decimal.ts";
import { joined, verbatim, type Words } from "../../core/language.ts";
import { parseDay, parseMonth, saysUsageMonth } from "../dates.ts";
import { suggestion } from "../suggestion.ts";
import { normalisedName, parseAmount, tidy } from "../values.ts";
import { issueText } from "./issues.ts";

// YAML is read with every value as text, so that 169.10 never passes through a float.
// Each field turns that text into its value, and tells editors what may be typed.

export type Field<T> = z.ZodType<T, string>;

/** `expectedFor` may say something more apt about one text. */
export function field<T>(
  expected: Words,
  parse: (text: string) => T | undefined,
  jsonSchema: object = {},
  expectedFor?: (text: string) => Words | undefined,
): Field<T> {
  return z
    .string({ error: issueText(expected) })
    .transform((text, context) => {
      const value = parse(text);
      if (value !== undefined) return value;
      context.issues.push({ code: "custom", message: issueText(expectedFor?.(text) ?? expected), input: text });
      return z.NEVER;
    })
    .meta({ ...jsonSchema });
}

/** A number that is not negative, and passes `test`. */
function numberField(expected: Words, test: (value: Decimal) => boolean = () => true): Field<Amount> {
  const parse = (text: string): Amount | undefined => {
    const amount = parseAmount(text);
    return amount !== undefined && /^\d{1,12}(\.|$)/.test(amount) && test(exact(amount)) ? amount : undefined;
  };
  return field(expected, parse, { type: ["number", "string"] });
}

export function wholeNumberField(least: number, most: number): Field<number> {
  const parse = (text: string): number | undefined => {
    const value = Number(parseAmount(text));
    return Number.isInteger(value) && value >= least && value <= most ? value : undefined;
  };
  return field({ en: `a whole number from ${least} to ${most}`, ja: `${least}から${most}までの整数` }, parse, {
    type: ["integer", "string"],
  });
}

export function choiceField<const T extends string>(...choices: T[]): Field<T> {
  return field(
    joined(choices.map(verbatim), { en: " or ", ja: " か " }),
    (text) => choices.find((choice) => choice === tidy(text)),
    { enum: choices },
  );
}

function meterMonthFor(text: string): Words | undefined {
  if (!saysUsageMonth(text)) return undefined;
  return {
    en: "the meter month, which is the month after the month of use (使用分): April's gas is read in May",
    ja: "使用分の月ではなく、その翌月の検針月（4月使用分なら5月）",
  };
}

export const amountField = numberField({
  en: "a number of 0 or more, such as 1045.00",
  ja: "0以上の数（例：1045.00）",
});
export const positiveField = numberField({ en: "a number above 0", ja: "0より大きい数" }, (value) => value.gt(0));
export const ratioField = numberField(
  { en: "a fraction from 0 to 1, such as 0.10 for 10%", ja: "0から1までの小数（10%なら 0.10）" },
  (value) => value.lte(1),
);
export const monthField = field(
  { en: "a month, such as 2024-11", ja: "年月（例：2024-11）" },
  parseMonth,
  {
    pattern: MONTH_PATTERN.source,
  },
  meterMonthFor,
);
export const dayField = field({ en: "a day, such as 2024-11-01", ja: "日付（例：2024-11-01）" }, parseDay);

export const textField = field({ en: "some text, of 500 characters at most", ja: "500文字以内の文字" }, (text) => {
  const line = normalisedName(text)
    .replace(/[\t\n\r]+/g, " ")
    .trim();
  return line.length > 0 && line.length <= 500 && !/\p{Cc}/u.test(line) ? line : undefined;
});

const FLAGS = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));
export const flagField = field(
  { en: "true or false", ja: "true（はい）か false（いいえ）" },
  (text) => FLAGS.get(tidy(text).toLowerCase()),
  { type: "boolean" },
);

/** A mapping that refuses unknown keys, and says which key was probably meant. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issueText(...issue.keys.map((key) => suggestion(key, keys)))
        : issueText({ en: `keys and values (${keys.join(", ")})`, ja: `項目名と値の組（${keys.join("、")}）` }),
  });
}

export function listOf<T extends z.ZodType>(item: T): z.ZodArray<T> {
  return z.array(item, { error: issueText({ en: "a list", ja: "一覧（「- 」で始まる行の並び）" }) });
}

/** Values by month. Two spellings of one month are a duplicate key. */
export function byMonth<T>(value: Field<T>): z.ZodType<Record<string, T>, Record<string, string>> {
  return z
    .record(z.string(), value, {
      error: issueText({ en: "months and values, such as { 2024-11: 10 }", ja: "年月と値の組（例：{ 2024-11: 10 }）" }),
    })
    .transform((written, context) => {
      const values: Record<string, T> = {};
      for (const [key, found] of Object.entries(written)) {
        const month = parseMonth(key);
        if (month !== undefined && !(month in values)) values[month] = found;
        else
          context.issues.push({
            code: "custom",
            message: issueText(
              meterMonthFor(key) ?? { en: "each month once, as in 2024-11", ja: "重複のない年月（例：2024-11）" },
            ),
            input: key,
            path: [key],
          });
      }
      return values;
    });
}
