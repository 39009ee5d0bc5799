import { addMonths, monthWords } from "../../core/calendar.ts";
import { type Message, onLines, paragraphs, verbatim, type Words } from "../../core/language.ts";
import { type ReadFile } from "../../intake/import-files.ts";
import { readStatisticsFiles } from "../../operations/figures/import.ts";
import { averageFuelPrice } from "../../pricing/fuel-price.ts";
import { fuelWords } from "../../pricing/terms.ts";
import { type Contents, CREDIT } from "../../statistics/contents.ts";
import { type CommandSpec } from "../command.ts";
import { COLUMNS, figure, type Row, table } from "../text/layout.ts";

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

  async run({ workspace }, paths) {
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
      text: paragraphs(...files.map(contentsText), months.length > 0 && verbatim(CREDIT)),
    };
  },
};

const TONNES = { en: "Tonnes", ja: "数量（トン）" };
const THOUSAND_YEN = { en: "Thousand yen", ja: "金額（千円）" };
const USED_IN = { en: "Gas used in", ja: "使用月" };

function contentsText({ file, contents }: ReadFile): Message {
  const format = FORMAT_NAMES[contents.format];
  const listOf = (header: Row, rows: Row[]): Message | false => rows.length > 0 && table([header, ...rows]);
  const imports = contents.imports.map((row) => [
    monthWords(row.month),
    fuelWords(row.fuel),
    ...[row.tonnes, row.thousandYen, averageFuelPrice([row], "revised")?.price].map(figure),
    `${row.stage ?? ""} ${row.released ?? ""}`,
  ]);
  const averages = contents.averages.map((row) => [monthWords(row.meterMonth), fuelWords(row.fuel), figure(row.price)]);
  const series = contents.series.map((row) => [
    monthWords(row.month),
    { en: row.name, ja: row.label },
    figure(row.value),
  ]);
  const subsidies = contents.subsidies.map(({ meterMonth, yenPerM3 }) => [
    monthWords(meterMonth),
    monthWords(addMonths(meterMonth, -1)),
    yenPerM3,
  ]);
  return onLines(
    { en: `${file.name} is ${format.en}.`, ja: `${file.name} は、${format.ja}です。` },
    listOf([COLUMNS.calendarMonth, COLUMNS.fuel, TONNES, THOUSAND_YEN, COLUMNS.yenATonne], imports),
    listOf([COLUMNS.meterMonth, COLUMNS.fuel, COLUMNS.yenATonne], averages),
    listOf([COLUMNS.calendarMonth, { en: "Series", ja: "項目" }, { en: "Value", ja: "値" }], series),
    listOf([COLUMNS.meterMonth, USED_IN, { en: "Yen per m³", ja: "支援単価（円/m³）" }], subsidies),
  );
}
