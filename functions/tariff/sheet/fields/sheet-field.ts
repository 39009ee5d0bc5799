import { type Amount, formatAtLeastTwoDecimals, toDecimal } from "../../../core/decimal.ts";
import { joinMessages, type LocalizedText } from "../../../core/localization.ts";
import { normaliseHeading, parseAmountWithUnit } from "../../../input/tables/cell-text.ts";
import { type FigureExpectations } from "../../../input/tables/table.ts";
import { parseUsageRange } from "../../../input/tables/words/usage-ranges.ts";
import { normaliseUserEnteredText, parseAmount } from "../../../input/typed-values.ts";
import { createYamlWholeNumberSchema, yamlSingleLineTextSchema } from "../../../input/yaml/fields.ts";
import { normaliseNameForMatching } from "../../area.ts";
import { parseRoundingPhrase } from "../phrases/rounding.ts";

// A field describes one kind of column in the area sheet. This file has the factories for fields, and the helpers that
// combine a cell's value with the tariff's existing value.

/** Describes one kind of column in the area sheet: how its heading is recognised, and how its cells are parsed. */
export interface AreaSheetFieldDefinition {
  /** The column's heading in an exported sheet. */
  title: string;
  /** Regular expressions that match the column's normalised heading, best first. */
  headingPatterns: string[];
  /** Converts a cell's text to its standard form, or returns undefined if the text is not understood. */
  parse(text: string): string | undefined;
  /** Tells the user what to write when a cell is not understood. */
  advice: LocalizedText;
  /** The options that the exported workbook offers in a drop-down list. */
  choices?: string[];
  /**
   * The unit and tax treatment that the figures should have. Words in the heading or cell that state either, such as
   * "before tax", are checked against this.
   */
  expectations?: FigureExpectations;
  /** True if the cells hold a number, which is passed to `parse` in the expected unit. */
  isFigure?: boolean;
  /** True if a cell may be one that Excel stores as a date. */
  takesDates?: boolean;
  /** A regular expression for further words that the heading may have without changing its meaning. */
  extraHeadingPattern?: string;
}

const TARIFF_PRICE_EXPECTATION = { tax: "either", decimals: 2 } as const;
export const EXPECT_YEN_PER_MONTH: FigureExpectations = { ...TARIFF_PRICE_EXPECTATION, unit: "円/月" };
export const EXPECT_YEN_PER_M3: FigureExpectations = { ...TARIFF_PRICE_EXPECTATION, unit: "円/m³" };
export const EXPECT_YEN_PER_TONNE: FigureExpectations = {
  unit: "円/トン",
  tax: "excluded",
  standsApart: true,
  decimals: 0,
};
export const EXPECT_M3_PER_MONTH: FigureExpectations = { unit: "m³/月", decimals: 1 };

/** The parsed value of a cell that says "none" (なし). It removes the existing value, whereas a blank cell keeps it. */
export const NONE_CELL_VALUE = "none";
const NONE_CELL_PATTERN = /^(なし|無し?|none|固定(料金)?|対象外)$/i;

/**
 * Creates a field with a fixed set of values. `options` gives, for each value, the text that is shown and a pattern of
 * the spellings that are accepted.
 */
export function createAreaSheetChoiceField(
  title: string,
  headingPattern: string,
  options: Record<string, [shown: string, accepted: RegExp]>,
): AreaSheetFieldDefinition {
  const choices = Object.values(options).map(([shown]) => shown);
  const choiceList = joinMessages(
    choices.map((shown) => ({ en: shown, ja: `「${shown}」` })),
    { en: " or ", ja: "か" },
  );
  return {
    title,
    headingPatterns: [headingPattern],
    parse: (text) => Object.keys(options).find((value) => options[value]?.[1].test(normaliseHeading(text))),
    advice: { en: `Write ${choiceList.en}.`, ja: `${choiceList.ja}と入力してください。` },
    choices,
  };
}

function parseNumberWithAllowedUnit(text: string, units: RegExp): Amount | undefined {
  const { amount = "-", unit = "" } = parseAmountWithUnit(text) ?? {};
  // The default "-" fails this test, as does any negative amount.
  return /^\d{1,12}(\.|$)/.test(amount) && (unit === "" || units.test(unit)) ? amount : undefined;
}

export function createAreaSheetNumberField(
  title: string,
  headingPatterns: string[],
  example: string,
  expectations: FigureExpectations,
): AreaSheetFieldDefinition {
  const advice = {
    en: `Write a number alone, such as ${example}.`,
    ja: `${example} のように、数値だけを入力してください。`,
  };
  return {
    title,
    headingPatterns,
    parse: (text) => parseNumberWithAllowedUnit(text, /^$/),
    advice,
    expectations,
    isFigure: true,
  };
}

export function createAreaSheetTextField(title: string, headingPatterns: string[]): AreaSheetFieldDefinition {
  const advice = {
    en: "Write 500 characters at most, and no control characters.",
    ja: "500文字以内で、制御文字を含めずに入力してください。",
  };
  return {
    title,
    headingPatterns,
    parse: (text) => yamlSingleLineTextSchema.safeParse(text.replace(/^'(?=\s*[=+\-@＝＋－＠])/, "")).data,
    advice,
  };
}

/** Makes a field also accept "none" (なし) and its synonyms. */
export function allowNoneInAreaSheetField(field: AreaSheetFieldDefinition): AreaSheetFieldDefinition {
  return {
    ...field,
    parse: (text) => (NONE_CELL_PATTERN.test(normaliseUserEnteredText(text)) ? NONE_CELL_VALUE : field.parse(text)),
  };
}

/** Parses a tier's upper limit from a number or a range of usage. A range with no end gives `NONE_CELL_VALUE`. */
export function parseTierLimit(text: string): string | undefined {
  const band = parseUsageRange(text);
  return band && (band.upTo === undefined ? NONE_CELL_VALUE : parseNumberWithAllowedUnit(band.upTo, /^$/));
}

/** Creates a field for a rate. "3%", "3" and "0.03" are all parsed as 0.03. */
export function createAreaSheetPercentField(
  title: string,
  headingPatterns: string[],
  example: string,
): AreaSheetFieldDefinition {
  const parse = (text: string): string | undefined => {
    const rate = parseNumberWithAllowedUnit(normaliseUserEnteredText(text).replace(/(割り?)?増し?$|加算$/, ""), /^%$/);
    const isPercent = /%/.test(normaliseUserEnteredText(text)) || toDecimal(rate ?? "0").gte(1);
    return rate && formatAtLeastTwoDecimals(toDecimal(rate).div(isPercent ? 100 : 1));
  };
  return {
    title,
    headingPatterns,
    parse,
    expectations: { unit: "%" },
    advice: { en: `Write a rate, such as ${example}.`, ja: `${example} のように入力してください。` },
  };
}

/**
 * Creates the field for how one amount is rounded. `title` names that amount, and `units` are the sizes in yen that
 * the drop-down list offers.
 */
export function createAreaSheetRoundingField(
  title: string,
  headingPattern: string,
  ...units: string[]
): AreaSheetFieldDefinition {
  const choices = units.flatMap((unit) => ["切り捨て", "四捨五入", "切り上げ"].map((mode) => `${unit}円未満${mode}`));
  return {
    title: `${title}の端数処理`,
    headingPatterns: [`(${headingPattern})の?端数(処理)?`],
    parse: parseRoundingPhrase,
    advice: {
      en: "Write a rounding, such as 1円未満切り捨て or 10円未満四捨五入, or なし.",
      ja: "「1円未満切り捨て」「10円未満四捨五入」のように入力してください。端数処理をしない場合は「なし」です。",
    },
    choices: [...choices, "なし"],
  };
}

/** Creates a field for a whole number from 1 to `max`, which may be followed by a unit such as days or months. */
export function createAreaSheetCountField(
  title: string,
  headingPattern: string,
  max: number,
  unit: RegExp,
  example: string,
): AreaSheetFieldDefinition {
  const parse = (text: string): string | undefined =>
    createYamlWholeNumberSchema(1, max)
      .safeParse(
        normaliseUserEnteredText(text)
          .replace(/^毎月$/, "1")
          .replace(unit, ""),
      )
      .data?.toString();
  return {
    title,
    headingPatterns: [headingPattern],
    parse,
    advice: { en: `Write it as in ${example}.`, ja: `「${example}」のように入力してください。` },
  };
}

/**
 * Wraps a parser so that it returns JSON. Every parsed cell is a string, so a cell with several values is carried as
 * JSON.
 */
export function wrapParserAsJson<T>(parse: (text: string) => T | undefined): AreaSheetFieldDefinition["parse"] {
  return (text) => JSON.stringify(parse(text));
}

/** The parsed values of a sheet's cells, by field. A blank cell has no entry. */
export type ParsedSheetValues<Fields> = Partial<Record<keyof Fields, string>>;

/** Compares two values as numbers if both are numbers, and otherwise as names, ignoring case, width and spaces. */
export function isSameNumberOrName(a: string, b: string): boolean {
  const first = parseAmount(a);
  const second = parseAmount(b);
  return first !== undefined && second !== undefined
    ? toDecimal(first).eq(second)
    : normaliseNameForMatching(a) === normaliseNameForMatching(b);
}

/**
 * Returns the value that was entered in the sheet, or the existing value if the cell is blank. If the two are equal,
 * the existing spelling is kept.
 */
export function preferEnteredValue<T extends string | undefined>(entered: string | undefined, existing: T): string | T {
  return entered === undefined || (existing !== undefined && isSameNumberOrName(entered, existing))
    ? existing
    : entered;
}

/** Does the same as `preferEnteredValue`, except that a cell which says "none" (なし) removes the value. */
export function preferEnteredValueOrClear(
  entered: string | undefined,
  existing: string | undefined,
): string | undefined {
  return entered === NONE_CELL_VALUE ? undefined : preferEnteredValue(entered, existing);
}
