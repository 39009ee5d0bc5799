import { basename } from "node:path";
import { type Day, yearOf } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { type Message, onLines, sentences } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { Refusal } from "../core/refusal.ts";
import { type InputFile, sha256 } from "../input/file.ts";
import { type Remark } from "../input/tables/account.ts";
import { isSameValue } from "../pricing/changes/walk.ts";
import { SUBSIDY } from "../pricing/formula/needs.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { withVanishedCodes } from "../statistics/code-changes.ts";
import {
  type Contents,
  countFigures,
  isOfficial,
  lastMonthShownBy,
  newestMonthOf,
  sameFigures,
} from "../statistics/contents.ts";
import { type FigureKey, type Release } from "../statistics/entries.ts";
import { hasFormerCodes } from "../statistics/former-codes.ts";
import { readStatistics } from "../statistics/read.ts";
import { type TariffSource } from "../tariff/folder.ts";
import { type National } from "../tariff/national.ts";
import { declaredSeries } from "../tariff/series.ts";
import { loadNational } from "../tariff/tariffs.ts";
import { type Dating, dateAsBefore, dateImports } from "./dating.ts";
import {
  describeFutureDay,
  describeIgnored,
  describeKnownFile,
  describePremature,
  describeRecorded,
  describeReplaced,
  describeSubsidies,
  NO_NEW_MONTH,
} from "./import-summary.ts";
import { awaitsYear, type Intake } from "./intake.ts";
import { givenBefore, type NewFigure, newFigures } from "./new-figures.ts";
import { refuseUnlikelyTonnage } from "./tonnage.ts";

export interface ReadFile {
  file: InputFile;
  contents: Contents;
}

export type ImportOptions = Dating & Pick<Release, "signature">;

export interface ImportResult {
  file: string;
  sha256: string;
  /** False where the ledger had all that the file could give. */
  recorded: boolean;
  months: number;
  averages: number;
  subsidies: number;
  series: number;
  released?: Day;
  figures: NewFigure[];
  remarks: Remark[];
  /** What happened, for a person. */
  summary: Message;
}

/** Reads every file before anything is recorded, and refuses them all with every fault if one is bad. */
export async function readAll(files: readonly InputFile[], folders: TariffSource): Promise<ReadFile[]> {
  const series = declaredSeries(folders);
  const read: ReadFile[] = [];
  const faults: Message[] = [];
  for (const file of files) {
    try {
      read.push({ file, contents: await readStatistics(file, series) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(error.reason);
    }
  }
  if (faults.length > 0) throw new Refusal(onLines(...faults));
  return read;
}

export async function importFiles(
  intake: Intake,
  given: readonly ReadFile[],
  dating: ImportOptions = {},
): Promise<ImportResult[]> {
  const files = given.map(({ file, contents }) => ({
    file,
    contents: withVanishedCodes(contents, intake.releases, file.name),
  }));
  if (dating.released && dating.released > intake.book.today) throw new Refusal(describeFutureDay(dating.released));
  const newestOf = ({ contents }: ReadFile): string => lastMonthShownBy(contents) ?? "";
  // The newest file has to prevail. Under one given day the last taken in does; with none, the first.
  const oldestFirst = files.toSorted((a, b) => newestOf(a).localeCompare(newestOf(b)));
  const ordered = dating.released || dating.stage ? oldestFirst : oldestFirst.toReversed();
  const newestOfAll = oldestFirst.map(newestOf).at(-1);
  const date = ({ file, contents }: ReadFile): Imports[] => {
    const hash = sha256(file.bytes);
    const earlier = intake.releases.findLast((release) => release.sha256 === hash && hasFormerCodes(release));
    if (earlier && !dating.released && !dating.stage) return dateAsBefore(contents, earlier);
    return dateImports(file.name, contents, intake.book, dating, newestOfAll);
  };
  // Any refusal has to come before the first write.
  for (const read of ordered) {
    date(read);
    if (isOfficial(read.contents)) refuseUnlikelyTonnage(read.file.name, read.contents.imports, intake.book);
  }

  const national = files.some(({ contents }) => contents.subsidies.length > 0)
    ? loadNational(intake.folders).national
    : undefined;
  const results: ImportResult[] = [];
  for (const read of ordered) results.push(await importFile(intake, read, date(read), dating, national));
  for (const { contents } of files) await noteIfYearChecked(intake, contents);
  return results;
}

async function importFile(
  intake: Intake,
  { file, contents }: ReadFile,
  dated: Imports[],
  dating: ImportOptions,
  national: National | undefined,
): Promise<ImportResult> {
  const { book } = intake;
  const hash = sha256(file.bytes);
  const counts = ({ released, fuel, month }: Imports): boolean => released !== undefined || !book.newest(fuel, month);
  const imports = dated.filter(counts);
  const ignored = dated.filter((row) => !counts(row) && !sameFigures(row, book.newest(row.fuel, row.month) ?? row));
  const released = imports.findLast((row) => row.released)?.released;
  const signature = sha256(hash + dated.map(({ stage }) => stage).join()).slice(0, 16);
  const id = `${released ?? "undated"}#${signature}`;
  // Only another stage, or a day that the operator names, makes a known file a new release.
  const isRepeat = (other: Release): boolean =>
    released === undefined || (dating.released ? other.id === id : other.id.endsWith(signature));
  const isNew = (key: FigureKey, value: Amount): boolean => !isSameValue(givenBefore(book, key) ?? null, value);
  const changes = contents.averages.filter((row) =>
    isNew({ kind: "average", name: row.fuel, month: row.meterMonth }, row.price),
  );
  const repeats = intake.releases.filter((release) => release.sha256 === hash && isRepeat(release));
  const earlier = repeats.find((release) => !hasFormerCodes(release));
  const none = { recorded: false, months: 0, averages: 0, subsidies: 0, series: 0, figures: [] };
  const result = { file: file.name, sha256: hash, ...none, remarks: contents.remarks };
  const confirmed = contents.averages.filter(({ fuel, meterMonth }) => {
    const day = book.prematureUntil(fuel, meterMonth);
    return day !== undefined && book.today >= day;
  });

  const newSubsidies = contents.subsidies.filter((row) =>
    isNew({ kind: "subsidy", name: SUBSIDY, month: row.meterMonth }, row.yenPerM3),
  );
  const newSeries = contents.series.filter((row) => !book.series.hasImported(row));
  // A known file counts again where it brings back figures that a later one displaced, or confirms early ones.
  if (earlier && changes.length + confirmed.length + newSubsidies.length + newSeries.length === 0)
    return { ...result, summary: describeKnownFile(earlier) };

  const caveat = describeIgnored(ignored);
  const { averages, subsidies, series } = contents;
  if (countFigures({ ...contents, imports }) === 0 && !contents.codeChanges)
    return { ...result, summary: sentences(NO_NEW_MONTH, caveat) };
  const release = intake.newRelease({
    id: intake.releases.some((other) => other.id === id) ? `${id}#${intake.releases.length + 1}` : id,
    origin: "import",
    signature: dating.signature,
    format: contents.format,
    name: basename(file.name),
    sha256: hash,
    imports,
    averages,
    subsidies: subsidies.length > 0 ? subsidies : undefined,
    series: series.length > 0 ? series : undefined,
    codes: contents.codes,
    codeChanges: contents.codeChanges,
  });
  await intake.archive.keep(file.bytes);
  await intake.add(release);
  const news = { imports, averages: distinct([...changes, ...confirmed]), series: newSeries };
  return {
    ...result,
    recorded: true,
    months: imports.length,
    averages: averages.length,
    subsidies: subsidies.length,
    series: series.length,
    released,
    figures: newFigures(news, book, intake.book),
    summary: sentences(
      describeRecorded(release),
      describeReplaced(book, changes, newSeries),
      describePremature(intake.book, averages),
      national && describeSubsidies(newSubsidies, national, book),
      caveat,
    ),
  };
}

/** Last year's e-Stat file, brought by hand, is a check of that year if the ledger now has its last two months. */
async function noteIfYearChecked(intake: Intake, { format, imports }: Contents): Promise<void> {
  const newest = newestMonthOf(imports);
  if (format !== "e-stat" || !newest?.endsWith("-12") || !awaitsYear(intake.book, yearOf(newest), 11)) return;
  const agrees = (row: Imports): boolean => {
    const known = intake.book.newest(row.fuel, row.month);
    return known !== undefined && sameFigures(known, row);
  };
  if (imports.filter(({ month }) => month >= `${yearOf(newest)}-11`).every(agrees))
    await intake.noteYearChecked(yearOf(newest));
}
