import { formatDecimal, toDecimal } from "../../core/decimal.ts";
import { parseMonth } from "../../input/dates.ts";
import { normaliseHeading } from "../../input/tables/cell-text.ts";
import { InputSheetColumn } from "../../input/tables/column.ts";
import { createSheetRowRefusal, type InputSheet } from "../../input/tables/sheet.ts";
import { compareUnitInText } from "../../input/tables/words/units.ts";
import { stripExcelTextMarkers } from "../../input/typed-values.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { CUSTOMS_SUMMARY_CODES, CUSTOMS_SUMMARY_FUELS } from "../commodity-codes/fuel-codes.ts";
import {
  createStatisticsFileContents,
  describeImplausibleImports,
  type StatisticsFileContents,
} from "../file-contents.ts";
import { DAMAGED_FILE_MESSAGES, WRONG_OFFICIAL_TABLE_MESSAGES } from "./messages.ts";
import { scanOfficialMonthRows } from "./rows.ts";

/**
 * Parses the customs time series (d61ma.csv), or gives undefined for any other sheet. Each fuel's code heads its column
 * of tonnes, and the next column holds the value.
 */
export function parseCustomsTimeSeries(
  sheet: InputSheet,
  describeImplausible = describeImplausibleImports,
): StatisticsFileContents | undefined {
  // The row that is labelled "summary commodity code".
  const codeRow = sheet.head.find(({ cells }) => normaliseHeading(cells[0] ?? "") === "概況品コード");
  if (!codeRow) return undefined;
  const exportsRow = sheet.head.find(
    ({ line, cells }) => line < codeRow.line && /輸出(?!入)|export/.test(normaliseHeading(cells[0] ?? "")),
  );
  if (exportsRow) throw createSheetRowRefusal(sheet, exportsRow, WRONG_OFFICIAL_TABLE_MESSAGES.seriesOfExports);
  const headingRows = sheet.head
    .filter(({ line, cells }) => line > codeRow.line && !parseMonth(cells[0] ?? ""))
    .slice(0, 2);
  const getHeading = (index: number): string => headingRows.map(({ cells }) => cells[index] ?? "").join(" ");

  const fuelColumns = CUSTOMS_SUMMARY_FUELS.flatMap((fuel) => {
    const index = codeRow.cells.findIndex((cell) => stripExcelTextMarkers(cell) === CUSTOMS_SUMMARY_CODES[fuel]);
    if (index < 0) return [];
    const tonnes = new InputSheetColumn(sheet, index, `${fuel} ${getHeading(index)}`);
    const value = new InputSheetColumn(sheet, index + 1, `${fuel} ${getHeading(index + 1)}`);
    if (
      compareUnitInText(getHeading(index), "トン") === "same" &&
      compareUnitInText(getHeading(index + 1), "千円") === "same"
    )
      return [{ fuel, tonnes, value }];
    throw createSheetRowRefusal(sheet, headingRows.at(-1) ?? codeRow, DAMAGED_FILE_MESSAGES.describeWrongUnits(fuel));
  });

  const imports: MonthlyFuelImports[] = [];
  const width = Math.max(...[codeRow, ...headingRows].map(({ cells }) => cells.length));
  const columns = fuelColumns.flatMap(({ tonnes, value }) => [tonnes, value]);
  scanOfficialMonthRows(
    sheet,
    headingRows.at(-1) ?? codeRow,
    new InputSheetColumn(sheet, 0, "Years/Months"),
    columns,
    (row, month) => {
      if (row.cells.length < width && fuelColumns.some(({ value }) => row.cells.length <= value.index + 1))
        throw createSheetRowRefusal(sheet, row, DAMAGED_FILE_MESSAGES.describeTruncatedRow(row.line));
      for (const { fuel, tonnes, value } of fuelColumns) {
        if (tonnes.isCellEmpty(row) && value.isCellEmpty(row)) continue;
        const figures = {
          month,
          fuel,
          tonnes: formatDecimal(toDecimal(tonnes.requireUnitlessAmount(row))),
          thousandYen: formatDecimal(toDecimal(value.requireUnitlessAmount(row))),
        };
        if (figures.tonnes === "0" && figures.thousandYen === "0") continue;
        const problem = describeImplausible(figures);
        if (problem) throw value.refuseCell(row, problem);
        imports.push(figures);
      }
    },
  );
  return createStatisticsFileContents("customs-series", { imports });
}
