import { buildChangePlanDoubt, type ChangePlanDoubt, type PlannedPriceChange } from "../../adjust/change-plan.ts";
import { describeMonthRanges, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { toDecimal } from "../../core/decimal.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { joinLines, prefixWithLabel } from "../../core/localization.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { findPreviouslyEnteredFigure } from "../../intake/imported-figures.ts";
import { getAreaIndexOrEmpty, getLatestRevision, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { type AnnouncedAverage, type SeriesRow, type StatisticsFileContents } from "../../statistics/file-contents.ts";
import { describeImplausibleFigure } from "../../statistics/plausible-figures.ts";
import { type FuelPriceLookup } from "../../statistics/price-lookup/fuel-price-lookup.ts";
import { isBeforePublishingStarts, versionIn } from "../../tariff/area.ts";
import { loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { type OpenedLedgerSiteAndTariffs } from "../workspace.ts";

// Finds what a person has to confirm about the averages and series that an import brings.

/** What an import would do. `before` has the figures as they are without it. */
interface FigureImportDryRunResult {
  contents: readonly StatisticsFileContents[];
  before: FuelPriceLookup;
  priceChanges: readonly PlannedPriceChange[];
}

export async function listImportDoubts(
  storage: OpenedLedgerSiteAndTariffs,
  rehearsed: FigureImportDryRunResult,
): Promise<ChangePlanDoubt[]> {
  const { contents, before } = rehearsed;
  const newSeries = contents
    .flatMap(({ series }) => series)
    .filter((row) => !before.series.isValueAlreadyImported(row));
  return keepTruthy(
    await findPublishedMonthDoubt(storage, rehearsed, newSeries),
    findImplausibleSeriesDoubt(storage, newSeries),
  );
}

/**
 * Doubts figures that reach a published month. They were usually meant for the next month, and would lead to the
 * correction of a price that is right.
 */
async function findPublishedMonthDoubt(
  { ledger, folders }: OpenedLedgerSiteAndTariffs,
  { contents, before, priceChanges }: FigureImportDryRunResult,
  newSeries: readonly SeriesRow[],
): Promise<ChangePlanDoubt | undefined> {
  const isNew = ({ fuel, meterMonth, price }: AnnouncedAverage): boolean => {
    const entered = findPreviouslyEnteredFigure(before, { kind: "average", name: fuel, month: meterMonth });
    return entered === undefined || !toDecimal(entered).eq(price);
  };
  const newAverages = contents.flatMap(({ averages }) => averages).filter(isNew);
  if (newAverages.length + newSeries.length === 0) return undefined;
  const indexes = await ledger.readAreaIndexes();
  const areas = (await ignoreRefusal(loadTariffs(folders, { mayBeEmpty: true })))?.areas ?? [];
  // An area with quarterly or fixed prices runs months ahead, so a month that another area still waits for is no doubt.
  const isPublishedEverywhere = (month: Month): boolean => {
    const due = areas
      .filter((area) => versionIn(area, month) && !isBeforePublishingStarts(area, month))
      .map(({ id }) => getAreaIndexOrEmpty(indexes, id))
      .filter((index) => !isAreaWithdrawn(index));
    return due.length > 0 && due.every((index) => getLatestRevision(index, month) > 0);
  };
  const months = [
    ...priceChanges.filter(({ state }) => state === "published").map(({ month }) => month),
    ...listDistinct(newAverages.map(({ meterMonth }) => meterMonth)).filter(isPublishedEverywhere),
  ];
  if (months.length === 0) return undefined;
  const { en, ja } = describeMonthRanges(months);
  const message = {
    en: `These figures are for ${en}, which is already published. Check that they are not meant for another month.`,
    ja: `${ja}検針分は、掲載済みです。ほかの月の値を、誤ってこの月に入力していないか、確かめてください。`,
  };
  return buildChangePlanDoubt("published-month", message, {
    en: "The figures are meant for the published month.",
    ja: "掲載済みの月の値で、間違いありません。",
  });
}

function findImplausibleSeriesDoubt(
  { folders }: OpenedLedgerSiteAndTariffs,
  rows: readonly SeriesRow[],
): ChangePlanDoubt | undefined {
  const declared = rows.length > 0 ? loadDeclaredSeries(folders) : [];
  const problems = rows.flatMap(({ name, label, month, value }) => {
    const unit = declared.find((series) => series.name === name)?.unit;
    const problem = describeImplausibleFigure({ kind: "series", name, label, unit }, value);
    const figure = { en: `${name} for ${month}`, ja: `${formatJapaneseMonth(month)}の${label}` };
    return problem ? prefixWithLabel(figure, problem) : [];
  });
  if (problems.length === 0) return undefined;
  return buildChangePlanDoubt("implausible-series", joinLines(...problems), {
    en: "The figures are right, although they are unusual.",
    ja: "通常の範囲を外れていますが、この値で間違いありません。",
  });
}
