import { compareByAreaName } from "../../core/area-order.ts";
import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Fault } from "../../input/fault.ts";
import { escapeCsvFormula, renderCsvFile } from "../../notice/spreadsheet/csv-text.ts";
import {
  EXCEL_TEXT_FORMAT,
  renderXlsxWorkbook,
  type WorksheetDefinition,
  type WorksheetRow,
} from "../../notice/spreadsheet/workbook.ts";
import { type WorkbookCellStyle } from "../../notice/spreadsheet/workbook-parts.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { proposeTaxRateChange, type TaxRateChange } from "../../tariff/editing/tax-change.ts";
import { type ExportedSheetCell } from "../../tariff/sheet/write/area-rows.ts";
import {
  buildAreaWorkbookSheets,
  type ExportedWorksheet,
  listSettingsOmittedFromExport,
} from "../../tariff/sheet/write/export-sheets.ts";
import { listBrokenAreaFaults, loadTariffs } from "../../tariff/tariffs.ts";
import { loadEditableTariffSource } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";

export interface AreaSheetExport {
  bytes: Uint8Array;
  /** How many areas the sheet holds. */
  areas: number;
  /** The ids of the areas that have settings which the sheet cannot hold. */
  partial: string[];
  /** The ids of the areas that have no version for the requested month. */
  absent: string[];
  /** The faults of the area files that could not be read. Those areas are not in the sheet. */
  faults: Fault[];
}

export interface AreaSheetExportRequest {
  format: "xlsx" | "csv";
  /** Export the versions that are in force in this month. Default: each area's newest version. */
  month?: Month;
  /** Export the figures that this change of tax would give, and that are not saved yet. */
  taxChange?: TaxRateChange;
  /** Include every column, and not only the columns that the company uses. */
  allColumns?: boolean;
  /** Chooses the areas to export. If none is chosen, the sheet is a blank form with examples. */
  includesArea?(area: Area): boolean;
}

/** Exports the areas' tariffs as a workbook or CSV that the clerk can edit and import again. */
export async function exportAreaSheet(workspace: Workspace, request: AreaSheetExportRequest): Promise<AreaSheetExport> {
  const { format, month, taxChange, allColumns = false, includesArea = () => true } = request;
  const source = await loadEditableTariffSource(workspace);
  const saved = await loadTariffs(source, { mayBeEmpty: true });
  const tariffs = taxChange ? proposeTaxRateChange(source, saved, taxChange).tariffs : saved;
  const areas = tariffs.areas.filter(includesArea).sort(compareByAreaName);
  const exported = areas.flatMap((area) => {
    const terms = month ? versionIn(area, month) : area.versions.at(-1);
    return terms ? { area, terms } : [];
  });
  if (month && exported.length === 0 && areas.length > 0)
    throw new Refusal({
      en: `No area has a version for ${month}. Choose another month.`,
      ja: `${formatJapaneseMonth(month)}検針分の料金がある区域はありません。別の月を選んでください。`,
    });
  const hasOneSheet = format === "csv";
  const sheets = buildAreaWorkbookSheets(exported, tariffs.national, { allColumns, hasOneSheet });
  return {
    bytes: hasOneSheet
      ? renderAreaSheetCsv(sheets.slice(0, 1))
      : renderXlsxWorkbook(sheets.map(buildAreaWorksheet), ""),
    areas: exported.length,
    partial: exported
      .filter(({ terms }) => listSettingsOmittedFromExport(terms, hasOneSheet).length > 0)
      .map(({ area }) => area.id),
    absent: areas.filter((area) => !exported.some((each) => each.area === area)).map(({ id }) => id),
    faults: listBrokenAreaFaults(tariffs),
  };
}

function renderAreaSheetCsv(sheets: readonly ExportedWorksheet[]): Uint8Array {
  const toCsvField = (cell: ExportedSheetCell): string | undefined =>
    typeof cell === "object" ? cell.figure : escapeCsvFormula(cell);
  return Buffer.from(
    renderCsvFile(
      sheets.flatMap(({ columns, rows }) => [
        columns.map(({ title }) => title),
        ...rows.map((row) => row.map(toCsvField)),
      ]),
    ),
  );
}

const TEXT_CELL_STYLE: WorkbookCellStyle = { format: EXCEL_TEXT_FORMAT };

/** Converts a cell for the workbook. A figure gets a number format that keeps its decimal places, such as `0.00`. */
function toWorkbookCell(cell: ExportedSheetCell): WorksheetRow["cells"][number] {
  if (typeof cell !== "object") return cell ? { value: escapeCsvFormula(cell) ?? "", style: TEXT_CELL_STYLE } : null;
  return {
    value: cell.figure,
    style: { align: "right", format: cell.figure.replace(/^-?\d+/, "0").replace(/\d/g, "0") },
  };
}

/** The columns that need more than the usual width, in characters. The first pattern that matches a heading applies. */
const COLUMN_WIDTHS_BY_HEADING: [RegExp, number][] = [
  [/入力する内容/, 100],
  [/^(割引|原料|計算式|検針月|列)$|備考|算定式/, 34],
  [/名|根拠|種別|期間$|端数|シート/, 22],
];

function buildAreaWorksheet({ name, columns, rows }: ExportedWorksheet): WorksheetDefinition {
  const titles = columns.map(({ title }) => title);
  const heading = { height: 34, cells: titles.map((value) => ({ value, style: { bold: true, fill: "F2F2F2" } })) };
  return {
    name,
    rows: [heading, ...rows.map((row) => ({ cells: row.map(toWorkbookCell) }))],
    widths: titles.map((title) => COLUMN_WIDTHS_BY_HEADING.find(([pattern]) => pattern.test(title))?.[1] ?? 13),
    // These columns are formatted as text. Otherwise Excel would turn the code 001 into 1, the limit 8.0 into 8, 3%
    // into 0.03, and -CP(-1) into a formula.
    emptyCellStyles: titles.map((title) =>
      /コード|上限$|率$|加算|期間|原料$|式$|検針月/.test(title) ? TEXT_CELL_STYLE : undefined,
    ),
    prompts: columns.map(({ help, choices }) => ({ text: help, choices })),
    frozen: { rows: 1, columns: 2 },
    landscape: true,
    pageBreakRows: [],
    titleRow: 1,
  };
}
