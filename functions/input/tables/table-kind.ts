import { type LocalizedText } from "../../core/localization.ts";
import { type HeaderRowDetectors, type InputTableHeader } from "./find/header.ts";
import { type TableReadingSummaryBuilder } from "./report/table-report.ts";
import { type InputSheet } from "./sheet.ts";
import { type InputTableRow, type RecognisedTableColumns } from "./table.ts";
import { type FigureReader } from "./values/figure-reader.ts";
import { type QualifierLabel } from "./words/labels.ts";

/** A table whose columns are named and whose rows are sorted, ready for its values to be read. */
export interface RecognisedInputTable {
  header: InputTableHeader;
  /** The labels that are about the whole table. */
  labels: QualifierLabel[];
  /** The rows to read. */
  rows: InputTableRow[];
  /** Every row under the header, with the notes and the rows that are left out. */
  allRows: InputTableRow[];
  figures: FigureReader;
  report: TableReadingSummaryBuilder;
}

/** One kind of table, such as a sheet of areas. It names its columns, and turns the rows into its own result. */
export interface InputTableReader<Layout extends RecognisedTableColumns, Result> extends HeaderRowDetectors {
  /** Says what the table should look like, for a file that has none. */
  notFoundMessage: LocalizedText;
  /** Reads a sheet that no person laid out, such as an official file. Gives undefined for any other sheet. */
  readFixedFormat?(sheet: InputSheet): Result | undefined;
  /** Gives undefined if the header is not that of such a table. */
  nameColumns(header: InputTableHeader): Layout | undefined;
  readValues(table: RecognisedInputTable, layout: Layout): Result;
}
