import { readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { sha256 } from "../input/file.ts";
import { loadCompany } from "../tariff/company.ts";
import { areaPaths, ownCopyOf, PACKAGED_TABLES, TABLES, type TariffFolders } from "../tariff/folder.ts";

/** Every file that decides a price, by the place that it has beside the deployed function. */
export function tariffFiles({ own, packaged }: TariffFolders): Map<string, string> {
  const place = (name: string, folder: string) => (path: string) =>
    [["tariffs", name, ...relative(folder, path).split(sep)].join("/"), path] as const;
  return new Map([
    ...PACKAGED_TABLES.map((table) => join(packaged, table)).map(place("packaged", packaged)),
    ...[...TABLES.flatMap((table) => ownCopyOf(own, table) ?? []), ...loadCompany(own).files, ...areaPaths(own)].map(
      place("own", own),
    ),
  ]);
}

/** The same on any machine with the same tariffs, whatever line ends git gave them there. */
export function tariffsDigest(folders: TariffFolders): string {
  const hashes: string[] = [];
  for (const [place, path] of tariffFiles(folders)) {
    hashes.push(`${place} ${sha256(readFileSync(path, "latin1").replaceAll("\r\n", "\n"))}`);
  }
  return sha256(hashes.join("\n"));
}
