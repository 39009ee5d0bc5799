import { joinSentences, type LocalizedText } from "../../../core/localization.ts";
import { quoteUserText } from "../../fault.ts";
import { type FigureExpectations } from "../table.ts";
import { type QualifierLabel } from "../words/labels.ts";

/** Says where a label was found and quotes it, as in `column B ("LNG") says "税抜".` */
export function describeTableLabelAndLocation({
  place,
  words,
}: Pick<QualifierLabel, "place" | "words">): LocalizedText {
  const { en, ja } = quoteUserText(words);
  return { en: `${place.en} says ${en}.`, ja: `${place.ja}に、${ja}とあります。` };
}

const ADVICE_BY_EXPECTED_QUALIFIER: Record<string, (column: LocalizedText) => LocalizedText> = {
  included: ({ en, ja }) => ({
    en: `Give the figures of ${en} with tax.`,
    ja: `${ja}には、税込の金額を入力してください。`,
  }),
  excluded: ({ en, ja }) => ({
    en: `Give the figures of ${en} before tax.`,
    ja: `${ja}には、税抜の値を入力してください。`,
  }),
  base: ({ en, ja }) => ({
    en: `So ${en} seems to hold a month's adjusted prices, to which the adjustment would be added again. Give the base prices of the supply terms, and head the column 基準単位料金.`,
    ja: `${ja}の金額は、原料費調整の後の単位料金のようです。このまま取り込むと、調整額が二重に加わります。約款の基準単位料金を入力し、見出しを「基準単位料金」にしてください。`,
  }),
  adjusted: ({ en, ja }) => ({
    en: `Give the prices that were billed in ${en}, after the adjustment.`,
    ja: `${ja}には、請求に使った、原料費調整の後の単位料金を入力してください。`,
  }),
  early: ({ en, ja }) => ({
    en: `Give the prices for prompt payment (早収料金) in ${en}.`,
    ja: `${ja}には、遅収料金ではなく、早収料金を入力してください。`,
  }),
};

/** Words in a heading or a cell have named their column already. */
function describeColumnWithoutRepeating({ scope }: QualifierLabel, column: LocalizedText): LocalizedText {
  return scope === "heading" ? { en: "that column", ja: "この項目" } : column;
}

/**
 * Says that a label contradicts what the column has to hold, such as "before tax" on a subsidy, and what to enter
 * instead.
 */
export function describeLabelContradictingColumn(
  said: QualifierLabel,
  column: LocalizedText,
  wanted: string,
): LocalizedText {
  return joinSentences(
    describeTableLabelAndLocation(said),
    ADVICE_BY_EXPECTED_QUALIFIER[wanted]?.(describeColumnWithoutRepeating(said, column)),
  );
}

export function describeConflictingLabels(
  one: QualifierLabel,
  other: QualifierLabel,
  column: LocalizedText,
): LocalizedText {
  return joinSentences(describeTableLabelAndLocation(one), describeTableLabelAndLocation(other), {
    en: `Both cannot be true of ${column.en}. Fix one.`,
    ja: `${column.ja}について、この2つは食い違っています。どちらかを直してください。`,
  });
}

export function describeWrongUnit(
  said: QualifierLabel,
  column: LocalizedText,
  { unit, advice }: FigureExpectations,
): LocalizedText {
  const { en, ja } = describeColumnWithoutRepeating(said, column);
  const convert = {
    en: `The figures of ${en} are taken in ${unit || "plain numbers"}. Convert them, and fix the unit.`,
    ja: `${ja}には、「${unit || "単位なし"}」の値を入力します。換算して、単位の表記も直してください。`,
  };
  return joinSentences(describeTableLabelAndLocation(said), convert, advice);
}

export function describeUnitConversion(
  said: QualifierLabel,
  column: LocalizedText,
  unit: string,
  example: readonly [string, string],
): LocalizedText {
  const [before, after] = example;
  const { en, ja } = describeColumnWithoutRepeating(said, column);
  return joinSentences(describeTableLabelAndLocation(said), {
    en: `So ${en} was converted, such as ${before} to ${after}${unit && ` ${unit}`}.`,
    ja: `${ja}は、換算して読み込みました（${before} → ${after}${unit}）。`,
  });
}

export function describeRoundedByCellFormat(column: LocalizedText, shown: string, held: string): LocalizedText {
  return {
    en: `${column.en} was read as Excel shows it, such as ${shown} where the cell holds ${held}.`,
    ja: `${column.ja}は、Excelに表示されている値で読み込みました（セルの中身が${held}のところを、${shown}）。`,
  };
}

export const MISLEADING_CELL_FORMAT_ADVICE: LocalizedText = {
  en: "Type the figure that is meant, or give the cell a format that shows just what it holds.",
  ja: "正しいほうの値を入力し直すか、セルの中身がそのまま見える表示形式に変えてください。",
};

export function describeAccidentalExcelDate(shown: string): LocalizedText {
  const { en, ja } = quoteUserText(shown);
  return {
    en: `Excel has turned what was typed into a date (${en}). Format the column as text (文字列), and type it again.`,
    ja: `入力した内容が、Excelで日付（${ja}）に変わっています。列の表示形式を「文字列」にして、入力し直してください。`,
  };
}
