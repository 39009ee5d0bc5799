import { keepTruthy } from "../../core/lists.ts";
import { joinSentences, type LocalizedText } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { FileRefusal, refuseFile } from "../fault.ts";
import { type InputFile } from "../file.ts";
import { findNonFinalQualifier } from "../qualifiers/classify-words.ts";
import { SKIP_REASON_BY_FINALITY } from "./cell-text.ts";
import { parseCsvWithEachDelimiter } from "./csv.ts";
import { type InputSheet, UnrelatedTableRefusal } from "./sheet.ts";
import {
  buildSkippedSheetRemark,
  SkippedCellsReport,
  type SkipReason,
  type TableReadingWarning,
} from "./skipped-cells-report.ts";
import { transposeIfMonthsRunAcross } from "./transpose.ts";
import { describeLikelyHeadings, describeNoticeImportedByMistake } from "./unrecognised-messages.ts";

/** Parses a CSV or a workbook into sheets. The format is recognised by the file's content, and not by its name. */
export async function parseFileIntoSheets(file: InputFile): Promise<InputSheet[]> {
  const signature = Buffer.from(file.bytes.subarray(0, 4)).toString("hex");
  const kind = { "504b0304": "zip", d0cf11e0: "xls" }[signature];
  return kind
    ? (await import("./workbook.ts")).parseWorkbookSheets(file, kind === "zip")
    : parseCsvWithEachDelimiter(file);
}

export interface TablesWithRemarks<T> {
  tables: T[];
  remarks: TableReadingWarning[];
}

/**
 * A callback that reads a table from a sheet, or gives undefined if it recognises none. It records what it leaves out
 * in the report.
 */
export type SheetTableReader<T> = (sheet: InputSheet, report: SkippedCellsReport) => T | undefined;

/**
 * Reads every visible sheet in which `read` recognises a table, as it is or transposed, and warns of the sheets that
 * were left out. Refuses a file with no such table.
 */
export async function readTablesFromSheets<T>(
  file: InputFile,
  read: SheetTableReader<T>,
  unrecognised: LocalizedText,
): Promise<TablesWithRemarks<T>> {
  const sheets = await parseFileIntoSheets(file);
  const notice = describeNoticeImportedByMistake(sheets);
  if (notice) throw refuseFile(file.name, notice);
  const found: TablesWithRemarks<T> = { tables: [], remarks: [] };
  let lookalike: UnrelatedTableRefusal | undefined;
  const tryReadSheet = (sheet: InputSheet | undefined): boolean => {
    if (!sheet) return false;
    const report = new SkippedCellsReport(sheet);
    const table = catchRefusal(() => read(sheet, report));
    if (table instanceof UnrelatedTableRefusal) lookalike ??= table;
    else if (table instanceof Refusal) throw table;
    else if (table !== undefined) {
      found.tables.push(table);
      found.remarks.push(...report.remarks);
      return true;
    }
    return false;
  };
  const recordSkippedSheet = (sheet: InputSheet, reason: SkipReason): void =>
    void found.remarks.push(...keepTruthy(buildSkippedSheetRemark(sheet, reason)));
  const tryReadPlainOrTransposed = (sheet: InputSheet): boolean =>
    tryReadSheet(sheet) || tryReadSheet(transposeIfMonthsRunAcross(sheet));
  const isUnfinal = ({ name = "" }: InputSheet): number => Number(findNonFinalQualifier(name) !== undefined);

  // A text is one table, under the first separator that shows it.
  sheets.filter(({ name }) => name === undefined).some(tryReadPlainOrTransposed);
  const worksheets = sheets.filter(({ name }) => name !== undefined);
  // A book whose one table is on a sheet called 試算 is simply named so.
  for (const sheet of worksheets.sort((a, b) => isUnfinal(a) - isUnfinal(b))) {
    const unfinal = findNonFinalQualifier(sheet.name ?? "");
    if (sheet.hidden) recordSkippedSheet(sheet, "hidden");
    else if (unfinal && found.tables.length > 0) recordSkippedSheet(sheet, SKIP_REASON_BY_FINALITY[unfinal.value]);
    else if (!tryReadPlainOrTransposed(sheet)) recordSkippedSheet(sheet, "no-table");
  }
  if (found.tables.length > 0) return found;
  const hidden = found.remarks.filter(({ reason }) => reason === "hidden");
  throw (
    lookalike ??
    new FileRefusal(
      { file: file.name, message: joinSentences(unrecognised, describeLikelyHeadings(sheets)) },
      ...hidden,
    )
  );
}
