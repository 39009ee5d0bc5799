import { addMonths } from "../core/calendar.ts";
import { Column } from "../input/column.ts";
import { scanFigures } from "../input/figure-rows.ts";
import type { Row, Sheet } from "../input/sheet.ts";
import { refuseRow, widthOf } from "../input/sheet.ts";
import type { Contents, SubsidyRow } from "./contents.ts";
import { contentsOf } from "./contents.ts";

/** A table of the national subsidy. The government announces it by month of use, which is billed in the next month. */
export function readSubsidyTable(sheet: Sheet): Contents | undefined {
  const find = (row: Row, names: string): Column | undefined =>
    Column.find(sheet, row, new RegExp(`^(${names})([([].*)?$`));
  const AMOUNT = "(国の)?支援(単価|額)|yenperm3";
  const header = sheet.head.find((row) => find(row, AMOUNT));
  const amount = header && find(header, AMOUNT);
  if (!header || !amount) return undefined;
  const [meter, usage, source] = [
    find(header, "検針年?月分?|meter-?month"),
    find(header, "使用年?月分?|usage-?month"),
    find(header, "source|出典|出所"),
  ];
  const month = meter ?? usage;
  if (!month) {
    throw refuseRow(sheet, header, {
      en: 'the months could be those of use or of the meter reading. Head the month column "使用月" or "検針月".',
      ja: "使用月か検針月かが分かりません。月の列の見出しを「使用月」か「検針月」にしてください（国の発表は使用月です）。",
    });
  }
  const subsidies: SubsidyRow[] = [];
  scanFigures(sheet, { header, width: widthOf(header), month, figures: [amount] }, (row, written) => {
    if (amount.isEmpty(row)) return;
    const meterMonth = meter ? written : addMonths(written, 1);
    subsidies.push({ meterMonth, yenPerM3: amount.amount(row), source: source?.text(row) || undefined });
  });
  return contentsOf("subsidy-table", { subsidies });
}
