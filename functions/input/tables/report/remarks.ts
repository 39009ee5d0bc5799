import { joinWithCommas, type LocalizedText } from "../../../core/localization.ts";
import { type Fault, quoteUserText } from "../../fault.ts";
import { cellMayHoldFigure } from "../cell-text.ts";
import { buildSheetFault, type InputSheet } from "../sheet.ts";
import { type TaxInclusion } from "../words/qualifiers.ts";

const SKIP_REASON_MESSAGES = {
  hidden: { en: "it is hidden", ja: "非表示になっている" },
  forecast: { en: "it is a forecast", ja: "予測・見込み・試算の値である" },
  total: { en: "it is a total or a mean", ja: "合計や平均である" },
  comparison: { en: "it is a comparison or a parameter", ja: "前月比などの比較や、係数である" },
  note: { en: "it is a note", ja: "注記である" },
  example: { en: "it is the form's example", ja: "ひな形の記入例である" },
  outside: { en: "it stands outside the table", ja: "表の外にある" },
  unknown: { en: "gencho does not know its heading", ja: "genchoが読む見出しではない" },
  "no-month": { en: "it names no month", ja: "年月が書かれていない" },
  "no-table": { en: "it holds no table that gencho reads", ja: "genchoが読む形の表がない" },
  unconfirmed: { en: "it is marked as not confirmed", ja: "確定していない値とされている" },
  "other-month": { en: "another column gives the month", ja: "月はほかの列から読む" },
  "not-adjusted": { en: "only prices after the adjustment are checked", ja: "調整後の単位料金ではない" },
  "before-tax": { en: "the price with tax is used", ja: "税込の値のほうを使う" },
} satisfies Record<string, LocalizedText>;

/** Why a row, a column or a sheet was left out. */
export type SkipReason = keyof typeof SKIP_REASON_MESSAGES;

/** The kinds of remark for figures that were read, but not exactly as the file has them. */
const INTERPRETATION_REMARK_KINDS = ["usage-month", "converted", "rounded", "words"] as const;
type InterpretationRemarkKind = (typeof INTERPRETATION_REMARK_KINDS)[number];

/** A warning about figures that were left out of a file, or that were read in a way that its sender should know of. */
export interface TableReadingWarning extends Fault {
  reason: SkipReason | InterpretationRemarkKind | "code-change";
  sheet?: string;
  /**
   * The numbers, from 1, of the rows or columns that the remark is about. With neither, it is about the whole sheet.
   */
  rows?: number[];
  columns?: number[];
  /** For a question about tax: the words agree with a tariff that is on this side of the tax. */
  unlessTaxIs?: TaxInclusion;
}

export function isRemarkAboutSkippedFigures({ reason }: TableReadingWarning): boolean {
  return !INTERPRETATION_REMARK_KINDS.some((reading) => reading === reason);
}

/** Tells whether a remark quotes words that gencho did not act on, which a person has to look at. */
export function isRemarkAboutUnknownWords({ reason }: TableReadingWarning): boolean {
  return reason === "words";
}

export function describeSkippedCells(
  what: LocalizedText,
  reason: SkipReason,
  marks: readonly string[] = [],
): LocalizedText {
  const { en, ja } = joinWithCommas(marks.map((mark) => quoteUserText(mark)));
  return {
    en: `${what.en} was left out: ${SKIP_REASON_MESSAGES[reason].en}${en && ` (${en})`}.`,
    ja: `${what.ja}は、${ja && `${ja}とあり、`}${SKIP_REASON_MESSAGES[reason].ja}ため、読み込んでいません。`,
  };
}

/** Warns that a whole sheet was left out, unless it has no figure to lose. */
export function reportSkippedSheet(sheet: InputSheet, reason: SkipReason): TableReadingWarning[] {
  let hasFigures = false;
  sheet.scan(({ cells }) => {
    hasFigures ||= cells.some(cellMayHoldFigure);
  });
  const message = describeSkippedCells({ en: `sheet "${sheet.name}"`, ja: `シート「${sheet.name}」` }, reason);
  return hasFigures ? [{ file: sheet.file, message, reason, sheet: sheet.name }] : [];
}

export function buildTableReadingWarning(
  sheet: InputSheet,
  reason: TableReadingWarning["reason"],
  message: LocalizedText,
): TableReadingWarning {
  return { ...buildSheetFault(sheet, undefined, message), reason, sheet: sheet.name };
}
