import { type InputFile } from "../../file.ts";
import { assertFileKind } from "../../file-kind.ts";
import { decodeTextFile } from "../../text.ts";
import { type InputSheet } from "../sheet.ts";
import { parseCsvWithEachDelimiter } from "./csv.ts";

/**
 * Parses a CSV, a workbook or an HTML table into sheets. The format is recognised by the content, and not by the name.
 */
export async function parseFileIntoSheets(file: InputFile): Promise<InputSheet[]> {
  assertFileKind(file, "table");
  const signature = Buffer.from(file.bytes.subarray(0, 4)).toString("hex");
  const binaryFormat = ({ "504b0304": "zip", d0cf11e0: "xls" } as const)[signature];
  const text = binaryFormat ? "" : decodeTextFile(file);
  // Many web systems give out an HTML table with the name of a workbook.
  const format = binaryFormat ?? (/^\s*</.test(text) && /<table[\s>]/i.test(text) ? "html" : undefined);
  if (!format) return parseCsvWithEachDelimiter(file.name, text);
  return (await import("./workbook.ts")).parseWorkbookSheets(file, format);
}
