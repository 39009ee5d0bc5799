import { ENGLISH_MONTH_ABBREVIATIONS } from "../../input/dates.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import { getFilledRowWidth, type InputSheet, type InputSheetRow, refuseRow } from "../../input/tables/sheet.ts";
import { assertTableIsNationwide } from "./rows.ts";

/** The columns of one measure, tonnes or value: twelve for the months, and one for the year's total. */
export interface MonthAndYearTotalColumns {
  year: InputSheetColumn;
  months: InputSheetColumn[];
}

export interface EstatColumnLayout {
  header: InputSheetRow;
  width: number;
  /** Says whether a row is of exports (1) or imports (2). */
  direction: InputSheetColumn;
  year: InputSheetColumn;
  code: InputSheetColumn;
  country?: InputSheetColumn;
  unit: InputSheetColumn;
  tonnes: MonthAndYearTotalColumns;
  value: MonthAndYearTotalColumns;
}

/**
 * Finds the header and the columns of an e-Stat table, or gives undefined for any other sheet. Refuses a table that
 * lacks a column.
 */
export function findEstatColumnLayout(sheet: InputSheet): EstatColumnLayout | undefined {
  const header = sheet.head.find((row) => InputSheetColumn.findByHeading(sheet, row, /^exporimp$/));
  if (!header) return undefined;
  assertTableIsNationwide(sheet, header);
  const requireColumn = (name: string, pattern = name): InputSheetColumn => {
    const found = InputSheetColumn.findByHeading(sheet, header, new RegExp(`^(${pattern})$`, "i"));
    if (found) return found;
    throw refuseRow(sheet, header, {
      en: `the e-Stat header has no column "${name}". Use 統計品別表 or 品別国別表, with every column.`,
      ja: `e-Statの表の見出しに「${name}」の列がありません。統計品別表か品別国別表を、列を削らずに使ってください。`,
    });
  };
  // Older files spell April "Apl".
  const requireYearColumns = (measure: string): MonthAndYearTotalColumns => ({
    year: requireColumn(`${measure}-Year`, `${measure}-?year`),
    months: ENGLISH_MONTH_ABBREVIATIONS.map((month) =>
      requireColumn(`${measure}-${month}`, `${measure}-?${month.replace("apr", "ap[rl]")}`),
    ),
  });
  return {
    header,
    width: getFilledRowWidth(header),
    direction: requireColumn("Exp or Imp", "exporimp"),
    year: requireColumn("Year"),
    code: requireColumn("HS"),
    country: InputSheetColumn.findByHeading(sheet, header, /^country$/),
    unit: requireColumn("Unit2"),
    tonnes: requireYearColumns("Quantity2"),
    value: requireYearColumns("Value"),
  };
}
