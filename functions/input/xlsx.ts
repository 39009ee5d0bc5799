import { Unzip, UnzipInflate, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/node";
import { exact, plain } from "../core/decimal.ts";
import { messageOf } from "../core/refusal.ts";
import { FileRefusal } from "./fault.ts";
import { type InputFile, MEGABYTE } from "./file.ts";
import { HEAD_ROWS, isBlank, MAX_TABLE_BYTES, type Sheet } from "./sheet.ts";

/** The reader fills in the whole rectangle up to a sheet's last cell, however few cells were written. */
const MAX_CELLS = 5_000_000;
/** Small enough that one piece cannot unpack to much before the limit is seen. */
const PIECE_BYTES = 8192;

export async function xlsxSheets(file: InputFile): Promise<Sheet[]> {
  try {
    const parts = unpack(file);
    refuseVastSheets(file.name, parts);
    // The reader gets the very bytes that were measured, not the archive with whatever else it claims.
    const worksheets = await readXlsxFile(Buffer.from(zipSync(parts, { level: 0 })), { parseNumber: asExcelShows });
    return worksheets.map(({ sheet: name, data }) => {
      const rows = data
        .map((cells, index) => ({ line: index + 1, cells: cells.map(textOf) }))
        .filter(({ cells }) => !isBlank(cells));
      return {
        file: file.name,
        name,
        head: rows.slice(0, HEAD_ROWS),
        scan: (visit) => rows.forEach((row) => void visit(row)),
      };
    });
  } catch (error) {
    if (error instanceof FileRefusal) throw error;
    const message = {
      en: `this is not a whole Excel workbook (${messageOf(error)}). Save it again as .xlsx or CSV.`,
      ja: "Excelのブックとして読めません。壊れている可能性があります。.xlsx かCSVで保存し直してください。",
    };
    throw new FileRefusal({ file: file.name, message });
  }
}

function unpack({ name, bytes }: InputFile): Record<string, Uint8Array> {
  const parts = new Map<string, Uint8Array>();
  let [size, open] = [0, 0];
  const unzip = new Unzip((entry) => {
    const chunks: Uint8Array[] = [];
    open++;
    entry.ondata = (error, chunk, final) => {
      if (error) throw error;
      size += chunk.length;
      if (size > MAX_TABLE_BYTES) return;
      chunks.push(chunk);
      if (!final) return;
      open--;
      parts.set(entry.name, Buffer.concat(chunks));
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    unzip.push(bytes.subarray(start, start + PIECE_BYTES), start + PIECE_BYTES >= bytes.length);
    if (size > MAX_TABLE_BYTES) {
      const message = {
        en: `unpacked, the workbook is over the limit of ${MAX_TABLE_BYTES / MEGABYTE} MB. Save the table alone as CSV.`,
        ja: `ブックの中身が上限の${MAX_TABLE_BYTES / MEGABYTE}MBを超えています。必要な表だけをCSVで保存してください。`,
      };
      throw new FileRefusal({ file: name, message });
    }
  }
  if (open > 0) throw new Error("it is cut off");
  return Object.fromEntries(parts);
}

function refuseVastSheets(file: string, parts: Record<string, Uint8Array>): void {
  let cells = 0;
  for (const [path, xml] of Object.entries(parts)) {
    if (!path.endsWith(".xml")) continue;
    let [rows, columns] = [0, 1];
    for (const [, letters = "", row] of new TextDecoder().decode(xml).matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
      rows = Math.max(rows, Number(row));
      columns = Math.max(
        columns,
        [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0),
      );
    }
    if (path.includes("worksheets/")) cells += rows * columns;
  }
  if (cells <= MAX_CELLS) return;
  const message = {
    en: `the worksheets span over ${MAX_CELLS} cells. Delete the empty rows and columns, or save the table as CSV.`,
    ja: `シートの範囲が${MAX_CELLS}セルを超えています。不要な行と列を削除するか、表だけをCSVで保存してください。`,
  };
  throw new FileRefusal({ file, message });
}

/** Excel stores 686.35 as 686.35000000000002, and shows 15 digits. */
function asExcelShows(stored: string): string {
  const isFloat = /^-?\d*(\.\d+|(\.\d+)?e[+-]?\d\d?)$/i.test(stored);
  return isFloat ? plain(exact(stored).toSignificantDigits(15).toDecimalPlaces(8)) : stored;
}

function textOf(cell: unknown): string {
  return cell instanceof Date ? cell.toISOString().slice(0, 10) : String(cell ?? "");
}
