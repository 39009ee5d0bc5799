import { isDeepStrictEqual } from "node:util";
import type { Month } from "../core/calendar.ts";
import { exact, plain } from "../core/decimal.ts";
import { amountSchema } from "../pricing/priced-month.ts";
import type { Terms } from "../pricing/terms.ts";
import { DEFAULT_ROUNDING } from "../pricing/terms.ts";

/**
 * True when two versions no longer give the same figures. Wording, the version's months and deductions after `month`
 * do not count: those are changed in the ordinary course.
 */
export function figuresWereEdited(recorded: Terms, today: Terms, month: Month): boolean {
  return !isDeepStrictEqual(figuresIn(recorded, month), figuresIn(today, month));
}

const WORDING = ["name", "label", "unit"];

function figuresIn(
  { tax, subsidy, adjustment, deductions, reliefs = [], household, plans }: Terms,
  month: Month,
): unknown {
  const figures = {
    tax,
    subsidy,
    adjustment:
      adjustment === "none" ? "none" : { ...adjustment, rounding: { ...DEFAULT_ROUNDING, ...adjustment.rounding } },
    deductions: deductions.flatMap(({ amounts }) => amounts[month] ?? []),
    reliefs: reliefs.flatMap(({ amounts }) => amounts[month] ?? []),
    household,
    plans: Object.fromEntries(plans.map((plan) => [`plan ${plan.id}`, plan])),
  };
  return JSON.parse(JSON.stringify(figures), (key, value: unknown) => {
    if (WORDING.includes(key)) return undefined;
    return amountSchema.safeParse(value).success ? plain(exact(String(value))) : value;
  });
}
