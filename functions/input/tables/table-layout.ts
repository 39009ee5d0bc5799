import { type ColumnNamePatterns } from "../qualifiers/classify-words.ts";
import { type InputSheetColumn } from "./column.ts";
import { type TableHeader } from "./header.ts";
import { type SkipReason } from "./skipped-cells-report.ts";

/** Says which columns of a table are read, and what each is for. */
export interface TableLayout {
  header: TableHeader;
  figures: InputSheetColumn[];
  /** The columns of figures that hold amounts, if not all of them do. */
  amounts?: InputSheetColumn[];
  /** The columns that say what a row's figures are of, such as its month or fuel. */
  labels: InputSheetColumn[];
  /**
   * The label columns whose cells have to use words that gencho knows, such as a fuel's name. Other labels may say
   * anything.
   */
  describing?: InputSheetColumn[];
  /** Gives the patterns by which a column was recognised. */
  getColumnNamePatterns(column: InputSheetColumn): ColumnNamePatterns;
  /** Matches phrases that can be ignored in this kind of table. */
  harmless?: RegExp;
  /**
   * True if the table has prices of gas as well as other figures, so that a title's "with tax" need not be about those
   * others.
   */
  hasOthers?: boolean;
  hasMonths?: boolean;
  /**
   * True if the figures belong to a different month from the one that they price, so that any month named beside a
   * figure matters.
   */
  isLagged?: boolean;
  /** Why a column is not read, for columns whose heading does not show that. */
  reasons?: ReadonlyMap<InputSheetColumn, SkipReason>;
  /**
   * True if words and dates are data in this table. An unread column of them then gets a warning too, unless it holds
   * notes.
   */
  wordsCount?: boolean;
}
