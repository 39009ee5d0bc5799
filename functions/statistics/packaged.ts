import { resolve } from "node:path";
import { forTheKeeper, sentences, verbatim } from "../core/language.ts";
import { FileRefusal } from "../input/fault.ts";
import { readInputFile } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { copiesOf, FUEL_TABLES, ownCopyOf, SERIES_TABLE, type TariffFolders } from "../tariff/folder.ts";
import { declaredSeries, type Series } from "../tariff/series.ts";
import { type Contents } from "./contents.ts";
import { readTables } from "./read.ts";

export type FuelTables = Pick<Contents, "imports" | "averages" | "series" | "remarks">;

/** The figures that come with the tariffs. The retailer's own rows come later, and so replace packaged ones. */
export async function loadFuelTables(folders: TariffFolders): Promise<FuelTables> {
  const paths = FUEL_TABLES.flatMap((table) => copiesOf(folders, table));
  const tables = await Promise.all(paths.map((path) => readKept(path)));
  const seriesTable = ownCopyOf(folders.own, SERIES_TABLE);
  const known = seriesTable ? await declaredSeries(folders.own) : [];
  if (seriesTable && known.length > 0) tables.push(await readKept(seriesTable, known));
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

/** The desk cannot mend a table of the tariff folder. At the command, the fault itself says what to do. */
async function readKept(path: string, known?: Series[]): Promise<Contents> {
  try {
    return await readTables(await readInputFile(path, MAX_TABLE_BYTES), known);
  } catch (error) {
    if (!(error instanceof FileRefusal)) throw error;
    const keeper = forTheKeeper(verbatim(""));
    throw new FileRefusal(...error.found.map((fault) => ({ ...fault, message: sentences(fault.message, keeper) })));
  }
}
