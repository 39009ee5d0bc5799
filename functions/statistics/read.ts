import { listed, sentences } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { FileRefusal, refuseFile } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { type Account, leavesOut } from "../input/tables/account.ts";
import { readSheets, type SheetReader } from "../input/tables/open.ts";
import { type Sheet } from "../input/tables/sheet.ts";
import { type Series } from "../tariff/series.ts";
import { byMeterMonthAndFuel, byMonthAndFuel, type Contents, countFigures, isOfficial } from "./contents.ts";
import { readCustomsSearch } from "./customs-search.ts";
import { readCustomsSeries } from "./customs-series.ts";
import { readEstatFile } from "./estat-file.ts";
import { readOwnTable } from "./own-table.ts";

const UNRECOGNISED = {
  en:
    "no table of fuel imports or prices was found. Use a file from e-Stat or customs, or head your own table " +
    '"年月, 燃料, 数量(トン), 金額(千円)" or "検針月, LNG, LPG, プロパン, ブタン".',
  ja: "原料の輸入実績や平均価格の表が見つかりません。e-Statや税関のファイルを使うか、表の見出しを「検針月、LNG、LPG、プロパン、ブタン」または「年月、燃料、数量(トン)、金額(千円)」にしてください。",
};

/** A filter hides rows of an official file, and changes no figure in it. */
function readSheet(sheet: Sheet, account: Account, series: readonly Series[]): Contents | undefined {
  return (
    readEstatFile(sheet) ?? readCustomsSeries(sheet) ?? readCustomsSearch(sheet) ?? readOwnTable(sheet, account, series)
  );
}

/** Recognises a file by its content, and reads all of it or none. It may hold no figure. */
export async function readTables(file: InputFile, series: readonly Series[] = []): Promise<Contents> {
  const labels = listed(distinct(series.map(({ label }) => label)));
  const unrecognised = sentences(
    UNRECOGNISED,
    series.length > 0 && {
      en: `A table of series has a month column, and any of: ${labels.en}.`,
      ja: `算定式に使う値の表では、見出しを「年月」と、次のどれかにしてください：${labels.ja}。`,
    },
  );
  const read: SheetReader<Contents> = (sheet, account) => readSheet(sheet, account, series);
  const { tables, remarks } = await readSheets(file, read, unrecognised);
  const imports = tables.flatMap((table) => table.imports);
  const averages = tables.flatMap((table) => table.averages);
  const values = tables.flatMap((table) => table.series);
  const subsidies = tables.flatMap((table) => table.subsidies);
  const codeChanges = tables.flatMap((table) => table.codeChanges ?? []);
  return {
    format: (tables.find((table) => !isOfficial(table)) ?? tables[0])?.format ?? "monthly-table",
    remarks: [...remarks, ...tables.flatMap((table) => table.remarks)],
    codes: tables.length === 1 ? tables[0]?.codes : undefined,
    codeChanges: codeChanges.length > 0 ? codeChanges : undefined,
    imports: once(file, imports, (row) => [row.fuel, row.month, row.stage, row.released]).sort(byMonthAndFuel),
    averages: once(file, averages, (row) => [row.fuel, row.meterMonth]).sort(byMeterMonthAndFuel),
    series: once(file, values, (row) => [row.name, row.month]),
    subsidies: once(file, subsidies, (row) => [row.meterMonth]),
  };
}

export async function readStatistics(file: InputFile, series?: readonly Series[]): Promise<Contents> {
  const contents = await readTables(file, series);
  if (countFigures(contents) > 0 || contents.codeChanges) return contents;
  const message = {
    en: "the table holds no figure for LNG, LPG, propane or butane. Check that it covers imports of code 2711.",
    ja: "LNG、LPG、プロパン、ブタンの数値が1つもありません。数値が入っているか（貿易統計なら、品目コード2711の輸入を含むか）確認してください。",
  };
  const allLeftOut = { en: "no figure could be read.", ja: "取り込める数値がありません。" };
  const leftOut = contents.remarks.filter(leavesOut);
  throw new FileRefusal({ file: file.name, message: leftOut.length > 0 ? allLeftOut : message }, ...leftOut);
}

/** Worksheets may repeat a figure, but not contradict one. */
function once<T>(file: InputFile, rows: T[], identity: (row: T) => (string | undefined)[]): T[] {
  const seen = new Map<string, T>();
  for (const row of rows) {
    const name = identity(row).filter(Boolean).join(" ");
    if (JSON.stringify(seen.get(name) ?? row) !== JSON.stringify(row)) {
      throw refuseFile(file.name, {
        en: `there are two different figures for ${name}. Keep one.`,
        ja: `${name} について、異なる数値が2つあります。どちらか一方にしてください。`,
      });
    }
    seen.set(name, row);
  }
  return [...seen.values()];
}
