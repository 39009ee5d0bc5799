import { dayText } from "../../core/calendar.ts";
import type { MonthRecord } from "../../ledger/record.ts";
import { meterMonthText } from "../japanese.ts";
import type { Mark, Section } from "./blocks.ts";
import { fuelPrices } from "./fuels.ts";
import { leadOf, marksOf } from "./lead.ts";
import { wasComputedLater } from "./occasion.ts";
import { priceTables, subsidyEffect } from "./price-tables.ts";
import { quickTables } from "./quick-tables.ts";
import { correctionTable, oldAndNew } from "./revisions.ts";
import { lastYear, summary } from "./summary.ts";
import { adjustmentWorking, priceWorking } from "./working.ts";

/** All that a notice says, in order. Every format draws this one view, so no two can disagree. */
export interface NoticeView {
  record: MonthRecord;
  title: string;
  /** The retailer and the area. */
  issuer: string;
  issued: string;
  marks: Mark[];
  lead: string;
  sections: Section[];
  source: string;
}

export function viewOf(record: MonthRecord): NoticeView {
  const { prices, revision, recordedOn } = record;
  return {
    record,
    title: `${meterMonthText(prices.month)} ガス料金のお知らせ`,
    issuer: issuerOf(prices),
    issued: `${dayText(recordedOn)} ${wasComputedLater(record) ? "作成（後日計算）" : "発行"}${revision > 1 ? `（第${revision}版）` : ""}`,
    marks: marksOf(record),
    lead: leadOf(record),
    sections: [
      ...correctionTable(record),
      ...summary(record),
      ...adjustmentWorking(prices),
      ...priceTables(record),
      ...oldAndNew(record),
      ...subsidyEffect(record),
      ...fuelPrices(record),
      ...lastYear(record),
      ...priceWorking(prices),
      ...quickTables(record),
    ],
    source: `料金の根拠：${prices.source}`,
  };
}

export function issuerOf({ retailer, name }: { retailer?: string; name: string }): string {
  return retailer ? `${retailer}　${name}` : name;
}
