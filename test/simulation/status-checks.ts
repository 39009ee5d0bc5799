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

/** These tasks stop a whole area, and so stand for every month of it. */
const WHOLE_AREA_TASK_CODES = ["restore", "fix-tariff", "publish"];

/**
 * Checks that each price on the site which differs from what the model's figures give today is named by a task, or was
 * let stand. Returns how many such prices there are.
 */
export function assertWrongPricesAreTasks({ model, site }, tasks) {
  let wrongCount = 0;
  for (const area of Object.values(model.folder.areas).filter(({ id }) => !model.withdrawn.has(id))) {
    for (const month of model.listDueMonths(area)) {
      const notice = site.findNotice(area.id, month);
      const pricedToday = notice && model.priceNextRevision(area.id, month);
      if (!pricedToday || isDeepStrictEqual(extractShownPrices(notice), pricedToday.shown)) continue;
      const namesPrice = ({ code, areas, months }) =>
        areas.includes(area.id) &&
        (WHOLE_AREA_TASK_CODES.includes(code) ||
          (["correct", "check-price"].includes(code) && months.includes(formatMonthNumber(month))));
      const isLedgerUncertain =
        toRevisionKey(area.id, month, model.listRevisions(area.id, month).length + 1) in model.ledger.possiblyRecorded;
      assert(
        tasks.some(namesPrice) || model.isPriceStanding(area.id, month) || isLedgerUncertain,
        `${area.id} ${formatMonthNumber(month)} is published at another price than the model's, and no task names it`,
      );
      wrongCount++;
    }
  }
  return wrongCount;
}
