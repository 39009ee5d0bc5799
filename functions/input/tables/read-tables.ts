import { joinSentences } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { createFileRefusal, FileRefusal } from "../fault.ts";
import { type InputFile } from "../file.ts";
import { toNonFinalFigureSkipReason } from "./cell-text.ts";
import { findCandidateHeaderRows } from "./find/header.ts";
import { describeLikelyHeadings, describeNoticeImportedByMistake } from "./find/not-found-messages.ts";
import { transposeIfMonthsRunAcross } from "./find/transpose.ts";
import { parseFileIntoSheets } from "./open/open-file.ts";
import { type TableReadingSummary } from "./report/column-readings.ts";
import { checkUnusedLabelsAndProse } from "./report/remaining-words.ts";
import { reportSkippedSheet, type TableReadingWarning } from "./report/remarks.ts";
import { reportSkippedColumns, reportSkippedRows } from "./report/skipped-cells.ts";
import { TableReadingSummaryBuilder } from "./report/table-report.ts";
import { type InputSheet, UnrelatedTableRefusal } from "./sheet.ts";
import { type RecognisedTableColumns } from "./table.ts";
import { type InputTableReader } from "./table-kind.ts";
import { FigureReader } from "./values/figure-reader.ts";
import { assignRowMonths } from "./values/row-months.ts";
import { readTableBody } from "./values/rows.ts";
import { findNonFinalQualifier } from "./words/qualifiers.ts";

// The pipeline that reads every table that a person made. Each stage has a folder: open the file (open), find the table
// (find), name its columns (columns), read the values (values, with the help of words), and report (report).

/**
 * Reads every visible sheet that holds a table of the given kind, as it is or transposed, and reports what was left
 * out. Refuses a file with no such table.
 */
export async function readTablesFromInputFile<Layout extends RecognisedTableColumns, Result>(
  file: InputFile,
  kind: InputTableReader<Layout, Result>,
): Promise<TableReadingSummary & { tables: Result[] }> {
  const sheets = await parseFileIntoSheets(file);
  const notice = describeNoticeImportedByMistake(sheets);
  if (notice) throw createFileRefusal(file.name, notice);
  const found: { result: Result; report?: TableReadingSummary }[] = [];
  const skippedSheets: TableReadingWarning[] = [];
  let lookalike: UnrelatedTableRefusal | undefined;
  const tryReadSheet = (sheet: InputSheet | undefined): boolean => {
    const table = sheet && catchRefusal(() => readTableFromInputSheet(sheet, kind));
    if (table instanceof UnrelatedTableRefusal) lookalike ??= table;
    else if (table instanceof Refusal) throw table;
    else if (table) found.push(table);
    return table !== undefined && !(table instanceof Refusal);
  };
  const isNonFinal = ({ name = "" }: InputSheet): boolean => findNonFinalQualifier(name) !== undefined;
  // A sheet of forecasts comes last, because a book whose only table is on such a sheet is simply named so.
  for (const sheet of sheets.toSorted((a, b) => Number(isNonFinal(a)) - Number(isNonFinal(b)))) {
    const nonFinal = found.length > 0 ? findNonFinalQualifier(sheet.name ?? "") : undefined;
    const skipReason = sheet.hidden ? "hidden" : nonFinal && toNonFinalFigureSkipReason(nonFinal).reason;
    const isRead = !skipReason && (tryReadSheet(sheet) || tryReadSheet(transposeIfMonthsRunAcross(sheet)));
    // A text file is one table, under the first separator that shows it.
    if (isRead && sheet.name === undefined) break;
    if (!isRead && sheet.name !== undefined) skippedSheets.push(...reportSkippedSheet(sheet, skipReason ?? "no-table"));
  }
  if (found.length === 0) {
    const message = joinSentences(kind.notFoundMessage, describeLikelyHeadings(sheets));
    const hiddenSheets = skippedSheets.filter(({ reason }) => reason === "hidden");
    throw lookalike ?? new FileRefusal({ file: file.name, message }, ...hiddenSheets);
  }
  return {
    tables: found.map(({ result }) => result),
    remarks: [...found.flatMap(({ report }) => report?.remarks ?? []), ...skippedSheets],
    columns: found.flatMap(({ report }) => report?.columns ?? []),
  };
}

function readTableFromInputSheet<Layout extends RecognisedTableColumns, Result>(
  sheet: InputSheet,
  kind: InputTableReader<Layout, Result>,
): { result: Result; report?: TableReadingSummary } | undefined {
  const fixed = kind.readFixedFormat?.(sheet);
  if (fixed !== undefined) return { result: fixed };
  for (const header of findCandidateHeaderRows(sheet, kind)) {
    const layout = kind.nameColumns(header);
    if (!layout) continue;
    const report = new TableReadingSummaryBuilder(sheet);
    const body = readTableBody(header, layout);
    const allRows = layout.months ? assignRowMonths(body, layout, layout.months, report) : body.rows;
    const rows = allRows.filter(({ skip }) => !skip);
    const filledColumns = layout.columns.filter(({ column }) => rows.some((row) => !column.isCellEmpty(row)));
    const figures = new FigureReader(filledColumns, body, report);
    const table = { header, labels: body.labels, rows, allRows, figures, report };
    const result = kind.readValues(table, layout);
    const skippedColumns = reportSkippedColumns(table, layout);
    checkUnusedLabelsAndProse(body, table, layout, skippedColumns);
    const remarks = [...skippedColumns, ...reportSkippedRows(body, allRows, layout), ...report.remarks];
    return { result, report: { remarks, columns: report.listColumnReadings(filledColumns) } };
  }
  return undefined;
}
