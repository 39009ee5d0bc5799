import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { listDistinct, listDistinctByKey } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { isSentenceOrFootnote, parseAmountWithUnit } from "../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { type InputTableHeader } from "../../input/tables/find/header.ts";
import { describeLikelyHeadings } from "../../input/tables/find/not-found-messages.ts";
import { readTablesFromInputFile } from "../../input/tables/read-tables.ts";
import { type TableReadingSummary } from "../../input/tables/report/column-readings.ts";
import { type InputSheetRow, listFilledCells, UnrelatedTableRefusal } from "../../input/tables/sheet.ts";
import { type RecognisedInputTable } from "../../input/tables/table-kind.ts";
import { type StatedTaxInclusion } from "../../input/tables/values/figure-reader.ts";
import { parseMonthCell } from "../../input/tables/values/month-cells.ts";
import { RowMonthReader } from "../../input/tables/values/year-inference.ts";
import { stripExcelTextMarkers } from "../../input/typed-values.ts";
import {
  AUDIT_HEADER_ROW_DETECTORS,
  type AuditPriceColumn,
  type AuditTableLayout,
  identifyAuditTableColumns,
} from "./columns.ts";

// Reads a retailer's table of unit prices. A price's month comes from its heading, its row, or the title above it.

/**
 * The name of an area, plan or tier in an audit table. It can build a refusal that points at its cell, because the name
 * is checked only later, against the month's tariff.
 */
export interface AuditedPriceRowLabel {
  text: string;
  /** True where the cell is blank, so that the text comes from a row above. */
  isCarried?: boolean;
  refuse(advice: LocalizedText): Refusal;
}

/** One unit price from a retailer's table, with what it is for. */
export interface AuditedPriceRow {
  /** Identifies the row of the file that has the price. */
  rowId: string;
  /** The area's code or name, where the table has a column of areas. */
  area?: AuditedPriceRowLabel;
  /** The area's name, where the table has a column of names beside the column of codes. */
  areaName?: AuditedPriceRowLabel;
  month: Month;
  plan: AuditedPriceRowLabel;
  tier: AuditedPriceRowLabel;
  /** The unit price that the table gives. */
  found: Amount;
  /** Whether the price includes tax, where the table says so. */
  tax?: StatedTaxInclusion;
}

/** Matches a year and month in a title, such as 2027年1月検針分, unless it is the start of a full date. */
const MONTH_IN_TITLE_PATTERN =
  /(\d{4}|(令和|R)\s*(\d\d?|元))[年./-]\s*\d\d?(月(?!\s*\d+日)|(?![\d月./-]))\s*(\(?(ご?使用|検針)分?\)?)?/gi;

const NO_UNIT_PRICES_MESSAGE: LocalizedText = {
  en: 'no unit price was found. Give the columns "area, month, plan, tier, unitPrice" (区域名, 検針月, 契約種別, 料金表, 単位料金), or one for each tier, such as A単位料金.',
  ja: "単位料金の表が見つかりません。見出しを「区域名」「A単位料金」「B単位料金」のようにするか、「区域名」「料金表」「単位料金」としてください。",
};

/**
 * Reads the unit prices from every sheet of a file. `unreadable` says what is wrong with each other cell of a price.
 * `month` is for a table that has no column of months, and outranks a month in its title.
 */
export async function readAuditTable(
  file: InputFile,
  month?: Month,
): Promise<TableReadingSummary & { rows: AuditedPriceRow[]; unreadable: Message[] }> {
  const { tables, ...report } = await readTablesFromInputFile(file, {
    ...AUDIT_HEADER_ROW_DETECTORS,
    notFoundMessage: NO_UNIT_PRICES_MESSAGE,
    nameColumns: identifyAuditTableColumns,
    readValues: (table, layout) => readUnitPrices(table, layout, month),
  });
  const rows = tables.flat().flatMap((each) => (each instanceof Refusal ? [] : each));
  const refusals = tables.flat().filter((each) => each instanceof Refusal);
  if (rows.length === 0)
    throw refusals[0] ?? new FileRefusal({ file: file.name, message: NO_UNIT_PRICES_MESSAGE }, ...report.remarks);
  return {
    ...report,
    rows,
    unreadable: listDistinctByKey(refusals, ({ message }) => message).map(({ reason }) => reason),
  };
}

function readUnitPrices(
  table: RecognisedInputTable,
  layout: AuditTableLayout,
  givenMonth: Month | undefined,
): (AuditedPriceRow | Refusal)[] {
  const { header, allRows, figures } = table;
  const headingMonths = resolveHeadingMonths(header, layout.prices, givenMonth);
  const needsTitleMonth = !layout.months && headingMonths.includes(undefined);
  let titleMonth = needsTitleMonth ? determineTableMeterMonth(table, givenMonth) : undefined;
  const results: (AuditedPriceRow | Refusal)[] = [];
  const seen = new Set<string>();
  let area: AuditedPriceRowLabel | undefined;
  let plan: AuditedPriceRowLabel | undefined;
  for (const row of allRows) {
    const readLabel = (column: InputSheetColumn, text = column.getCellText(row)): AuditedPriceRowLabel => ({
      text,
      refuse: (advice) => column.refuseCell(row, advice),
    });
    // An area or a plan that is written only on its first row carries down to the rows below.
    const readOrCarryLabel = (
      column: InputSheetColumn,
      above: AuditedPriceRowLabel | undefined,
    ): AuditedPriceRowLabel =>
      above && column.getCellText(row) === "" ? { ...above, isCarried: true } : readLabel(column);
    const hasPrice = layout.prices.some(({ column }) => parseAmountWithUnit(column.getCellText(row)));
    const sectionMonth = needsTitleMonth && !hasPrice && !row.hidden ? findMonthOfSectionTitle(row) : undefined;
    titleMonth = sectionMonth ?? titleMonth;
    if (sectionMonth || row.skip?.reason === "note" || row.skip?.reason === "total") continue;
    area = layout.area && readOrCarryLabel(layout.area, area);
    plan = layout.plan && readOrCarryLabel(layout.plan, plan);
    for (const [index, { column, ...heading }] of layout.prices.entries()) {
      // Not every area has every tier or month. A table's only price column has to mark a missing price, as with a
      // dash.
      const mayBeBlank = layout.prices.length > 1 || heading.tier !== "" || column.getCellText(row) !== "";
      const month = headingMonths[index] ?? row.month ?? titleMonth;
      if (!row.skip && column.isCellEmpty(row) && /\p{L}/u.test(column.getCellText(row).replace("ー", "")))
        table.report.addRemarkOnce("unconfirmed", `${row.line} ${index}`, describeUnfilledAuditPriceCell(row, column), {
          rows: [row.line],
        });
      if (row.skip || !month || (column.isCellEmpty(row) && mayBeBlank)) continue;
      const tier = layout.tier ? readLabel(layout.tier) : readLabel(column, heading.tier);
      const key = [month, area?.text, plan?.text, heading.plan, tier.text].join("\n");
      if (needsTitleMonth && seen.has(key)) throw tier.refuse(DUPLICATE_TIER_MESSAGE);
      seen.add(key);
      const figure = catchRefusal(() => figures.readNonNegativeFigure(row, column));
      const labels = {
        area,
        areaName: layout.areaName && readLabel(layout.areaName),
        plan: plan ?? readLabel(layout.area ?? column, heading.plan),
        tier,
      };
      const rowId = `${header.sheet.name} ${column.getCellLineNumber(row)}`;
      results.push(
        figure instanceof Refusal ? figure : { rowId, ...labels, month, found: figure.amount, tax: figure.tax },
      );
    }
  }
  return results;
}

function describeUnfilledAuditPriceCell(row: InputSheetRow, column: InputSheetColumn): LocalizedText {
  const { en, ja } = column.describeCellPosition(row);
  return {
    en: `${en} has no price yet, and was not checked.`,
    ja: `${ja}は、金額がまだ入っていないため、照らし合わせていません。`,
  };
}

/** Gives the meter month of each price column whose heading names one. A missing year comes from the title. */
function resolveHeadingMonths(
  { anchor, titles }: InputTableHeader,
  prices: readonly AuditPriceColumn[],
  givenMonth: Month | undefined,
): (Month | undefined)[] {
  const reader = new RowMonthReader([...titles, ...prices.map(({ column }) => column.title)]);
  const nearMonth = givenMonth ?? findMeterMonthsInTitles(titles)[0];
  return prices.map(({ column, month: cell }, index) => {
    if (index === 0 && nearMonth) reader.readRowMonth(anchor, column, { month: nearMonth });
    return cell && addMonths(reader.readRowMonth(anchor, column, cell), cell.says === "usage" ? 1 : 0);
  });
}

/** Finds the one month that a title between the rows names, which is then the month of the rows below it. */
function findMonthOfSectionTitle(row: InputSheetRow): Month | undefined {
  const title = stripExcelTextMarkers(listFilledCells(row).join(" "));
  const [month, another] = findMeterMonthsInTitles([title]);
  return another || isSentenceOrFootnote(title.replace(/分です。?$/, "")) ? undefined : month;
}

/**
 * Determines the meter month of a table that has no column of months: the month that the user gave, or else the one in
 * the table's title or its sheet's name.
 */
function determineTableMeterMonth(
  { header: { sheet, titles }, report }: RecognisedInputTable,
  givenMonth: Month | undefined,
): Month {
  const inTitles = findMeterMonthsInTitles(titles);
  const [named, another] = inTitles.length > 0 ? inTitles : findMeterMonthsInTitles([sheet.name ?? ""]);
  const monthInTable = another ? undefined : named;
  if (givenMonth && monthInTable && givenMonth !== monthInTable)
    report.addRemarkOnce("words", "month", {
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
