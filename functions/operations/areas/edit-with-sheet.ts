import { listChangedTariffVersionItems } from "../../adjust/area-differences.ts";
import { type Month, pickLaterMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText, type Message } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import { findLastStartedTariffVersion, findTariffVersionForMonth, type Terms } from "../../pricing/terms.ts";
import { carryMendToLaterVersion } from "../../tariff/editing/carry-mend-forward.ts";
import {
  adoptCurrentTaxRate,
  canEditTariffVersionInPlace,
  changeTariffFromMonth,
  findMovingBaseResetWarning,
} from "../../tariff/editing/tariff-change.ts";
import {
  areTariffVersionsEqual,
  findTariffVersionBefore,
  listTariffVersionsAfter,
  putTariffVersionInTimeline,
  type TariffTimeline,
} from "../../tariff/editing/timeline.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import {
  describeLaterPriceTableNotMendable,
  describeLaterVersionExists,
  describeLaterVersionNotMended,
  describeMistakeInLaterVersions,
  describeNoVersionToMend,
  describePartlyCancelledTariffChange,
} from "./area-messages.ts";
import {
  assertEndMonthNotTooEarly,
  assertMonthIsUnpublished,
  assertSupplyLastsUntil,
  type PublishedMonths,
} from "./month-limits.ts";
import {
  applySheetToBaseVersion,
  type SheetToTariffVersionContext,
  type VersionWithSheetApplied,
} from "./sheet-version.ts";

// Every import of a sheet does the same to each area: it picks a base version, lays the sheet over it, and makes the
// result the tariff from some month on. The requests differ only in that month, and in whether it may lie in the past.

export interface AreaSheetApplyContext extends SheetToTariffVersionContext {
  /** Lets the change begin in a published month, or before a later version. */
  backdate?: boolean;
  /** Repeats the change in the later versions that have the same old value. */
  mendLater?: boolean;
  /** The version from which a new area copies whatever the sheet leaves blank. */
  template?: Terms;
  published: PublishedMonths;
}

export interface TimelineWithSheetApplied {
  /** The same object as before, if the sheet changes nothing. */
  versions: TariffTimeline;
  warnings: Message[];
  /** The first months of the later versions that have the same old value as the edited one. */
  inherited: Month[];
}

export function applySheetToTariffTimeline(
  sheetArea: ParsedSheetArea,
  timeline: TariffTimeline,
  context: AreaSheetApplyContext,
): TimelineWithSheetApplied {
  const base = chooseBaseTariffVersion(timeline, context);
  const { wanted, warnings } = applySheetToBaseVersion(sheetArea, timeline, base, context);
  const current = timeline.find((terms) => terms === base);
  const laterVersions = listTariffVersionsAfter(timeline, current?.from ?? context.from);
  if (current && areTariffVersionsEqual(current, wanted)) {
    const unmended = context.mendLater ? laterVersions.map(({ from }) => describeLaterVersionNotMended(from)) : [];
    return { versions: timeline, warnings: [...warnings, ...unmended], inherited: [] };
  }

  if (wanted.until && wanted.until !== current?.until) {
    const months = context.published.months.filter((month) => laterVersions.every(({ from }) => month < from));
    assertEndMonthNotTooEarly(wanted.until, { ...context.published, months }, current?.from);
  }
  const keepsFirstMonth = current && (context.mend || changesOnlyTariffEndMonth(current, wanted, context.from));
  const edited = keepsFirstMonth
    ? { versions: putTariffVersionInTimeline(timeline, wanted), warnings }
    : startTariffChange(sheetArea, timeline, { wanted, warnings }, context);
  if (!current) return { ...edited, inherited: [] };
  const carried = carryChangeToLaterVersions(
    edited.versions,
    current,
    keepsFirstMonth ? current.from : context.from,
    context,
  );
  return { ...carried, warnings: [...edited.warnings, ...carried.warnings] };
}

/** Picks the version whose values stand wherever the sheet is blank. */
function chooseBaseTariffVersion(
  timeline: TariffTimeline,
  { from, mend, backdate, template }: AreaSheetApplyContext,
): Terms | undefined {
  const [first] = timeline;
  if (first && mend) return requireVersionToMend(timeline, from);
  const month = backdate ? from : pickLaterMonth(from, timeline.at(-1)?.from ?? from);
  const copied = first ?? template;
  return (
    findLastStartedTariffVersion(timeline, month) ??
    (copied && { ...copied, from, until: undefined, newCustomersFrom: undefined, reviewsFrom: undefined })
  );
}

/** Finds the version that is in force in a month, or refuses. An area's only version is chosen whatever the month. */
function requireVersionToMend(timeline: TariffTimeline, month: Month): Terms {
  const [only, another] = timeline;
  const version = findTariffVersionForMonth(timeline, month) ?? (another ? undefined : only);
  if (version) return version;
  throw new Refusal(describeNoVersionToMend(timeline, month));
}

function changesOnlyTariffEndMonth(current: Terms, wanted: Terms, from: Month): boolean {
  return (
    areTariffVersionsEqual({ ...current, until: wanted.until }, wanted) &&
    canEditTariffVersionInPlace(current, wanted, from)
  );
}

/** Makes the sheet's version the tariff from the named month on, unless that month is out of the request's reach. */
function startTariffChange(
  sheetArea: ParsedSheetArea,
  timeline: TariffTimeline,
  { wanted, warnings }: VersionWithSheetApplied,
  context: AreaSheetApplyContext,
): Omit<TimelineWithSheetApplied, "inherited"> {
  const { from, backdate, published, inputs } = context;
  assertSupplyLastsUntil(from, wanted);
  const newest = timeline.at(-1);
  if (!backdate) assertMonthIsUnpublished(from, published, "backdate");
  if (!backdate && newest && from < newest.from) throw new Refusal(describeLaterVersionExists(newest.from));

  const current = findLastStartedTariffVersion(timeline, from);
  const keepsTaxRate = sheetArea.taxRate || (current && canEditTariffVersionInPlace(current, wanted, from));
  const { versions, newVersion, isCancellation } = changeTariffFromMonth(
    timeline,
    from,
    keepsTaxRate ? wanted : adoptCurrentTaxRate(wanted, from, inputs.tariffs.national),
  );
  if (!current || !newVersion) return { versions, warnings: isCancellation ? [] : warnings };
  return {
    versions,
    warnings: keepTruthy(
      ...warnings,
      findMovingBaseResetWarning(current, newVersion),
      current.from === from && findIncompleteCancellationWarning(sheetArea, timeline, newVersion, context),
    ),
  };
}

/**
 * A clerk cancels a tariff change by importing the sheet from before that change. Returns a warning if the sheet has no
 * columns for some of what the change added, so that part of the change remains.
 */
function findIncompleteCancellationWarning(
  sheetArea: ParsedSheetArea,
  timeline: TariffTimeline,
  newVersion: Terms,
  context: AreaSheetApplyContext,
): LocalizedText | undefined {
  const previous = findTariffVersionBefore(timeline, newVersion.from);
  if (!previous) return undefined;
  const appliedToPrevious = catchRefusal(() => applySheetToBaseVersion(sheetArea, timeline, previous, context).wanted);
  if (appliedToPrevious instanceof Refusal || !areTariffVersionsEqual(previous, appliedToPrevious)) return undefined;
  const remainingChanges = listChangedTariffVersionItems(
    stripDatedPartsOfTariffVersion(previous),
    stripDatedPartsOfTariffVersion(newVersion),
  );
  const items = remainingChanges.map(({ item }) => item);
  return items.length > 0 ? describePartlyCancelledTariffChange(newVersion.from, items) : undefined;
}

/**
 * Names the later versions that still have a value which the sheet has changed, and with `mendLater` changes them too.
 * `base` is the version that applied in `month` before the change.
 */
function carryChangeToLaterVersions(
  edited: TariffTimeline,
  base: Terms,
  month: Month,
  { mendLater }: AreaSheetApplyContext,
): TimelineWithSheetApplied {
  const changed = findLastStartedTariffVersion(edited, month) ?? base;
  const carried = listTariffVersionsAfter(edited, month).map((later, index) => ({
    from: later.from,
    ...carryMendToLaterVersion(base, changed, later, index === 0),
  }));
  const mendedVersions = carried.flatMap(({ mendedVersion }) => mendedVersion ?? []);
  const inherited = mendedVersions.map(({ from }) => from);
  return {
    versions: mendLater ? mendedVersions.reduce(putTariffVersionInTimeline, edited) : edited,
    inherited,
    warnings: keepTruthy(
      inherited.length > 0 && !mendLater && describeMistakeInLaterVersions(inherited),
      ...carried.map(({ from, isPartial }) => isPartial && describeLaterPriceTableNotMendable(from)),
    ),
  };
}
