import { join } from "node:path";
import { readInputFile } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/sheet.ts";
import { copiesOf, type TariffFolders } from "../tariff/tariffs.ts";
import type { Contents } from "./contents.ts";
import { readTables } from "./read.ts";

export const FUEL_TABLES = [join("fuel-prices", "monthly.csv"), join("fuel-prices", "announced.csv")];

export type FuelTables = Pick<Contents, "imports" | "averages">;

/** The figures that come with the tariffs. The retailer's own rows come later, and so replace packaged ones. */
export async function loadFuelTables(folders: TariffFolders): Promise<FuelTables> {
  const paths = FUEL_TABLES.flatMap((table) => copiesOf(folders, table));
  const tables = await Promise.all(paths.map(async (path) => readTables(await readInputFile(path, MAX_TABLE_BYTES))));
  return { imports: tables.flatMap(({ imports }) => imports), averages: tables.flatMap(({ averages }) => averages) };
}
