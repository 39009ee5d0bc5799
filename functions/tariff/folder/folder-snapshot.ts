import { join } from "node:path";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { MAX_TABLE_FILE_BYTES } from "../../input/tables/sheet.ts";
import { loadCompanyFile } from "../company.ts";
import {
  COMPANY_FILE_NAME,
  DATA_TABLE_FILE_NAMES,
  hasTariffFile,
  isAreaFile,
  isBlankOrZeroedFile,
  listAreaFilePaths,
  listFileNameVariants,
  readTariffFile,
  type TariffFileSource,
  type TariffFilesByName,
  toRelativeFileName,
} from "./tariff-source.ts";

const FIXED_TARIFF_FILE_NAMES = [COMPANY_FILE_NAME, ...DATA_TABLE_FILE_NAMES]
  .flatMap(listFileNameVariants)
  .map((path) => toRelativeFileName(".", path));

export function isCompanyFile(name: string): boolean {
  return listFileNameVariants(COMPANY_FILE_NAME).includes(name);
}

/**
 * Tells whether a file of a snapshot is the logo. Of the files that gencho reads outside areas/, only the logo has a
 * name that the retailer chooses.
 */
export function isLogoFile(name: string): boolean {
  return !FIXED_TARIFF_FILE_NAMES.includes(name) && !isAreaFile(name);
}

/** The bytes of every file that gencho reads from a tariff folder, at one moment. */
export interface TariffFolderSnapshot {
  files: TariffFilesByName;
  /** The names of the files that exist but could not be read, and of area files that have been emptied. */
  unreadable: readonly string[];
  /**
   * Tells whether a file that is absent from `files` may still exist, and so must not count as deleted. This covers
   * unreadable files, and the logo while the company.yaml that names it is broken.
   */
  isUnknown(name: string): boolean;
}

/** Reads the bytes of every file that gencho uses in a tariff folder, whether or not its contents are valid. */
export function readTariffFolderSnapshot(source: TariffFileSource): TariffFolderSnapshot {
  const company = catchRefusal(() => loadCompanyFile(source));
  const isCompanyFileBroken = company instanceof Refusal;
  const paths = [
    ...FIXED_TARIFF_FILE_NAMES.map((name) => join(source.own, name)).filter((path) => hasTariffFile(source, path)),
    ...(isCompanyFileBroken ? [] : company.files),
    ...listAreaFilePaths(source),
  ];
  const files = new Map<string, Uint8Array>();
  const unreadable = new Set<string>();
  for (const path of paths) {
    const file = catchRefusal(() => readTariffFile(source, path, MAX_TABLE_FILE_BYTES));
    const name = toRelativeFileName(source.own, path);
    if (file instanceof Refusal || (isAreaFile(name) && isBlankOrZeroedFile(file.bytes))) unreadable.add(name);
    else files.set(name, file.bytes);
  }
  return {
    files,
    unreadable: [...unreadable],
    isUnknown: (name) => unreadable.has(name) || (isCompanyFileBroken && isLogoFile(name)),
  };
}

/** Gives the files that gencho would read after some edits, where null removes a file. Nothing is written. */
export function previewTariffFolderAfterEdits(
  source: TariffFileSource,
  edits: ReadonlyMap<string, Uint8Array | null>,
): TariffFilesByName {
  const merged = new Map([...(source.kept ?? readTariffFolderSnapshot(source).files), ...edits]);
  const kept = new Map([...merged].filter((entry): entry is [string, Uint8Array] => entry[1] !== null));
  return readTariffFolderSnapshot({ ...source, kept }).files;
}
