import { csvSheets } from "./csv.ts";
import { FileRefusal } from "./fault.ts";
import type { InputFile } from "./file.ts";
import type { Sheet } from "./sheet.ts";

/** A CSV or a workbook, told apart by content and not by name. */
export async function sheetsOf(file: InputFile): Promise<Sheet[]> {
  const signature = Buffer.from(file.bytes.subarray(0, 4)).toString("hex");
  if (signature === "504b0304") return (await import("./xlsx.ts")).xlsxSheets(file);
  if (signature === "d0cf11e0") {
    const message = {
      en: "this is an old (.xls) or password-protected workbook. Save it as .xlsx or CSV, with no password.",
      ja: "古い形式（.xls）か、パスワード付きのブックです。パスワードを付けずに、.xlsx かCSVで保存し直してください。",
    };
    throw new FileRefusal({ file: file.name, message });
  }
  return csvSheets(file);
}
