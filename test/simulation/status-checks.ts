import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { revisionKey } from "./model/model.ts";
import { needsOf, shownIn } from "./model/prices.ts";
import { iso } from "./model/world.ts";

/** Status names every month that is missing or would be priced otherwise today, and shows a held month's true draft. */
export function checkStatus(model, { area: id, withdrawn, ready, held, gaps, refused, differing }) {
  const area = model.folder.areas[id];
  const isOpen = (month) => model.ledger.perhaps[revisionKey(id, month, model.revisionsOf(id, month).length + 1)];
  if (!area || withdrawn || model.monthsOf(area).some(isOpen)) return;
  const named = [...ready, ...[...held, ...gaps, ...refused].map(({ month }) => month)];
  for (const month of model.monthsOf(area)) {
    const which = `${id} ${iso(month)}`;
    const standing = model.revisionsOf(id, month).at(-1);
    const today = model.next(id, month);
    const draft = held.find((each) => each.month === iso(month))?.figures;
    assert(standing || named.includes(iso(month)), `status says nothing of ${which}, which is missing`);
    if (draft) assert.deepEqual(shownIn(draft), today?.shown, `the draft of ${which} is not the model's`);
    const hasFigures = needsOf(area, month).every((need) => model.accepted(need));
    const differs = standing && hasFigures && !isDeepStrictEqual(standing.shown, today.shown);
    assert(
      !differs || differing.some((each) => each.month === iso(month)),
      `status does not say that ${which} differs`,
    );
  }
}
