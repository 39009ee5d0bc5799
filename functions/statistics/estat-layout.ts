import { MONTH_NAMES } from "../input/dates.ts";
import { Column } from "../input/tables/column.ts";
import { type Row, refuseRow, type Sheet, widthOf } from "../input/tables/sheet.ts";
import { refuseOneCustomsHouse } from "./official-rows.ts";

/** A measure's twelve months and its year total. */
export interface YearOfFigures {
  year: Column;
  months: Column[];
}

export interface EstatLayout {
  header: Row;
  width: number;
  direction: Column;
  year: Column;
  code: Column;
  country?: Column;
  unit: Column;
  tonnes: YearOfFigures;
  value: YearOfFigures;
}

export function findEstatLayout(sheet: Sheet): EstatLayout | undefined {
  const header = sheet.head.find((row) => Column.find(sheet, row, /^exporimp$/));
  if (!header) return undefined;
  refuseOneCustomsHouse(sheet, header);
  const column = (name: string, pattern = name): Column => {
    const found = Column.find(sheet, header, new RegExp(`^(${pattern})$`, "i"));
    if (found) return found;
    throw refuseRow(sheet, header, {
      en: `the e-Stat header has no column "${name}". Use 統計品別表 or 品別国別表, with every column.`,
      ja: `e-Statの表の見出しに「${name}」の列がありません。統計品別表か品別国別表を、列を削らずに使ってください。`,
    });
  };
  // Older files spell April "Apl".
  const series = (measure: string): YearOfFigures => ({
    year: column(`${measure}-Year`, `${measure}-?year`),
    months: MONTH_NAMES.map((month) => column(`${measure}-${month}`, `${measure}-?${month.replace("apr", "ap[rl]")}`)),
  });
  return {
    header,
    width: widthOf(header),
    direction: column("Exp or Imp", "exporimp"),
    year: column("Year"),
    code: column("HS"),
    country: Column.find(sheet, header, /^country$/),
    unit: column("Unit2"),
    tonnes: series("Quantity2"),
    value: series("Value"),
  };
}
