import { utils, write } from "@e965/xlsx";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

/**
 * Builds a workbook from sheets by name. A sheet is its rows, or { rows, hidden, hiddenRows, hiddenColumns, merges }.
 * Rows and columns count from 1.
 */
export function buildTestWorkbook(sheets, bookType = "xlsx") {
  const workbook = utils.book_new();
  const all = Object.entries(sheets).map(([name, sheet]) => ({
    name,
    ...(Array.isArray(sheet) ? { rows: sheet } : sheet),
  }));
  const buildHiddenFlags = (numbers = []) =>
    Array.from({ length: Math.max(0, ...numbers) }, (_, index) =>
      numbers.includes(index + 1) ? { hidden: true } : undefined,
    );
  for (const { name, rows, hiddenRows, hiddenColumns, merges = [] } of all) {
    const sheet = Object.assign(utils.aoa_to_sheet(rows), { "!merges": merges.map(utils.decode_range) });
    if (hiddenRows) sheet["!rows"] = buildHiddenFlags(hiddenRows);
    if (hiddenColumns) sheet["!cols"] = buildHiddenFlags(hiddenColumns);
    utils.book_append_sheet(workbook, sheet, name);
  }
  workbook.Workbook = { Sheets: all.map(({ name, hidden }) => ({ name, Hidden: hidden ? 1 : 0 })) };
  return write(workbook, { type: "buffer", bookType, compression: true });
}

/** Returns the workbook with some files of its zip changed or added. `edits` is { path: (text) => text }. */
export function editWorkbookParts(bytes, edits) {
  const parts = unzipSync(bytes);
  for (const [path, edit] of Object.entries(edits)) {
    const before = parts[path] ? strFromU8(parts[path]) : "";
    if (edit(before) === before) throw new Error(`The edit leaves ${path} as it was.`);
    parts[path] = strToU8(edit(before));
  }
  return Buffer.from(zipSync(parts));
}

export const FIRST_SHEET_XML_PATH = "xl/worksheets/sheet1.xml";

export function toCsvText(rows) {
  const quoteField = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => row.map((cell) => quoteField(String(cell ?? ""))).join(",")).join("\r\n");
}
