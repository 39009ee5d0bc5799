import { existsSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { sha256 } from "../input/file.ts";
import { FUEL_TABLES } from "../statistics/packaged.ts";
import { areaPaths, type TariffFolders } from "../tariff/tariffs.ts";

/** Every file that decides a price, by the place that it has beside the deployed function. */
export function tariffFiles({ own, packaged }: TariffFolders): Map<string, string> {
  const tables = ["national.yaml", ...FUEL_TABLES];
  const areas = areaPaths(own).map((path) => relative(own, path));
  const place = (folder: string, name: string): string => ["tariffs", folder, ...name.split(sep)].join("/");
  return new Map([
    ...tables.map((name) => [place("packaged", name), join(packaged, name)] as const),
    ...[...tables, ...areas]
      .filter((name) => existsSync(join(own, name)))
      .map((name) => [place("own", name), join(own, name)] as const),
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
