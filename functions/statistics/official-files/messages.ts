import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { type Amount, formatWithCommas } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { type Fuel, JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";

// The messages for the faults that are found in files from e-Stat and customs.

function describeDamagedDownload(en: string, ja: string): LocalizedText {
  return { en: `${en} Download the file again.`, ja: `${ja}ダウンロードし直してください。` };
}

/** Messages for a file that is truncated or corrupt. Each ends by asking for a fresh download. */
export const DAMAGED_FILE_MESSAGES = {
  damagedRow: describeDamagedDownload("The row is damaged.", "行が壊れています。"),
  describeTruncatedRow: (line: number): LocalizedText =>
    describeDamagedDownload(`row ${line} is cut off.`, `${line}行目が途中で切れています。`),
  describeTooManyColumns: (line: number): LocalizedText =>
    describeDamagedDownload(
      `row ${line} has more columns than the header.`,
      `${line}行目の列が、見出しより多くなっています。`,
    ),
  stopsEarly: describeDamagedDownload(
    "the table stops among the fuels, so it is cut off.",
    "表が原料の行の途中で終わっており、ファイルが切れています。",
  ),
  twoYears: describeDamagedDownload(
    "A file should hold only one year.",
    "1つのファイルに入っているのは、1年分だけのはずです。",
  ),
  invalidYear: describeDamagedDownload("That is not a year.", "年として読めません。"),
  invalidCode: describeDamagedDownload("That is not a commodity code.", "品目コードとして読めません。"),
  notImports: describeDamagedDownload("A row of imports should have 2 here.", "輸入の行は「2」のはずです。"),
  describeDuplicateCode: (line: number): LocalizedText =>
    describeDamagedDownload(`Row ${line} has the same code.`, `${line}行目にも同じ品目コードがあります。`),
  describeDuplicateMonth: (month: Month): LocalizedText =>
    describeDamagedDownload(`It appears twice for ${month}.`, `${formatJapaneseMonth(month)}の行が2つあります。`),
  notThousandsOfYen: describeDamagedDownload(
    "the values are not in thousands of yen.",
    "金額の単位が千円ではありません。",
  ),
  describeWrongUnits: (fuel: Fuel): LocalizedText =>
    describeDamagedDownload(
      `the units of ${fuel} are not tonnes (MT) and thousands of yen.`,
      `${JAPANESE_FUEL_NAMES[fuel]}の単位が、トン（MT）と千円ではありません。`,
    ),
  describeYearTotalMismatch: (total: Amount): LocalizedText =>
    describeDamagedDownload(
      `The months add up to ${formatWithCommas(total)}, not to this year total, so the row is damaged.`,
      `各月の合計（${formatWithCommas(total)}）が年計と一致せず、行が壊れています。`,
    ),
};

/** Messages for an intact file that holds the wrong table, such as exports instead of imports. */
export const WRONG_OFFICIAL_TABLE_MESSAGES = {
  exports: {
    en: "These are exports. Use the table of imports (輸入).",
    ja: "輸出の統計です。輸入の表を使ってください。",
  },
  seriesOfExports: {
    en: "these are exports. Use the time series of imports (d61ma.csv).",
    ja: "輸出の統計です。輸入の時系列表（d61ma.csv）を使ってください。",
  },
  notTonnes: { en: "A fuel's unit has to be tonnes (MT).", ja: "原料の単位は、トン（MT）でなければなりません。" },
  describeCustomsHouseTable: ({ en, ja }: LocalizedText): LocalizedText => ({
    en: `the column ${en} shows that this table is by customs house (税関別). Use the table of the whole country (全国分).`,
    ja: `${ja}の列があり、税関別の表です。全国分の表を使ってください。`,
  }),
};
