import { toLocalizedMonth } from "../../core/calendar.ts";
import {
  joinLines,
  joinParagraphs,
  keepUntranslated,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { describeFault } from "../../input/fault.ts";
import { describeColumnInterpretations } from "../../input/tables/report/column-readings.ts";
import { type ParsedImportFile } from "../../intake/import-files.ts";
import { readStatisticsFiles } from "../../operations/imports/import.ts";
import { calculateFuelPriceFromImports } from "../../pricing/fuel-price.ts";
import { toLocalizedFuelName } from "../../pricing/terms.ts";
import { type StatisticsFileContents, TRADE_STATISTICS_ATTRIBUTION } from "../../statistics/file-contents.ts";
import { describeMonthSpan, describeUsageMonthsOfSubsidy } from "../../statistics/subsidy-rows.ts";
import { type CommandSpec } from "../command-spec.ts";
import { buildTerminalTable, COLUMN_HEADINGS, formatAmountCell, type TerminalTableRow } from "../output/tables.ts";

const STATISTICS_FORMAT_LABELS: Record<StatisticsFileContents["format"], LocalizedText> = {
  "e-stat": { en: "an e-Stat table of imports", ja: "e-Statの輸入統計" },
  "customs-series": { en: "the customs time series", ja: "税関の時系列表" },
  "customs-search": { en: "a customs search download", ja: "税関の統計の検索結果" },
  "monthly-table": { en: "a table of monthly imports", ja: "月別の輸入実績の表" },
  "averages-table": { en: "a table of announced averages", ja: "検針月ごとの平均価格の表" },
  "series-table": { en: "a table of series", ja: "算定式に使う値の表" },
  "subsidy-table": { en: "a table of subsidies", ja: "国の支援額の表" },
};

const TONNES_COLUMN_HEADING = { en: "Tonnes", ja: "数量（トン）" };
const THOUSAND_YEN_COLUMN_HEADING = { en: "Thousand yen", ja: "金額（千円）" };
const USAGE_MONTH_COLUMN_HEADING = { en: "Gas used in", ja: "使用月" };

export const previewFuelFilesCommand: CommandSpec = {
  usage: "fuel <files...>",
  summary: {
    en: "Show what statistics files hold. Records nothing.",
    ja: "統計や平均価格のファイルの中身を表示します。取り込みはしません。",
  },
  examples: ["fuel tariffs/fuel-prices/announced.csv", "fuel download.csv 平均原料価格.xlsx --json"],

  async run({ createWorkspace, reporter }, paths) {
    const files = await readStatisticsFiles(createWorkspace(), paths);
    const remarks = files.flatMap(({ contents }) => contents.remarks);
    for (const remark of remarks) reporter.warn(describeFault(remark));
    const months = files.flatMap(({ contents }) => contents.imports);
    const averages = files.flatMap(({ contents }) =>
      contents.averages.map(({ meterMonth, fuel, price }) => ({ meterMonth, fuel, price })),
    );
    return {
      json: {
        months,
        averages,
        subsidies: files.flatMap(({ contents }) => contents.subsidies),
        series: files.flatMap(({ contents }) => contents.series),
        remarks,
        columns: files.flatMap(({ contents }) => contents.columns),
      },
      text: joinParagraphs(
        ...files.map(describeStatisticsFileContents),
        months.length > 0 && keepUntranslated(TRADE_STATISTICS_ATTRIBUTION),
      ),
    };
  },
};

function describeStatisticsFileContents({ file, contents }: ParsedImportFile): Message {
  const format = STATISTICS_FORMAT_LABELS[contents.format];
  const buildTableUnlessEmpty = (header: TerminalTableRow, rows: TerminalTableRow[]): Message | false =>
    rows.length > 0 && buildTerminalTable([header, ...rows]);
  const imports = contents.imports.map((row) => [
    toLocalizedMonth(row.month),
    toLocalizedFuelName(row.fuel),
    ...[row.tonnes, row.thousandYen, calculateFuelPriceFromImports([row], "revised")?.price].map(formatAmountCell),
    `${row.stage ?? ""} ${row.released ?? ""}`,
  ]);
  const averages = contents.averages.map((row) => [
    toLocalizedMonth(row.meterMonth),
    toLocalizedFuelName(row.fuel),
    formatAmountCell(row.price),
  ]);
  const series = contents.series.map((row) => [
    toLocalizedMonth(row.month),
    { en: row.name, ja: row.label },
    formatAmountCell(row.value),
  ]);
  const subsidies = contents.subsidies.map((row) => [
    describeMonthSpan(row.meterMonth, row),
    describeUsageMonthsOfSubsidy(row),
    row.yenPerM3,
  ]);
  return joinLines(
    { en: `${file.name} is ${format.en}.`, ja: `${file.name} は、${format.ja}です。` },
    describeColumnInterpretations(contents.columns),
    buildTableUnlessEmpty(
      [
        COLUMN_HEADINGS.calendarMonth,
        COLUMN_HEADINGS.fuel,
        TONNES_COLUMN_HEADING,
        THOUSAND_YEN_COLUMN_HEADING,
        COLUMN_HEADINGS.yenATonne,
      ],
      imports,
    ),
    buildTableUnlessEmpty([COLUMN_HEADINGS.meterMonth, COLUMN_HEADINGS.fuel, COLUMN_HEADINGS.yenATonne], averages),
    buildTableUnlessEmpty(
      [COLUMN_HEADINGS.calendarMonth, { en: "Series", ja: "項目" }, { en: "Value", ja: "値" }],
      series,
    ),
    buildTableUnlessEmpty(
      [COLUMN_HEADINGS.meterMonth, USAGE_MONTH_COLUMN_HEADING, { en: "Yen per m³", ja: "支援単価（円/m³）" }],
      subsidies,
    ),
  );
}
