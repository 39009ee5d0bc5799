import { type Month } from "../../core/calendar.ts";
import { parseMonth } from "../../input/dates.ts";
import { quoteUserText } from "../../input/fault.ts";
import { isTotalLabel } from "../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import {
  areAllCellsBlank,
  createSheetRowRefusal,
  type InputSheet,
  type InputSheetRow,
} from "../../input/tables/sheet.ts";
import { parseAmount } from "../../input/typed-values.ts";
import { DAMAGED_FILE_MESSAGES, WRONG_OFFICIAL_TABLE_MESSAGES } from "./messages.ts";

/**
 * Calls `visit` with each row of an official table that begins with a month. Any other row with a figure in it, apart
 * from a total, refuses the file as damaged.
 */
export function scanOfficialMonthRows(
  sheet: InputSheet,
  header: InputSheetRow,
  monthColumn: InputSheetColumn,
  figureColumns: readonly InputSheetColumn[],
  visit: (row: InputSheetRow, month: Month) => void,
): void {
  const width = Math.max(...sheet.head.filter(({ line }) => line <= header.line).map(({ cells }) => cells.length));
  sheet.scan((row) => {
    if (row.line <= header.line) return;
    const hasFigures =
      figureColumns.some((column) => parseAmount(column.getCellText(row))) ||
      /^\d{4}.*\d{5}/.test(monthColumn.getCellText(row));
    if (!parseMonth(monthColumn.getCellText(row)) && (!hasFigures || isTotalLabel(monthColumn.getCellText(row))))
      return;
    if (!areAllCellsBlank(row.cells.slice(width))) throw monthColumn.refuseCell(row, DAMAGED_FILE_MESSAGES.damagedRow);
    visit(row, monthColumn.parseCell(row, parseMonth, DAMAGED_FILE_MESSAGES.damagedRow));
  });
}

/** Refuses a table that is broken down by customs house, since gencho needs the figures of the whole country. */
export function assertTableIsNationwide(sheet: InputSheet, header: InputSheetRow): void {
  const column = InputSheetColumn.findByHeading(
    sheet,
    header,
    /^(customs?(house|office|code)?|税関(名|コード|符号)?)$/,
  );
  if (column)
    throw createSheetRowRefusal(
      sheet,
      header,
      WRONG_OFFICIAL_TABLE_MESSAGES.describeCustomsHouseTable(quoteUserText(column.title)),
    );
}
