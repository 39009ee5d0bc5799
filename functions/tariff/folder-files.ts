import { join } from "node:path";
import { attempt, Refusal } from "../core/refusal.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { loadCompany } from "./company.ts";
import {
  areaPaths,
  COMPANY,
  type FolderFiles,
  hasFile,
  isAreaFile,
  isWiped,
  nameIn,
  readFileOf,
  spellingsOf,
  TABLES,
  type TariffSource,
} from "./folder.ts";

const FIXED_NAMES = [COMPANY, ...TABLES].flatMap(spellingsOf).map((table) => nameIn(".", table));

export function isCompanyFile(name: string): boolean {
  return spellingsOf(COMPANY).includes(name);
}

/** Of the files that are read, only the logo has a name of the retailer's choosing. */
export function isLogo(name: string): boolean {
  return !FIXED_NAMES.includes(name) && !isAreaFile(name);
}

export interface FolderReading {
  files: FolderFiles;
  /** The names of those that are there, and could not be read or have been emptied. */
  unreadable: readonly string[];
  /** True for a file that may well be there, and could not be read or named just now. */
  isUnknown(name: string): boolean;
}

/** Every file that is read, sound or not. */
export function readFolder(source: TariffSource): FolderReading {
  const company = attempt(() => loadCompany(source));
  const isCompanyUnsound = company instanceof Refusal;
  const paths = [
    ...FIXED_NAMES.map((name) => join(source.own, name)).filter((path) => hasFile(source, path)),
    ...(isCompanyUnsound ? [] : company.files),
    ...areaPaths(source),
  ];
  const files = new Map<string, Uint8Array>();
  const unreadable = new Set<string>();
  for (const path of paths) {
    const file = attempt(() => readFileOf(source, path, MAX_TABLE_BYTES));
    const name = nameIn(source.own, path);
    if (file instanceof Refusal || (isAreaFile(name) && isWiped(file.bytes))) unreadable.add(name);
    else files.set(name, file.bytes);
  }
  return {
    files,
    unreadable: [...unreadable],
    isUnknown: (name) => unreadable.has(name) || (isCompanyUnsound && isLogo(name)),
  };
}
