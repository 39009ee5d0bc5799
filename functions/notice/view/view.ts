import { dayText } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { inputsOf } from "../../pricing/figures.ts";
import { type Company } from "../../tariff/company.ts";
import { meterMonthText } from "../japanese.ts";
import { type Mark, type Paper } from "./blocks.ts";
import { breakdownSection } from "./breakdown.ts";
import { contactSection, remarkSection } from "./company.ts";
import { fuelPrices } from "./fuels.ts";
import { leadOf, marksOf } from "./lead.ts";
import { wasComputedLater } from "./occasion.ts";
import { priceTables, subsidyEffect } from "./price-tables.ts";
import { quickTables } from "./quick-tables.ts";
import { correctionTable, oldAndNew } from "./revisions.ts";
import { lastYear, summary } from "./summary.ts";
import { adjustmentWorking, priceWorking } from "./working.ts";

/** All that a notice says, in order. Every format draws this one view, so no two can disagree. */
export interface NoticeView extends Paper {
  record: MonthRecord;
}

export function asDraft(view: NoticeView): NoticeView {
  const mark: Mark = {
    kind: "draft",
    label: "下書き",
    text: "掲載前の下書きです。お客さまにはお渡ししないでください。",
  };
  const unchecked = inputsOf(view.record.prices).filter((input) => input.unchecked);
  const typed: Mark = {
    kind: "assumption",
    label: "手入力",
    text: `${unchecked.map(({ label }) => label).join("・")}は手入力の値で、貿易統計とはまだ照合できていません。`,
  };
  const marks = present(mark, unchecked.length > 0 && typed, ...view.marks);
  return { ...view, issued: view.issued.replace("発行", "作成"), marks };
}

export function viewOf(record: MonthRecord, company: Company = {}): NoticeView {
  const retailer = record.prices.retailer ?? company.name;
  const { prices, revision, recordedOn } = record;
  return {
    record,
    title: `${meterMonthText(prices.month)} ガス料金のお知らせ`,
    company,
    retailer,
    subject: prices.name,
    issuer: issuerOf({ retailer, name: prices.name }),
    issuedOn: recordedOn,
    issued: `${dayText(recordedOn)} ${wasComputedLater(record) ? "作成（後日計算）" : "発行"}${revision > 1 ? `（第${revision}版）` : ""}`,
    marks: marksOf(record),
    greeting: "お客さま各位",
    lead: leadOf(record),
    sections: [
      ...correctionTable(record),
      ...remarkSection(company, prices.month),
      ...summary(record),

      ...adjustmentWorking(prices),
      ...priceTables(record),
      ...breakdownSection(record),
      ...oldAndNew(record),
      ...subsidyEffect(record),
      ...fuelPrices(record),
      ...lastYear(record),
      ...priceWorking(prices),
      ...quickTables(record),
      ...contactSection(company),
    ],
    source: `料金の根拠：${prices.source}`,
  };
}

export function issuerOf({ retailer, name }: { retailer?: string; name: string }): string {
  return retailer ? `${retailer}　${name}` : name;
}

export function isDraft({ marks }: Paper): boolean {
  return marks.some(({ kind }) => kind === "draft");
}
