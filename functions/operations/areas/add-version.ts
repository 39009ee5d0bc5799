import { listChangedVersionItems } from "../../adjust/area-differences.ts";
import { addMonths, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinSentences, type LocalizedText } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { getAreaIndexOrEmpty, getNewestRecordedMonth } from "../../ledger/area-index.ts";
import { stripVersionDates } from "../../pricing/changes/version-differences.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";
import {
  appendTariffVersion,
  areVersionsEqual,
  assertNoFormulaRestart,
  cancelRevertedTariffChange,
  canEditVersionInPlace,
  dropExpiredDeductionsAndReliefs,
  findMovingBaseResetWarning,
  rescheduleNewestVersion,
  withVersionStartMonth,
} from "../../tariff/editing/tariff-changes.ts";
import { findTaxRateForMonth, isTaxRateValidForMonth } from "../../tariff/national.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import {
  describeEndedAreaSkipped,
  describeIncompleteCancellation,
  describeLaterVersionExists,
  describeStartMonthAlreadyPublished,
  describeUpcomingVersionStays,
  NEW_CUSTOMER_DAY_DROPPED_MESSAGE,
} from "./area-messages.ts";
import {
  applySheetToBaseVersion,
  assertEndMonthNotTooEarly,
  type VersionPlacementContext,
  type VersionPlacementResult,
  type VersionWithSheetApplied,
} from "./version-placement.ts";

/**
 * Thrown for an area whose supply ends before the sheet's month. The import skips that area with a warning, and goes
 * on.
 */
export class AreaEndedRefusal extends Refusal {}

/**
 * Adds the sheet's prices as the area's newest version. If the area already has an upcoming version that begins in
 * another month, that month may have been a typo: `context.move` moves that version, and otherwise a warning says that
 * it stays.
 */
export function addVersionFromSheet(
  sheetArea: ParsedSheetArea,
  area: Area | undefined,
  context: VersionPlacementContext,
): VersionPlacementResult {
  const { from, move, indexes, inputs } = context;
  const lastPublished = area && getNewestRecordedMonth(getAreaIndexOrEmpty(indexes, area.id));
  const newest = area?.versions.at(-1);
  const previous = area?.versions.at(-2);
  const firstUpcomingMonth = lastPublished ? addMonths(lastPublished, 1) : getMonthOfDay(inputs.today);
  const applied = applySheetToNewestVersion(sheetArea, area, context);
  const placeWithoutMoving = (): VersionPlacementResult =>
    addOrReplaceNewestVersion(sheetArea, area, applied, lastPublished, context);
  if (!area || !newest || newest.from === from || newest.from < firstUpcomingMonth) return placeWithoutMoving();
  const repeatsUpcoming = areVersionsEqual(newest, applied.wanted);
  const followsUpcoming = previous !== undefined && !canEditVersionInPlace(newest, applied.wanted, from);
  if (!repeatsUpcoming && !followsUpcoming) return placeWithoutMoving();
  if (move) return moveUpcomingVersion(sheetArea, area, newest, lastPublished, context);

  const placement = placeWithoutMoving();
  const canMove = from > (lastPublished ?? "") && from > (previous?.from ?? "") && from <= (newest.until ?? from);
  const staysWarning = joinSentences(
    describeUpcomingVersionStays(newest.from, repeatsUpcoming),
    canMove && describeRemedy("move"),
  );
  return { ...placement, movable: canMove ? newest.from : undefined, warnings: [staysWarning, ...placement.warnings] };
}

/** Makes an upcoming version begin in the sheet's month, and applies the sheet to it. */
function moveUpcomingVersion(
  sheetArea: ParsedSheetArea,
  area: Area,
  upcoming: Terms,
  lastPublished: Month | undefined,
  context: VersionPlacementContext,
): VersionPlacementResult {
  const { from } = context;
  const previous = area.versions.at(-2);
  assertVersionCanStart(from, upcoming, previous, lastPublished);
  if (previous?.from === from) throw new Refusal(describeLaterVersionExists(from));
  if (previous) assertNoFormulaRestart(previous, { ...upcoming, from });
  const movedArea = { ...area, versions: rescheduleNewestVersion(area.versions, from) };
  const placement = addOrReplaceNewestVersion(
    sheetArea,
    movedArea,
    applySheetToNewestVersion(sheetArea, movedArea, context),
    lastPublished,
    context,
  );
  const losesNewCustomerDay = upcoming.newCustomersFrom && !sheetArea.newCustomersFrom;
  return {
    ...placement,
    warnings: keepTruthy(...placement.warnings, losesNewCustomerDay && NEW_CUSTOMER_DAY_DROPPED_MESSAGE),
  };
}

/**
 * Applies the sheet to the area's newest version. A new area starts from the newest version of the `like` area, if any.
 */
function applySheetToNewestVersion(
  sheetArea: ParsedSheetArea,
  area: Area | undefined,
  context: VersionPlacementContext,
): VersionWithSheetApplied {
  const templateVersion = context.like?.versions.at(-1);
  const base =
    area?.versions.at(-1) ?? (templateVersion && { ...templateVersion, until: undefined, newCustomersFrom: undefined });
  return applySheetToBaseVersion(sheetArea, area, base, context);
}

/**
 * Puts the sheet's version at the end of the area's versions. If only the last month, deductions or reliefs differ, the
 * newest version is edited in place. If the sheet restores the previous prices, the upcoming version is cancelled.
 */
function addOrReplaceNewestVersion(
  sheetArea: ParsedSheetArea,
  area: Area | undefined,
  { wanted, warnings }: VersionWithSheetApplied,
  lastPublished: Month | undefined,
  context: VersionPlacementContext,
): VersionPlacementResult {
  const { from, inputs } = context;
  const versions = area?.versions ?? [];
  const newest = versions.at(-1);
  if (newest && areVersionsEqual(newest, wanted)) return { versions, warnings };

  const { until } = wanted;
  if (until && until !== newest?.until) assertEndMonthNotTooEarly(until, lastPublished, newest?.from);
  const inPlace = { versions: appendTariffVersion(versions, dropExpiredDeductionsAndReliefs(wanted)), warnings };
  if (newest && areVersionsEqual({ ...newest, until }, wanted) && canEditVersionInPlace(newest, wanted, from))
    return inPlace;
  assertVersionCanStart(from, wanted, newest, lastPublished);
  if (newest && canEditVersionInPlace(newest, wanted, from)) return inPlace;

  const { national } = inputs.tariffs;
  const keepsTaxRate = sheetArea.taxRate || isTaxRateValidForMonth(national, from, wanted.tax.rate);
  const tax = keepsTaxRate ? wanted.tax : { ...wanted.tax, rate: findTaxRateForMonth(national, from) ?? "0" };
  // A new version does not inherit the old version's start day for new customers. The sheet has to give another.
  const isInheritedDay = newest?.from !== from && wanted.newCustomersFrom === newest?.newCustomersFrom;
  const newVersion = withVersionStartMonth(
    { ...wanted, tax, newCustomersFrom: isInheritedDay ? undefined : wanted.newCustomersFrom },
    from,
  );
  const versionsAfterCancelling = cancelRevertedTariffChange(versions, newVersion);
  if (versionsAfterCancelling) return { versions: versionsAfterCancelling, warnings: [] };
  if (newest) assertNoFormulaRestart(newest, newVersion);
  return {
    versions: appendTariffVersion(versions, newVersion),
    warnings: keepTruthy(
      ...warnings,
      newest && findMovingBaseResetWarning(newest, newVersion),
      area && findIncompleteCancellationWarning(sheetArea, area, newVersion, context),
    ),
  };
}

/**
 * A clerk cancels an upcoming tariff change by importing the sheet from before that change. Returns a warning if the
 * sheet has no columns for some of what the change added, so that part of the change remains.
 */
function findIncompleteCancellationWarning(
  sheetArea: ParsedSheetArea,
  area: Area,
  newVersion: Terms,
  context: VersionPlacementContext,
): LocalizedText | undefined {
  const previous = area.versions.at(-2);
  if (!previous || area.versions.at(-1)?.from !== newVersion.from) return undefined;
  const appliedToPrevious = catchRefusal(() => applySheetToBaseVersion(sheetArea, area, previous, context).wanted);
  if (appliedToPrevious instanceof Refusal || !areVersionsEqual(previous, appliedToPrevious)) return undefined;
  const remainingChanges = listChangedVersionItems(stripVersionDates(previous), stripVersionDates(newVersion));
  const items = remainingChanges.map(({ item }) => item);
  return items.length > 0 ? describeIncompleteCancellation(newVersion.from, items) : undefined;
}

/** Refuses a first month that is after the area's end, already published, or earlier than the newest version's. */
function assertVersionCanStart(
  from: Month,
  { until }: Terms,
  newest: Terms | undefined,
  lastPublished: Month | undefined,
): void {
  if (until && until < from) throw new AreaEndedRefusal(describeEndedAreaSkipped(until));
  if (lastPublished && from <= lastPublished) throw new Refusal(describeStartMonthAlreadyPublished(lastPublished));
  if (newest && from < newest.from) throw new Refusal(describeLaterVersionExists(newest.from));
}
