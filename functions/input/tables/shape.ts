import { type Names } from "../qualifiers/reading.ts";
import { type Reason } from "./account.ts";
import { type Column } from "./column.ts";
import { type Header } from "./header.ts";

/** Which columns of a table are read. */
export interface TableShape {
  header: Header;
  figures: Column[];
  /** Those of them that hold amounts, where not all do. */
  amounts?: Column[];
  /** Those that say what a row's figures are of. */
  labels: Column[];
  /** The labels whose cells are held to words that gencho knows, as a fuel's name is. Others' may say anything. */
  describing?: Column[];
  /** The words that a column was recognised by. */
  namesOf(column: Column): Names;
  /** Phrases that say nothing in this kind of table. */
  harmless?: RegExp;
  /** It has prices of gas beside any figures that stand apart from them. */
  hasOthers?: boolean;
  hasMonths?: boolean;
  /** Its figures are of another month than the one that they price, so any month that is named beside one matters. */
  isLagged?: boolean;
  /** Why a column is not read, where its heading does not show it. */
  reasons?: ReadonlyMap<Column, Reason>;
  /** Words and dates are data here, so a column of them that is not read is named too, unless it is one of notes. */
  wordsCount?: boolean;
}
