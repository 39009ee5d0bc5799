import { groupByKey, keepTruthy } from "../../core/lists.ts";
import {
  countIntroParagraphs,
  isTableKeptOnOnePage,
  markKeepWithNext,
  type PrintedPageItem,
  splitIntoPages,
} from "../pagination.ts";
import { isLeftAlignedCell } from "../view/cell-style.ts";
import {
  createYenCell,
  type DocumentBlock,
  type DocumentCell,
  type DocumentSection,
  type DocumentTable,
  formatPageFooter,
  getAmountBeforeTax,
  getCellText,
  needsLandscapePage,
  type PrintableDocument,
} from "../view/document.ts";
import { renderXlsxWorkbook, type WorksheetDefinition, type WorksheetRow } from "./workbook.ts";
import { type WorkbookCellStyle } from "./workbook-parts.ts";

const TEXT_LINE_HEIGHT_PT = 16;

/**
 * The column widths, in half-width characters, of each worksheet: the notice, the calculation steps, the
 * quick-reference table and the all-areas list.
 */
const COLUMN_WIDTHS_BY_WORKSHEET: Record<string, number[]> = {
  お知らせ: [30, 16, 16, 16, 16, 16],
  計算: [26, 50, 22, 14],
  早見表: Array(11).fill(10),
  料金一覧: [11, 26, 22, 9, 26, 13, 11, 14, 11, 13, 24, 13, 11],
};

/** The total height of the rows that fit on an A4 page, once the columns are scaled to the page's width. */
const PRINTED_PAGE_HEIGHT_PT = 920;

interface PaginatedWorksheetRow extends Omit<WorksheetRow, "height">, PrintedPageItem {
  isHeader?: boolean;
}

/**
 * Renders a document as a workbook. A notice's main text, its calculation steps and its quick-reference table get a
 * worksheet each. The all-areas list is one landscape worksheet.
 */
export function renderDocumentAsXlsx(doc: PrintableDocument): Uint8Array {
  const landscape = needsLandscapePage(doc);
  const sectionsBySheet = groupByKey(doc.sections, (section) =>
    landscape ? "料金一覧" : chooseWorksheetForSection(section),
  );
  const names = Object.keys(COLUMN_WIDTHS_BY_WORKSHEET).filter(
    (name, index) => sectionsBySheet.has(name) || (index === 0 && !landscape),
  );
  const sheets = names.map((name, index): WorksheetDefinition => {
    const widths = COLUMN_WIDTHS_BY_WORKSHEET[name] ?? [];
    const rows = [
      ...buildWorksheetTitleRows(doc, index === 0, widths),
      ...(sectionsBySheet.get(name) ?? []).flatMap((section) => buildSectionWorksheetRows(section, widths)),
    ];
    if (landscape)
      return {
        name,
        landscape,
        widths,
        rows,
        pageBreakRows: [],
        titleRow: rows.findIndex(({ isHeader }) => isHeader) + 1,
      };
    const lastRowsOfPages = splitIntoPages(rows, PRINTED_PAGE_HEIGHT_PT)
      .slice(0, -1)
      .flatMap((page) => page.slice(-1));
    return { name, landscape, widths, rows, pageBreakRows: lastRowsOfPages.map((row) => rows.indexOf(row) + 1) };
  });
  return renderXlsxWorkbook(sheets, formatPageFooter(doc));
}

/** Names the worksheet for a section: quick reference (早見表), calculation (計算), or else the notice (お知らせ). */
function chooseWorksheetForSection({ blocks }: DocumentSection): string {
  const hasTableLayout = (layout: DocumentTable["layout"]): boolean =>
    blocks.some((block) => block.kind === "table" && block.layout === layout);
  if (hasTableLayout("grid")) return "早見表";
  return hasTableLayout("working") ? "計算" : "お知らせ";
}

function buildWorksheetTitleRows(
  { title, issuer, issueDateText, banners, greeting, lead, source }: PrintableDocument,
  isFirstSheet: boolean,
  widths: number[],
): PaginatedWorksheetRow[] {
  const paragraphs = isFirstSheet ? keepTruthy(greeting, lead, source) : [];
  return [
    { ...createFullWidthRow(title, widths, { size: 16, bold: true }), height: 28 },
    { ...createFullWidthRow(keepTruthy(issuer, issueDateText).join("　"), widths, { size: 12 }), height: 22 },
    ...banners.map(({ label, text }) =>
      createFullWidthRow(`【${label}】${text}`, widths, { bold: true, fill: "FDF8E3" }),
    ),
    ...paragraphs.map((paragraph) => createFullWidthRow(paragraph, widths)),
  ];
}

function buildSectionWorksheetRows({ heading, blocks }: DocumentSection, widths: number[]): PaginatedWorksheetRow[] {
  const title = { ...createFullWidthRow(heading, widths, { size: 12, bold: true }), height: 30, keepsWithNext: true };
  const introCount = countIntroParagraphs(blocks);
  const rowsByBlock = blocks.map((block) => buildBlockWorksheetRows(block, widths));
  return [title, ...markKeepWithNext(rowsByBlock.slice(0, introCount).flat()), ...rowsByBlock.slice(introCount).flat()];
}

/** Measures text as a spreadsheet does: an ASCII character counts as 1, and any other as 2. */
function countHalfWidthUnits(line: string): number {
  return line.length + line.replace(/[ -~]/g, "").length;
}

/**
 * Estimates the height of a row that holds wrapped text. Spreadsheet programs do not fit a row to its text when they
 * open a file.
 */
function estimateWrappedTextHeight(text: string, width: number): number {
  return (
    TEXT_LINE_HEIGHT_PT *
    text.split("\n").reduce((lines, line) => lines + Math.max(1, Math.ceil(countHalfWidthUnits(line) / width)), 0)
  );
}

function createFullWidthRow(value: string, widths: number[], style: WorkbookCellStyle = {}): PaginatedWorksheetRow {
  const width = widths.reduce((sum, columnWidth) => sum + columnWidth);
  return { height: estimateWrappedTextHeight(value, width), cells: [{ value, style }], spansAllColumns: true };
}

/**
 * Gives each amount before tax a cell of its own, so that it is a number too. The all-areas list gets extra columns at
 * the end, and any other table gets an extra row below.
 */
function addBeforeTaxCells(table: DocumentTable): DocumentTable {
  const { layout, columns, rows } = table;
  const beforeTaxColumns = [...columns.keys()].filter((index) => rows.some((row) => getAmountBeforeTax(row[index])));
  const createBeforeTaxCell = (row: DocumentCell[], index: number): DocumentCell =>
    createYenCell(getAmountBeforeTax(row[index]));
  if (layout === "list")
    return {
      ...table,
      columns: [...columns, ...beforeTaxColumns.map((index) => columns[index]?.replace("税込", "税抜") ?? "")],
      rows: rows.map((row) => [...row, ...beforeTaxColumns.map((index) => createBeforeTaxCell(row, index))]),
    };
  const createBeforeTaxRow = (row: DocumentCell[]): DocumentCell[] =>
    row.map((_, index) => (index === 0 ? "　（税抜）" : createBeforeTaxCell(row, index)));
  return {
    ...table,
    rows: rows.flatMap((row) => (row.some(getAmountBeforeTax) ? [row, createBeforeTaxRow(row)] : [row])),
  };
}

function buildBlockWorksheetRows(block: DocumentBlock, widths: number[]): PaginatedWorksheetRow[] {
  if (block.kind !== "table") return [createFullWidthRow(block.text, widths)];
  const table = addBeforeTaxCells(block);
  const estimateRowHeight = (cells: DocumentCell[]): number =>
    Math.max(
      ...cells.map((cell, index) =>
        typeof cell === "string" ? estimateWrappedTextHeight(cell, widths[index] ?? 1) : TEXT_LINE_HEIGHT_PT,
      ),
    );
  const style: WorkbookCellStyle = { border: true, align: "center", bold: true, fill: "F2F2F2" };
  const header = {
    height: estimateRowHeight(table.columns),
    cells: table.columns.map((value) => ({ value, style })),
    isHeader: true,
  };
  const headingRows = [...(table.quiet ? [] : [createFullWidthRow(table.caption, widths, { bold: true })]), header];
  const rows = table.rows.map((row, rowIndex, { length }) => ({
    height: estimateRowHeight(row),
    cells: row.map((cell, index) => toWorksheetCell(cell, table, index)),
    keepsWithNext: isTableKeptOnOnePage(table) && rowIndex < length - 1,
  }));
  return [...markKeepWithNext(headingRows), ...rows];
}

function toWorksheetCell(cell: DocumentCell, table: DocumentTable, index: number): WorksheetRow["cells"][number] {
  const bold = index === table.emphasis;
  const style: WorkbookCellStyle = {
    border: true,
    bold,
    fill: bold ? "E8F1FE" : undefined,
    align: isLeftAlignedCell(table, cell, index) ? "left" : "right",
  };
  // A figure that is cut short with "…" is written as text, because Excel would round it.
  if (typeof cell === "string" || cell.text.includes("…")) return { value: getCellText(cell), style };
  // Builds a number format that shows the value as the notice does, with the same decimals and unit, and with △ for
  // minus. Its three parts are for positive, negative and zero values.
  const unit = cell.text.replace(/^[+△]?[\d,.]+|[";\\]/g, "");
  const digits = `#,##0${cell.value.replace(/^[^.]*/, "").replace(/\d/g, "0")}${unit && `"${unit}"`}`;
  return {
    value: cell.value,
    style: { ...style, format: `${cell.signed ? "+" : ""}${digits};"△"${digits};${digits}` },
  };
}
