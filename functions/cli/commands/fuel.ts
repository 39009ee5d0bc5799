import { addMonths, monthWords } from "../../core/calendar.ts";
import { grouped } from "../../core/decimal.ts";
import { type Say, type Words } from "../../core/language.ts";
import { type ReadFile } from "../../intake/import-files.ts";
import { readStatisticsFiles } from "../../operations/figures/import.ts";
import { averageFuelPrice } from "../../pricing/fuel-price.ts";
import { fuelWords } from "../../pricing/terms.ts";
import { type Contents, CREDIT } from "../../statistics/contents.ts";
import { type CommandSpec } from "../command.ts";
import { COLUMNS } from "../text/columns.ts";
import { figure, lines, paragraphs, table } from "../text/layout.ts";

const FORMAT_NAMES: Record<Contents["format"], Words> = {
  "e-stat": { en: "an e-Stat table of imports", ja: "e-Statの輸入統計" },
  "customs-series": { en: "the customs time series", ja: "税関の時系列表" },
  "customs-search": { en: "a customs search download", ja: "税関の統計の検索結果" },
  "monthly-table": { en: "a table of monthly imports", ja: "月別の輸入実績の表" },
  "averages-table": { en: "a table of announced averages", ja: "検針月ごとの平均価格の表" },
  "series-table": { en: "a table of series", ja: "算定式に使う値の表" },
  "subsidy-table": { en: "a table of subsidies", ja: "国の支援額の表" },
};

export const fuel: CommandSpec = {
  usage: "fuel <files...>",
  summary: {
    en: "Show what statistics files hold. Records nothing.",
    ja: "統計や平均価格のファイルの中身を表示します。取り込みはしません。",
  },
  examples: ["fuel tariffs/fuel-prices/announced.csv", "fuel download.csv 平均原料価格.xlsx --json"],

  async run({ say, workspace }, paths) {
    const files = await readStatisticsFiles(workspace(), paths);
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
        remarks: files.flatMap(({ contents }) => contents.remarks),
      },
      text: paragraphs(...files.map((file) => contentsText(file, say)), months.length > 0 && CREDIT),
    };
  },
};

function contentsText(
  { file, contents: { format, imports, averages, subsidies, series } }: ReadFile,
  say: Say,
): string {
  const importHeader = [
    { en: "Month", ja: "年月" },
    COLUMNS.fuel,
    { en: "Tonnes", ja: "数量（トン）" },
    { en: "Thousand yen", ja: "金額（千円）" },
    COLUMNS.yenATonne,
  ];
  const importRows = imports.map((row) => [
    ...[monthWords(row.month), fuelWords(row.fuel)].map(say),
    ...[row.tonnes, row.thousandYen, averageFuelPrice([row], "revised")?.price].map(figure),
    `${row.stage ?? ""} ${row.released ?? ""}`,
  ]);
  const averageHeader = [COLUMNS.meterMonth, COLUMNS.fuel, COLUMNS.yenATonne];
  const averageRows = averages.map(({ meterMonth, fuel, price }) => [
    say(monthWords(meterMonth)),
    say(fuelWords(fuel)),
    grouped(price),
  ]);
  return lines(
    say({ en: `${file.name} is ${FORMAT_NAMES[format].en}.`, ja: `${file.name} は、${FORMAT_NAMES[format].ja}です。` }),
    imports.length > 0 && table([importHeader.map(say), ...importRows]),
    averages.length > 0 && table([averageHeader.map(say), ...averageRows]),
    series.length > 0 &&
      table([
        [
          { en: "Month", ja: "年月" },
          { en: "Series", ja: "項目" },
          { en: "Value", ja: "値" },
        ].map(say),
        ...series.map(({ month, name, label, value }) => [
          say(monthWords(month)),
          say({ en: name, ja: label }),
          grouped(value),
        ]),
      ]),
    subsidies.length > 0 &&
      table([
        [COLUMNS.meterMonth, { en: "Gas used in", ja: "使用月" }, { en: "Yen per m³", ja: "支援単価（円/m³）" }].map(
          say,
        ),
        ...subsidies.map(({ meterMonth, yenPerM3 }) => [
          ...[meterMonth, addMonths(meterMonth, -1)].map(monthWords).map(say),
          yenPerM3,
        ]),
      ]),
  );
}
