import { type Fault } from "../../input/fault.ts";
import { asText, csvText } from "../../notice/csv-text.ts";
import { AS_TEXT, type CellStyle, type SheetRow, workbookOf } from "../../notice/workbook.ts";
import { type Area } from "../../tariff/area.ts";
import { areaSheet, type SheetCell } from "../../tariff/sheet/write.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { type Workspace } from "../workspace.ts";

export interface AreasExport {
  bytes: Uint8Array;
  areas: number;
  partial: string[];
  /** Of the files that could not be read, and are not in the sheet. */
  faults: Fault[];
}

/** `isWanted` may leave areas out. With none left, the sheet is a form with an example. */
export async function exportAreas(
  workspace: Workspace,
  format: "xlsx" | "csv",
  isWanted = (_: Area): boolean => true,
): Promise<AreasExport> {
  const tariffs = await loadTariffs(await editableFolders(workspace), { mayBeEmpty: true });
  const areas = tariffs.areas.filter(isWanted);
  const { rows, partial } = areaSheet(areas);
  const bytes = format === "xlsx" ? formOf(rows) : csvOf(rows);
  return { bytes, areas: areas.length, partial, faults: faultsIn(tariffs) };
}

function csvOf(rows: SheetCell[][]): Uint8Array {
  const textOf = (cell: SheetCell): string | undefined => (typeof cell === "object" ? cell.figure : asText(cell));
  return Buffer.from(csvText(rows.map((row) => row.map(textOf))));
}

const TEXT: CellStyle = { format: AS_TEXT };

function cellOf(cell: SheetCell): SheetRow["cells"][number] {
  if (typeof cell !== "object") return cell ? { value: asText(cell) ?? "", style: TEXT } : null;
  return {
    value: cell.figure,
    style: { align: "right", format: cell.figure.replace(/^-?\d+/, "0").replace(/\d/g, "0") },
  };
}

function formOf([header = [], ...body]: SheetCell[][]): Uint8Array {
  const titles = header.map(String);
  const heading = { height: 34, cells: titles.map((value) => ({ value, style: { bold: true, fill: "F2F2F2" } })) };
  const rows = [heading, ...body.map((row) => ({ cells: row.map(cellOf) }))];
  const widths = titles.map((title) => (/名|根拠|備考/.test(title) ? 28 : 13));
  // Excel would make 1 of a code 001, and 8 of a limit 8.0.
  const blanks = titles.map((title, index) => (index === 0 || title.endsWith("上限") ? TEXT : undefined));
  const frozen = { rows: 1, columns: 2 };
  return workbookOf([{ name: "区域一覧", widths, blanks, rows, frozen, landscape: true, breaks: [], titleRow: 1 }], "");
}
