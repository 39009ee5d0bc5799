import { type Month } from "../../core/calendar.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { type InputSheetColumn } from "./column.ts";
import { type SkipReason } from "./report/remarks.ts";
import { type InputSheetRow } from "./sheet.ts";
import { type ParsedMonthSpan } from "./values/month-cells.ts";
import { type QualifierLabel, type UnrecognisedTableProse } from "./words/labels.ts";
import { type TaxInclusion } from "./words/qualifiers.ts";

// The data that the stages of `readTablesFromInputFile` hand to each other, and what a kind of table declares to them.

/** What a kind of table expects a column's figures to be. The labels around each figure are checked against this. */
export interface FigureExpectations {
  /** The unit as it is written, such as 円/m³. */
  unit?: string;
  /** True if a person wrote `unit`, so that it may leave out the denominator of a price. */
  isUnitLoose?: boolean;
  /** If true, another size of the unit, such as thousands of yen for yen, is converted. Otherwise it is refused. */
  converts?: boolean;
  /** Whether the figures include tax. With `either`, both are accepted, and the result says which the table states. */
  tax?: TaxInclusion | "either";
  price?: "base" | "adjusted";
  /** True if the figure is not a price of gas, so that a title's "with tax" (税込) is about the table's other figures. */
  standsApart?: boolean;
  /** The figure's usual number of decimals. A cell format that shows fewer may hide a part of the figure. */
  decimals?: number;
  /** Advice to add to the refusal of a wrong unit. */
  advice?: LocalizedText;
}

/** A column that a kind of table wants. */
export interface ExpectedInputColumn {
  column: InputSheetColumn;
  /**
   * A `figure` column holds the values. A `key` column says what a row is about, such as its area. A `heading` column
   * is a key whose cells are read as headings are, such as "LNG（円/kg）". Any `other` column holds facts about the row.
   */
  role: "figure" | "key" | "heading" | "other";
  /** What the column is read as, for the preview. */
  meaning: LocalizedText;
  /** Regular expressions for the words that are expected in its heading. Any other word there is quoted. */
  knownWords: readonly string[];
  expectations?: FigureExpectations;
  /** For a column that may hold words: gives undefined for a text that is no value of it. */
  parse?(text: string): unknown;
}

/** What a figure is read as. This is its column's declaration, unless the row says what the figure is. */
export type ExpectedFigureMeaning = Omit<ExpectedInputColumn, "role">;

/** What a kind of table has recognised in a header. */
export interface RecognisedTableColumns {
  columns: ExpectedInputColumn[];
  /** Absent if no column gives each row's month. */
  months?: MonthColumnsWithRules;
  /** Finds why a row that has figures is left out, for reasons that only this kind of table has. */
  findRowSkipReason?(row: InputSheetRow): SkipReason | undefined;
  /** Finds why a column is not read, where its heading alone does not show that. */
  findColumnSkipReason?(column: InputSheetColumn): SkipReason | undefined;
  /** True if words are data in this table, so that an unread column of them is reported too. */
  wordsAreData?: boolean;
  /**
   * True if nothing is published from this table, so that prose raises no question and a provisional figure is read.
   */
  isOnlyChecked?: boolean;
}

/**
 * What a table's months are. `either` is for a heading that does not settle it, such as "month applied" (適用月), so
 * that each cell may say.
 */
type MonthColumnKind = "meter" | "usage" | "either" | "calendar";

/** The columns that give the month of a table's rows. */
export interface MonthColumns {
  month: InputSheetColumn;
  year?: InputSheetColumn;
  kind: MonthColumnKind;
  /** The column of usage months (使用月), if the table has one beside its meter months (検針月). */
  usage?: InputSheetColumn;
  /** Other columns that could have been the month. */
  passedOver: InputSheetColumn[];
}

export interface MonthColumnsWithRules extends MonthColumns {
  /** False if the months are not meter months, whatever a title says. */
  isBilled: boolean;
  /** True if the figures go by the calendar month in which they arose, so that a month of use makes no sense. */
  byCalendar?: boolean;
  /** True if a row may name a span of months. */
  acceptsSpans?: boolean;
}

/** A row under a table's header, with its ditto marks filled in. */
export interface InputTableRow extends InputSheetRow {
  /** The labels in the row's own cells and in the heading of its section. */
  labels: QualifierLabel[];
  /** The other words in its cells. */
  prose: UnrecognisedTableProse[];
  /** Set if the row is left out. `words` are those that marked it. */
  skip?: { reason: SkipReason; words?: string };
  /** The row's month, or the first month of its span. Set only if the table has a column of months. */
  month?: Month;
  spanLength?: ParsedMonthSpan["length"];
  /** True if neither the cell nor its heading says whether the month is one of use or of the meter reading. */
  isMonthKindAssumed?: boolean;
}

export function listColumnsWithRole(
  { columns }: RecognisedTableColumns,
  ...roles: ExpectedInputColumn["role"][]
): InputSheetColumn[] {
  return columns.filter(({ role }) => roles.includes(role)).map(({ column }) => column);
}

/** Lists the columns of amounts and rates, which are the ones that a label may name. */
export function listAmountColumns({ columns }: RecognisedTableColumns): InputSheetColumn[] {
  return columns.filter(({ expectations }) => expectations).map(({ column }) => column);
}

export function findExpectedInputColumn(
  { columns }: RecognisedTableColumns,
  index: number,
): ExpectedInputColumn | undefined {
  return columns.find(({ column }) => column.index === index);
}
