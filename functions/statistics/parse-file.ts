import { listDistinct, listDistinctByKey } from "../core/lists.ts";
import { joinSentences, joinWithCommas } from "../core/localization.ts";
import { createFileRefusal, FileRefusal } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { mayHeadMonthColumn } from "../input/tables/columns/month-columns.ts";
import { readTablesFromInputFile } from "../input/tables/read-tables.ts";
import { isRemarkAboutSkippedFigures } from "../input/tables/report/remarks.ts";
import { type DeclaredSeries } from "../tariff/folder/declared-series.ts";
import { readCustomTable } from "./custom-tables/custom-table.ts";
import { listFuelsNamedInText } from "./custom-tables/heading-vocabulary.ts";
import { detectCustomTableLayout } from "./custom-tables/layout.ts";
import { findSeriesNamedBy } from "./custom-tables/series-columns.ts";
import {
  compareByMeterMonthAndFuel,
  compareByMonthAndFuel,
  countFiguresInFile,
  isOfficialStatisticsFile,
  type StatisticsFileContents,
} from "./file-contents.ts";
import { parseCustomsSearchDownload } from "./official-files/customs-search.ts";
import { parseCustomsTimeSeries } from "./official-files/customs-time-series.ts";
import { parseEstatFile } from "./official-files/estat-file.ts";
import { splitSubsidyRowByMonth } from "./subsidy-rows.ts";

const NO_STATISTICS_TABLE_MESSAGE = {
  en:
    "no table of fuel imports or prices was found. Use a file from e-Stat or customs, or head your own table " +
    '"年月, 燃料, 数量(トン), 金額(千円)" or "検針月, LNG, LPG, プロパン, ブタン".',
  ja: "原料の輸入実績や平均価格の表が見つかりません。e-Statや税関のファイルを使うか、表の見出しを「検針月、LNG、LPG、プロパン、ブタン」または「年月、燃料、数量(トン)、金額(千円)」にしてください。",
};

/** Parses an official file or a custom table, and refuses it if it yields neither a figure nor a code change. */
export async function parseStatisticsFile(
  file: InputFile,
  series?: readonly DeclaredSeries[],
): Promise<StatisticsFileContents> {
  const contents = await parseStatisticsFileAllowingEmpty(file, series);
  if (countFiguresInFile(contents) > 0 || contents.codeChanges) return contents;
  const noFiguresMessage = {
    en: "the table holds no figure for LNG, LPG, propane or butane. Check that it covers imports of code 2711.",
    ja: "LNG、LPG、プロパン、ブタンの数値が1つもありません。数値が入っているか（貿易統計なら、品目コード2711の輸入を含むか）確認してください。",
  };
  const allSkippedMessage = { en: "no figure could be read.", ja: "取り込める数値がありません。" };
  const skipRemarks = contents.remarks.filter(isRemarkAboutSkippedFigures);
  throw new FileRefusal(
    { file: file.name, message: skipRemarks.length > 0 ? allSkippedMessage : noFiguresMessage },
    ...skipRemarks,
  );
}

/**
 * Recognises a statistics file by its content, and either reads all of it or refuses it. The result may hold no figure.
 */
export async function parseStatisticsFileAllowingEmpty(
  file: InputFile,
  series: readonly DeclaredSeries[] = [],
): Promise<StatisticsFileContents> {
  const labels = joinWithCommas(listDistinct(series.map(({ label }) => label)));
  const unrecognisedMessage = joinSentences(
    NO_STATISTICS_TABLE_MESSAGE,
    series.length > 0 && {
      en: `A table of series has a month column, and any of: ${labels.en}.`,
      ja: `算定式に使う値の表では、見出しを「年月」と、次のどれかにしてください：${labels.ja}。`,
    },
  );
  const { tables, remarks, columns } = await readTablesFromInputFile(file, {
    notFoundMessage: unrecognisedMessage,
    // Official files are read whole, hidden rows included, because a filter changes none of their figures.
    readFixedFormat: (sheet) =>
      parseEstatFile(sheet) ?? parseCustomsTimeSeries(sheet) ?? parseCustomsSearchDownload(sheet),
    isKeyHeading: mayHeadMonthColumn,
    isGroupHeading: (text) => listFuelsNamedInText(text).length + findSeriesNamedBy([text], series).length > 0,
    nameColumns: (header) => detectCustomTableLayout(header, series),
    readValues: (table, layout) => readCustomTable(table, layout, series),
  });
  const imports = tables.flatMap((table) => table.imports);
  const averages = tables.flatMap((table) => table.averages);
  const seriesRows = tables.flatMap((table) => table.series);
  const subsidies = tables.flatMap((table) => table.subsidies);
  // This only refuses worksheets that give one month two amounts. The rows are kept whole.
  deduplicateFigures(file, subsidies.flatMap(splitSubsidyRowByMonth), (row) => [row.meterMonth]);
  const codeChanges = tables.flatMap((table) => table.codeChanges ?? []);
  return {
    format: (tables.find((table) => !isOfficialStatisticsFile(table)) ?? tables[0])?.format ?? "monthly-table",
    remarks: [...remarks, ...tables.flatMap((table) => table.remarks)],
    columns,
    codes: tables.length === 1 ? tables[0]?.codes : undefined,
    codeChanges: codeChanges.length > 0 ? codeChanges : undefined,
    imports: deduplicateFigures(file, imports, (row) => [row.fuel, row.month, row.stage, row.released]).sort(
      compareByMonthAndFuel,
    ),
    averages: deduplicateFigures(file, averages, (row) => [row.fuel, row.meterMonth]).sort(compareByMeterMonthAndFuel),
    series: deduplicateFigures(file, seriesRows, (row) => [row.name, row.month]),
    subsidies: listDistinctByKey(subsidies, (row) => `${row.meterMonth} ${row.until} ${row.openEnded}`),
  };
}

/**
 * Removes repeated figures. Several worksheets may give the same figure, but two that contradict each other refuse the
 * file.
 */
function deduplicateFigures<T>(file: InputFile, rows: T[], getKeyParts: (row: T) => (string | undefined)[]): T[] {
  const seen = new Map<string, T>();
  for (const row of rows) {
    const name = getKeyParts(row).filter(Boolean).join(" ");
    if (JSON.stringify(seen.get(name) ?? row) !== JSON.stringify(row)) {
      throw createFileRefusal(file.name, {
        en: `there are two different figures for ${name}. Keep one.`,
        ja: `${name} について、異なる数値が2つあります。どちらか一方にしてください。`,
      });
    }
    seen.set(name, row);
  }
  return [...seen.values()];
}
