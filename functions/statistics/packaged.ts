import { resolve } from "node:path";
import { readInputFile } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { copiesOf, FUEL_TABLES, ownCopyOf, SERIES_TABLE, type TariffFolders } from "../tariff/folder.ts";
import { declaredSeries } from "../tariff/series.ts";
import { type Contents } from "./contents.ts";
import { readTables } from "./read.ts";

export type FuelTables = Pick<Contents, "imports" | "averages" | "series" | "remarks">;

/** The figures that come with the tariffs. The retailer's own rows come later, and so replace packaged ones. */
export async function loadFuelTables(folders: TariffFolders): Promise<FuelTables> {
  const paths = FUEL_TABLES.flatMap((table) => copiesOf(folders, table));
  const tables = await Promise.all(paths.map(async (path) => readTables(await readInputFile(path, MAX_TABLE_BYTES))));
  const seriesTable = ownCopyOf(folders.own, SERIES_TABLE);
  const known = seriesTable ? await declaredSeries(folders.own) : [];
  if (seriesTable && known.length > 0)
    tables.push(await readTables(await readInputFile(seriesTable, MAX_TABLE_BYTES), known));
  const remarks = tables
    .flatMap((table) => table.remarks)
    .filter(({ file }) => !resolve(file).startsWith(resolve(folders.packaged)));
  return {
    remarks,
    series: tables.flatMap(({ series }) => series),
    imports: tables.flatMap(({ imports }) => imports),
    averages: tables.flatMap(({ averages }) => averages),
  };
}
