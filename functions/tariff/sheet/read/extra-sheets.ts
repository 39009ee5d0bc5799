import { findInputColumnByHeading } from "../../../input/tables/columns/headings.ts";
import { type InputTableHeader } from "../../../input/tables/find/header.ts";
import { type RecognisedTableColumns } from "../../../input/tables/table.ts";
import { type RecognisedInputTable } from "../../../input/tables/table-kind.ts";
import { parseAmount } from "../../../input/typed-values.ts";
import { normaliseNameForMatching } from "../../area.ts";
import { DEDUCTION_SHEET_FIELDS, FORMULA_VARIABLE_SHEET_FIELDS } from "../fields/extra-sheet-fields.ts";
import { AREA_CODE_AND_NAME_FIELDS } from "../fields/main-sheet-fields.ts";
import { type AreaSheetFieldDefinition, type ParsedSheetValues } from "../fields/sheet-field.ts";
import { buildAreaSheetColumnSpecs, type ColumnsByField, findColumnsForFields } from "./headings.ts";
import {
  createEmptySheetArea,
  createRowWithoutAreaRefusal,
  type ParsedSheetArea,
  parseRowCells,
  type RowParsingContext,
  readRowsCollectingFaults,
} from "./parsed-rows.ts";

// Reads the two extra sheets, which hold what does not fit in a row of the main table: deductions and reliefs by month,
// and a formula's series and steps.

export interface ExtraSheetLayout extends RecognisedTableColumns {
  areaColumns: ColumnsByField<typeof AREA_CODE_AND_NAME_FIELDS>;
  /** Parses the cells of one row, other than those that name its area. */
  parseRow(context: RowParsingContext): Partial<ParsedSheetArea>;
}

/** Names the columns of an extra sheet. Gives undefined if the header is of neither kind. */
export function detectExtraSheetLayout(header: InputTableHeader): ExtraSheetLayout | undefined {
  const buildLayout = <Name extends string>(
    fields: Record<Name, AreaSheetFieldDefinition>,
    toAreaPart: (values: Partial<Record<Name, string>>) => Partial<ParsedSheetArea>,
  ): ExtraSheetLayout => {
    const areaColumns = findColumnsForFields(header, AREA_CODE_AND_NAME_FIELDS);
    const columns = findColumnsForFields(header, fields);
    return {
      areaColumns,
      columns: [
        ...buildAreaSheetColumnSpecs(areaColumns, AREA_CODE_AND_NAME_FIELDS),
        ...buildAreaSheetColumnSpecs(columns, fields),
      ],
      parseRow: (context) => toAreaPart(parseRowCells({}, context, columns, fields)),
    };
  };
  const hasField = ({ headingPatterns }: AreaSheetFieldDefinition): boolean =>
    findInputColumnByHeading(header, headingPatterns) !== undefined;
  if (hasField(DEDUCTION_SHEET_FIELDS.deductions) || hasField(DEDUCTION_SHEET_FIELDS.reliefs))
    return buildLayout(DEDUCTION_SHEET_FIELDS, (values) => ({ deductionRows: [values] }));
  if (!hasField(FORMULA_VARIABLE_SHEET_FIELDS.symbol)) return undefined;
  return buildLayout(FORMULA_VARIABLE_SHEET_FIELDS, (values) => ({ variableRows: [values] }));
}

/** Reads an extra sheet into one partial area for each row. A row that names no area continues the row above. */
export function readExtraSheetRows(
  table: RecognisedInputTable,
  { areaColumns, parseRow }: ExtraSheetLayout,
): ParsedSheetArea[] {
  const { sheet } = table.header;
  const areas: ParsedSheetArea[] = [];
  let key: ParsedSheetValues<typeof AREA_CODE_AND_NAME_FIELDS> | undefined;
  readRowsCollectingFaults(table, (row) => {
    const context: RowParsingContext = { row, figures: table.figures, taxClaims: [] };
    if (row.skip) key = undefined;
    if (row.skip) return;
    const entered = parseRowCells({}, context, areaColumns, AREA_CODE_AND_NAME_FIELDS);
    if (entered.code ?? entered.name) key = entered;
    if (!key) throw createRowWithoutAreaRefusal(sheet, row);
    areas.push({
      ...createEmptySheetArea(sheet, row, key),
      ...key,
      ...parseRow(context),
      taxClaims: context.taxClaims,
    });
  });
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
  const all: ParsedSheetArea[] = [];
  const byCode = new Map<string, ParsedSheetArea>();
  const byName = new Map<string, ParsedSheetArea>();
  const toKey = (text = ""): string => parseAmount(text) ?? normaliseNameForMatching(text);
  const addArea = (area: ParsedSheetArea): void => {
    all.push(area);
    if (area.code && !byCode.has(toKey(area.code))) byCode.set(toKey(area.code), area);
    if (area.name && !byName.has(toKey(area.name))) byName.set(toKey(area.name), area);
  };
  areas.forEach(addArea);
  for (const part of extraRows) {
    const namesake = byName.get(toKey(part.name));
    const owner = byCode.get(toKey(part.code)) ?? (part.code && namesake?.code ? undefined : namesake);
    if (!owner) addArea(part);
    owner?.deductionRows.push(...part.deductionRows);
    owner?.variableRows.push(...part.variableRows);
    owner?.taxClaims.push(...part.taxClaims);
  }
  return all;
}
