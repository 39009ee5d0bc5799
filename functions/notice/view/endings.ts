import { type End } from "../../ledger/area-index.ts";
import { type Company } from "../../tariff/company.ts";
import { meterMonthText } from "../japanese.ts";
import { type Mark, type Paper } from "./blocks.ts";
import { contactSection } from "./company.ts";

export function endMark({ month, isPast }: End): Mark {
  return {
    kind: "ended",
    label: "終了",
    text: `この区域のガスの供給、またはこの料金の適用は、${meterMonthText(month)}をもって終了${isPast ? "しました" : "します"}。`,
  };
}

/** Stands in place of every page and file of an area that was withdrawn. The reason stays in the ledger. */
export function withdrawnPaper(company: Company): Paper {
  return {
    title: "掲載終了",
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issued: "",
    issuedOn: "2000-01-01",
    marks: [],
    lead: "この区域のガス料金のお知らせは、掲載を終了しました。",
    sections: contactSection(company),
  };
}
