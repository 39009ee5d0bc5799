import { type Month } from "../core/calendar.ts";
import { parseMonth } from "../input/dates.ts";
import { quoted } from "../input/fault.ts";
import { namesTotal } from "../input/tables/cells.ts";
import { Column } from "../input/tables/column.ts";
import { isBlank, type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { parseAmount } from "../input/values.ts";
import { DAMAGE, OTHER_TABLE } from "./official-messages.ts";

/** Visits the rows of an official table that begin with a month. Any other row with a figure in it is damage. */
export function scanOfficialRows(
  sheet: Sheet,
  header: Row,
  month: Column,
  figures: readonly Column[],
  visit: (row: Row, month: Month) => void,
): void {
  const width = Math.max(...sheet.head.filter(({ line }) => line <= header.line).map(({ cells }) => cells.length));
  sheet.scan((row) => {
    if (row.line <= header.line) return;
    const hasFigures = figures.some((column) => parseAmount(column.text(row))) || /^\d{4}.*\d{5}/.test(month.text(row));
    if (!parseMonth(month.text(row)) && (!hasFigures || namesTotal(month.text(row)))) return;
    if (!isBlank(row.cells.slice(width))) throw month.refuse(row, DAMAGE.row);
    visit(row, month.read(row, parseMonth, DAMAGE.row));
  });
}

export function refuseOneCustomsHouse(sheet: Sheet, header: Row): void {
  const column = Column.find(sheet, header, /^(customs?(house|office|code)?|税関(名|コード|符号)?)$/);
  if (column) throw refuseRow(sheet, header, OTHER_TABLE.byCustomsHouse(quoted(column.title)));
}
