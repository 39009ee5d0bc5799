import { monthText } from "../../core/calendar.ts";
import { percent } from "../../core/decimal.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { type InputFile } from "../../input/file.ts";
import { decodeText } from "../../input/text.ts";
import { readYaml } from "../../input/yaml/read.ts";
import { type Hashes } from "../../ledger/kept-tariffs.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { areaIdOf, nameGivenIn, readArea } from "../../tariff/area.ts";
import { companySchema } from "../../tariff/company.ts";
import { isAreaFile, NATIONAL, SERIES_TABLE, spellingsOf } from "../../tariff/folder.ts";
import { isCompanyFile, isLogo } from "../../tariff/folder-files.ts";
import { NO_NATIONAL_TABLES, readNational } from "../../tariff/national.ts";
import { describeVersion } from "../areas/change.ts";
import { areaDifferences, type ChangedItem, changedWords } from "../areas/differences.ts";

// What a change of the tariff folder did, as the clerk would say it.

export interface FileChange {
  /** The area's name, or what the file is for. */
  subject: string;
  lines: string[];
}

/** `before` and `after` have just the files that changed. */
export async function describeFileChanges(ledger: Ledger, before: Hashes, after: Hashes): Promise<FileChange[]> {
  const old = await ledger.tariffs.read(before);
  const now = await ledger.tariffs.read(after);
  return [...new Map([...now, ...old]).keys()].map((name) => {
    const fileOf = (bytes: Uint8Array | undefined): InputFile | undefined => bytes && { name, bytes };
    const was = fileOf(old.get(name));
    const is = fileOf(now.get(name));
    return { subject: subjectOf(name, is ?? was), lines: linesOf(name, was, is) };
  });
}

export function subjectOf(name: string, file: InputFile | undefined): string {
  if (isAreaFile(name)) return (file && nameGivenIn(file)) ?? areaIdOf(name);
  if (isCompanyFile(name)) return "会社情報";
  if (isLogo(name)) return "ロゴ";
  if (spellingsOf(NATIONAL).includes(name)) return "税率・支援額の表";
  return name === SERIES_TABLE ? "CP・為替などの表" : "原料価格の表";
}

function linesOf(name: string, was: InputFile | undefined, is: InputFile | undefined): string[] {
  if (!is) return ["削除されました。"];
  if (isLogo(name)) return [was ? "差し替えました。" : "登録しました。"];
  const lines = attempt(() => (isAreaFile(name) ? areaLines(was, is) : otherLines(name, was, is)));
  if (lines instanceof Refusal) return ["読み取れない内容に書き換えられました。"];
  return lines.length > 0 ? lines : ["計算にかかわる変更はありません。"];
}

function itemLine({ item, before, after }: ChangedItem): string {
  return `${item}：${before} → ${after}`;
}

/** Undefined for a file that was not there, or had faults. */
function unlessRefused<T>(file: InputFile | undefined, read: (file: InputFile) => T): T | undefined {
  const value = file && attempt(() => read(file));
  return value instanceof Refusal ? undefined : value;
}

function areaLines(was: InputFile | undefined, is: InputFile): string[] {
  const old = unlessRefused(was, (file) => readArea(file, NO_NATIONAL_TABLES).area);
  const { own, versions } = areaDifferences(old, readArea(is, NO_NATIONAL_TABLES).area);
  const ofVersions = versions.flatMap(({ from, status, before, changes }) => [
    describeVersion({ from, status }).ja,
    ...changes.map((change) => `　${before ? itemLine(change) : `${change.item}：${change.after}`}`),
  ]);
  return [...(old ? own.map(itemLine) : []), ...ofVersions];
}

function otherLines(name: string, was: InputFile | undefined, is: InputFile): string[] {
  if (isCompanyFile(name)) return changedWords(unlessRefused(was, companyWords), companyWords(is)).map(itemLine);
  if (!was) return ["登録しました。"];
  const rowsOf = spellingsOf(NATIONAL).includes(name) ? nationalRows : tableRows;
  const old = new Set(unlessRefused(was, rowsOf));
  const now = new Set(rowsOf(is));
  return [
    ...[...old].filter((row) => !now.has(row)).map((row) => `削除：${row}`),
    ...[...now].filter((row) => !old.has(row)).map((row) => `追加：${row}`),
  ];
}

function tableRows(file: InputFile): string[] {
  return decodeText(file)
    .split(/\r?\n/)
    .filter((line) => /^[^#]*\d/.test(line));
}

function nationalRows(file: InputFile): string[] {
  const { taxRates, subsidies } = readNational([file]).national;
  return [
    ...taxRates.map(({ from, rate }) => `${monthText(from)}からの消費税率 ${percent(rate)}`),
    ...subsidies.map(
      ({ from, until, yenPerM3, confirmed }) =>
        `${monthText(from)}～${meterMonthText(until)}の国の支援 ${yenPerM3}円${confirmed ? "" : "（未確認）"}`,
    ),
  ];
}

function companyWords(file: InputFile): Record<string, string | undefined> {
  const { name, contact, homepage, siteUrl, colour, logo, approval, remarks } =
    readYaml(file, companySchema.nullable()).value ?? {};
  return {
    会社名: name,
    お問い合わせ先: contact,
    会社のホームページ: homepage,
    お知らせの公開先アドレス: siteUrl,
    会社の色: colour,
    ロゴ: logo && "あり",
    掲載前の承認: approval === "required" ? "必要" : "不要",
    ...Object.fromEntries(Object.entries(remarks ?? {}).map(([month, text]) => [`${monthText(month)}の一言`, text])),
  };
}
