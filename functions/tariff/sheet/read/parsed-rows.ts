import { listDistinctByKey } from "../../../core/lists.ts";
import { keepUntranslated, type LocalizedText, type Message, prefixWithLabel } from "../../../core/localization.ts";
import { catchRefusal } from "../../../core/refusal.ts";
import { type Fault, FileRefusal, MAX_FAULTS_PER_TABLE, toEnglishFault } from "../../../input/fault.ts";
import { readDisplayedText } from "../../../input/qualifiers/displayed-values.ts";
import { type StatedTaxInclusion } from "../../../input/qualifiers/figure-expectations.ts";
import { type TableQualifierChecker } from "../../../input/qualifiers/qualifier-checker.ts";
import { type TierUsageRange } from "../../../input/qualifiers/usage-ranges.ts";
import {
  describeSpreadsheetCellError,
  isDittoMark,
  normaliseHeading,
  parseAmountWithUnit,
} from "../../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import {
  buildSheetFault,
  type InputSheet,
  type InputSheetRow,
  listFilledCells,
  refuseRow,
} from "../../../input/tables/sheet.ts";
import { type SkippedCellsReport } from "../../../input/tables/skipped-cells-report.ts";
import { readTableBody, type TableRowReader } from "../../../input/tables/table-body.ts";
import { type TableLayout } from "../../../input/tables/table-layout.ts";
import { normaliseTypedText } from "../../../input/typed-values.ts";
import { type DEDUCTION_SHEET_FIELDS, type FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import {
  type AREA_COLUMN_FIELDS,
  EXAMPLE_ROW_MARKER,
  type PLAN_COLUMN_FIELDS,
  type PRICE_TABLE_COLUMN_FIELDS,
  type TIER_COLUMN_FIELDS,
} from "../fields/main-sheet-fields.ts";
import { isSameNumberOrName, NONE_CELL_VALUE, type ParsedSheetValues, type SheetField } from "../fields/sheet-field.ts";

// The values that were entered in an area workbook, grouped by area, plan and price table, and the helpers that parse
// its rows.

export interface ParsedSheetPriceTable extends ParsedSheetValues<typeof PRICE_TABLE_COLUMN_FIELDS> {
  /** Each tier's cells by the tier's id, in the sheet's order. The key "" holds a tier that the sheet does not name. */
  tiers: Map<string, ParsedSheetValues<typeof TIER_COLUMN_FIELDS>>;
  /** The usage at which each tier begins, for the tiers where the sheet states it. */
  starts?: Map<string, UsageBandWithLocation>;
}

export interface ParsedSheetPlan extends ParsedSheetValues<typeof PLAN_COLUMN_FIELDS> {
  tables: ParsedSheetPriceTable[];
}

/** Everything that a workbook gives for one area, before it is applied to the area's tariff. */
export interface ParsedSheetArea extends ParsedSheetValues<typeof AREA_COLUMN_FIELDS> {
  plans: ParsedSheetPlan[];
  /** The ids of the tiers for which the sheet has a limit column. Undefined if each row is one tier. */
  tiersWithLimitColumn?: string[];
  /** The area's rows on the sheet of deductions and reliefs. */
  deductionRows: ParsedSheetValues<typeof DEDUCTION_SHEET_FIELDS>[];
  /** The area's rows on the sheet of series and steps. */
  variableRows: ParsedSheetValues<typeof FORMULA_VARIABLE_SHEET_FIELDS>[];
  /** The labels which say that an amount is with tax or before tax. Each has to agree with the area's tax treatment. */
  taxClaims: StatedTaxInclusion[];
  /** Creates a fault that names the area and points at its first row. */
  createFault(message: Message): Fault;
}

export function createEmptySheetArea(
  sheet: InputSheet,
  row: InputSheetRow,
  { code, name }: Pick<ParsedSheetArea, "code" | "name">,
): ParsedSheetArea {
  const createFault: ParsedSheetArea["createFault"] = (message) => {
    const start = buildSheetFault(sheet, row.line, keepUntranslated(name ?? code ?? ""));
    return { ...start, message: prefixWithLabel(start.message, message) };
  };
  return { plans: [], deductionRows: [], variableRows: [], taxClaims: [], createFault };
}

export function createRowWithoutAreaRefusal(sheet: InputSheet, row: InputSheetRow): FileRefusal {
  return refuseRow(sheet, row, {
    en: `row ${row.line} has figures, but names no area. Write its code or its name.`,
    ja: `${row.line}行目は、どの区域の値かが分かりません。コードか区域名を入力してください。`,
  });
}

/** Returns the row with each ditto mark (〃) replaced by the cell above it. */
export function fillDittoMarks(row: InputSheetRow, above: InputSheetRow | undefined): InputSheetRow {
  const dittos = above
    ? [...row.cells.keys()].filter((index) => isDittoMark(normaliseTypedText(row.cells[index] ?? "")))
    : [];
  const formats = [...(above?.formats ?? [])].filter(([index]) => dittos.includes(index));
  const cells = row.cells.map((cell, index) => (dittos.includes(index) ? (above?.cells[index] ?? "") : cell));
  return { ...row, cells, formats: new Map([...(row.formats ?? []), ...formats]) };
}

/**
 * A tier's usage band and where the sheet gives it, so that it can be refused later if it does not fit the other tiers.
 */
export interface UsageBandWithLocation extends TierUsageRange {
  location: LocalizedText;
  refuse(message: LocalizedText): FileRefusal;
}

/** A row that is being parsed. */
export interface RowParsingContext {
  row: InputSheetRow;
  /** Checks the words around a cell that say what its figure means, such as a unit or "before tax". */
  qualifiers: TableQualifierChecker;
  /** Collects the labels which say that the row's amounts are with tax or before tax. */
  taxClaims: StatedTaxInclusion[];
}

/** Receives the rows of a sheet from `forEachAreaDataRow`. */
export interface SheetRowHandler {
  addRow(row: InputSheetRow, qualifiers: TableQualifierChecker): void;
  /** Called after a row was skipped, so that the next row does not continue an earlier one. */
  forgetPreviousRow(): void;
  /** Called for a row that is skipped because some of its words mark it as not final. */
  noteProvisionalRow?(row: InputSheetRow, provisionalText: string): void;
}

/** Matches the notes that gencho's own export writes, which need no remark when the sheet is imported again. */
const EXPORTED_NOTES_PATTERN = /この表にない設定は、そのまま残ります\(.*\)|この行は取り込まれません。消して構いません/;

/**
 * Passes each row to `handler`, except notes, totals and examples. Faults are collected, and all are thrown in one
 * refusal.
 */
export function forEachAreaDataRow(
  sheet: InputSheet,
  layout: TableLayout,
  skippedCells: SkippedCellsReport,
  handler: SheetRowHandler,
): void {
  const faults: Fault[] = [];
  const readRow: TableRowReader = (row, qualifiers) => {
    const label = layout.labels.map((column) => column.getCellText(row)).join("");
    const isEmpty = layout.figures.every((column) => column.isCellEmpty(row));
    if (label.includes(EXAMPLE_ROW_MARKER)) {
      handler.forgetPreviousRow();
      return "example";
    }
    if (isEmpty && (label === "" || listFilledCells(row).length === 1)) return "note";
    if (/^(合計|小計|総計|計|平均|total)$/.test(normaliseHeading(label))) return "total";
    const outcome = catchRefusal(() => handler.addRow(row, qualifiers));
    if (outcome instanceof FileRefusal) faults.push(...outcome.found);
    return undefined;
  };
  const skipRow = (row: InputSheetRow, provisionalText?: string): void => {
    if (provisionalText) handler.noteProvisionalRow?.(row, provisionalText);
    handler.forgetPreviousRow();
  };
  const fullLayout = { ...layout, wordsCount: true, harmless: EXPORTED_NOTES_PATTERN };
  const refusal = catchRefusal(() => readTableBody(sheet, fullLayout, skippedCells, readRow, skipRow));
  if (refusal instanceof FileRefusal) faults.push(...refusal.found);
  // A fault in a heading is found again for every row, so repeats are dropped.
  const distinctFaults = listDistinctByKey(faults, (fault) => toEnglishFault(fault).message);
  if (distinctFaults.length > 0) throw new FileRefusal(...distinctFaults.slice(0, MAX_FAULTS_PER_TABLE));
}

/**
 * Parses a row's cells into `values`, and returns `values`. Two rows of one area may repeat a value, but may not
 * contradict each other.
 */
export function parseRowCells<Name extends string>(
  values: Partial<Record<NoInfer<Name>, string>>,
  { row, qualifiers, taxClaims }: RowParsingContext,
  columns: Partial<Record<NoInfer<Name>, InputSheetColumn>>,
  fields: Record<Name, SheetField>,
): Partial<Record<Name, string>> {
  for (const name of Object.keys(fields) as Name[]) {
    const column = columns[name];
    const field = fields[name];
    if (!column || /^[-−‐―—ー]*$/.test(column.getCellText(row))) continue;
    if (isDittoMark(column.getCellText(row)))
      throw column.refuseCell(row, {
        en: "No row above it was read. Write the value.",
        ja: "上の行を読み込んでいないため、値を直接入力してください。",
      });
    if (describeSpreadsheetCellError(column.getCellText(row)) && !row.cells[column.index]?.startsWith("'"))
      throw column.refuseCell(row, field.advice);
    const { text, tax } = readCellTextAndTaxClaim(row, column, field, qualifiers);
    const value = field.parse(text);
    if (value === undefined) throw column.refuseCell(row, field.advice);
    if (tax && value !== NONE_CELL_VALUE && field.expectations?.tax === "either") taxClaims.push(tax);
    const earlier = values[name];
    if (earlier !== undefined && !isSameNumberOrName(earlier, value))
      throw column.refuseCell(row, {
        en: "An earlier row of the same area says otherwise. Make the two agree, or give each area its own code. For a new plan, leave the plan id (プランID) empty.",
        ja: "同じ区域の前の行と、値が異なります。どちらかを直すか、別の区域であれば別のコードを付けてください。新しい契約種別の行では、「プランID」を空欄にします。",
      });
    values[name] = value;
  }
  return values;
}

/**
 * Reads the text that a field should parse, and any tax label around the cell. A number comes in the field's unit.
 * Other text comes as it was typed, so that names keep their full-width letters.
 */
function readCellTextAndTaxClaim(
  row: InputSheetRow,
  column: InputSheetColumn,
  field: SheetField,
  qualifiers: TableQualifierChecker,
): { text: string; tax?: StatedTaxInclusion } {
  const { expectations = {}, isFigure, takesDates } = field;
  const isNumber = isFigure && parseAmountWithUnit(column.getCellText(row));
  if (!isNumber)
    return {
      text: readDisplayedText(row, column, takesDates),
      tax: qualifiers.checkTextCellQualifiers(row, column, expectations),
    };
  const { amount, tax } = qualifiers.readSignedFigure(row, column, expectations);
  return { text: amount, tax };
}
