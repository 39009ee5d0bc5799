import { basename } from "node:path";
import { type InputFile, sha256 } from "../input/file.ts";
import { type Day, type Month, yearOf } from "../pricing/calendar.ts";
import { type Amount, exact } from "../pricing/decimal.ts";
import type { Imports } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import type { Fuel } from "../pricing/terms.ts";
import { type Contents, newestMonthOf, sameFigures } from "../statistics/contents.ts";
import type { Release } from "../statistics/entries.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { readStatistics } from "../statistics/read.ts";
import { type Dating, dateImports } from "./dating.ts";
import { describeIgnored, describeRecorded, describeReplaced } from "./import-summary.ts";
import { awaitsYear, type Intake } from "./intake.ts";

export interface ReadFile {
  file: InputFile;
  contents: Contents;
}

export interface ImportResult {
  file: string;
  sha256: string;
  /** False where the ledger had all that the file could give. */
  recorded: boolean;
  months: number;
  averages: number;
  released?: Day;
  /** What happened, for a person. */
  summary: string;
}

/** Reads every file before anything is recorded, and refuses them all with every fault if one is bad. */
export async function readAll(files: readonly InputFile[]): Promise<ReadFile[]> {
  const read: ReadFile[] = [];
  const faults: string[] = [];
  for (const file of files) {
    try {
      read.push({ file, contents: await readStatistics(file) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length > 0) throw new Refusal(faults.join("\n"));
  return read;
}

export async function importFiles(
  intake: Intake,
  files: readonly ReadFile[],
  dating: Dating = {},
): Promise<ImportResult[]> {
  if (dating.released && dating.released > intake.book.today) {
    throw new Refusal(`--released ${dating.released} is after today. Give the day that the file came out.`);
  }
  const newestOf = ({ contents }: ReadFile): string => newestMonthOf(contents.imports) ?? "";
  // The newest file has to prevail. Under one given day the last taken in does; with none, the first.
  const oldestFirst = files.toSorted((a, b) => newestOf(a).localeCompare(newestOf(b)));
  const ordered = dating.released || dating.stage ? oldestFirst : oldestFirst.toReversed();
  const newestOfAll = newestMonthOf(files.flatMap(({ contents }) => contents.imports));
  const date = ({ file, contents }: ReadFile): Imports[] =>
    dateImports(file.name, contents, intake.book, dating, newestOfAll);
  // Any refusal has to come before the first write.
  for (const read of ordered) date(read);

  const results: ImportResult[] = [];
  for (const read of ordered) results.push(await importFile(intake, read, date(read), dating));
  for (const { contents } of files) await noteIfYearChecked(intake, contents);
  return results;
}

async function importFile(
  intake: Intake,
  { file, contents }: ReadFile,
  dated: Imports[],
  dating: Dating,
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
  const changes = contents.averages.filter(
    ({ fuel, meterMonth, price }) => !isAnnounced(book, fuel, meterMonth, price),
  );
  const earlier = intake.releases.find((release) => release.sha256 === hash && isRepeat(release));
  const result = { file: file.name, sha256: hash, recorded: false, months: 0, averages: 0 };
  // A known file whose averages a later one displaced is being brought back.
  if (earlier && changes.length === 0)
    return { ...result, summary: `Already taken in on ${earlier.receivedOn}. Nothing changed.` };

  const caveat = describeIgnored(ignored);
  const { averages } = contents;
  if (imports.length + averages.length === 0)
    return { ...result, summary: `The ledger has every month already.${caveat}` };
  const release = intake.newRelease({
    id: earlier ? `${id}#${intake.releases.length + 1}` : id,
    origin: "import",
    name: basename(file.name),
    sha256: hash,
    imports,
    averages,
  });
  await intake.archive.keep(file.bytes);
  await intake.add(release);
  return {
    ...result,
    recorded: true,
    months: imports.length,
    averages: averages.length,
    released,
    summary: describeRecorded(release) + describeReplaced(book, changes) + caveat,
  };
}

function isAnnounced(book: FuelBook, fuel: Fuel, meterMonth: Month, price: Amount): boolean {
  const current = book.priceOf(fuel, meterMonth);
  return current?.basis === "announced" && exact(current.price).eq(price);
}

/** Last year's e-Stat file, brought by hand, is a check of that year if the ledger now has its last two months. */
async function noteIfYearChecked(intake: Intake, { format, imports }: Contents): Promise<void> {
  const newest = newestMonthOf(imports);
  if (format !== "e-stat" || !newest?.endsWith("-12") || !awaitsYear(intake.book, yearOf(newest))) return;
  const agrees = (row: Imports): boolean => {
    const known = intake.book.newest(row.fuel, row.month);
    return known !== undefined && sameFigures(known, row);
  };
  if (imports.filter(({ month }) => month >= `${yearOf(newest)}-11`).every(agrees))
    await intake.noteYearChecked(yearOf(newest));
}
