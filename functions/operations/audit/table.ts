import { type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { labelled, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { type Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { escapedName, type Names } from "../../input/qualifiers/reading.ts";
import { type TableWords } from "../../input/qualifiers/table-words.ts";
import { type TaxClaim, type Wanted } from "../../input/qualifiers/wanted.ts";
import { type Account, type Reason, type Remark } from "../../input/tables/account.ts";
import { readBody } from "../../input/tables/body.ts";
import { asideIn, headerKey, holdsFigure, isDittoMark, namesTotal, troubleWith } from "../../input/tables/cells.ts";
import { type Column } from "../../input/tables/column.ts";
import { type Header, type HeaderWords, headersIn } from "../../input/tables/header.ts";
import { readMonthRows } from "../../input/tables/month-rows.ts";
import { type MonthColumns, monthColumnsIn, namesMonths } from "../../input/tables/months.ts";
import { readSheets, type SheetReader } from "../../input/tables/open.ts";
import { type TableShape } from "../../input/tables/shape.ts";
import { type Row, refuseRow, type Sheet } from "../../input/tables/sheet.ts";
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
  type PriceColumn,
  TIER,
} from "./columns.ts";
import { monthOfTable } from "./table-month.ts";

/** A word of the table, with the means to refuse it once the month's tariff is known. */
export interface Label {
  text: string;
  refuse(advice: Words): Refusal;
}

/** One unit price that a retailer used. */
export interface AuditRow {
  /** Where the table has a column of areas. */
  area?: Label;
  month: Month;
  plan: Label;
  tier: Label;
  found: Amount;
  /** Where the table says whether that is with tax. */
  tax?: TaxClaim;
}

const WANTED: Wanted = { unit: "円/m³", converts: true, tax: "either", price: "adjusted", decimals: 2 };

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
    const month = monthOfTable(sheet, header, account, given);
    const rows: AuditRow[] = [];
    const read = readerInto(rows, columns);
    readBody(sheet, shapeOf(header, columns), account, (row, words) => {
      if (columns.prices.every(({ column }) => !holdsFigure(column.text(row)) && !troubleWith(column.text(row))))
        return "note";
      return row.cells.some((cell) => namesTotal(bare(cell))) ? "total" : read(row, month, words);
    });
    return rows;
  }
  return undefined;
}

function shapeOf(header: Header, { area, plan, tier, prices, beforeTax }: AuditColumns): TableShape {
  const figures = prices.map(({ column }) => column);
  return {
    header,
    figures,
    labels: present(area, plan, tier),
    reasons: new Map(beforeTax.map((column) => [column, "before-tax"] as const)),
    namesOf: (column) => (figures.includes(column) ? [...PRICE, ONE_TIER] : [...AREA, ...PLAN, ...TIER]),
  };
}

/** The area and the plan may stand on their first row only. */
function readerInto(
  rows: AuditRow[],
  { area, plan, tier, prices }: AuditColumns,
): (row: Row, month: Month, words: TableWords) => Reason | undefined {
  return (row, month, words) => {
    const isBlankAllowed = (each: PriceColumn): boolean => each.tier !== undefined || each.column.text(row) !== "";
    const filled = prices.filter((each) => !(each.column.isEmpty(row) && isBlankAllowed(each)));
    const labelOf = (column: Column, text = column.text(row)): Label => ({
      text,
      refuse: (advice) => column.refuse(row, advice),
    });
    const carried = (column: Column, above: Label | undefined): Label =>
      ((column.text(row) === "" || isDittoMark(column.text(row))) && above) || labelOf(column);
    const above = rows.at(-1);
    for (const { column, tier: named = "" } of filled)
      rows.push({
        area: area && carried(area, above?.area),
        month,
        plan: plan ? carried(plan, above?.plan) : labelOf(area ?? column, ""),
        tier: tier ? labelOf(tier) : labelOf(column, named),
        ...priceIn(row, column, words),
      });
    return filled.length > 0 ? undefined : "note";
  };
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

function priceIn(row: Row, column: Column, words: TableWords): Pick<AuditRow, "found" | "tax"> {
  const { amount, tax } = words.amount(row, column, WANTED);
  return { found: amount, tax };
}
