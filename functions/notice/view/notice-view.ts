import { formatJapaneseDay } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { listFormulaInputs } from "../../pricing/figures.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { buildCorrectionSection, buildTariffChangeSection } from "./before-and-after.ts";
import { buildBreakdownSection } from "./breakdown.ts";
import { buildAdjustmentStepsSection, buildPriceStepsSection } from "./calculation-steps.ts";
import { buildCompanyRemarkSection, buildContactSection } from "./company.ts";
import { type NoticeBanner, type PrintableDocument } from "./document.ts";
import { buildFuelPricesSection } from "./fuels.ts";
import { wasFirstIssuedAfterMeterMonth } from "./issue-wording.ts";
import { formatOpeningParagraph, listNoticeBanners } from "./opening.ts";
import { buildPriceTablesSection, buildSubsidyEffectSection } from "./price-tables.ts";
import { buildBillQuickReferenceSection } from "./quick-reference.ts";
import { buildLastYearSection, buildSummarySection } from "./summary.ts";

/**
 * Everything that one month's notice says, in order. Every format is rendered from this one view, so that no two
 * formats can disagree.
 */
export interface NoticeView extends PrintableDocument {
  record: MonthRecord;
}

export function buildNoticeView(record: MonthRecord, company: CompanyProfile = {}): NoticeView {
  const retailer = record.prices.retailer ?? company.name;
  const { prices, revision, recordedOn } = record;
  return {
    record,
    title: `${formatMeterMonth(prices.month)} ガス料金のお知らせ`,
    company,
    retailer,
    subject: prices.name,
    issuer: formatRetailerAndArea({ retailer, name: prices.name }),
    issuedOn: recordedOn,
    issueDateText: `${formatJapaneseDay(recordedOn)} ${wasFirstIssuedAfterMeterMonth(record) ? "作成（後日計算）" : "発行"}${revision > 1 ? `（第${revision}版）` : ""}`,
    banners: listNoticeBanners(record),
    greeting: "お客さま各位",
    lead: formatOpeningParagraph(record),
    sections: [
      ...buildCorrectionSection(record),
      ...buildCompanyRemarkSection(company, prices.month),
      ...buildSummarySection(record),
      ...buildAdjustmentStepsSection(prices),
      ...buildPriceTablesSection(record),
      ...buildBreakdownSection(record),
      ...buildTariffChangeSection(record),
      ...buildSubsidyEffectSection(record),
      ...buildFuelPricesSection(record),
      ...buildLastYearSection(record),
      ...buildPriceStepsSection(prices),
      ...buildBillQuickReferenceSection(record),
      ...buildContactSection(company),
    ],
    source: `料金の根拠：${prices.source}`,
  };
}

/**
 * Adds a "draft" banner to a notice, and says that it was prepared (作成) rather than issued (発行). Adds another
 * banner if it uses figures that a person entered and that have not been checked against the trade statistics.
 */
export function markNoticeAsDraft(view: NoticeView): NoticeView {
  const draftBanner: NoticeBanner = {
    kind: "draft",
    label: "下書き",
    text: "掲載前の下書きです。お客さまにはお渡ししないでください。",
  };
  const unchecked = listFormulaInputs(view.record.prices).filter((input) => input.unchecked);
  const uncheckedInputBanner: NoticeBanner = {
    kind: "assumption",
    label: "手入力",
    text: `${unchecked.map(({ label }) => label).join("・")}は手入力の値で、貿易統計とはまだ照合できていません。`,
  };
  const banners = keepTruthy(draftBanner, unchecked.length > 0 && uncheckedInputBanner, ...view.banners);
  return { ...view, issueDateText: view.issueDateText.replace("発行", "作成"), banners };
}

export function formatRetailerAndArea({ retailer, name }: { retailer?: string; name: string }): string {
  return retailer ? `${retailer}　${name}` : name;
}

export function isDraftDocument({ banners }: PrintableDocument): boolean {
  return banners.some(({ kind }) => kind === "draft");
}
