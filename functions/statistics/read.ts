import { csvSheets } from "../input/csv.ts";
import { FileRefusal } from "../input/fault.ts";
import type { InputFile } from "../input/file.ts";
import type { Contents } from "./contents.ts";
import { readOwnTable } from "./own-table.ts";

export async function readStatistics(file: InputFile): Promise<Contents> {
  const [contents] = csvSheets(file).flatMap((sheet) => readOwnTable(sheet) ?? []);
  if (!contents) throw new FileRefusal({ file: file.name, message: "no header was recognised." });
  return contents;
}
