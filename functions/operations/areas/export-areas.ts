import { type Month, monthText } from "../../core/calendar.ts";
import { byName } from "../../core/names.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Fault } from "../../input/fault.ts";
import { asText, csvText } from "../../notice/csv-text.ts";
import { AS_TEXT, type SheetRow, type Worksheet, workbookOf } from "../../notice/workbook.ts";
import { type CellStyle } from "../../notice/workbook-parts.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { type SheetCell } from "../../tariff/sheet/write/cells.ts";
import { type FormSheet, formSheets, unsaidIn } from "../../tariff/sheet/write/sheets.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { editableFolders } from "../project/editing.ts";
import { type Workspace } from "../workspace.ts";

export interface AreasExport {
  bytes: Uint8Array;
  areas: number;
  /** Those that have more than the sheet can say. */
  partial: string[];
  /** Those that have no version for the month. */
  absent: string[];
  /** Of the files that could not be read, and are not in the sheet. */
  faults: Fault[];
}

export interface ExportRequest {
  format: "xlsx" | "csv";
  /** The versions in force in this month. Default: each area's newest. */
  month?: Month;
  /** Every column, and not only those that the company uses. */
  allColumns?: boolean;
  /** May leave areas out. With none left, the sheet is a form with examples. */
  isWanted?(area: Area): boolean;
}

export async function exportAreas(workspace: Workspace, request: ExportRequest): Promise<AreasExport> {
  const { format, month, allColumns = false, isWanted = () => true } = request;
  const tariffs = await loadTariffs(await editableFolders(workspace), { mayBeEmpty: true });
  const areas = tariffs.areas.filter(isWanted).sort(byName);
  const shown = areas.flatMap((area) => {
    const terms = month ? versionIn(area, month) : area.versions.at(-1);
    return terms ? { area, terms } : [];
  });
  if (month && shown.length === 0 && areas.length > 0)
    throw new Refusal({
      en: `No area has a version for ${month}. Choose another month.`,
      ja: `${monthText(month)}検針分の料金がある区域はありません。別の月を選んでください。`,
    });
  const hasOneSheet = format === "csv";
  const sheets = formSheets(shown, tariffs.national, { hasAll: allColumns, hasOneSheet });
  return {
    bytes: hasOneSheet ? csvOf(sheets.slice(0, 1)) : workbookOf(sheets.map(worksheetOf), ""),
    areas: shown.length,
    partial: shown.filter(({ terms }) => unsaidIn(terms, hasOneSheet).length > 0).map(({ area }) => area.id),
    absent: areas.filter((area) => !shown.some((each) => each.area === area)).map(({ id }) => id),
    faults: faultsIn(tariffs),
  };
}

function csvOf(sheets: readonly FormSheet[]): Uint8Array {
  const textOf = (cell: SheetCell): string | undefined => (typeof cell === "object" ? cell.figure : asText(cell));
  return Buffer.from(
    csvText(
      sheets.flatMap(({ columns, rows }) => [columns.map(({ title }) => title), ...rows.map((row) => row.map(textOf))]),
    ),
  );
}

const TEXT: CellStyle = { format: AS_TEXT };

function cellOf(cell: SheetCell): SheetRow["cells"][number] {
  if (typeof cell !== "object") return cell ? { value: asText(cell) ?? "", style: TEXT } : null;
  return {
    value: cell.figure,
    style: { align: "right", format: cell.figure.replace(/^-?\d+/, "0").replace(/\d/g, "0") },
  };
}

const WIDTHS: [RegExp, number][] = [
  [/入力する内容/, 100],
  [/^(割引|原料|計算式|検針月|列)$|備考|算定式/, 34],
  [/名|根拠|種別|期間$|端数|シート/, 22],
];

function worksheetOf({ name, columns, rows: body }: FormSheet): Worksheet {
  const titles = columns.map(({ title }) => title);
  const heading = { height: 34, cells: titles.map((value) => ({ value, style: { bold: true, fill: "F2F2F2" } })) };
  return {
    name,
    rows: [heading, ...body.map((row) => ({ cells: row.map(cellOf) }))],
    widths: titles.map((title) => WIDTHS.find(([pattern]) => pattern.test(title))?.[1] ?? 13),
    // Excel would make 1 of a code 001, 8 of a limit 8.0, 0.03 of 3%, and a formula of -CP(-1).
    blanks: titles.map((title) => (/コード|上限$|率$|加算|期間|原料$|式$|検針月/.test(title) ? TEXT : undefined)),
    prompts: columns.map(({ help, choices }) => ({ text: help, choices })),
    frozen: { rows: 1, columns: 2 },
    landscape: true,
    breaks: [],
    titleRow: 1,
  };
}
