import type { Month } from "../../core/calendar.ts";
import type { Amount } from "../../core/decimal.ts";
import { Column } from "../../input/column.ts";
import { FileRefusal } from "../../input/fault.ts";
import { scanFigures } from "../../input/figure-rows.ts";
import type { InputFile } from "../../input/file.ts";
import { type Row, type Sheet, widthOf } from "../../input/sheet.ts";
import { sheetsOf } from "../../input/table.ts";

/** Each column's names, best first. Any of them may be followed by a unit in brackets. */
const NAMES = {
  month: ["検針年?月分?|meter-?month", "month|年月|月|適用年?月|対象月"],
  plan: ["plan(id)?|プランid", "(料金)?(プラン|メニュー)名?|契約(種別|名|区分)?|約款名?|料金種別"],
  tier: ["tier|料金表", "(使用量|料金表?|適用)?区分|ランク"],
  unitPrice: ["unit-?price|調整単位料金", "単位料金|(従量)?(料金)?単価|price"],
};

type Columns = Record<keyof typeof NAMES, Column>;

/** One unit price that a retailer used. `plan` and `tier` are read from the row once the month's tariff is known. */
export interface AuditRow {
  row: Row;
  columns: Columns;
  month: Month;
  found: Amount;
}

export async function readAuditTable(file: InputFile): Promise<AuditRow[]> {
  const rows = (await sheetsOf(file)).flatMap(rowsOf);
  if (rows.length > 0) return rows;
  const message = {
    en: 'no unit price was found under the columns "month, plan, tier, unitPrice" (検針月, プラン, 料金表, 単位料金). Give all four.',
    ja: "単位料金の表が見つかりません。見出しに「検針月」「プラン」「料金表」「単位料金」の4つを入れてください。",
  };
  throw new FileRefusal({ file: file.name, message });
}

function rowsOf(sheet: Sheet): AuditRow[] {
  const rows: AuditRow[] = [];
  for (const header of sheet.head) {
    const columns = columnsIn(sheet, header);
    if (!columns) continue;
    const width = widthOf(header);
    scanFigures(sheet, { header, width, month: columns.month, figures: [columns.unitPrice] }, (row, month) => {
      rows.push({ row, columns, month, found: columns.unitPrice.amount(row) });
    });
    break;
  }
  return rows;
}

function columnsIn(sheet: Sheet, header: Row): Columns | undefined {
  const [month, plan, tier, unitPrice] = Object.values(NAMES).map((choices) =>
    choices.reduce<Column | undefined>(
      (found, names) => found ?? Column.find(sheet, header, new RegExp(`^(${names})([([].*)?$`)),
      undefined,
    ),
  );
  return month && plan && tier && unitPrice && { month, plan, tier, unitPrice };
}
