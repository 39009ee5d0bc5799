import { type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { indexIn, recordedMonths } from "../../ledger/area-index.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import { mendedAlike } from "../../tariff/inherited.ts";
import { sameTerms } from "../../tariff/revising.ts";
import { type SheetArea } from "../../tariff/sheet/said.ts";
import { describeInherited, describeNothingToCarry, describeNothingToMend, describeUnlike } from "./area-messages.ts";

import { type Context, type Placed, refuseEarlyEnd, withTheSheet } from "./placing.ts";

/** The sheet in place of the version that is in force in its month. */
export function mended(said: SheetArea, area: Area, context: Context): Placed {
  const { mendLater, dryRun, indexes } = context;
  const wrong = versionToMend(area, context.from);
  const later = area.versions.filter(({ from }) => from > wrong.from);
  const { wanted, doubts } = withTheSheet(said, area, wrong, context);
  if (sameTerms(wrong, wanted)) {
    const unmended = mendLater ? later.map(({ from }) => describeNothingToCarry(from)) : [];
    return { versions: area.versions, doubts: [...doubts, ...unmended] };
  }
  const published = recordedMonths(indexIn(indexes, area.id)).findLast((month) => versionIn(area, month) === wrong);
  if (wanted.until && wanted.until !== wrong.until) refuseEarlyEnd(wanted.until, published, wrong.from);

  const heirs = later.map((terms) => ({ terms, ...mendedAlike(wrong, wanted, terms) }));
  const inherited = heirs.filter(({ alike }) => alike).map(({ terms }) => terms.from);
  const unlike = heirs.filter(({ isPartial }) => isPartial).map(({ terms }) => describeUnlike(terms.from));
  const carried = (terms: Terms): Terms => (mendLater && heirs.find((heir) => heir.terms === terms)?.alike) || terms;
  const leavesHeirs = inherited.length > 0 && !mendLater;
  return {
    versions: area.versions.map((terms) => (terms === wrong ? wanted : carried(terms))),
    inherited,
    doubts: present(...doubts, leavesHeirs && describeInherited(inherited, dryRun), ...unlike),
  };
}

/** With one version there is no doubt which is meant, whatever the month. */
function versionToMend(area: Area, month: Month): Terms {
  const [only, another] = area.versions;
  const version = versionIn(area, month) ?? (another ? undefined : only);
  if (version) return version;
  throw new Refusal(describeNothingToMend(area, month));
}
