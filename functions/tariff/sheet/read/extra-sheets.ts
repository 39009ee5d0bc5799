import { keepTruthy } from "../../../core/lists.ts";
import { type StatedTaxInclusion } from "../../../input/qualifiers/figure-expectations.ts";
import { type TableQualifierChecker } from "../../../input/qualifiers/qualifier-checker.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import { type TableHeader } from "../../../input/tables/header.ts";
import { type InputSheet, type InputSheetRow } from "../../../input/tables/sheet.ts";
import { type SkippedCellsReport } from "../../../input/tables/skipped-cells-report.ts";
import { DEDUCTION_SHEET_FIELDS, FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import { AREA_CODE_AND_NAME_FIELDS } from "../fields/main-sheet-fields.ts";
import { isSameNumberOrName, type ParsedSheetValues, type SheetField } from "../fields/sheet-field.ts";
import { createHeadingPatternLookup, mapColumnsToHeadingPatterns } from "./expected-heading-words.ts";
import { findAreaHeaderCandidates, findColumnsForFields } from "./headings.ts";
import {
  createEmptySheetArea,
  createRowWithoutAreaRefusal,
  fillDittoMarks,
  forEachAreaDataRow,
  type ParsedSheetArea,
  parseRowCells,
} from "./parsed-rows.ts";

// Reads the two extra sheets, which hold what does not fit in a row of the main table: deductions and reliefs by month,
// and a formula's series and steps.

/**
 * Parses an extra sheet into one partial area for each row. Returns undefined if the sheet is neither of the two kinds.
 */
export function parseDeductionOrVariableSheet(
  sheet: InputSheet,
  skippedCells: SkippedCellsReport,
): ParsedSheetArea[] | undefined {
  for (const header of findAreaHeaderCandidates(sheet)) {
    const { deductions, reliefs } = findColumnsForFields(header, {
      deductions: DEDUCTION_SHEET_FIELDS.deductions,
      reliefs: DEDUCTION_SHEET_FIELDS.reliefs,
    });

    if (deductions ?? reliefs)
      return parseExtraSheetRows(sheet, header, skippedCells, DEDUCTION_SHEET_FIELDS, (values) => ({
        deductionRows: [values],
      }));
    if (findColumnsForFields(header, { symbol: FORMULA_VARIABLE_SHEET_FIELDS.symbol }).symbol)
      return parseExtraSheetRows(sheet, header, skippedCells, FORMULA_VARIABLE_SHEET_FIELDS, (values) => ({
        variableRows: [values],
      }));
  }
  return undefined;
}

function parseExtraSheetRows<Name extends string>(
  sheet: InputSheet,
  header: TableHeader,
  skippedCells: SkippedCellsReport,
  fields: Record<Name, SheetField>,
  toAreaPart: (values: Partial<Record<Name, string>>) => Partial<ParsedSheetArea>,
): ParsedSheetArea[] {
  const areaColumns = findColumnsForFields(header, AREA_CODE_AND_NAME_FIELDS);
  const columns = findColumnsForFields(header, fields);
  const areas: ParsedSheetArea[] = [];
  let previous: { row: InputSheetRow; key: ParsedSheetValues<typeof AREA_CODE_AND_NAME_FIELDS> } | undefined;
  const addRow = (rawRow: InputSheetRow, qualifiers: TableQualifierChecker): void => {
    const row = fillDittoMarks(rawRow, previous?.row);
    const taxClaims: StatedTaxInclusion[] = [];
    const enteredKey = parseRowCells({}, { row, qualifiers, taxClaims }, areaColumns, AREA_CODE_AND_NAME_FIELDS);
    const key = (enteredKey.code ?? enteredKey.name) ? enteredKey : previous?.key;
    if (!key) throw createRowWithoutAreaRefusal(sheet, row);
    previous = { row, key };
    areas.push({
      ...createEmptySheetArea(sheet, row, key),
      ...key,
      ...toAreaPart(parseRowCells({}, { row, qualifiers, taxClaims }, columns, fields)),
      taxClaims,
    });
  };
  const forgetPreviousRow = (): void => {
    previous = undefined;
  };
  const tableLayout = {
    header,
    labels: keepTruthy(areaColumns.code, areaColumns.name),
    figures: keepTruthy(...Object.values<InputSheetColumn | undefined>(columns)),
    getColumnNamePatterns: createHeadingPatternLookup(
      mapColumnsToHeadingPatterns(areaColumns, AREA_CODE_AND_NAME_FIELDS),
      mapColumnsToHeadingPatterns(columns, fields),
    ),
  };
  forEachAreaDataRow(sheet, tableLayout, skippedCells, { addRow, forgetPreviousRow });
  return areas;
}

/**
 * Adds each row of the extra sheets to the area with the same code or name. An area that is only on the extra sheets is
 * added to the list.
 */
export function mergeExtraRowsIntoAreas(
  areas: readonly ParsedSheetArea[],
  extraRows: readonly ParsedSheetArea[],
): ParsedSheetArea[] {
  const all = [...areas];
  for (const part of extraRows) {
    const { code, name = "" } = part;
    const byCode = all.find(
      (area) => code !== undefined && area.code !== undefined && isSameNumberOrName(area.code, code),
    );
    const owner = byCode ?? all.find((area) => !(code && area.code) && isSameNumberOrName(area.name ?? "\0", name));
    if (!owner) all.push(part);
    owner?.deductionRows.push(...part.deductionRows);
    owner?.variableRows.push(...part.variableRows);
    owner?.taxClaims.push(...part.taxClaims);
  }
  return all;
}
