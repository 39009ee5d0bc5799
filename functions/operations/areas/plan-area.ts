import { type Month } from "../../core/calendar.ts";
import { type Message, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { indexIn, recordedMonths } from "../../ledger/area-index.ts";
import { revisedFigures } from "../../pricing/changes/versions.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, nameKey, versionIn } from "../../tariff/area.ts";
import { mendedAlike } from "../../tariff/inherited.ts";
import { acceptsTaxRate, taxRateIn } from "../../tariff/national.ts";
import { beginningIn, needsNoVersion, refuseRestart, sameTerms, withRevision } from "../../tariff/revising.ts";
import { type Series } from "../../tariff/series.ts";
import { applied } from "../../tariff/sheet/apply/version.ts";
import { type SheetArea } from "../../tariff/sheet/said.ts";
import {
  describeAddedPlan,
  describeAlreadyPublished,
  describeEndBeforePublished,
  describeEndBeforeVersion,
  describeEnded,
  describeInherited,
  describeLaterVersion,
  describeLookalike,
  describeNothingToMend,
  NEEDS_A_NAME,
} from "./area-messages.ts";
import { type Folder, noChange, type PlannedChange, plannedChange } from "./change.ts";
import { type Matched } from "./match.ts";

// Where what a sheet says of one area goes among its versions.

export interface Context extends Folder {
  from: Month;
  mend?: boolean;
  mendLater?: boolean;
  like?: Area;
  series: readonly Series[];
}

/** The area's rows are left out, and the other areas go on. */
export class HasEnded extends Refusal {}

interface Versions {
  versions: Terms[];
  doubts: Message[];
  inherited?: Month[];
}

export function planArea({ said, id, area }: Matched, context: Context): PlannedChange {
  const { like } = context;
  const keepsItsName = area && nameKey(said.name ?? area.name) === nameKey(area.name);
  const name = keepsItsName ? area.name : said.name;
  if (name === undefined) throw new Refusal(NEEDS_A_NAME);

  const {
    versions,
    doubts,
    inherited = [],
  } = area && context.mend ? mended(said, area, context) : revised(said, area, context);
  if (keepsItsName && versions === area.versions) return { ...noChange(area), doubts };
  const more = area
    ? undefined
    : { retailer: like?.retailer, approval: like?.waivesApproval ? "none" : like?.approval };
  const change = plannedChange(id, area, { name, versions, more }, context);
  return { ...change, inherited, doubts: [...doubts, ...change.doubts] };
}

function withTheSheet(
  said: SheetArea,
  base: Terms | undefined,
  from: Month,
  context: Context,
): { wanted: Terms; doubts: Message[] } {
  const { inputs, series, mend } = context;
  const taxRate = taxRateIn(inputs.tariffs.national, from) ?? "0";
  const { terms, warnings } = applied(said, base, { from, taxRate, series, mends: Boolean(mend) });
  return { wanted: terms, doubts: [...warnings, ...addedPlans(base, terms)] };
}

/** A plan's name that is spelt otherwise would leave the old prices in force. */
function addedPlans(old: Terms | undefined, now: Terms): Words[] {
  if (!old || old.plans.length === 0) return [];
  return now.plans
    .filter(({ id }) => old.plans.every((plan) => plan.id !== id))
    .map((plan) => describeAddedPlan(plan, old));
}

function revised(said: SheetArea, area: Area | undefined, context: Context): Versions {
  const { from, like, indexes, inputs } = context;
  const { national } = inputs.tariffs;
  const newest = area?.versions.at(-1);
  const model = like?.versions.at(-1);
  const base = newest ?? (model && { ...model, until: undefined, newCustomersFrom: undefined });
  const { wanted, doubts } = withTheSheet(said, base, from, context);
  if (area && newest && sameTerms(newest, wanted)) return { versions: area.versions, doubts };

  const published = area && recordedMonths(indexIn(indexes, area.id)).at(-1);
  const { until } = wanted;
  if (until && until !== newest?.until) refuseEarlyEnd(until, published, newest?.from);
  if (area && newest && sameTerms({ ...newest, until }, wanted) && needsNoVersion(newest, wanted, from))
    return { versions: withRevision(area.versions, wanted), doubts };
  if (until && until < from) throw new HasEnded(describeEnded(until));
  if (published && from <= published) throw new Refusal(describeAlreadyPublished(published));
  if (newest && from < newest.from) throw new Refusal(describeLaterVersion(newest.from));
  if (area && newest && needsNoVersion(newest, wanted, from))
    return { versions: withRevision(area.versions, wanted), doubts };

  const keepsItsRate = said.taxRate || acceptsTaxRate(national, from, wanted.tax.rate);
  const tax = keepsItsRate ? wanted.tax : { ...wanted.tax, rate: taxRateIn(national, from) ?? "0" };
  // The day for new customers was the old version's, unless the sheet gives another.
  const isOldDay = newest?.from !== from && wanted.newCustomersFrom === newest?.newCustomersFrom;
  const revision = beginningIn(
    { ...wanted, tax, newCustomersFrom: isOldDay ? undefined : wanted.newCustomersFrom },
    from,
  );
  if (newest) refuseRestart(newest, revision);
  return { versions: withRevision(area?.versions ?? [], revision), doubts };
}

export function refuseEarlyEnd(until: Month, published: Month | undefined, begins: Month | undefined): void {
  if (published && until < published) throw new Refusal(describeEndBeforePublished(published));
  if (begins && until < begins) throw new Refusal(describeEndBeforeVersion(begins));
}

/** With one version there is no doubt which is meant, whatever the month. */
function versionToMend(area: Area, month: Month): Terms {
  const [only, another] = area.versions;
  const version = versionIn(area, month) ?? (another ? undefined : only);
  if (version) return version;
  throw new Refusal(describeNothingToMend(area, month));
}

function mended(said: SheetArea, area: Area, context: Context): Versions {
  const wrong = versionToMend(area, context.from);
  const { wanted, doubts } = withTheSheet(said, wrong, wrong.from, context);
  if (sameTerms(wrong, wanted)) return { versions: area.versions, doubts };

  const heirs = new Map<Terms, Terms>();
  for (const later of area.versions.filter(({ from }) => from > wrong.from)) {
    const alike = mendedAlike(wrong, wanted, later);
    if (alike) heirs.set(later, alike);
  }
  const inherited = [...heirs.keys()].map(({ from }) => from);
  const replacements = new Map([[wrong, wanted], ...(context.mendLater ? heirs : [])]);
  const distance = (other: Terms): number => revisedFigures(other, wanted).length;
  const lookalike = area.versions.find((other) => distance(other) < distance(wrong) && distance(wrong) > 1);
  return {
    versions: area.versions.map((terms) => replacements.get(terms) ?? terms),
    inherited,
    doubts: present(
      lookalike && describeLookalike(lookalike.from, wrong.from),
      inherited.length > 0 && !context.mendLater && describeInherited(inherited),
      ...doubts,
    ),
  };
}
