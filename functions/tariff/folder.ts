import { existsSync, readdirSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { forTheKeeper, listed, type Words } from "../core/language.ts";
import { distinct, present } from "../core/lists.ts";
import { type Recall } from "../core/memory.ts";
import { type Fault, FileRefusal } from "../input/fault.ts";
import { type InputFile, readSmallFile } from "../input/file.ts";

// Which files of a tariff folder are read.

export interface TariffFolders {
  /** Holds the areas, and may add to the national tables. */
  own: string;
  /** Holds the national tables that come with gencho. */
  packaged: string;
}

/** Files of a tariff folder by their names in it, such as "areas/north.yaml". */
export type FolderFiles = ReadonlyMap<string, Uint8Array>;

export interface TariffSource extends TariffFolders {
  /** Read in place of the files under `own`. */
  kept?: FolderFiles;
  memory?: Recall;
}

export function isPackaged({ own, packaged }: TariffFolders): boolean {
  return resolve(own) === resolve(packaged);
}

export function nameIn(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

export function hasFile({ own, kept }: TariffSource, path: string): boolean {
  return kept ? kept.has(nameIn(own, path)) : existsSync(path);
}

export function readFileOf({ own, kept }: TariffSource, path: string, maxBytes: number): InputFile {
  const bytes = kept?.get(nameIn(own, path));
  return bytes ? { name: path, bytes } : readSmallFile(path, maxBytes);
}

export const NATIONAL = "national.yaml";
export const FUEL_TABLES = [join("fuel-prices", "monthly.csv"), join("fuel-prices", "announced.csv")];
export const PACKAGED_TABLES = [NATIONAL, ...FUEL_TABLES];
/** Only the retailer's own copy is read. The packaged one holds the samples' invented figures. */
export const SERIES_TABLE = "series.csv";
export const COMPANY = "company.yaml";
export const TABLES = [...PACKAGED_TABLES, SERIES_TABLE];

/** What systems, editors and gencho's own package leave in a folder. */
const NOT_DATA = /^([.~].*|thumbs\.db|desktop\.ini|readme\.md|area\.schema\.json)$/i;

/** A YAML file may end in .yml. */
export function spellingsOf(table: string): string[] {
  return distinct([table, table.replace(/\.yaml$/, ".yml")]);
}

/** The retailer's own copy of a table, where there is one. */
export function ownCopyOf(source: TariffSource, table: string): string | undefined {
  const [path, twin] = spellingsOf(table)
    .map((name) => join(source.own, name))
    .filter((each) => hasFile(source, each));
  if (!twin) return path;
  throw twinRefusal(path, twin);
}

export function twinRefusal(path: string | undefined, twin: string): FileRefusal {
  const message = forTheKeeper({
    en: `${path} is there too. Keep one of the two files.`,
    ja: `${path} もあります。どちらか一方にしてください。`,
  });
  return new FileRefusal({ file: twin, message });
}

/** The packaged copy of a table, then the retailer's own where there is one. */
export function copiesOf(source: TariffSource, table: string): string[] {
  return present(join(source.packaged, table), !isPackaged(source) && ownCopyOf(source, table));
}

/** As a power cut may leave a file: empty, or with zeros alone. */
export function isWiped(bytes: Uint8Array): boolean {
  return !bytes.some((byte) => byte > 0x20 && byte < 0x80);
}

export function isAreaFile(name: string): boolean {
  return /^areas\/[^.~/][^/]*\.ya?ml$/i.test(name);
}

export function areaPaths({ own, kept }: TariffSource): string[] {
  const areas = join(own, "areas");
  const onDisk = (): string[] => (existsSync(areas) ? readdirSync(areas).map((name) => `areas/${name}`) : []);
  const names = kept ? [...kept.keys()] : onDisk();
  return names
    .filter(isAreaFile)
    .sort()
    .map((name) => join(own, name));
}

/** Names every file under the folder that is not read. */
export function unreadFiles(source: TariffSource, alsoRead: readonly string[]): Fault[] {
  const folder = source.own;
  if (source.kept || !existsSync(folder)) return [];
  const read = new Set([
    ...alsoRead,
    ...areaPaths(source),
    ...TABLES.flatMap(spellingsOf).map((table) => join(folder, table)),
  ]);
  const filesUnder = (parent: string): string[] =>
    readdirSync(parent, { withFileTypes: true })
      .filter(({ name }) => !NOT_DATA.test(name) && name !== "node_modules")
      .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(parent, entry.name)) : join(parent, entry.name)));
  return filesUnder(folder)
    .filter((file) => !read.has(file))
    .map((file) => ({ file, message: forTheKeeper(whyUnread(file)) }));
}

function whyUnread(file: string): Words {
  // Notepad saves north.yaml as north.yaml.txt.
  if (/\.(ya?ml|csv)\.txt$/i.test(file)) {
    return {
      en: "this file is not read, because its name ends in .txt. Take that ending off.",
      ja: "名前が .txt で終わっているため、このファイルは読み込まれません。名前の末尾の .txt を消してください。",
    };
  }
  const names = listed([join("areas", "*.yaml"), COMPANY, ...TABLES]);
  return {
    en: `this file is not read. Only ${names.en} are. Rename it, import it, or move it elsewhere.`,
    ja: `このファイルは読み込まれません（読み込むのは ${names.ja} だけです）。名前を直すか、「gencho import」で取り込むか、別の場所に移してください。`,
  };
}
