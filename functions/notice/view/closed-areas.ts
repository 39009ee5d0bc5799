import { type AreaLastMonth } from "../../ledger/area-index.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { buildContactSection } from "./company.ts";
import { type NoticeBanner, type PrintableDocument } from "./document.ts";

/** Builds the banner which says that an area's supply or tariff ends, or has ended, with a given meter month. */
export function buildAreaEndBanner({ month, isPast }: AreaLastMonth): NoticeBanner {
  return {
    kind: "ended",
    label: "終了",
    text: `この区域のガスの供給、またはこの料金の適用は、${formatMeterMonth(month)}をもって終了${isPast ? "しました" : "します"}。`,
  };
}

/**
 * Builds the document that replaces every page and file of a withdrawn area. The reason for the withdrawal is not
 * shown, and stays in the ledger.
 */
export function buildWithdrawnAreaDocument(company: CompanyProfile): PrintableDocument {
  return {
    title: "掲載終了",
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issueDateText: "",
    issuedOn: "2000-01-01",
    banners: [],
    lead: "この区域のガス料金のお知らせは、掲載を終了しました。",
    sections: buildContactSection(company),
  };
}
