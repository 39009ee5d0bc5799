import { type ChangedTariffItem, compareAreaTariffs, listChangedDisplayValues } from "../../adjust/area-differences.ts";
import { formatJapaneseMonth } from "../../core/calendar.ts";
import { formatAsPercent } from "../../core/decimal.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { type InputFile } from "../../input/file.ts";
import { decodeTextFile } from "../../input/text.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { areaIdFromPath, parseAreaFile, parseAreaName } from "../../tariff/area.ts";
import { parseCompanySettings } from "../../tariff/company.ts";
import { isCompanyFile, isLogoFile } from "../../tariff/folder/folder-snapshot.ts";
import {
  isAreaFile,
  listFileNameVariants,
  NATIONAL_FILE_NAME,
  SERIES_FILE_NAME,
  type TariffFilesByName,
} from "../../tariff/folder/tariff-source.ts";
import { EMPTY_NATIONAL_TABLES, parseNationalFiles } from "../../tariff/national.ts";
import { describeTariffVersionChangeKind } from "../areas/proposed-change.ts";

// Describes a change of the tariff folder in the clerk's Japanese, for the history and for plans.

export interface TariffFileChangeSummary {
  /** The area's name, or what the file is for. */
  subject: string;
  lines: string[];
}

/** Reading a file's figures takes time, and nobody reads through more than this many. */
export const MAX_FILES_SUMMARISED = 200;

/** Summarises what differs in each of the named files, between two states of the folder. */
export function summariseTariffFileChanges(
  names: readonly string[],
  before: TariffFilesByName,
  after: TariffFilesByName,
): TariffFileChangeSummary[] {
  return names.slice(0, MAX_FILES_SUMMARISED).map((name) => {
    const toInputFile = (bytes: Uint8Array | undefined): InputFile | undefined => bytes && { name, bytes };
    const was = toInputFile(before.get(name));
    const is = toInputFile(after.get(name));
    return { subject: formatTariffFileTitle(name, is ?? was), lines: formatTariffFileChangeLines(name, was, is) };
  });
}

/** Names a file of the tariff folder for the clerk: by its area's name, or by what the file is for. */
export function formatTariffFileTitle(name: string, file: InputFile | undefined): string {
  if (isAreaFile(name)) return (file && parseAreaName(file)) ?? areaIdFromPath(name);
  if (isCompanyFile(name)) return "会社情報";
  if (isLogoFile(name)) return "ロゴ";
  if (listFileNameVariants(NATIONAL_FILE_NAME).includes(name)) return "税率・支援額の表";
  return name === SERIES_FILE_NAME ? "CP・為替などの表" : "原料価格の表";
}

function formatTariffFileChangeLines(name: string, was: InputFile | undefined, is: InputFile | undefined): string[] {
  if (!is) return ["削除"];
  if (isLogoFile(name)) return [was ? "差し替え" : "登録"];
  const lines = catchRefusal(() =>
    isAreaFile(name) ? formatAreaFileChanges(was, is) : formatNonAreaFileChanges(name, was, is),
  );
  if (lines instanceof Refusal) return ["読み取れない内容に書き換えられました。"];
  return lines.length > 0 ? lines : ["計算にかかわる変更はありません。"];
}

function formatChangedItemLine({ item, before, after }: ChangedTariffItem): string {
  return `${item}：${before} → ${after}`;
}

/** Undefined for a file that was not there, or had faults. */
function tryParseTariffFile<T>(file: InputFile | undefined, read: (file: InputFile) => T): T | undefined {
  const value = file && catchRefusal(() => read(file));
  return value instanceof Refusal ? undefined : value;
}

function formatAreaFileChanges(was: InputFile | undefined, is: InputFile): string[] {
  const old = tryParseTariffFile(was, (file) => parseAreaFile(file, EMPTY_NATIONAL_TABLES).area);
  const { own, versions } = compareAreaTariffs(old, parseAreaFile(is, EMPTY_NATIONAL_TABLES).area);
  const ofVersions = versions.flatMap(({ from, status, before, changes }) => [
    describeTariffVersionChangeKind({ from, status }).ja,
    ...changes.map((change) => `　${before ? formatChangedItemLine(change) : `${change.item}：${change.after}`}`),
  ]);
  return [...(old ? own.map(formatChangedItemLine) : []), ...ofVersions];
}

function formatNonAreaFileChanges(name: string, was: InputFile | undefined, is: InputFile): string[] {
  if (isCompanyFile(name))
    return listChangedDisplayValues(tryParseTariffFile(was, getCompanyDisplayValues), getCompanyDisplayValues(is)).map(
      formatChangedItemLine,
    );
  if (!was) return ["登録"];
  const listRows = listFileNameVariants(NATIONAL_FILE_NAME).includes(name)
    ? formatTaxAndSubsidyRows
    : listTableDataLines;
  const old = new Set(tryParseTariffFile(was, listRows));
  const now = new Set(listRows(is));
  return [
    ...[...old].filter((row) => !now.has(row)).map((row) => `削除：${row}`),
    ...[...now].filter((row) => !old.has(row)).map((row) => `追加：${row}`),
  ];
}

function listTableDataLines(file: InputFile): string[] {
  return decodeTextFile(file)
    .split(/\r?\n/)
    .filter((line) => /^[^#]*\d/.test(line));
}

function formatTaxAndSubsidyRows(file: InputFile): string[] {
  const { taxRates, subsidies } = parseNationalFiles([file]).national;
  return [
    ...taxRates.map(({ from, rate }) => `${formatJapaneseMonth(from)}からの消費税率 ${formatAsPercent(rate)}`),
    ...subsidies.map(
      ({ from, until, yenPerM3, confirmed }) =>
        `${formatJapaneseMonth(from)}～${formatMeterMonth(until)}の国の支援 ${yenPerM3}円${confirmed ? "" : "（未確認）"}`,
    ),
  ];
}

function getCompanyDisplayValues(file: InputFile): Record<string, string | undefined> {
  const { name, contact, homepage, siteUrl, colour, logo, approval, publishFrom, remarks } =
    parseCompanySettings(file) ?? {};
  return {
    会社名: name,
    お問い合わせ先: contact,
    会社のホームページ: homepage,
    お知らせの公開先アドレス: siteUrl,
    会社の色: colour,
    ロゴ: logo && "あり",
    掲載前の承認: approval === "required" ? "必要" : "不要",
    掲載を始める検針月: publishFrom && formatJapaneseMonth(publishFrom),
    ...Object.fromEntries(
      Object.entries(remarks ?? {}).map(([month, text]) => [`${formatJapaneseMonth(month)}の一言`, text]),
    ),
  };
}
