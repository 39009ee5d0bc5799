import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { toRevisionKey } from "./model/model.ts";
import { extractShownPrices, listNeededFigures } from "./model/prices.ts";
import { formatMonthNumber } from "./model/world.ts";

/**
 * Checks that `gencho status` names every month of an area that is missing or would be priced differently today, and
 * that a held month's draft has the model's prices.
 */
export function assertStatusMatchesModel(model, { area: id, withdrawn, ready, held, gaps, refused, differing }) {
  const area = model.folder.areas[id];
  const isPossiblyRecorded = (month) =>
    model.ledger.possiblyRecorded[toRevisionKey(id, month, model.listRevisions(id, month).length + 1)];
  if (!area || withdrawn || model.listDueMonths(area).some(isPossiblyRecorded)) return;
  const reportedMonths = [...ready, ...[...held, ...gaps, ...refused].map(({ month }) => month)];
  for (const month of model.listDueMonths(area)) {
    const label = `${id} ${formatMonthNumber(month)}`;
    const latestRevision = model.listRevisions(id, month).at(-1);
    const pricedToday = model.priceNextRevision(id, month);
    const draft = held.find((each) => each.month === formatMonthNumber(month))?.figures;
    assert(
      latestRevision || reportedMonths.includes(formatMonthNumber(month)),
      `status says nothing of ${label}, which is missing`,
    );
    if (draft)
      assert.deepEqual(extractShownPrices(draft), pricedToday?.shown, `the draft of ${label} is not the model's`);
    const hasFigures = listNeededFigures(area, month).every((need) => model.findAcceptedFigure(need));
    const differs = latestRevision && hasFigures && !isDeepStrictEqual(latestRevision.shown, pricedToday.shown);
    assert(
      !differs || differing.some((each) => each.month === formatMonthNumber(month)),
      `status does not say that ${label} differs`,
    );
  }
}
