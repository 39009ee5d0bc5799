import { type LocalizedText } from "../../core/localization.ts";
import { type HeadingRecognisers, type TableHeader } from "./find/header.ts";
import { type TableReportBuilder } from "./report/table-report.ts";
import { type InputSheet } from "./sheet.ts";
import { type TableLayout, type TableRow } from "./table.ts";
import { type FigureReader } from "./values/figure-reader.ts";
import { type Label } from "./words/labels.ts";

/** A table whose columns are named and whose rows are sorted, ready for its values to be read. */
export interface Table {
  header: TableHeader;
  /** The labels that are about the whole table. */
  labels: Label[];
  /** The rows to read. */
  rows: TableRow[];
  /** Every row under the header, with the notes and the rows that are left out. */
  allRows: TableRow[];
  figures: FigureReader;
  report: TableReportBuilder;
}

/** One kind of table, such as a sheet of areas. It names its columns, and turns the rows into its own result. */
export interface TableKind<Layout extends TableLayout, Result> extends HeadingRecognisers {
  /** Says what the table should look like, for a file that has none. */
  notFoundMessage: LocalizedText;
  /** Reads a sheet that no person laid out, such as an official file. Gives undefined for any other sheet. */
  readFixedFormat?(sheet: InputSheet): Result | undefined;
  /** Gives undefined if the header is not that of such a table. */
  nameColumns(header: TableHeader): Layout | undefined;
  readValues(table: Table, layout: Layout): Result;
}
