import { type Day, formatJapaneseDay, type Month } from "../../core/calendar.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { createParagraph, createSectionUnlessEmpty, type PrintableDocument } from "./document.ts";

/** Builds the first page of a printout that lacks some areas. It is for the clerk, and says so. */
export function buildLeftOutAreasDocument(
  names: readonly string[],
  month: Month,
  company: CompanyProfile,
  today: Day,
): PrintableDocument {
  return {
    title: `${formatMeterMonth(month)} この印刷物に入っていない区域`,
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issueDateText: `${formatJapaneseDay(today)} 現在`,
    issuedOn: today,
    banners: [{ kind: "draft", label: "社内用", text: "このページは、お客さまにはお渡ししないでください。" }],
    lead: `次の${names.length}区域は、まだ掲載していないため、この後のページに入っていません。掲載した後に、もう一度印刷してください。`,
    sections: createSectionUnlessEmpty(
      "left-out",
      "《入っていない区域》",
      ...names.map((name) => createParagraph(`・${name}`)),
    ),
  };
}
