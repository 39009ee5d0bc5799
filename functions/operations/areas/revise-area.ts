import { addMonths, type Month, monthOf } from "../../core/calendar.ts";
import { remedy, sentences, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { indexIn, newestMonthIn } from "../../ledger/area-index.ts";
import { inForceIn } from "../../pricing/changes/versions.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";
import { acceptsTaxRate, taxRateIn } from "../../tariff/national.ts";
import {
  beginningIn,
  doubtOfMovedBase,
  needsNoVersion,
  refuseRestart,
  sameTerms,
  withNewestFrom,
  withoutCalledOff,
  withoutEarlierLists,
  withRevision,
} from "../../tariff/revising.ts";
import { type SheetArea } from "../../tariff/sheet/said.ts";
import {
  DAY_NOT_MOVED,
  describeAlreadyPublished,
  describeComing,
  describeEnded,
  describeLaterVersion,
  describeLeftOver,
} from "./area-messages.ts";
import { changedItems } from "./differences.ts";
import { type Context, type Placed, refuseEarlyEnd, type WithTheSheet, withTheSheet } from "./placing.ts";

/** The area's rows are left out, and the other areas go on. */
export class HasEnded extends Refusal {}

/** The sheet as the area's newest version. Where that is still to come, its first month may have been a slip. */
export function revised(said: SheetArea, area: Area | undefined, context: Context): Placed {
  const { from, move, indexes, inputs } = context;
  const published = area && newestMonthIn(indexIn(indexes, area.id));
  const newest = area?.versions.at(-1);
  const previous = area?.versions.at(-2);
  const earliest = published ? addMonths(published, 1) : monthOf(inputs.today);
  const sheet = onTheNewest(said, area, context);
  const asItIs = (): Placed => asNewest(said, area, sheet, published, context);
  if (!area || !newest || newest.from === from || newest.from < earliest) return asItIs();
  const repeatsIt = sameTerms(newest, sheet.wanted);
  const followsIt = previous !== undefined && !needsNoVersion(newest, sheet.wanted, from);
  if (!repeatsIt && !followsIt) return asItIs();
  if (move) return moved(said, area, newest, published, context);

  const placed = asItIs();
  const couldBegin = from > (published ?? "") && from > (previous?.from ?? "") && from <= (newest.until ?? from);
  const stays = sentences(describeComing(newest.from, repeatsIt), couldBegin && remedy("move"));
  return { ...placed, movable: couldBegin ? newest.from : undefined, doubts: [stays, ...placed.doubts] };
}

function moved(said: SheetArea, area: Area, coming: Terms, published: Month | undefined, context: Context): Placed {
  const { from } = context;
  const previous = area.versions.at(-2);
  refuseStart(from, coming, previous, published);
  if (previous?.from === from) throw new Refusal(describeLaterVersion(from));
  if (previous) refuseRestart(previous, { ...coming, from });
  const asMoved = { ...area, versions: withNewestFrom(area.versions, from) };
  const placed = asNewest(said, asMoved, onTheNewest(said, asMoved, context), published, context);
  const losesItsDay = coming.newCustomersFrom && !said.newCustomersFrom;
  return { ...placed, doubts: present(...placed.doubts, losesItsDay && DAY_NOT_MOVED) };
}

/** For a new area, that of the area which it is like. */
function onTheNewest(said: SheetArea, area: Area | undefined, context: Context): WithTheSheet {
  const model = context.like?.versions.at(-1);
  const base = area?.versions.at(-1) ?? (model && { ...model, until: undefined, newCustomersFrom: undefined });
  return withTheSheet(said, area, base, context);
}

function asNewest(
  said: SheetArea,
  area: Area | undefined,
  { wanted, doubts }: WithTheSheet,
  published: Month | undefined,
  context: Context,
): Placed {
  const { from, inputs } = context;
  const versions = area?.versions ?? [];
  const newest = versions.at(-1);
  if (newest && sameTerms(newest, wanted)) return { versions, doubts };

  const { until } = wanted;
  if (until && until !== newest?.until) refuseEarlyEnd(until, published, newest?.from);
  const inPlace = { versions: withRevision(versions, withoutEarlierLists(wanted)), doubts };
  if (newest && sameTerms({ ...newest, until }, wanted) && needsNoVersion(newest, wanted, from)) return inPlace;
  refuseStart(from, wanted, newest, published);
  if (newest && needsNoVersion(newest, wanted, from)) return inPlace;

  const { national } = inputs.tariffs;
  const keepsItsRate = said.taxRate || acceptsTaxRate(national, from, wanted.tax.rate);
  const tax = keepsItsRate ? wanted.tax : { ...wanted.tax, rate: taxRateIn(national, from) ?? "0" };
  // The day for new customers was the old version's, unless the sheet gives another.
  const isOldDay = newest?.from !== from && wanted.newCustomersFrom === newest?.newCustomersFrom;
  const revision = beginningIn(
    { ...wanted, tax, newCustomersFrom: isOldDay ? undefined : wanted.newCustomersFrom },
    from,
  );
  const calledOff = withoutCalledOff(versions, revision);
  if (calledOff) return { versions: calledOff, doubts: [] };
  if (newest) refuseRestart(newest, revision);
  return {
    versions: withRevision(versions, revision),
    doubts: present(
      ...doubts,
      newest && doubtOfMovedBase(newest, revision),
      area && leftOver(said, area, revision, context),
    ),
  };
}

/** A sheet from before a revision cannot call off what that added in columns which the sheet lacks. */
function leftOver(said: SheetArea, area: Area, revision: Terms, context: Context): Words | undefined {
  const previous = area.versions.at(-2);
  if (!previous || area.versions.at(-1)?.from !== revision.from) return undefined;
  const onTheOld = attempt(() => withTheSheet(said, area, previous, context).wanted);
  if (onTheOld instanceof Refusal || !sameTerms(previous, onTheOld)) return undefined;
  const items = changedItems(inForceIn(previous), inForceIn(revision)).map(({ item }) => item);
  return items.length > 0 ? describeLeftOver(revision.from, items) : undefined;
}

function refuseStart(from: Month, { until }: Terms, newest: Terms | undefined, published: Month | undefined): void {
  if (until && until < from) throw new HasEnded(describeEnded(until));
  if (published && from <= published) throw new Refusal(describeAlreadyPublished(published));
  if (newest && from < newest.from) throw new Refusal(describeLaterVersion(newest.from));
}
