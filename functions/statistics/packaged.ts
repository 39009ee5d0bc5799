import { resolve } from "node:path";
import { forTheKeeper, sentences, verbatim } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { Memory } from "../core/memory.ts";
import { FileRefusal } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { copiesOf, FUEL_TABLES, ownCopyOf, readFileOf, SERIES_TABLE, type TariffSource } from "../tariff/folder.ts";
import { declaredSeries, type Series } from "../tariff/series.ts";
import { type Contents } from "./contents.ts";
import { readTables } from "./read.ts";

export type FuelTables = Pick<Contents, "imports" | "averages" | "series" | "remarks">;

/** Reading the packaged statistics is most of a short command, and they seldom change. */
const LAST_READ = new Memory();

/** The figures that come with the tariffs. The retailer's own rows come later, and so replace packaged ones. */
export async function loadFuelTables(folders: TariffSource): Promise<FuelTables> {
  const seriesTable = ownCopyOf(folders, SERIES_TABLE);
  const known = seriesTable ? declaredSeries(folders) : [];
  const paths = present(...FUEL_TABLES.flatMap((table) => copiesOf(folders, table)), known.length > 0 && seriesTable);
  const files = paths.map((path) => readFileOf(folders, path, MAX_TABLE_BYTES));
  const inputs = [paths, files.map(({ bytes }) => bytes), JSON.stringify(known)];
  return LAST_READ.recall("fuel tables", inputs, async () => {
    const tables = files.map((file, place) => {
      const series = file.name === seriesTable ? known : undefined;
      return LAST_READ.recall(`table ${place}`, [file.name, file.bytes, JSON.stringify(series)], () =>
        readKept(file, series),
      );
    });
    return together(await Promise.all(tables), folders);
  });
}

function together(tables: readonly Contents[], folders: TariffSource): FuelTables {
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
async function readKept(file: InputFile, known?: Series[]): Promise<Contents> {
  try {
    return await readTables(file, known);
  } catch (error) {
    if (!(error instanceof FileRefusal)) throw error;
    const keeper = forTheKeeper(verbatim(""));
    throw new FileRefusal(...error.found.map((fault) => ({ ...fault, message: sentences(fault.message, keeper) })));
  }
}
