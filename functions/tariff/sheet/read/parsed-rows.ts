import { listDistinctByKey } from "../../../core/lists.ts";
import { keepUntranslated, type LocalizedText, type Message, prefixWithLabel } from "../../../core/localization.ts";
import { catchRefusal } from "../../../core/refusal.ts";
import { type Fault, FileRefusal, MAX_FAULTS_PER_TABLE, toEnglishFault } from "../../../input/fault.ts";
import { describeSpreadsheetCellError, isDittoMark, parseAmountWithUnit } from "../../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import {
  buildSheetFault,
  createSheetRowRefusal,
  type InputSheet,
  type InputSheetRow,
} from "../../../input/tables/sheet.ts";
import { type InputTableRow } from "../../../input/tables/table.ts";
import { type RecognisedInputTable } from "../../../input/tables/table-kind.ts";
import { readDisplayedText } from "../../../input/tables/values/displayed-values.ts";
import { type FigureReader, type StatedTaxInclusion } from "../../../input/tables/values/figure-reader.ts";
import { type TierUsageRange } from "../../../input/tables/words/usage-ranges.ts";
import { type DEDUCTION_SHEET_FIELDS, type FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import {
  type AREA_WIDE_SHEET_FIELDS,
  type PRICE_PLAN_SHEET_FIELDS,
  type PRICE_TABLE_COLUMN_FIELDS,
  type TIER_COLUMN_FIELDS,
} from "../fields/main-sheet-fields.ts";
import {
  type AreaSheetFieldDefinition,
  isSameNumberOrName,
  NONE_CELL_VALUE,
  type ParsedSheetValues,
} from "../fields/sheet-field.ts";

// The values that were entered in an area workbook, grouped by area, plan and price table, and the helpers that parse
// its rows.

export interface ParsedSheetPriceTable extends ParsedSheetValues<typeof PRICE_TABLE_COLUMN_FIELDS> {
  /** Each tier's cells by the tier's id, in the sheet's order. The key "" holds a tier that the sheet does not name. */
  tiers: Map<string, ParsedSheetValues<typeof TIER_COLUMN_FIELDS>>;
  /** The usage at which each tier begins, for the tiers where the sheet states it. */
  starts?: Map<string, UsageBandWithLocation>;
}

export interface ParsedSheetPlan extends ParsedSheetValues<typeof PRICE_PLAN_SHEET_FIELDS> {
  tables: ParsedSheetPriceTable[];
}

/** Everything that a workbook gives for one area, before it is applied to the area's tariff. */
export interface ParsedSheetArea extends ParsedSheetValues<typeof AREA_WIDE_SHEET_FIELDS> {
  plans: ParsedSheetPlan[];
  /** The ids of the tiers for which the sheet has a limit column. Undefined if each row is one tier. */
  tiersWithLimitColumn?: string[];
  /** The area's rows on the sheet of deductions and reliefs. */
  deductionRows: ParsedSheetValues<typeof DEDUCTION_SHEET_FIELDS>[];
  /** The area's rows on the sheet of series and steps. */
  variableRows: ParsedSheetValues<typeof FORMULA_VARIABLE_SHEET_FIELDS>[];
  /** The labels which say that an amount is with tax or before tax. Each has to agree with the area's tax treatment. */
  taxClaims: StatedTaxInclusion[];
  /** The label that says whether every price of the area includes tax, if no cell of the row does. */
  taxLabel?: StatedTaxInclusion;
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
  return createSheetRowRefusal(sheet, row, {
    en: `row ${row.line} has figures, but names no area. Write its code or its name.`,
    ja: `${row.line}行目は、どの区域の値かが分かりません。コードか区域名を入力してください。`,
  });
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
  row: InputTableRow;
  figures: FigureReader;
  /** Collects the labels which say that the row's amounts are with tax or before tax. */
  taxClaims: StatedTaxInclusion[];
}

/** Calls `readRow` with every row under a header. Faults are collected, and all are thrown in one refusal. */
export function readRowsCollectingFaults(
  { allRows }: RecognisedInputTable,
  readRow: (row: InputTableRow) => void,
): void {
  const faults = allRows.flatMap((row) => {
    const outcome =
      row.skip?.reason === "note" || row.skip?.reason === "total" ? undefined : catchRefusal(() => readRow(row));
    return outcome instanceof FileRefusal ? outcome.found : [];
  });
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
  { row, figures, taxClaims }: RowParsingContext,
  columns: Partial<Record<NoInfer<Name>, InputSheetColumn>>,
  fields: Record<Name, AreaSheetFieldDefinition>,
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
    const { text, tax } = readCellTextAndTaxLabel(row, column, field, figures);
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
function readCellTextAndTaxLabel(
  row: InputTableRow,
  column: InputSheetColumn,
  { isFigure, takesDates }: AreaSheetFieldDefinition,
  figures: FigureReader,
): { text: string; tax?: StatedTaxInclusion } {
  if (!isFigure || !parseAmountWithUnit(column.getCellText(row)))
    return { text: readDisplayedText(row, column, takesDates), tax: figures.checkTextCell(row, column) };
  const { amount, tax } = figures.readSignedFigure(row, column);
  return { text: amount, tax };
}
