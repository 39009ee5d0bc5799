import { type Month } from "../../core/calendar.ts";
import { labelled, type Words } from "../../core/language.ts";
import { groupsOf } from "../../core/lists.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { escapedName, type Names } from "../../input/qualifiers/reading.ts";
import { type Account, type Remark } from "../../input/tables/account.ts";
import { readBody } from "../../input/tables/body.ts";
import { asideIn, headerKey, holdsFigure, NOTE_MARK, namesTotal, troubleWith } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { type Header, type HeaderWords, headersIn } from "../../input/tables/header.ts";
import { readMonthRows } from "../../input/tables/month-rows.ts";
import { type MonthColumns, monthColumnsIn, namesMonths } from "../../input/tables/months.ts";
import { readSheets, type SheetReader } from "../../input/tables/open.ts";
import { filledCells, refuseRow, type Sheet } from "../../input/tables/sheet.ts";
import { bare } from "../../input/values.ts";
import {
  AREA,
  type AuditColumns,
  auditColumnsIn,
  isBeforeTax,
  isHeadingOf,
  ONE_TIER,
  PLAN,
  PRICE,
  TIER,
} from "./columns.ts";
import { type AuditRow, type Label, priceIn, readerInto, shapeOf } from "./rows.ts";
import { meterMonthsIn, monthOfTable } from "./table-month.ts";

const UNRECOGNISED: Words = {
  en: 'no unit price was found. Give the columns "area, month, plan, tier, unitPrice" (区域名, 検針月, 契約種別, 料金表, 単位料金), or one for each tier, such as A単位料金.',
  ja: "単位料金の表が見つかりません。見出しを「区域名」「A単位料金」「B単位料金」のようにするか、「区域名」「料金表」「単位料金」としてください。",
};

const isGroup = (title: string): boolean => isHeadingOf([...PRICE, ONE_TIER], title);
const BY_MONTH: HeaderWords = { isKey: namesMonths, isGroup };
const OF_ONE_MONTH: HeaderWords = { isKey: (title) => isHeadingOf([...AREA, ...PLAN, ...TIER], title), isGroup };

/** `month` is for a table that has no column of months, and comes before any in its title. */
export async function readAuditTable(file: InputFile, month?: Month): Promise<{ rows: AuditRow[]; remarks: Remark[] }> {
  const read: SheetReader<AuditRow[]> = (sheet, account) =>
    rowsByMonth(sheet, account) ?? rowsOfOneMonth(sheet, account, month);
  const { tables, remarks } = await readSheets(file, read, UNRECOGNISED);
  if (tables.flat().length === 0) throw new FileRefusal({ file: file.name, message: UNRECOGNISED }, ...remarks);
  return { rows: tables.flat(), remarks };
}

function rowsByMonth(sheet: Sheet, account: Account): AuditRow[] | undefined {
  for (const header of headersIn(sheet, BY_MONTH)) {
    const months = monthColumnsIn(sheet, header);
    const rows = months && (sheet.turnedFrom ? rowsAcross : rowsDown)(sheet, header, months, account);
    if (rows) return rows;
  }
  return undefined;
}

function rowsDown(sheet: Sheet, header: Header, months: MonthColumns, account: Account): AuditRow[] | undefined {
  const columns = auditColumnsIn(header);
  if (!columns) return undefined;
  const rows: AuditRow[] = [];
  const shape = shapeOf(header, columns);
  readMonthRows(
    sheet,
    { ...shape, months, labels: [], keys: shape.labels, isBilled: true },
    account,
    readerInto(rows, columns),
  );
  return rows;
}

function rowsOfOneMonth(sheet: Sheet, account: Account, given: Month | undefined): AuditRow[] | undefined {
  if (sheet.turnedFrom) return undefined;
  for (const header of headersIn(sheet, OF_ONE_MONTH)) {
    const columns = auditColumnsIn(header);
    if (!columns) continue;
    return rowsInBlocks(sheet, header, columns, account, monthOfTable(sheet, header, account, given));
  }
  return undefined;
}

const TWICE: Words = {
  en: "This tier stands twice in one month. Give each month's block a title such as 2024年11月検針分, or add a column 検針月.",
  ja: "同じ区域の同じ料金表が、2回出てきます。月ごとの表であれば、それぞれの上に「2027年1月検針分」のように書くか、「検針月」の列を加えてください。",
};

/** A title between the rows begins another month's block. */
function rowsInBlocks(sheet: Sheet, header: Header, columns: AuditColumns, account: Account, first: Month): AuditRow[] {
  const rows: AuditRow[] = [];
  const read = readerInto(rows, columns);
  let month = first;
  readBody(sheet, shapeOf(header, columns), account, (row, words) => {
    const texts = columns.prices.map(({ column }) => column.text(row));
    const hasFigures = texts.some(
      (text) => (holdsFigure(text) && meterMonthsIn([text]).length === 0) || troubleWith(text),
    );
    if (hasFigures) return row.cells.some((cell) => namesTotal(bare(cell))) ? "total" : read(row, month, words);
    const title = bare(filledCells(row).join(" "));
    const [named, another] = meterMonthsIn([title]);
    if (named && !another && !NOTE_MARK.test(title)) month = named;
    return "note";
  });
  const keyOf = (row: AuditRow): string => [row.month, row.area?.text, row.plan.text, row.tier.text].join("\n");
  const repeated = groupsOf(rows, keyOf)
    .find(({ length }) => length > 1)
    ?.at(-1);
  if (repeated) throw repeated.tier.refuse(TWICE);
  return rows;
}

/** The file has a row for each area, plan and tier, and a column for each month. */
function rowsAcross(sheet: Sheet, header: Header, months: MonthColumns, account: Account): AuditRow[] | undefined {
  const { labelHeadings = [] } = sheet;
  const placeOf = (names: readonly string[]): number => labelHeadings.findIndex((title) => isHeadingOf(names, title));
  const hasAreas = placeOf(AREA) >= 0 && placeOf(TIER) >= 0;
  const places = hasAreas
    ? { area: placeOf(AREA), plan: placeOf(PLAN), tier: placeOf(TIER) }
    : { area: -1, plan: 0, tier: 1 };
  const labelCount = Math.max(...Object.values(places)) + 1;
  const figures = header.columns.filter(
    (column) => column.parts.length >= labelCount && !asideIn(column.title) && !isBeforeTax(column),
  );
  if (figures.length === 0) return undefined;
  const rows: AuditRow[] = [];
  const namesOf = ({ parts }: Column): Names => [
    ...PRICE,
    ...parts.slice(0, labelCount).map(headerKey).map(escapedName),
  ];
  readMonthRows(
    sheet,
    { header, months, figures, labels: [], namesOf, isBilled: true },
    account,
    (row, month, words) => {
      for (const column of figures.filter((each) => !each.isEmpty(row))) {
        const refuse: Label["refuse"] = (advice) => refuseRow(sheet, row, labelled(column.withPlace, advice));
        const labelAt = (place: number): Label => ({ text: column.parts[place] ?? "", refuse });
        const area = hasAreas ? labelAt(places.area) : undefined;
        rows.push({
          area,
          month,
          plan: labelAt(places.plan),
          tier: labelAt(places.tier),
          ...priceIn(row, column, words),
        });
      }
      return undefined;
    },
  );
  return rows;
}
