import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText, type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { diffVersionFigures } from "../../pricing/changes/version-differences.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";
import { type DeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { findTaxRateForMonth } from "../../tariff/national.ts";
import { applySheetToVersion } from "../../tariff/sheet/apply/apply-sheet.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import {
  describeEndBeforePublished,
  describeEndBeforeVersion,
  describeSheetResemblesOtherVersion,
  describeUnmatchedPlanAdded,
} from "./area-messages.ts";
import { type TariffEditContext } from "./proposed-change.ts";

// What adding a version and mending a version share: applying the sheet's values to a base version, and checking the
// result.

/** The options of an area sheet import, with everything needed to place the sheet among an area's versions. */
export interface VersionPlacementContext extends TariffEditContext {
  /** This field and the next three are as in the request to import an area sheet. */
  from: Month;
  mend?: boolean;
  mendLater?: boolean;
  move?: boolean;
  /** The area from which a new area copies whatever the sheet leaves blank. */
  like?: Area;
  series: readonly DeclaredSeries[];
}

/** An area's versions after the sheet has been applied, with any warnings. */
export interface VersionPlacementResult {
  versions: Terms[];
  warnings: Message[];
  /** The first months of the later versions that have the same wrong value as the mended one. */
  inherited?: Month[];
  /** The first month of an upcoming version that could be moved to the sheet's month. */
  movable?: Month;
}

/** The result of laying the sheet's values over a base version. */
export interface VersionWithSheetApplied {
  /** The version as the sheet asks for it, before it is placed among the area's versions. */
  wanted: Terms;
  warnings: Message[];
}

/** Lays the sheet's values over a base version, and warns of signs that the sheet is not what the clerk meant. */
export function applySheetToBaseVersion(
  sheetArea: ParsedSheetArea,
  area: Area | undefined,
  base: Terms | undefined,
  { from: sheetMonth, inputs, series, mend }: VersionPlacementContext,
): VersionWithSheetApplied {
  const from = mend && base ? base.from : sheetMonth;
  const taxRate = findTaxRateForMonth(inputs.tariffs.national, from) ?? "0";
  const versions = area?.versions ?? [];
  const knownPlans = versions.flatMap(({ plans }) => plans);
  const { terms, warnings } = applySheetToVersion(sheetArea, base, {
    from,
    reductionsFrom: sheetMonth,
    taxRate,
    series,
    knownPlans,
    isMend: Boolean(mend),
  });
  const closerVersion = base && findVersionMoreLikeSheet(terms, base, versions);
  const wrongPeriodWarnings = keepTruthy(
    closerVersion && describeSheetResemblesOtherVersion(closerVersion.from, base.from),
  );
  return { wanted: terms, warnings: [...wrongPeriodWarnings, ...warnings, ...describeAddedPlans(base, terms)] };
}

/**
 * Finds a version that the sheet resembles more than its base version. Such a sheet was probably exported for another
 * period, and would undo a tariff change or bring one forward.
 */
function findVersionMoreLikeSheet(wanted: Terms, base: Terms, versions: readonly Terms[]): Terms | undefined {
  const countDifferences = (other: Terms): number => diffVersionFigures(other, wanted).length;
  return versions.find((other) => other !== base && countDifferences(other) < countDifferences(base));
}

/**
 * Warns of each plan that the sheet adds. A misspelt name would add a plan, and leave the real plan's old prices in
 * force.
 */
function describeAddedPlans(oldVersion: Terms | undefined, newVersion: Terms): LocalizedText[] {
  if (!oldVersion || oldVersion.plans.length === 0) return [];
  return newVersion.plans
    .filter(({ id }) => oldVersion.plans.every((plan) => plan.id !== id))
    .map((plan) => describeUnmatchedPlanAdded(plan, oldVersion));
}

/** Refuses a last month that comes before the newest published month, or before the version's first month. */
export function assertEndMonthNotTooEarly(
  until: Month,
  lastPublished: Month | undefined,
  versionStart: Month | undefined,
): void {
  if (lastPublished && until < lastPublished) throw new Refusal(describeEndBeforePublished(lastPublished));
  if (versionStart && until < versionStart) throw new Refusal(describeEndBeforeVersion(versionStart));
}
