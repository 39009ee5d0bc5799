import { keepTruthy } from "../../../core/lists.ts";
import { joinWithCommas, type LocalizedText } from "../../../core/localization.ts";
import { quoteUserText } from "../../fault.ts";
import { stripExcelTextMarkers } from "../../typed-values.ts";
import { parseAmountWithUnit } from "../cell-text.ts";
import { type InputSheet, type InputSheetRow, listFilledCells } from "../sheet.ts";

// Messages for a file that does not hold the expected kind of table.

const ROWS_SEARCHED_FOR_HEADINGS = 12;
const MAX_HEADINGS_QUOTED = 24;

function listNonNumericCells(row: InputSheetRow): string[] {
  return listFilledCells(row).filter((cell) => !parseAmountWithUnit(cell));
}

/**
 * Quotes the rows that look most like a header: the first row with the most words, and the row under it if that holds
 * no number.
 */
export function describeLikelyHeadings(sheets: readonly InputSheet[]): LocalizedText | undefined {
  const tops = sheets.filter(({ hidden }) => !hidden).map(({ head }) => head.slice(0, ROWS_SEARCHED_FOR_HEADINGS));
  const [first] = tops.flat().sort((a, b) => listNonNumericCells(b).length - listNonNumericCells(a).length);
  if (!first || listNonNumericCells(first).length < 2) return undefined;
  const under = tops.find((rows) => rows.includes(first))?.find(({ line }) => line === first.line + 1);
  const rows = keepTruthy(first, under && !under.cells.some((cell) => parseAmountWithUnit(cell)) && under);
  const headings = rows.flatMap(listNonNumericCells).slice(0, MAX_HEADINGS_QUOTED);
  const { en, ja } = joinWithCommas(headings.map((cell) => quoteUserText(stripExcelTextMarkers(cell))));
  return {
    en: `The headings of row ${first.line} are ${en}.`,
    ja: `このファイルの${first.line}行目の見出しは、${ja}です。`,
  };
}

/**
 * Explains that a file is a notice or an all-areas list that gencho itself rendered, or gives undefined if it is not.
 * Those workbooks are laid out for customers, with several tables on a sheet, and cannot be imported.
 */
export function describeNoticeImportedByMistake([sheet]: readonly InputSheet[]): LocalizedText | undefined {
  const [title = ""] = sheet?.head[0]?.cells ?? [];
  const isOurs = /^(お知らせ|料金一覧)$/.test(sheet?.name ?? "") && /検針分 ガス料金(のお知らせ|一覧)/.test(title);
  if (!isOurs) return undefined;
  return {
    en: `this is a notice of a month's prices (${quoteUserText(title).en}), made for customers to read. It cannot be imported. The CSV of the same month can be audited.`,
    ja: `このファイルは、お客さま向けの${quoteUserText(title).ja}で、取り込みには使えません。単位料金の照合には、同じ月のCSVを使えます。`,
  };
}
