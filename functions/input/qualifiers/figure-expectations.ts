import { type Amount } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { type Refusal } from "../../core/refusal.ts";
import { type ColumnNamePatterns } from "./classify-words.ts";

export type TaxInclusion = "included" | "excluded";

/**
 * What a table's reader expects a column's figures to be. A qualifier on which these expectations are silent is quoted
 * in a warning.
 */
export interface FigureExpectations {
  /** The unit as it is written, such as 円/m³. */
  unit?: string;
  /** True if a person wrote `unit`, so that it may leave out the denominator of a price. */
  isUnitLoose?: boolean;
  /**
   * If true, another size of the unit, such as thousands of yen (千円) for yen, is converted. Otherwise it is refused.
   */
  converts?: boolean;
  /** Whether the figures include tax. With `either`, both are accepted, and the result says which the table states. */
  tax?: TaxInclusion | "either";
  price?: "base" | "adjusted";
  /**
   * True if the figure is not a price of gas. A title's "with tax" (税込) is then not about it, provided that the table
   * has prices of gas too.
   */
  standsApart?: boolean;
  /**
   * The figure's usual number of decimals. A cell format that shows this many rounds on purpose. One that shows fewer
   * may hide a part of the figure.
   */
  decimals?: number;
  /** The words that name the figure, for a table in which the row, and not the heading, says what the figure is. */
  names?: ColumnNamePatterns;
  /** Advice to add to the refusal of a wrong unit. */
  advice?: LocalizedText;
}

/**
 * A table's statement that a figure includes or excludes tax. `refuse` builds the error for a caller that later finds
 * the tariff to disagree.
 */
export interface StatedTaxInclusion {
  side: TaxInclusion;
  refuse(advice: LocalizedText): Refusal;
}

/** A number that was read from a table, with what the table says about its tax. */
export interface FigureWithTaxStatus {
  amount: Amount;
  tax?: StatedTaxInclusion;
}
