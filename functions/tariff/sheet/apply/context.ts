import { type Month } from "../../../core/calendar.ts";
import { type Amount } from "../../../core/decimal.ts";
import { type Message } from "../../../core/localization.ts";
import { type Plan } from "../../../pricing/terms.ts";
import { type DeclaredSeries } from "../../folder/declared-series.ts";

/** What has to be known, besides the cells, to apply an area's rows of the sheet to a version. */
export interface SheetApplyOptions {
  /** The first meter month that the sheet's values apply to. */
  from: Month;
  /** The first month whose deductions and reliefs the sheet replaces. In a mend, this may be later than `from`. */
  reductionsFrom: Month;
  /** The national tax rate in the month `from`. */
  taxRate: Amount;
  /** The series that the company's areas already declare. */
  series: readonly DeclaredSeries[];
  /** The plans of all the area's versions. A new plan or discount may not take an id that belongs to one of theirs. */
  knownPlans: readonly Plan[];
  /** True if the version is being mended because it was typed wrongly. False for a tariff change. */
  isMend: boolean;
}

/** The options, with the callbacks that collect missing values and warnings while the sheet is applied. */
export interface SheetApplyContext extends SheetApplyOptions {
  /**
   * Returns `value`. If it is missing, notes the column's title and returns `placeholder` without throwing, so that one
   * refusal can later name all the missing columns.
   */
  requireValue<T>(value: T | undefined, title: string, placeholder: T): T;
  warn(message: Message): void;
}
