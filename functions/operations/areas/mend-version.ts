import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { getAreaIndexOrEmpty, listRecordedMonths } from "../../ledger/area-index.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { carryMendToLaterVersion } from "../../tariff/editing/carry-mend-forward.ts";
import { areVersionsEqual } from "../../tariff/editing/tariff-changes.ts";
import { type ParsedSheetArea } from "../../tariff/sheet/read/parsed-rows.ts";
import {
  describeLaterTableNotMendable,
  describeLaterVersionNotMended,
  describeMistakeInLaterVersions,
  describeNoVersionToMend,
} from "./area-messages.ts";

import {
  applySheetToBaseVersion,
  assertEndMonthNotTooEarly,
  type VersionPlacementContext,
  type VersionPlacementResult,
} from "./version-placement.ts";

/**
 * Applies the sheet, in place, to the version that is in force in the sheet's month. With `mendLater`, it also fixes
 * the later versions that have the same wrong values.
 */
export function mendVersionWithSheet(
  sheetArea: ParsedSheetArea,
  area: Area,
  context: VersionPlacementContext,
): VersionPlacementResult {
  const { mendLater, indexes } = context;
  const wrongVersion = requireVersionToMend(area, context.from);
  const laterVersions = area.versions.filter(({ from }) => from > wrongVersion.from);
  const { wanted, warnings } = applySheetToBaseVersion(sheetArea, area, wrongVersion, context);
  if (areVersionsEqual(wrongVersion, wanted)) {
    const unmendedWarnings = mendLater ? laterVersions.map(({ from }) => describeLaterVersionNotMended(from)) : [];
    return { versions: area.versions, warnings: [...warnings, ...unmendedWarnings] };
  }
  const lastPublished = listRecordedMonths(getAreaIndexOrEmpty(indexes, area.id)).findLast(
    (month) => versionIn(area, month) === wrongVersion,
  );
  if (wanted.until && wanted.until !== wrongVersion.until)
    assertEndMonthNotTooEarly(wanted.until, lastPublished, wrongVersion.from);

  const laterMends = laterVersions.map((terms) => ({ terms, ...carryMendToLaterVersion(wrongVersion, wanted, terms) }));
  const inherited = laterMends.filter(({ mendedVersion }) => mendedVersion).map(({ terms }) => terms.from);
  const partialMendWarnings = laterMends
    .filter(({ isPartial }) => isPartial)
    .map(({ terms }) => describeLaterTableNotMendable(terms.from));
  const mendIfRequested = (terms: Terms): Terms =>
    (mendLater && laterMends.find((laterMend) => laterMend.terms === terms)?.mendedVersion) || terms;
  const leavesLaterMistakes = inherited.length > 0 && !mendLater;
  return {
    versions: area.versions.map((terms) => (terms === wrongVersion ? wanted : mendIfRequested(terms))),
    inherited,
    warnings: keepTruthy(
      ...warnings,
      leavesLaterMistakes && describeMistakeInLaterVersions(inherited),
      ...partialMendWarnings,
    ),
  };
}

/** Finds the version that is in force in a month, or refuses. An area's only version is chosen whatever the month. */
function requireVersionToMend(area: Area, month: Month): Terms {
  const [only, another] = area.versions;
  const version = versionIn(area, month) ?? (another ? undefined : only);
  if (version) return version;
  throw new Refusal(describeNoVersionToMend(area, month));
}
