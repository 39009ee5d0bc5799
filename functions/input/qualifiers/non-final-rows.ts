import { FOOTNOTE_START_PATTERN, isBlankOrPlaceholder } from "../tables/cell-text.ts";
import { type InputSheet, type InputSheetRow, listFilledCells } from "../tables/sheet.ts";
import { type TableLayout } from "../tables/table-layout.ts";
import { normaliseTypedText } from "../typed-values.ts";
import {
  findNonFinalQualifier,
  findQualifierInText,
  isNonFinalQualifier,
  type NonFinalQualifier,
} from "./classify-words.ts";
import { type TableQualifierChecker } from "./qualifier-checker.ts";

/**
 * Creates a function that finds the words which mark a row as a forecast or as provisional. They may be in the row, in
 * its section's heading, or in a category cell (区分) above it. Call the function on the rows in order.
 */
export function createNonFinalRowDetector(
  sheet: InputSheet,
  shape: TableLayout,
  words: TableQualifierChecker,
): (row: InputSheetRow) => NonFinalQualifier | undefined {
  const { figures, labels, describing = [] } = shape;
  const read = [...figures, ...labels].filter((column) => !describing.includes(column)).map(({ index }) => index);
  const firstRead = Math.min(...[...figures, ...labels].map(({ index }) => index));
  const findNonFinalMarkInCell = (text: string, index: number): NonFinalQualifier | undefined => {
    const found = findNonFinalQualifier(text);
    if (found?.value !== "provisional") return found;
    // 暫定 may be part of a name, and 未確定 may stand in place of one figure.
    if (read.includes(index)) return /^(令和|[^\p{L}]|r)*\d/iu.test(normaliseTypedText(text)) ? found : undefined;
    if (words.collector.classifyColumnHeading(index).isForeign)
      return found.words === normaliseTypedText(text) && !isBlankOrPlaceholder(text) ? found : undefined;
    return words.collector.peekQualifiersInNote(text).find(isNonFinalQualifier);
  };
  let above: NonFinalQualifier | undefined;
  let onwards: NonFinalQualifier | undefined;
  return (row) => {
    const cells = row.cells.map((cell, index) => {
      const shown = row.formats?.get(index)?.shown ?? "";
      return sheet.hiddenColumns?.has(index) ? "" : `${cell} ${shown}`.trim();
    });
    const isHeading = figures.every((column) => column.isCellEmpty(row)) && listFilledCells(row).length === 1;
    const lead = (isHeading ? cells : cells.slice(0, firstRead)).join("").trim();
    // A footnote speaks of other rows, and a lone month is a row that is not filled in yet.
    if (/^\D{1,10}$/.test(lead) && !FOOTNOTE_START_PATTERN.test(lead)) above = findNonFinalQualifier(lead);
    const own = cells.map(findNonFinalMarkInCell).find(Boolean);
    if (onwards && cells.some((cell) => findQualifierInText("finality", cell)?.value === "final")) onwards = undefined;
    if (own && cells.some((cell) => /以[下降]/.test(cell))) onwards = own;
    return words.findNonFinalMarkForSection(row) ?? above ?? own ?? onwards;
  };
}
