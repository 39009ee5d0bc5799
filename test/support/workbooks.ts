import { utils, write } from "@e965/xlsx";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

/** Sheets by name: rows, or { rows, hidden, hiddenRows, hiddenColumns, merges }. Rows and columns count from 1. */
export function book(sheets, bookType = "xlsx") {
  const workbook = utils.book_new();
  const all = Object.entries(sheets).map(([name, sheet]) => ({
    name,
    ...(Array.isArray(sheet) ? { rows: sheet } : sheet),
  }));
  const hide = (numbers = []) =>
    Array.from({ length: Math.max(0, ...numbers) }, (_, index) =>
      numbers.includes(index + 1) ? { hidden: true } : undefined,
    );
  for (const { name, rows, hiddenRows, hiddenColumns, merges = [] } of all) {
    const sheet = Object.assign(utils.aoa_to_sheet(rows), { "!merges": merges.map(utils.decode_range) });
    if (hiddenRows) sheet["!rows"] = hide(hiddenRows);
    if (hiddenColumns) sheet["!cols"] = hide(hiddenColumns);
    utils.book_append_sheet(workbook, sheet, name);
  }
  workbook.Workbook = { Sheets: all.map(({ name, hidden }) => ({ name, Hidden: hidden ? 1 : 0 })) };
  return write(workbook, { type: "buffer", bookType, compression: true });
}

/** The workbook with some of its parts changed or added: { path: (text) => text }. */
export function edited(bytes, edits) {
  const parts = unzipSync(bytes);
  for (const [path, edit] of Object.entries(edits)) {
    const before = parts[path] ? strFromU8(parts[path]) : "";
    if (edit(before) === before) throw new Error(`The edit leaves ${path} as it was.`);
    parts[path] = strToU8(edit(before));
  }
  return Buffer.from(zipSync(parts));
}

export const FIRST_SHEET = "xl/worksheets/sheet1.xml";

export function csv(rows) {
  const field = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => row.map((cell) => field(String(cell ?? ""))).join(",")).join("\r\n");
}
