import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText, type Message } from "../../core/localization.ts";
import { diffTariffVersionFigures } from "../../pricing/changes/version-differences.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type TariffTimeline } from "../../tariff/editing/timeline.ts";
import { type DeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { findTaxRateForMonth } from "../../tariff/national.ts";
import { applyAreaSheetToTariffVersion } from "../../tariff/sheet/apply/apply-sheet.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import { describeSheetResemblesOtherVersion, describeUnmatchedPricePlanAdded } from "./area-messages.ts";
import { type TariffEditContext } from "./proposed-change.ts";

// Makes the version that an area's rows in the sheet ask for. It does not decide where that version goes.

export interface SheetToTariffVersionContext extends Pick<TariffEditContext, "inputs"> {
  /** The month that the person named. */
  from: Month;
  /** True where the version was typed wrongly, and so changes from its own first month. */
  mend?: boolean;
  series: readonly DeclaredSeries[];
}

export interface VersionWithSheetApplied {
  /** The version as the sheet asks for it. It still has the first month of the base version. */
  wanted: Terms;
  warnings: Message[];
}

/** Lays the sheet's values over a base version, and warns of signs that the sheet is not what the clerk meant. */
export function applySheetToBaseVersion(
  sheetArea: ParsedSheetArea,
  timeline: TariffTimeline,
  base: Terms | undefined,
  { from: sheetMonth, inputs, series, mend }: SheetToTariffVersionContext,
): VersionWithSheetApplied {
  const from = mend && base ? base.from : sheetMonth;
  const { terms, warnings } = applyAreaSheetToTariffVersion(sheetArea, base, {
    from,
    reductionsFrom: sheetMonth,
    taxRate: findTaxRateForMonth(inputs.tariffs.national, from) ?? "0",
    series,
    knownPlans: timeline.flatMap(({ plans }) => plans),
    isMend: Boolean(mend),
  });
  const closerVersion = base && findTariffVersionCloserToSheet(terms, base, timeline);
  const wrongPeriodWarnings = keepTruthy(
    closerVersion && describeSheetResemblesOtherVersion(closerVersion.from, base.from),
  );
  return { wanted: terms, warnings: [...wrongPeriodWarnings, ...warnings, ...describeAddedPricePlans(base, terms)] };
}

/**
 * Finds a version that the sheet resembles more than its base version. Such a sheet was probably exported for another
 * period, and would undo a tariff change or bring one forward.
 */
function findTariffVersionCloserToSheet(wanted: Terms, base: Terms, timeline: TariffTimeline): Terms | undefined {
  const countDifferences = (other: Terms): number => diffTariffVersionFigures(other, wanted).length;
  return timeline.find((other) => other !== base && countDifferences(other) < countDifferences(base));
}

/**
 * Warns of each plan that the sheet adds. A misspelt name would add a plan, and leave the real plan's old prices in
 * force.
 */
function describeAddedPricePlans(oldVersion: Terms | undefined, newVersion: Terms): LocalizedText[] {
  if (!oldVersion || oldVersion.plans.length === 0) return [];
  return newVersion.plans
    .filter(({ id }) => oldVersion.plans.every((plan) => plan.id !== id))
    .map((plan) => describeUnmatchedPricePlanAdded(plan, oldVersion));
}
