import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { listDistinct, listGroupsByKey } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type LocalizedText, prefixWithLabel } from "../../core/localization.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { type ColumnNamePatterns, escapeRegExp } from "../../input/qualifiers/classify-words.ts";
import {
  cellMayHoldFigure,
  describeSpreadsheetCellError,
  FOOTNOTE_START_PATTERN,
  findSkipReasonInHeading,
  isTotalLabel,
  normaliseHeading,
} from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { findCandidateHeaders, type HeadingRecognisers, type TableHeader } from "../../input/tables/header.ts";
import {
  findMonthColumns,
  isMonthColumnHeading,
  type MonthColumns,
  parseMonthCell,
} from "../../input/tables/month-columns.ts";
import { readMonthRows } from "../../input/tables/month-rows.ts";
import { readTablesFromSheets, type SheetTableReader } from "../../input/tables/read-sheets.ts";
import { type InputSheet, listFilledCells, refuseRow, UnrelatedTableRefusal } from "../../input/tables/sheet.ts";
import { type SkippedCellsReport, type TableReadingWarning } from "../../input/tables/skipped-cells-report.ts";
import { readTableBody } from "../../input/tables/table-body.ts";
import { describeLikelyHeadings } from "../../input/tables/unrecognised-messages.ts";
import { stripExcelTextMarkers } from "../../input/typed-values.ts";
import {
  AREA_HEADING_PATTERNS,
  type AuditTableColumns,
  findAuditColumns,
  headingMatchesPatterns,
  isBeforeTaxColumn,
  PLAN_HEADING_PATTERNS,
  TIER_HEADING_PATTERNS,
  TIER_NAME_PATTERN,
  UNIT_PRICE_HEADING_PATTERNS,
} from "./columns.ts";
import {
  type AuditedPriceRow,
  type AuditedPriceRowLabel,
  buildAuditTableLayout,
  createAuditRowCollector,
  readUnitPriceCell,
} from "./rows.ts";

// Reads a retailer's table of unit prices in any of three layouts: months down the rows, months across the columns, or
// no column of months, with the month in a title.

/** Matches a year and month in a title, such as 2027年1月検針分, unless it is the start of a full date. */
const MONTH_IN_TITLE_PATTERN =
  /(\d{4}|(令和|R)\s*(\d\d?|元))[年./-]\s*\d\d?(月(?!\s*\d+日)|(?![\d月./-]))\s*(\(?(ご?使用|検針)分?\)?)?/gi;

const NO_UNIT_PRICES_MESSAGE: LocalizedText = {
  en: 'no unit price was found. Give the columns "area, month, plan, tier, unitPrice" (区域名, 検針月, 契約種別, 料金表, 単位料金), or one for each tier, such as A単位料金.',
  ja: "単位料金の表が見つかりません。見出しを「区域名」「A単位料金」「B単位料金」のようにするか、「区域名」「料金表」「単位料金」としてください。",
};

const isPriceGroupHeading = (title: string): boolean =>
  headingMatchesPatterns([...UNIT_PRICE_HEADING_PATTERNS, TIER_NAME_PATTERN], title);
const MULTI_MONTH_HEADING_RECOGNISERS: HeadingRecognisers = {
  isKeyHeading: isMonthColumnHeading,
  isGroupHeading: isPriceGroupHeading,
};
const SINGLE_MONTH_HEADING_RECOGNISERS: HeadingRecognisers = {
  isKeyHeading: (title) =>
    headingMatchesPatterns([...AREA_HEADING_PATTERNS, ...PLAN_HEADING_PATTERNS, ...TIER_HEADING_PATTERNS], title),
  isGroupHeading: isPriceGroupHeading,
};

/**
 * Reads the unit prices from every sheet of a file. `month` is for a table that has no column of months, and outranks a
 * month in its title.
 */
export async function readAuditTable(
  file: InputFile,
  month?: Month,
): Promise<{ rows: AuditedPriceRow[]; remarks: TableReadingWarning[] }> {
  const readSheetRows: SheetTableReader<AuditedPriceRow[]> = (sheet, skippedCells) =>
    readMultiMonthTable(sheet, skippedCells) ?? readTableWithoutMonthColumn(sheet, skippedCells, month);
  const { tables, remarks } = await readTablesFromSheets(file, readSheetRows, NO_UNIT_PRICES_MESSAGE);
  if (tables.flat().length === 0)
    throw new FileRefusal({ file: file.name, message: NO_UNIT_PRICES_MESSAGE }, ...remarks);
  return { rows: tables.flat(), remarks };
}

function readMultiMonthTable(sheet: InputSheet, skippedCells: SkippedCellsReport): AuditedPriceRow[] | undefined {
  for (const header of findCandidateHeaders(sheet, MULTI_MONTH_HEADING_RECOGNISERS)) {
    const months = findMonthColumns(sheet, header);
    const readTable = sheet.transposedLines ? readTableWithMonthsAsColumns : readTableWithMonthsAsRows;
    const rows = months && readTable(sheet, header, months, skippedCells);
    if (rows) return rows;
  }
  return undefined;
}

function readTableWithMonthsAsRows(
  sheet: InputSheet,
  header: TableHeader,
  months: MonthColumns,
  skippedCells: SkippedCellsReport,
): AuditedPriceRow[] | undefined {
  const columns = findAuditColumns(header);
  if (!columns) return undefined;
  const rows: AuditedPriceRow[] = [];
  const layout = buildAuditTableLayout(header, columns);
  readMonthRows(
    sheet,
    { ...layout, months, labels: [], keys: layout.labels, isBilled: true },
    skippedCells,
    createAuditRowCollector(rows, columns),
  );
  return rows;
}

function readTableWithoutMonthColumn(
  sheet: InputSheet,
  skippedCells: SkippedCellsReport,
  givenMonth: Month | undefined,
): AuditedPriceRow[] | undefined {
  if (sheet.transposedLines) return undefined;
  for (const header of findCandidateHeaders(sheet, SINGLE_MONTH_HEADING_RECOGNISERS)) {
    const columns = findAuditColumns(header);
    if (!columns) continue;
    const firstMonth = determineTableMeterMonth(sheet, header, skippedCells, givenMonth);
    return readRowsUnderMonthTitles(sheet, header, columns, skippedCells, firstMonth);
  }
  return undefined;
}

/**
 * Determines the meter month of a table that has no column of months: the month that the user gave, or else the one in
 * the table's title or its sheet's name.
 */
function determineTableMeterMonth(
  sheet: InputSheet,
  { titles }: TableHeader,
  skippedCells: SkippedCellsReport,
  givenMonth: Month | undefined,
): Month {
  const inTitles = findMeterMonthsInTitles(titles);
  const [named, another] = inTitles.length > 0 ? inTitles : findMeterMonthsInTitles([sheet.name ?? ""]);
  const monthInTable = another ? undefined : named;
  if (givenMonth && monthInTable && givenMonth !== monthInTable)
    skippedCells.addUnknownWordsRemark(undefined, {
      en: `The table says ${monthInTable}, and was checked as ${givenMonth}.`,
      ja: `表には${formatJapaneseMonth(monthInTable)}検針分とありますが、${formatJapaneseMonth(givenMonth)}検針分として照らし合わせました。`,
    });
  const month = givenMonth ?? monthInTable;
  if (month) return month;
  const problem = {
    en: "the table does not say which single month it is for.",
    ja: "何月検針分の表かが分かりません。",
  };
  const advice = {
    en: "Add a column 検針月, or give --month.",
    ja: "「検針月」の列を加えるか、--month で指定してください。",
  };
  throw new UnrelatedTableRefusal({
    file: sheet.file,
    message: joinSentences(
      problem,
      describeRemedy({ kind: "give-option", how: advice }),
      describeLikelyHeadings([sheet]),
    ),
  });
}

/**
 * Finds the meter months that titles mention. If any month is marked as a meter month (検針分) or a usage month
 * (使用分), unmarked ones are ignored, since they may be the months of an average.
 */
function findMeterMonthsInTitles(texts: readonly string[]): Month[] {
  const all = texts
    .flatMap((text) => stripExcelTextMarkers(text).match(MONTH_IN_TITLE_PATTERN) ?? [])
    .map((text) => parseMonthCell(text.replace(/[()]/g, "")));
  const cells = all.some((cell) => cell?.says) ? all.filter((cell) => cell?.says) : all;
  return listDistinct(
    cells.flatMap((cell) => (cell?.month ? addMonths(cell.month, cell.says === "usage" ? 1 : 0) : [])),
  );
}

const DUPLICATE_TIER_MESSAGE: LocalizedText = {
  en: "This tier appears twice in one month. Give each month's block a title such as 2024年11月検針分, or add a column 検針月.",
  ja: "同じ区域の同じ料金表が、2回出てきます。月ごとの表であれば、それぞれの上に「2027年1月検針分」のように書くか、「検針月」の列を加えてください。",
};

/**
 * Reads a table that has no column of months. A title between the rows that names a month sets the month for the rows
 * below it.
 */
function readRowsUnderMonthTitles(
  sheet: InputSheet,
  header: TableHeader,
  columns: AuditTableColumns,
  skippedCells: SkippedCellsReport,
  firstMonth: Month,
): AuditedPriceRow[] {
  const rows: AuditedPriceRow[] = [];
  const collectRow = createAuditRowCollector(rows, columns);
  let month = firstMonth;
  readTableBody(sheet, buildAuditTableLayout(header, columns), skippedCells, (row, qualifiers) => {
    const texts = columns.prices.map(({ column }) => column.getCellText(row));
    const hasFigures = texts.some(
      (text) =>
        (cellMayHoldFigure(text) && findMeterMonthsInTitles([text]).length === 0) || describeSpreadsheetCellError(text),
    );
    if (hasFigures)
      return row.cells.some((cell) => isTotalLabel(stripExcelTextMarkers(cell)))
        ? "total"
        : collectRow(row, month, qualifiers);
    const title = stripExcelTextMarkers(listFilledCells(row).join(" "));
    const [named, another] = findMeterMonthsInTitles([title]);
    if (named && !another && !FOOTNOTE_START_PATTERN.test(title)) month = named;
    return "note";
  });
  const buildRowKey = (row: AuditedPriceRow): string =>
    [row.month, row.area?.text, row.plan.text, row.tier.text].join("\n");
  const repeated = listGroupsByKey(rows, buildRowKey)
    .find(({ length }) => length > 1)
    ?.at(-1);
  if (repeated) throw repeated.tier.refuse(DUPLICATE_TIER_MESSAGE);
  return rows;
}

/**
 * Reads a file that has a row for each area, plan and tier, and a column for each month. The sheet arrives transposed,
 * so each of its columns is a row of the file.
 */
function readTableWithMonthsAsColumns(
  sheet: InputSheet,
  header: TableHeader,
  months: MonthColumns,
  skippedCells: SkippedCellsReport,
): AuditedPriceRow[] | undefined {
  const { labelHeadings = [] } = sheet;
  const findLabelPosition = (names: readonly string[]): number =>
    labelHeadings.findIndex((title) => headingMatchesPatterns(names, title));
  const hasAreas = findLabelPosition(AREA_HEADING_PATTERNS) >= 0 && findLabelPosition(TIER_HEADING_PATTERNS) >= 0;
  const positions = hasAreas
    ? {
        area: findLabelPosition(AREA_HEADING_PATTERNS),
        plan: findLabelPosition(PLAN_HEADING_PATTERNS),
        tier: findLabelPosition(TIER_HEADING_PATTERNS),
      }
    : { area: -1, plan: 0, tier: 1 };
  const labelCount = Math.max(...Object.values(positions)) + 1;
  const figures = header.columns.filter(
    (column) =>
      column.parts.length >= labelCount && !findSkipReasonInHeading(column.title) && !isBeforeTaxColumn(column),
  );
  if (figures.length === 0) return undefined;
  const rows: AuditedPriceRow[] = [];
  const listExpectedHeadingWords = ({ parts }: InputSheetColumn): ColumnNamePatterns => [
    ...UNIT_PRICE_HEADING_PATTERNS,
    ...parts.slice(0, labelCount).map(normaliseHeading).map(escapeRegExp),
  ];
  readMonthRows(
    sheet,
    { header, months, figures, labels: [], getColumnNamePatterns: listExpectedHeadingWords, isBilled: true },
    skippedCells,
    (row, month, qualifiers) => {
      for (const column of figures.filter((each) => !each.isCellEmpty(row))) {
        const refuse: AuditedPriceRowLabel["refuse"] = (advice) =>
          refuseRow(sheet, row, prefixWithLabel(column.displayNameWithPosition, advice));
        const readLabel = (position: number): AuditedPriceRowLabel => ({ text: column.parts[position] ?? "", refuse });
        const area = hasAreas ? readLabel(positions.area) : undefined;
        rows.push({
          area,
          month,
          plan: readLabel(positions.plan),
          tier: readLabel(positions.tier),
          ...readUnitPriceCell(row, column, qualifiers),
        });
      }
      return undefined;
    },
  );
  return rows;
}
