import { buildYearMonth } from "../../core/calendar.ts";
import { type Amount, formatDecimal, sumAmounts } from "../../core/decimal.ts";
import { ENGLISH_MONTH_ABBREVIATIONS } from "../../input/dates.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import {
  areAllCellsBlank,
  createSheetRowRefusal,
  getFilledRowWidth,
  type InputSheet,
  type InputSheetRow,
} from "../../input/tables/sheet.ts";
import { type Fuel } from "../../pricing/terms.ts";
import { CommodityCodeTotals } from "../commodity-codes/code-totals.ts";
import {
  COMMODITY_CODES_BY_FUEL,
  isLiquefiedGasCode,
  listFuelsForCommodityCode,
  MAIN_COMMODITY_CODES,
  SINGLE_CODE_FUELS,
} from "../commodity-codes/fuel-codes.ts";
import { type StatisticsFileContents } from "../file-contents.ts";
import { DAMAGED_FILE_MESSAGES, WRONG_OFFICIAL_TABLE_MESSAGES } from "./messages.ts";
import { assertTableIsNationwide } from "./rows.ts";

/**
 * Parses e-Stat's table of imports by commodity (統計品別表), or by commodity and country (品別国別表), whose countries
 * are added up. Gives undefined for any other sheet.
 */
export function parseEstatFile(sheet: InputSheet): StatisticsFileContents | undefined {
  const layout = findEstatColumnLayout(sheet);
  if (!layout) return undefined;
  const totals = new CommodityCodeTotals();
  const lineByCodeAndCountry = new Map<string, number>();
  const codes = new Set<string>();
  const years = new Set<number>();
  const presentFuels = new Set<Fuel>();
  let lastRow = layout.header;

  sheet.scan((row) => {
    if (row.line <= layout.header.line || !isCommodityDataRow(sheet, layout, row)) return;
    const code = readCodeCell(layout.code, row);
    codes.add(code);
    lastRow = row;
    if (!isLiquefiedGasCode(code)) return;

    const year = requireYearOfFuelImportsRow(layout, row);
    const fuels = listFuelsForCommodityCode(code, year);
    for (const fuel of fuels) presentFuels.add(fuel);
    if (fuels.length > 0 && layout.unit.getCellText(row).toUpperCase() !== "MT")
      throw layout.unit.refuseCell(row, WRONG_OFFICIAL_TABLE_MESSAGES.notTonnes);
    const identity = `${code} ${layout.country?.getCellText(row)}`;
    if (years.add(year).size > 1) throw layout.year.refuseCell(row, DAMAGED_FILE_MESSAGES.twoYears);
    const duplicateLine = lineByCodeAndCountry.get(identity);
    if (duplicateLine) throw layout.code.refuseCell(row, DAMAGED_FILE_MESSAGES.describeDuplicateCode(duplicateLine));
    lineByCodeAndCountry.set(identity, row.line);
    const tonnes = readTwelveMonthsCheckingTotal(layout.tonnes, row);
    const values = readTwelveMonthsCheckingTotal(layout.value, row);
    for (const [index, column] of layout.value.months.entries()) {
      const month = buildYearMonth(year, index + 1);
      totals.addMonthlyImports({
        code,
        month,
        tonnes: tonnes[index] ?? "0",
        thousandYen: values[index] ?? "0",
        row,
        column,
      });
    }
  });

  if (isTableTruncatedAtFuelCodes([...codes]))
    throw createSheetRowRefusal(sheet, lastRow, DAMAGED_FILE_MESSAGES.stopsEarly);
  // Heading 2711 is the petroleum gases, so any other code shows that this is more than an extract of them.
  const isWholeTable = [...codes].some((code) => !code.startsWith("2711"));
  if (isWholeTable)
    return { ...totals.buildFuelTotals("e-stat", sheet.file, () => true), codes: totals.getFirstImportMonthByCode() };
  // The sheet holds only some rows that were copied out of the table. A fuel counts if all its main codes are among
  // them.
  const isFuelCovered = (fuel: Fuel): boolean =>
    SINGLE_CODE_FUELS.every(
      (part) => presentFuels.has(part) || !COMMODITY_CODES_BY_FUEL[fuel].includes(MAIN_COMMODITY_CODES[part]),
    );
  return totals.buildFuelTotals("e-stat", sheet.file, isFuelCovered);
}

/**
 * Tells a row of figures from a note or a repeated header. Refuses a malformed row, since a fuel's figures could be
 * lost in it.
 */
function isCommodityDataRow(sheet: InputSheet, layout: EstatColumnLayout, row: InputSheetRow): boolean {
  const code = readCodeCell(layout.code, row);
  const direction = readCodeCell(layout.direction, row);
  const hasFigures = /^\d+$/.test(direction) || row.cells.filter((cell) => /\d/.test(cell)).length > 3;
  if (code === "HS" || !hasFigures) return false;
  if (row.cells.length < layout.width)
    throw createSheetRowRefusal(sheet, row, DAMAGED_FILE_MESSAGES.describeTruncatedRow(row.line));
  if (!areAllCellsBlank(row.cells.slice(layout.width)))
    throw createSheetRowRefusal(sheet, row, DAMAGED_FILE_MESSAGES.describeTooManyColumns(row.line));
  if (direction === "1") throw layout.direction.refuseCell(row, WRONG_OFFICIAL_TABLE_MESSAGES.exports);
  if (/^2\.?711|2711\d{5}/.test(code) && !/^[0-9A-Z]{9}$/.test(code))
    throw layout.code.refuseCell(row, DAMAGED_FILE_MESSAGES.invalidCode);
  return true;
}

/**
 * Tells whether a file was cut off among the fuels' rows. The complete table is sorted by code and continues far past
 * the fuels, so one that ends there has lost some.
 */
function isTableTruncatedAtFuelCodes(codes: string[]): boolean {
  const lastFuelCode = COMMODITY_CODES_BY_FUEL.lpgTotal.at(-1) ?? "";
  const endsAmongFuels = (codes.at(-1) ?? "").startsWith("2711") && codes.every((code) => code < lastFuelCode);
  return (codes[0] ?? "") < "2711" && endsAmongFuels;
}

/** Reads a code or a year, removing the commas and the ".0" that a spreadsheet adds when it formats one as a number. */
function readCodeCell(column: InputSheetColumn, row: InputSheetRow): string {
  const text = column.getCellText(row);
  return /^[\d,]+(\.0+)?$/.test(text) ? text.replace(/,|\.0+$/g, "") : text.toUpperCase();
}

/** Checks that a row is of imports and has a valid year, and returns that year. */
function requireYearOfFuelImportsRow(layout: EstatColumnLayout, row: InputSheetRow): number {
  if (readCodeCell(layout.direction, row) !== "2")
    throw layout.direction.refuseCell(row, DAMAGED_FILE_MESSAGES.notImports);
  const year = readCodeCell(layout.year, row);
  if (!/^(19|20)\d\d$/.test(year)) throw layout.year.refuseCell(row, DAMAGED_FILE_MESSAGES.invalidYear);
  return Number(year);
}

/** Reads a row's figures for January to December, and refuses the row if they do not add up to its year total. */
function readTwelveMonthsCheckingTotal(yearColumns: MonthAndYearTotalColumns, row: InputSheetRow): Amount[] {
  const months = yearColumns.months.map((column) => column.requireUnitlessAmount(row));
  const total = sumAmounts(months);
  if (total.eq(yearColumns.year.requireUnitlessAmount(row))) return months;
  throw yearColumns.year.refuseCell(row, DAMAGED_FILE_MESSAGES.describeYearTotalMismatch(formatDecimal(total)));
}

/** The columns of one measure, tonnes or value: twelve for the months, and one for the year's total. */
interface MonthAndYearTotalColumns {
  year: InputSheetColumn;
  months: InputSheetColumn[];
}

interface EstatColumnLayout {
  header: InputSheetRow;
  width: number;
  /** Says whether a row is of exports (1) or imports (2). */
  direction: InputSheetColumn;
  year: InputSheetColumn;
  code: InputSheetColumn;
  country?: InputSheetColumn;
  unit: InputSheetColumn;
  tonnes: MonthAndYearTotalColumns;
  value: MonthAndYearTotalColumns;
}

/**
 * Finds the header and the columns of an e-Stat table, or gives undefined for any other sheet. Refuses a table that
 * lacks a column.
 */
function findEstatColumnLayout(sheet: InputSheet): EstatColumnLayout | undefined {
  const header = sheet.head.find((row) => InputSheetColumn.findByHeading(sheet, row, /^exporimp$/));
  if (!header) return undefined;
  assertTableIsNationwide(sheet, header);
  const requireColumn = (name: string, pattern = name): InputSheetColumn => {
    const found = InputSheetColumn.findByHeading(sheet, header, new RegExp(`^(${pattern})$`, "i"));
    if (found) return found;
    throw createSheetRowRefusal(sheet, header, {
      en: `the e-Stat header has no column "${name}". Use 統計品別表 or 品別国別表, with every column.`,
      ja: `e-Statの表の見出しに「${name}」の列がありません。統計品別表か品別国別表を、列を削らずに使ってください。`,
    });
  };
  // Older files spell April "Apl".
  const requireYearColumns = (measure: string): MonthAndYearTotalColumns => ({
    year: requireColumn(`${measure}-Year`, `${measure}-?year`),
    months: ENGLISH_MONTH_ABBREVIATIONS.map((month) =>
      requireColumn(`${measure}-${month}`, `${measure}-?${month.replace("apr", "ap[rl]")}`),
    ),
  });
  return {
    header,
    width: getFilledRowWidth(header),
    direction: requireColumn("Exp or Imp", "exporimp"),
    year: requireColumn("Year"),
    code: requireColumn("HS"),
    country: InputSheetColumn.findByHeading(sheet, header, /^country$/),
    unit: requireColumn("Unit2"),
    tonnes: requireYearColumns("Quantity2"),
    value: requireYearColumns("Value"),
  };
}
