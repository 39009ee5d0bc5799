import { type CellObject, read, SSF, utils, type WorkBook, type WorkSheet } from "@e965/xlsx";
import { zipSync } from "fflate";
import { monthText } from "../../core/calendar.ts";
import { exact, grouped, plain } from "../../core/decimal.ts";
import { messageOf } from "../../core/refusal.ts";
import { excelDay } from "../dates.ts";
import { FileRefusal, refuseFile } from "../fault.ts";
import { type InputFile } from "../file.ts";
import { surveyOds, type Visibility } from "./ods.ts";
import { type Format, type Row, type Sheet, sheetOf } from "./sheet.ts";
import { unpack } from "./zip.ts";

/** In the rectangles up to each sheet's last value. Formatting alone does not count. */
const MAX_CELLS = 5_000_000;
const DAYS_FROM_1900_TO_1904 = 1462;

/** An .xlsx, .xls or .ods, as Excel shows it. */
export function workbookSheets(file: InputFile, isZip: boolean): Sheet[] {
  try {
    const parts = isZip ? unpack(file) : undefined;
    const content = parts?.["content.xml"];
    const ods = content && surveyOds(new TextDecoder().decode(content), MAX_CELLS);
    if (ods && ods.cells > MAX_CELLS) throw tooVast(file);
    // The library gets the very bytes that were measured, not the archive with whatever else it claims.
    const book = readQuietly(parts ? zipSync(parts, { level: 0 }) : file.bytes, !ods);
    const worksheets = book.SheetNames.map((name) => {
      const worksheet = book.Sheets[name];
      if (!worksheet) throw new Error(`the sheet "${name}" cannot be read`);
      return { name, worksheet, cells: cellsIn(worksheet, Boolean(book.Workbook?.WBProps?.date1904)) };
    });
    if (worksheets.reduce((total, { cells }) => total + extentOf(cells).rows * extentOf(cells).columns, 0) > MAX_CELLS)
      throw tooVast(file);
    return worksheets.map(({ name, worksheet, cells }, index) => {
      const { hidden, hiddenRows, hiddenColumns } = ods?.sheets[index] ?? visibilityOf(book, worksheet, index);
      return sheetOf(rowsOf(cells, worksheet, hiddenRows), { file: file.name, name, hidden, hiddenColumns });
    });
  } catch (error) {
    if (error instanceof FileRefusal) throw error;
    const message = /password|encrypt/i.test(messageOf(error))
      ? {
          en: "the workbook has a password. Save it as .xlsx or CSV with none.",
          ja: "ブックにパスワードが付いています。パスワードを外して、保存し直してください。",
        }
      : {
          en: `this is not a whole Excel workbook (${messageOf(error)}). Save it as .xlsx or CSV.`,
          ja: "Excelのブックとして読めません。壊れている可能性があります。.xlsx かCSVで保存し直してください。",
        };
    throw new FileRefusal({ file: file.name, message });
  }
}

function tooVast({ name }: InputFile): FileRefusal {
  return refuseFile(name, {
    en: `the worksheets span over ${MAX_CELLS} cells. Delete what stands far from the table, or save it as CSV.`,
    ja: `シートの範囲が${grouped(String(MAX_CELLS))}セルを超えています。表から離れた場所の値を削除するか、表だけをCSVで保存してください。`,
  });
}

/** The library prints what it makes of some number formats. Only with stubs does it keep a formula that has no value. */
function readQuietly(bytes: Uint8Array, sheetStubs: boolean): WorkBook {
  const { error } = console;
  console.error = () => {};
  try {
    return read(bytes, { type: "array", cellNF: true, cellStyles: true, cellHTML: false, sheetStubs });
  } finally {
    console.error = error;
  }
}

interface Cell {
  row: number;
  column: number;
  text: string;
  format?: Format;
}

function cellsIn(worksheet: WorkSheet, from1904: boolean): Cell[] {
  // A chart sheet's cells are the chart's copy of figures from elsewhere.
  if (worksheet["!type"] === "chart") return [];
  return Object.keys(worksheet).flatMap((address) => {
    const text = address.startsWith("!") ? "" : textOf(worksheet[address], from1904);
    if (text.trim() === "") return [];
    const { r: row, c: column } = utils.decode_cell(address);
    return { row, column, text, format: formatOf(worksheet[address], text) };
  });
}

/** Japanese Excel's built-in date formats are not in the file, and show only in the library's stand-in for them. */
function isDate({ v: value, w: shown = "", z: format = "" }: CellObject): boolean {
  const isDay = typeof value === "number" && value > 366 && value < 100_000;
  return isDay && (SSF.is_date(String(format)) || /^\d+\/\d+\/\d+$/.test(shown));
}

function formatOf(cell: CellObject, text: string): Format | undefined {
  const { t: type, w: written, z: format = "General" } = cell;
  if (type !== "n" || written === undefined) return undefined;
  const shown = written.trim();
  if (isDate(cell)) return { shown, isDate: true };
  const isPlain = /^(general|@|g\/標準)$/i.test(String(format)) || shown.replace(/[,\s]/g, "") === text;
  return isPlain ? undefined : { shown };
}

function textOf(cell: CellObject, from1904: boolean): string {
  const { t: type, v: value, w: shown = "", f: formula, z: format = "" } = cell;
  if (type === "e") return shown || "#VALUE!";
  if (type === "z" || value === undefined) return formula ? `=${formula}` : "";
  if (typeof value !== "number") return String(value);
  if (!Number.isFinite(value)) return "#NUM!";
  if (isDate(cell)) {
    const day = excelDay(value + (from1904 ? DAYS_FROM_1900_TO_1904 : 0));
    return /使用/.test(String(format)) ? `${monthText(day)}使用分` : day;
  }
  // Excel stores 686.35 as 686.35000000000002, and shows 15 digits.
  const number = exact(String(value)).toSignificantDigits(15);
  const isLiteral = /"[^"]*%"|\\%/.test(String(format));
  if (shown.endsWith("%") && !isLiteral) return `${plain(number.times(100).toDecimalPlaces(8))}%`;
  // The zeros of 8.0, 2026.10 and 001 mean something.
  const digits = shown.replace(/[,\s]/g, "");
  const asShown = /^\d+(\.\d{1,8})?(月ご?使用分)?$/.test(digits) && number.eq(digits.replace(/月.*/, ""));
  return asShown ? digits : plain(number.toDecimalPlaces(8));
}

function extentOf(cells: readonly Cell[]): { rows: number; columns: number } {
  return cells.reduce(
    ({ rows, columns }, { row, column }) => ({ rows: Math.max(rows, row + 1), columns: Math.max(columns, column + 1) }),
    { rows: 0, columns: 0 },
  );
}

function visibilityOf(book: WorkBook, worksheet: WorkSheet, index: number): Visibility {
  const indexesWhere = <T>(list: T[] | undefined, isHidden: (item: T) => boolean): Set<number> =>
    new Set(Object.entries(list ?? []).flatMap(([at, item]) => (item && isHidden(item) ? Number(at) : [])));
  return {
    hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
    hiddenRows: indexesWhere(worksheet["!rows"], ({ hidden, hpt }) => Boolean(hidden) || hpt === 0),
    hiddenColumns: indexesWhere(worksheet["!cols"], ({ hidden, width }) => Boolean(hidden) || width === 0),
  };
}

function rowsOf(cells: readonly Cell[], worksheet: WorkSheet, hiddenRows: ReadonlySet<number>): Row[] {
  const rows = new Map<number, Row & { mergedAcross?: Map<number, string>; formats?: Map<number, Format> }>();
  for (const { row, column, text, format } of cells) {
    const entry = rows.get(row) ?? { line: row + 1, cells: [], hidden: hiddenRows.has(row) };
    entry.cells[column] = text;
    if (format) entry.formats = (entry.formats ?? new Map()).set(column, format);
    rows.set(row, entry);
  }
  const extent = extentOf(cells);
  // Merges never overlap in a real workbook, so they cover no more than the sheet.
  let budget = MAX_CELLS;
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
