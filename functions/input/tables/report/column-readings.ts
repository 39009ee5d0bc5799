import { keepTruthy, listDistinct } from "../../../core/lists.ts";
import {
  indentUnderHeading,
  joinWithCommas,
  type LocalizedText,
  type Message,
  removeDuplicateMessages,
} from "../../../core/localization.ts";
import { normaliseHeading } from "../cell-text.ts";
import { type TaxInclusion } from "../words/qualifiers.ts";
import { type TableReadingWarning } from "./remarks.ts";

// Says how each column of a table was read, so that a person can catch a word that gencho has passed over.

export interface FigureInterpretation {
  /** `either` is for prices of which the table says nothing, so that the area's tariff decides. */
  tax?: TaxInclusion | "either";
  unit?: string;
  /** The unit that the table names, if its figures were converted from it. */
  convertedFrom?: string;
  price?: "base" | "adjusted";
}

export interface ColumnInterpretation extends FigureInterpretation {
  file: string;
  sheet?: string;
  heading: string;
  meaning: LocalizedText;
  /** The whole reading in one line, such as `A基準単位料金：税込、円/m³、調整前`. */
  description: LocalizedText;
}

/** What a person should know about how a file's tables were read. */
export interface TableReadingSummary {
  remarks: TableReadingWarning[];
  columns: ColumnInterpretation[];
}

const COLUMN_INTERPRETATION_LABELS = {
  included: { en: "with tax", ja: "税込" },
  excluded: { en: "before tax", ja: "税抜" },
  either: { en: "with or before tax, as is set for each area", ja: "税込か税抜かは区域ごとの設定による" },
  base: { en: "before the adjustment", ja: "調整前" },
  adjusted: { en: "after the adjustment", ja: "調整後" },
} satisfies Record<string, LocalizedText>;

export function buildColumnInterpretation(reading: Omit<ColumnInterpretation, "description">): ColumnInterpretation {
  const { heading, meaning, tax, unit, convertedFrom, price } = reading;
  const details = keepTruthy<LocalizedText | string>(
    tax && COLUMN_INTERPRETATION_LABELS[tax],
    convertedFrom
      ? { en: `${unit} (converted from ${convertedFrom})`.trim(), ja: `${unit}（${convertedFrom}から換算）` }
      : unit,
    price && COLUMN_INTERPRETATION_LABELS[price],
  );
  const headingSaysMeaning = details.length > 0 && normaliseHeading(heading).includes(normaliseHeading(meaning.ja));
  const { en, ja } = joinWithCommas(headingSaysMeaning ? details : [meaning, ...details]);
  return { ...reading, description: { en: `${heading}: ${en}`, ja: `${heading}：${ja}` } };
}

/**
 * Completes a report on a table that does not say whether its prices include tax, once the tariffs have decided that.
 * Prose that agrees with them needs no question.
 */
export function applyTariffTaxToReadingSummary(
  { remarks, columns }: TableReadingSummary,
  sides: readonly TaxInclusion[],
): TableReadingSummary {
  const [side, another] = listDistinct(sides);
  if (!side || another) return { remarks, columns };
  return {
    remarks: remarks.filter(({ unlessTaxIs }) => unlessTaxIs !== side),
    columns: columns.map((column) =>
      column.tax === "either" ? buildColumnInterpretation({ ...column, tax: side }) : column,
    ),
  };
}

/** Lists the lines that a person should check. A column that is simply what its heading says needs none. */
export function listColumnInterpretationLines(columns: readonly ColumnInterpretation[]): LocalizedText[] {
  const informative = columns.filter(({ heading, description }) => description.ja !== `${heading}：${heading}`);
  return removeDuplicateMessages(informative.map(({ description }) => description));
}

export function describeColumnInterpretations(columns: readonly ColumnInterpretation[]): Message | false {
  const heading = { en: "How the columns were read:", ja: "表の各項目は、次のように読みました。" };
  const lines = listColumnInterpretationLines(columns);
  return lines.length > 0 && indentUnderHeading(heading, lines);
}
