import { type Month } from "../../core/calendar.ts";
import { type Message, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { revisedFigures } from "../../pricing/changes/versions.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area } from "../../tariff/area.ts";
import { taxRateIn } from "../../tariff/national.ts";
import { type Series } from "../../tariff/series.ts";
import { applied } from "../../tariff/sheet/apply/version.ts";
import { type SheetArea } from "../../tariff/sheet/said.ts";
import {
  describeAddedPlan,
  describeEndBeforePublished,
  describeEndBeforeVersion,
  describeLookalike,
} from "./area-messages.ts";
import { type Folder } from "./change.ts";

// What revising and mending an area have in common.

export interface Context extends Folder {
  from: Month;
  mend?: boolean;
  mendLater?: boolean;
  move?: boolean;
  dryRun: boolean;
  like?: Area;
  series: readonly Series[];
}

/** An area's versions with the sheet among them. */
export interface Placed {
  versions: Terms[];
  doubts: Message[];
  inherited?: Month[];
  movable?: Month;
}

export interface WithTheSheet {
  wanted: Terms;
  doubts: Message[];
}

export function withTheSheet(
  said: SheetArea,
  area: Area | undefined,
  base: Terms | undefined,
  { from: amountsFrom, inputs, series, mend }: Context,
): WithTheSheet {
  const from = mend && base ? base.from : amountsFrom;
  const taxRate = taxRateIn(inputs.tariffs.national, from) ?? "0";
  const versions = area?.versions ?? [];
  const knownPlans = versions.flatMap(({ plans }) => plans);
  const { terms, warnings } = applied(said, base, {
    from,
    amountsFrom,
    taxRate,
    series,
    knownPlans,
    mends: Boolean(mend),
  });
  const lookalike = base && moreLike(terms, base, versions);
  const ofAnotherPeriod = present(lookalike && describeLookalike(lookalike.from, base.from));
  return { wanted: terms, doubts: [...ofAnotherPeriod, ...warnings, ...addedPlans(base, terms)] };
}

/** A sheet that was exported for another period would undo, or bring forward, a revision. */
function moreLike(wanted: Terms, base: Terms, versions: readonly Terms[]): Terms | undefined {
  const distance = (other: Terms): number => revisedFigures(other, wanted).length;
  return versions.find((other) => other !== base && distance(other) < distance(base));
}

/** A plan's name that is spelt otherwise would leave the old prices in force. */
function addedPlans(old: Terms | undefined, now: Terms): Words[] {
  if (!old || old.plans.length === 0) return [];
  return now.plans
    .filter(({ id }) => old.plans.every((plan) => plan.id !== id))
    .map((plan) => describeAddedPlan(plan, old));
}

export function refuseEarlyEnd(until: Month, published: Month | undefined, begins: Month | undefined): void {
  if (published && until < published) throw new Refusal(describeEndBeforePublished(published));
  if (begins && until < begins) throw new Refusal(describeEndBeforeVersion(begins));
}
