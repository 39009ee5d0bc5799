import { type Month } from "../../../core/calendar.ts";
import { type Amount } from "../../../core/decimal.ts";
import { type Message } from "../../../core/language.ts";
import { type Plan } from "../../../pricing/terms.ts";
import { type Series } from "../../series.ts";

export interface Circumstances {
  /** The first month that the sheet speaks of. */
  from: Month;
  /** And the first of its deductions and reliefs. In a mend, that may be later. */
  amountsFrom: Month;
  /** That of `from`. */
  taxRate: Amount;
  /** Those that the company's areas have so far. */
  series: readonly Series[];
  /** Those of all the area's versions, whose ids no other plan or discount may take. */
  knownPlans: readonly Plan[];
  /** The version was wrong, and is not being revised. */
  mends: boolean;
}

export interface Applying extends Circumstances {
  /** Notes the column of a value that is missing, so that all are named at once. */
  need<T>(value: T | undefined, title: string, instead: T): T;
  warn(message: Message): void;
}
