import { type Amount } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { type Refusal } from "../../core/refusal.ts";
import { type Names } from "./reading.ts";

export type TaxSide = "included" | "excluded";

/** What a reader takes a column's figures to be. A qualifier of which this says nothing is quoted to a person. */
export interface Wanted {
  /** As it is written, such as 円/m³. */
  unit?: string;
  /** The unit is a person's own words, which may leave out what a price is for. */
  isUnitLoose?: boolean;
  /** Another size of the unit, such as 千円, is converted. Otherwise it is refused. */
  converts?: boolean;
  /** With `either`, the reader is told which. */
  tax?: TaxSide | "either";
  price?: "base" | "adjusted";
  /** It is no price of gas, so a title's 税込 is not about it while the table has others. */
  standsApart?: boolean;
  /** A format that shows so many decimals rounds the figure on purpose. One that shows fewer may hide a part of it. */
  decimals?: number;
  /** Where the row says what the figure is: the words that name it. */
  names?: Names;
  /** Follows a refusal for another unit. */
  advice?: Words;
}

/** That a figure is with tax or before it, with the means to refuse that once the tariff is known. */
export interface TaxClaim {
  side: TaxSide;
  refuse(advice: Words): Refusal;
}

export interface Figure {
  amount: Amount;
  tax?: TaxClaim;
}
