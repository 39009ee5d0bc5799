import { keepTruthy } from "../../../core/lists.ts";
import {
  type ColumnNamePatterns,
  escapeRegExp,
  findQualifierInText,
} from "../../../input/qualifiers/classify-words.ts";
import { normaliseHeading } from "../../../input/tables/cell-text.ts";
import { type InputSheetColumn } from "../../../input/tables/column.ts";
import { type TableLayout } from "../../../input/tables/table-layout.ts";
import {
  AREA_COLUMN_FIELDS,
  PLAN_COLUMN_FIELDS,
  PRICE_TABLE_COLUMN_FIELDS,
  TIER_COLUMN_FIELDS,
  TIER_ID_COLUMN_FIELD,
  USAGE_HEADING_PATTERN,
} from "../fields/main-sheet-fields.ts";
import { type SheetField } from "../fields/sheet-field.ts";
import { type AreaSheetLayout } from "./layout.ts";

// Tells the table reader which words are expected in each column's heading. Any other words in a heading, such as a
// unit or "before tax", are read as qualifiers of the column's figures.

/** Maps each column to the patterns of the words that its field allows in a heading. */
export function mapColumnsToHeadingPatterns<Name extends string>(
  columns: Partial<Record<NoInfer<Name>, InputSheetColumn>>,
  fields: Record<Name, SheetField>,
): Map<InputSheetColumn | undefined, ColumnNamePatterns> {
  const names = Object.keys(fields) as Name[];
  return new Map(
    names.map((name) => [columns[name], keepTruthy(...fields[name].headingPatterns, fields[name].extraHeadingPattern)]),
  );
}

/**
 * Combines maps of heading patterns into one lookup. Any heading may also say "new", "after the change" or "current".
 */
export function createHeadingPatternLookup(
  ...maps: Map<InputSheetColumn | undefined, ColumnNamePatterns>[]
): TableLayout["getColumnNamePatterns"] {
  const patternsByColumn = new Map(maps.flatMap((each) => [...each]));
  return (column) => [...(patternsByColumn.get(column) ?? []), "新|改定後|現行"];
}

/** Lists the columns whose cells hold amounts or rates, as opposed to names and choices. */
export function listAmountColumns({
  area,
  plan,
  table,
  tiers,
  sharedBasicCharge,
}: AreaSheetLayout): InputSheetColumn[] {
  const fields: Record<string, SheetField> = {
    ...AREA_COLUMN_FIELDS,
    ...PLAN_COLUMN_FIELDS,
    ...PRICE_TABLE_COLUMN_FIELDS,
    ...TIER_COLUMN_FIELDS,
  };
  const columns = [area, plan, table, ...tiers.values()].flatMap((each) => Object.entries(each));
  return keepTruthy(
    sharedBasicCharge,
    ...columns.filter(([name]) => fields[name]?.expectations).map(([, column]) => column),
  );
}

/** Creates the lookup of expected heading words for every column of the main sheet. */
export function createLayoutHeadingLookup({
  area,
  plan,
  table,
  tierId,
  tiers,
  sharedBasicCharge,
}: AreaSheetLayout): TableLayout["getColumnNamePatterns"] {
  const tierPatterns = [...tiers].map(([id, columns]) => {
    const listTierWords = (column: InputSheetColumn | undefined): string[] =>
      keepTruthy(id, column && findQualifierInText("band", column.title)?.words)
        .map(normaliseHeading)
        .map(escapeRegExp);
    return new Map(
      [...mapColumnsToHeadingPatterns(columns, TIER_COLUMN_FIELDS)].map(([column, patterns]) => [
        column,
        [...patterns, ...listTierWords(column)],
      ]),
    );
  });
  const capPatterns = new Map([[area.cap, [...AREA_COLUMN_FIELDS.cap.headingPatterns, "上限"]]]);
  const fieldPatterns = [
    mapColumnsToHeadingPatterns(area, AREA_COLUMN_FIELDS),
    mapColumnsToHeadingPatterns(plan, PLAN_COLUMN_FIELDS),
    mapColumnsToHeadingPatterns(table, PRICE_TABLE_COLUMN_FIELDS),
  ];
  return createHeadingPatternLookup(
    ...fieldPatterns,
    capPatterns,
    new Map([[tierId, [...TIER_ID_COLUMN_FIELD.headingPatterns, USAGE_HEADING_PATTERN]]]),
    mapColumnsToHeadingPatterns({ basicCharge: sharedBasicCharge }, TIER_COLUMN_FIELDS),
    ...tierPatterns,
  );
}
