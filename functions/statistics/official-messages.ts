import { type Month, monthText } from "../core/calendar.ts";
import { type Amount, grouped } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { FUEL_NAMES, type Fuel } from "../pricing/terms.ts";

// What the readers of e-Stat's and customs' files find, in words.

function damaged(en: string, ja: string): Words {
  return { en: `${en} Download the file again.`, ja: `${ja}ダウンロードし直してください。` };
}

export const DAMAGE = {
  row: damaged("The row is damaged.", "行が壊れています。"),
  cutOff: (line: number): Words => damaged(`row ${line} is cut off.`, `${line}行目が途中で切れています。`),
  tooWide: (line: number): Words =>
    damaged(`row ${line} has more columns than the header.`, `${line}行目の列が、見出しより多くなっています。`),
  stopsEarly: damaged(
    "the table stops among the fuels, so it is cut off.",
    "表が原料の行の途中で終わっており、ファイルが切れています。",
  ),
  twoYears: damaged("A file holds one year.", "1つのファイルに入っているのは、1年分だけのはずです。"),
  noYear: damaged("That is no year.", "年として読めません。"),
  noCode: damaged("That is no commodity code.", "品目コードとして読めません。"),
  notImports: damaged("Imports are marked 2.", "輸入の行は「2」のはずです。"),
  codeTwice: (line: number): Words =>
    damaged(`Row ${line} has the same code.`, `${line}行目にも同じ品目コードがあります。`),
  monthTwice: (month: Month): Words =>
    damaged(`It stands twice for ${month}.`, `${monthText(month)}の行が2つあります。`),
  notThousands: damaged("the values are not in thousands of yen.", "金額の単位が千円ではありません。"),
  units: (fuel: Fuel): Words =>
    damaged(
      `the units of ${fuel} are not tonnes (MT) and thousands of yen.`,
      `${FUEL_NAMES[fuel]}の単位が、トン（MT）と千円ではありません。`,
    ),
  yearTotal: (total: Amount): Words =>
    damaged(
      `The months add up to ${grouped(total)}, not to this year total, so the row is damaged.`,
      `各月の合計（${grouped(total)}）が年計と一致せず、行が壊れています。`,
    ),
};

export const OTHER_TABLE = {
  exports: {
    en: "These are exports. Use the table of imports (輸入).",
    ja: "輸出の統計です。輸入の表を使ってください。",
  },
  seriesOfExports: {
    en: "these are exports. Use the time series of imports (d61ma.csv).",
    ja: "輸出の統計です。輸入の時系列表（d61ma.csv）を使ってください。",
  },
  notTonnes: { en: "A fuel's unit has to be tonnes (MT).", ja: "原料の単位は、トン（MT）でなければなりません。" },
  byCustomsHouse: ({ en, ja }: Words): Words => ({
    en: `the column ${en} shows that this table is by customs house (税関別). Use the table of the whole country (全国分).`,
    ja: `${ja}の列があり、税関別の表です。全国分の表を使ってください。`,
  }),
};
