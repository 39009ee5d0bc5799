import { type Month, monthOf } from "../../core/calendar.ts";
import { remedy, sentences } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { indexIn, recordedMonths } from "../../ledger/area-index.ts";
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
import { describeAlreadyPublished, describeEnded, describeLaterVersion, describeRegistered } from "./area-messages.ts";

import { type Context, type Placed, refuseEarlyEnd, withTheSheet } from "./placing.ts";

/** The area's rows are left out, and the other areas go on. */
export class HasEnded extends Refusal {}

/** The sheet as the area's newest version. */
export function revised(said: SheetArea, area: Area | undefined, context: Context): Placed {
  const { from, like, indexes, inputs } = context;
  const versions = area?.versions ?? [];
  const newest = versions.at(-1);
  const model = like?.versions.at(-1);
  const base = newest ?? (model && { ...model, until: undefined, newCustomersFrom: undefined });
  const { wanted, doubts } = withTheSheet(said, area, base, context);
  const published = area && recordedMonths(indexIn(indexes, area.id)).at(-1);
  if (newest && sameTerms(newest, wanted)) return registeredAlready(versions, newest, published, context);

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
    doubts: present(...doubts, newest && doubtOfMovedBase(newest, revision)),
  };
}

function refuseStart(from: Month, { until }: Terms, newest: Terms | undefined, published: Month | undefined): void {
  if (until && until < from) throw new HasEnded(describeEnded(until));
  if (published && from <= published) throw new Refusal(describeAlreadyPublished(published));
  if (newest && from < newest.from) throw new Refusal(describeLaterVersion(newest.from));
}

/** The same prices for another month may mean that a coming version was given the wrong one. */
function registeredAlready(
  versions: Terms[],
  newest: Terms,
  published: Month | undefined,
  { from, move, inputs }: Context,
): Placed {
  const isComing = newest.from > (published ?? "") && newest.from > monthOf(inputs.today);
  const previous = versions.at(-2);
  const couldBegin = from > (published ?? "") && from > (previous?.from ?? "") && from <= (newest.until ?? from);
  if (from === newest.from || !isComing) return { versions, doubts: [] };
  if (!move && !couldBegin) return { versions, doubts: [describeRegistered(newest.from)] };
  if (!move)
    return { versions, movable: newest.from, doubts: [sentences(describeRegistered(newest.from), remedy("move"))] };
  refuseStart(from, newest, previous, published);
  if (previous?.from === from) throw new Refusal(describeLaterVersion(from));
  const moved = withNewestFrom(versions, from);
  if (previous) refuseRestart(previous, { ...newest, from });
  return { versions: moved, doubts: [] };
}
