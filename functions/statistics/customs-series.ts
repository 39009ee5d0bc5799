import { exact, plain } from "../core/decimal.ts";
import { parseMonth } from "../input/dates.ts";
import { unitNamedIn } from "../input/qualifiers/unit-choice.ts";
import { headerKey } from "../input/tables/cells.ts";
import { Column } from "../input/tables/column.ts";
import { refuseRow, type Sheet } from "../input/tables/sheet.ts";
import { bare } from "../input/values.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { SUMMARY_CODES, SUMMARY_FUELS } from "./commodities.ts";
import { type Contents, contentsOf, implausibleImports } from "./contents.ts";
import { DAMAGE, OTHER_TABLE } from "./official-messages.ts";
import { scanOfficialRows } from "./official-rows.ts";

/** The customs time series (d61ma.csv). Each code stands over its quantity, and the value is the next column. */
export function readCustomsSeries(sheet: Sheet, doubtAbout = implausibleImports): Contents | undefined {
  const codes = sheet.head.find(({ cells }) => headerKey(cells[0] ?? "") === "概況品コード");
  if (!codes) return undefined;
  const exports = sheet.head.find(
    ({ line, cells }) => line < codes.line && /輸出(?!入)|export/.test(headerKey(cells[0] ?? "")),
  );
  if (exports) throw refuseRow(sheet, exports, OTHER_TABLE.seriesOfExports);
  const labels = sheet.head.filter(({ line, cells }) => line > codes.line && !parseMonth(cells[0] ?? "")).slice(0, 2);
  const labelOf = (index: number): string => labels.map(({ cells }) => cells[index] ?? "").join(" ");

  const fuels = SUMMARY_FUELS.flatMap((fuel) => {
    const index = codes.cells.findIndex((cell) => bare(cell) === SUMMARY_CODES[fuel]);
    if (index < 0) return [];
    const tonnes = new Column(sheet, index, `${fuel} ${labelOf(index)}`);
    const value = new Column(sheet, index + 1, `${fuel} ${labelOf(index + 1)}`);
    if (unitNamedIn(labelOf(index), "トン") === "same" && unitNamedIn(labelOf(index + 1), "千円") === "same")
      return [{ fuel, tonnes, value }];
    throw refuseRow(sheet, labels.at(-1) ?? codes, DAMAGE.units(fuel));
  });

  const imports: Imports[] = [];
  const width = Math.max(...[codes, ...labels].map(({ cells }) => cells.length));
  const columns = fuels.flatMap(({ tonnes, value }) => [tonnes, value]);
  scanOfficialRows(sheet, labels.at(-1) ?? codes, new Column(sheet, 0, "Years/Months"), columns, (row, month) => {
    if (row.cells.length < width && fuels.some(({ value }) => row.cells.length <= value.index + 1))
      throw refuseRow(sheet, row, DAMAGE.cutOff(row.line));
    for (const { fuel, tonnes, value } of fuels) {
      if (tonnes.isEmpty(row) && value.isEmpty(row)) continue;
      const figures = {
        month,
        fuel,
        tonnes: plain(exact(tonnes.amount(row))),
        thousandYen: plain(exact(value.amount(row))),
      };
      if (figures.tonnes === "0" && figures.thousandYen === "0") continue;
      const doubt = doubtAbout(figures);
      if (doubt) throw value.refuse(row, doubt);
      imports.push(figures);
    }
  });
  return contentsOf("customs-series", { imports });
}
