import { type CellObject, read, SSF, utils, type WorkBook, type WorkSheet } from "@e965/xlsx";
import { zipSync } from "fflate";
import { formatJapaneseMonth } from "../../../core/calendar.ts";
import { type Decimal, formatDecimal, formatWithCommas, toDecimal } from "../../../core/decimal.ts";
import { getErrorMessage } from "../../../core/refusal.ts";
import { excelSerialToDay } from "../../dates.ts";
import { createFileRefusal, FileRefusal } from "../../fault.ts";
import { type InputFile } from "../../file.ts";
import { refuseFileOfWrongKind } from "../../file-kind.ts";
import { decodeTextFile } from "../../text.ts";
import { normaliseUserEnteredText } from "../../typed-values.ts";
import { type CellDisplayFormat, createInputSheetFromRows, type InputSheet, type InputSheetRow } from "../sheet.ts";
import { convertSuperscriptsToUnicode, flattenHtmlToOneTable, listTextBoxes } from "./markup.ts";
import { applyNumberFormat, MAX_CELL_DECIMALS } from "./number-format.ts";
import { scanOdsVisibilityAndSize, type WorksheetVisibility } from "./ods.ts";
import { unzipWithSizeLimit } from "./zip.ts";

/** In the rectangles up to each sheet's last value. Formatting alone does not count. */
const MAX_WORKBOOK_CELLS = 5_000_000;
const EXCEL_1904_EPOCH_OFFSET_DAYS = 1462;

/** Parses an .xlsx, .xls, .ods or HTML file into sheets, whose cells are as Excel displays them. */
export function parseWorkbookSheets(file: InputFile, format: "zip" | "xls" | "html"): InputSheet[] {
  try {
    const parts = format === "zip" ? convertSuperscriptsToUnicode(unzipWithSizeLimit(file)) : undefined;
    if (parts && !parts["[Content_Types].xml"] && !parts["content.xml"])
      throw refuseFileOfWrongKind(file.name, "zip", "table");
    const content = parts?.["content.xml"];
    const ods = content && scanOdsVisibilityAndSize(new TextDecoder().decode(content), MAX_WORKBOOK_CELLS);
    if (ods && ods.cells > MAX_WORKBOOK_CELLS) throw refuseTooManyCells(file);
    // The library gets the very bytes that were measured, not the archive with whatever else it claims.
    const bytes = parts ? zipSync(parts, { level: 0 }) : file.bytes;
    const book =
      format === "html"
        ? read(flattenHtmlToOneTable(decodeTextFile(file)), { type: "string", raw: true })
        : parseWorkbookWithoutLogging(bytes, !ods);
    const worksheets = book.SheetNames.map((name) => {
      const worksheet = book.Sheets[name];
      if (!worksheet) throw new Error(`the sheet "${name}" cannot be read`);
      return { name, worksheet, cells: listWorksheetCells(worksheet, Boolean(book.Workbook?.WBProps?.date1904)) };
    });
    if (
      worksheets.reduce(
        (total, { cells }) => total + measureUsedRange(cells).rows * measureUsedRange(cells).columns,
        0,
      ) > MAX_WORKBOOK_CELLS
    )
      throw refuseTooManyCells(file);
    return worksheets.map(({ name, worksheet, cells }, index) => {
      const { hidden, hiddenRows, hiddenColumns } =
        ods?.sheets[index] ?? getWorksheetVisibility(book, worksheet, index);
      const { id }: { id?: string; name?: string } = book.Workbook?.Sheets?.[index] ?? {};
      const place = { en: "a text box", ja: "テキストボックス" };
      return createInputSheetFromRows(buildRowsFromCells(cells, worksheet, hiddenRows), {
        notes: listTextBoxes(parts ?? {}, id).map((text) => ({
          text: normaliseUserEnteredText(text),
          place,
          isAbove: true,
        })),
        file: file.name,
        name,
        hidden,
        hiddenColumns,
      });
    });
  } catch (error) {
    if (error instanceof FileRefusal) throw error;
    const message = /password|encrypt/i.test(getErrorMessage(error))
      ? {
          en: "the workbook has a password. Save it as .xlsx or CSV with none.",
          ja: "ブックにパスワードが付いています。パスワードを外して、保存し直してください。",
        }
      : {
          en: `this is not a whole Excel workbook (${getErrorMessage(error)}). Save it as .xlsx or CSV.`,
          ja: "Excelのブックとして読めません。壊れている可能性があります。.xlsx かCSVで保存し直してください。",
        };
    throw new FileRefusal({ file: file.name, message });
  }
}

function refuseTooManyCells({ name }: InputFile): FileRefusal {
  return createFileRefusal(name, {
    en: `the worksheets span over ${MAX_WORKBOOK_CELLS} cells. Delete what stands far from the table, or save it as CSV.`,
    ja: `シートの範囲が${formatWithCommas(String(MAX_WORKBOOK_CELLS))}セルを超えています。表から離れた場所の値を削除するか、表だけをCSVで保存してください。`,
  });
}

/**
 * The library prints what it makes of some number formats. Only with stubs does it keep a formula that has no value.
 */
function parseWorkbookWithoutLogging(bytes: Uint8Array, sheetStubs: boolean): WorkBook {
  const { error } = console;
  console.error = () => {};
  try {
    return read(bytes, { type: "array", cellNF: true, cellStyles: true, cellHTML: false, sheetStubs });
  } finally {
    console.error = error;
  }
}

interface WorksheetCell {
  row: number;
  column: number;
  text: string;
  format?: CellDisplayFormat;
}

function listWorksheetCells(worksheet: WorkSheet, from1904: boolean): WorksheetCell[] {
  // A chart sheet's cells are the chart's copy of figures from elsewhere.
  if (worksheet["!type"] === "chart") return [];
  return Object.keys(worksheet).flatMap((address) => {
    if (address.startsWith("!")) return [];
    const cell: CellObject = worksheet[address];
    const shown = getExcelCellDisplayText(cell);
    const text = formatCellValue(cell, shown ?? "", from1904);
    if (text.trim() === "") return [];
    const { r: row, c: column } = utils.decode_cell(address);
    return { row, column, text, format: getCellDisplayFormat(cell, shown, text) };
  });
}

/** Japanese Excel's built-in date formats are not in the file, and show only in the library's stand-in for them. */
function isDateCell({ v: value, w: shown = "", z: format = "" }: CellObject): boolean {
  const isDay = typeof value === "number" && value > 366 && value < 100_000;
  return isDay && (SSF.is_date(String(format)) || /^\d+\/\d+\/\d+$/.test(shown));
}

/** Excel stores 686.35 as 686.35000000000002, and works from its first 15 digits. */
function toExcelPrecision(value: number): Decimal {
  return toDecimal(String(value)).toSignificantDigits(15);
}

function getExcelCellDisplayText({
  t: type,
  v: value,
  w: shown,
  z: format = "General",
}: CellObject): string | undefined {
  const isNumber = type === "n" && typeof value === "number" && Number.isFinite(value);
  return ((isNumber ? applyNumberFormat(toExcelPrecision(value), String(format)) : undefined) ?? shown)?.trim();
}

function getCellDisplayFormat(
  cell: CellObject,
  shown: string | undefined,
  text: string,
): CellDisplayFormat | undefined {
  const { t: type, z: format = "General" } = cell;
  if (type !== "n" || shown === undefined) return undefined;
  if (isDateCell(cell)) return { shown, isDate: true };
  const isPlain = /^(general|@|g\/標準)$/i.test(String(format)) || shown.replace(/[,\s]/g, "") === text;
  return isPlain ? undefined : { shown };
}

function formatCellValue(cell: CellObject, shown: string, from1904: boolean): string {
  const { t: type, v: value, f: formula, z: format = "" } = cell;
  if (type === "e") return shown || "#VALUE!";
  if (type === "z" || value === undefined) return formula ? `=${formula}` : "";
  if (typeof value !== "number") return String(value);
  if (!Number.isFinite(value)) return "#NUM!";
  if (isDateCell(cell)) {
    const day = excelSerialToDay(value + (from1904 ? EXCEL_1904_EPOCH_OFFSET_DAYS : 0));
    return /使用/.test(String(format)) ? `${formatJapaneseMonth(day)}使用分` : day;
  }
  const number = toExcelPrecision(value);
  const isLiteral = /"[^"]*%"|\\%/.test(String(format));
  if (shown.endsWith("%") && !isLiteral)
    return `${formatDecimal(number.times(100).toDecimalPlaces(MAX_CELL_DECIMALS))}%`;
  // The zeros of 8.0, 2026.10 and 001 mean something.
  const digits = shown.replace(/[,\s]/g, "");
  const asShown = /^\d+(\.\d{1,8})?(月ご?使用分)?$/.test(digits) && number.eq(digits.replace(/月.*/, ""));
  return asShown ? digits : formatDecimal(number.toDecimalPlaces(MAX_CELL_DECIMALS));
}

function measureUsedRange(cells: readonly WorksheetCell[]): { rows: number; columns: number } {
  return cells.reduce(
    ({ rows, columns }, { row, column }) => ({ rows: Math.max(rows, row + 1), columns: Math.max(columns, column + 1) }),
    { rows: 0, columns: 0 },
  );
}

function getWorksheetVisibility(book: WorkBook, worksheet: WorkSheet, index: number): WorksheetVisibility {
  const findHiddenIndexes = <T>(list: T[] | undefined, isHidden: (item: T) => boolean): Set<number> =>
    new Set(Object.entries(list ?? []).flatMap(([at, item]) => (item && isHidden(item) ? Number(at) : [])));
  return {
    hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
    hiddenRows: findHiddenIndexes(worksheet["!rows"], ({ hidden, hpt }) => Boolean(hidden) || hpt === 0),
    hiddenColumns: findHiddenIndexes(worksheet["!cols"], ({ hidden, width }) => Boolean(hidden) || width === 0),
  };
}

function buildRowsFromCells(
  cells: readonly WorksheetCell[],
  worksheet: WorkSheet,
  hiddenRows: ReadonlySet<number>,
): InputSheetRow[] {
  const rows = new Map<
    number,
    InputSheetRow & { mergedAcross?: Map<number, string>; formats?: Map<number, CellDisplayFormat> }
  >();
  for (const { row, column, text, format } of cells) {
    const entry = rows.get(row) ?? { line: row + 1, cells: [], hidden: hiddenRows.has(row) };
    entry.cells[column] = text;
    if (format) entry.formats = (entry.formats ?? new Map()).set(column, format);
    rows.set(row, entry);
  }
  const extent = measureUsedRange(cells);
  // Merges never overlap in a real workbook, so they cover no more than the sheet.
  let budget = MAX_WORKBOOK_CELLS;
  for (const { s: start, e: end } of worksheet["!merges"] ?? []) {
    const text = rows.get(start.r)?.cells[start.c] ?? "";
    const format = rows.get(start.r)?.formats?.get(start.c);
    for (let at = start.r; at <= Math.min(end.r, extent.rows - 1); at++) {
      const row = rows.get(at);
      budget -= 1 + (row ? Math.min(end.c, extent.columns) - start.c : 0);
      if (budget < 0) throw new Error("its merged cells overlap");
      if (!row) continue;
      row.cells[start.c] = text;
      if (format) row.formats = (row.formats ?? new Map()).set(start.c, format);
      for (let column = start.c + 1; column <= Math.min(end.c, extent.columns - 1); column++) {
        row.cells[column] = "";
        row.mergedAcross = (row.mergedAcross ?? new Map()).set(column, text);
      }
    }
  }
  return [...rows.values()]
    .sort((a, b) => a.line - b.line)
    .map((row) => ({ ...row, cells: Array.from(row.cells, (text) => text ?? "") }));
}
