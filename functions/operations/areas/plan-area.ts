import { Refusal } from "../../core/refusal.ts";
import { nameKey } from "../../tariff/area.ts";
import { NEEDS_A_NAME } from "./area-messages.ts";
import { noChange, type PlannedChange, plannedChange } from "./change.ts";
import { type Matched } from "./match.ts";
import { mended } from "./mend-area.ts";
import { type Context } from "./placing.ts";
import { revised } from "./revise-area.ts";

/** What a sheet makes of one area's file. */
export function planArea({ said, id, area }: Matched, context: Context): PlannedChange {
  const { like } = context;
  const keepsItsName = area && nameKey(said.name ?? area.name) === nameKey(area.name);
  const name = keepsItsName ? area.name : said.name;
  if (name === undefined) throw new Refusal(NEEDS_A_NAME);

  const placed = area && context.mend ? mended(said, area, context) : revised(said, area, context);
  const { versions, doubts, inherited = [], movable = null } = placed;
  if (keepsItsName && versions === area.versions) return { ...noChange(area), movable, doubts };
  const more = area
    ? undefined
    : { retailer: like?.retailer, approval: like?.waivesApproval ? "none" : like?.approval };
  const change = plannedChange(id, area, { name, versions, more }, context);
  return { ...change, inherited, movable, doubts: [...doubts, ...change.doubts] };
}
