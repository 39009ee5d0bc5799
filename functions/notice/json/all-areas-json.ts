import { type Month } from "../../core/calendar.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { usesRevisedStatistics } from "../../pricing/figures.ts";
import { type NoticeJson, renderJsonFile } from "./notice-json.ts";

// This file renders prices.json, which gives a billing system the whole company's prices for one month.

/** One area in prices.json. Each field has the same value as in the area's notice.json. */
export type AreaPricesJson = Pick<
  NoticeJson,
  "area" | "name" | "revision" | "issuedOn" | "sample" | "referenceOnly" | "tax" | "netAdjustment" | "reliefs" | "plans"
>;

/**
 * Picks what a billing system needs from a record. The calculation steps and the comparisons are most of a record, and
 * are left out so that every area's prices fit in memory at once.
 */
export function buildAreaPricesJson({
  prices,
  revision,
  recordedOn,
}: Pick<MonthRecord, "prices" | "revision" | "recordedOn">): AreaPricesJson {
  const { area, name, sample, tax, netAdjustment, reliefs, plans } = prices;
  const referenceOnly = usesRevisedStatistics(prices);
  return { area, name, revision, issuedOn: recordedOn, sample, referenceOnly, tax, netAdjustment, reliefs, plans };
}

/** Renders a month's prices.json, with both of its lists sorted by area id. */
export function renderAllAreasPricesJson(
  month: Month,
  areas: readonly AreaPricesJson[],
  missingAreaIds: readonly string[],
): string {
  return renderJsonFile({
    month,
    areas: areas.toSorted((a, b) => (a.area < b.area ? -1 : 1)),
    missing: missingAreaIds.toSorted(),
  });
}
