import { join } from "node:path";
import { sha256 } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { loadCompany } from "../tariff/company.ts";
import {
  areaPaths,
  nameIn,
  ownCopyOf,
  PACKAGED_TABLES,
  readFileOf,
  TABLES,
  type TariffSource,
} from "../tariff/folder.ts";

/** Every file that decides a price, by the place that it has beside the deployed function. */
export function tariffFiles(source: TariffSource): Map<string, string> {
  const { own, packaged } = source;
  const place = (name: string, folder: string) => (path: string) =>
    [`tariffs/${name}/${nameIn(folder, path)}`, path] as const;
  const tables = TABLES.flatMap((table) => ownCopyOf(source, table) ?? []);
  return new Map([
    ...PACKAGED_TABLES.map((table) => join(packaged, table)).map(place("packaged", packaged)),
    ...[...tables, ...loadCompany(source).files, ...areaPaths(source)].map(place("own", own)),
  ]);
}

/** The same on any machine with the same tariffs, whatever line ends git gave them there. */
export function tariffsDigest(source: TariffSource): string {
  const hashes = [...tariffFiles(source)].map(([place, path]) => {
    const text = Buffer.from(readFileOf(source, path, MAX_TABLE_BYTES).bytes).toString("latin1");
    return `${place} ${sha256(text.replaceAll("\r\n", "\n"))}`;
  });
  return sha256(hashes.join("\n"));
}
