import { type Day, formatJapaneseDay, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { getStatisticsAttribution } from "../../statistics/file-contents.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { type AreaPricesJson, buildAreaPricesJson } from "../json/all-areas-json.ts";
import { renderBillingCsvRows } from "../spreadsheet/billing-csv.ts";
import { buildCompanyRemarkSection, buildContactSection } from "./company.ts";
import {
  createParagraph,
  createSectionUnlessEmpty,
  createYenCell,
  type DocumentCell,
  type DocumentSection,
  type DocumentTable,
  EMPTY_CELL_DASH,
  type NoticeBanner,
  type PrintableDocument,
} from "./document.ts";
import { type CorrectedNoticeLabel } from "./issue-wording.ts";
import { listTierPriceLines } from "./price-lines.ts";
import { createYenCellWithTax } from "./with-tax.ts";

/** The part of one area's record that the all-areas list needs. */
export interface AllAreasListEntry {
  area: string;
  name: string;
  sample: boolean;
  recordedOn: Day;
  /** The line that credits the trade statistics. Empty if the area does not use them. */
  credit: string;
  rows: DocumentCell[][];
  /** The same rows as CSV text, for a billing system. */
  billingRows: string;
  /** The area's part of prices.json. */
  json: AreaPricesJson;
}

/** An area in service that has published an earlier month, but has not published the list's month (未公表). */
export interface AreaWithUnpublishedMonth {
  area: string;
  name: string;
}

/** What one month's all-areas list shows. */
export interface AllAreasList {
  month: Month;
  entries: readonly AllAreasListEntry[];
  missing: readonly AreaWithUnpublishedMonth[];
}

/** Other programs may read the columns by position, so add new ones last. */
const ALL_AREAS_COLUMN_HEADINGS = [
  "区域コード",
  "区域名",
  "契約種別",
  "料金表",
  "使用量",
  "基本料金\n（税込）",
  "設備料金\n（税込）",
  "調整単位料金（税込）",
  "前月比",
  "税抜の単位料金",
  "備考",
];

export function buildAllAreasListEntry(
  { prices, revision, recordedOn }: Pick<MonthRecord, "prices" | "revision" | "recordedOn">,
  previous: Figures | undefined,
  correctionLabel: CorrectedNoticeLabel | undefined,
): AllAreasListEntry {
  const { area, name, sample, tax } = prices;
  const lines = listTierPriceLines(prices, previous, correctionLabel);
  const rows = lines.map(({ plan, tier, usage, change, remarks }) => [
    area,
    name,
    plan?.name ?? EMPTY_CELL_DASH,
    tier?.id ?? EMPTY_CELL_DASH,
    usage ?? EMPTY_CELL_DASH,
    createYenCellWithTax(tier?.basicCharge, tax),
    createYenCellWithTax(plan?.equipmentCharge, tax),
    createYenCell(tier?.unitPrice),
    change,
    createYenCell(tier?.unitPriceBeforeTax),
    remarks.join("、"),
  ]);
  return {
    area,
    name,
    sample,
    recordedOn,
    credit: getStatisticsAttribution(prices),
    rows,
    billingRows: renderBillingCsvRows(lines),
    json: buildAreaPricesJson({ prices, revision, recordedOn }),
  };
}

/** Builds the all-areas list of one month. `entries` and `missing` must already be sorted by name. */
export function buildAllAreasDocument(
  { month, entries, missing }: AllAreasList,
  company: CompanyProfile,
): PrintableDocument {
  const issuedOn =
    entries
      .map(({ recordedOn }) => recordedOn)
      .sort()
      .at(-1) ?? "";
  const title = `${formatMeterMonth(month)} ガス料金一覧`;
  const table: DocumentTable = {
    kind: "table",
    layout: "list",
    caption: title,
    quiet: true,
    columns: ALL_AREAS_COLUMN_HEADINGS,
    rows: entries.flatMap(({ rows }) => rows),
    links: entries.flatMap(({ area, rows }) => rows.map(() => `../../${area}/${month}/index.html`)),
    emphasis: 7,
    textColumns: 5,
  };
  const credit = entries.find((entry) => entry.credit)?.credit;
  // The table can run to many pages, so the opening paragraph says where the missing areas are named.
  const pointerToMissing = missing.length > 0 ? "未公表の区域は、料金表の後に記載しています。" : "";
  return {
    title,
    company,
    retailer: company.name,
    issuer: company.name ?? "",
    issueDateText: issuedOn && `${formatJapaneseDay(issuedOn)} 現在`,
    issuedOn: issuedOn || `${month}-01`,
    banners: keepTruthy<NoticeBanner>(
      entries.some(({ sample }) => sample) && {
        kind: "sample",
        label: "見本",
        text: "備考に「見本」とある区域は計算の見本であり、ガス事業者が発行したものではありません。",
      },
    ),
    lead:
      entries.length > 0
        ? `基本料金と設備料金は1か月あたり、単位料金は1m³あたりの金額です。${pointerToMissing}`
        : "この月に掲載中の区域はありません。",
    sections: [
      ...buildCompanyRemarkSection(company, month),
      ...createSectionUnlessEmpty(
        "prices",
        "《料金表》",
        entries.length > 0 && table,
        credit && { kind: "note", text: credit },
      ),
      ...buildMissingAreasSection(month, missing),
      ...buildContactSection(company),
    ],
  };
}

/**
 * Builds the section that names the areas whose prices are not published (未公表). It is plain text and not a warning,
 * because an area that is reviewed quarterly can run months ahead of the others. Each area has its id beside its name,
 * since two areas can share a name, and a paragraph of its own, since a workbook's cell cannot hold hundreds of names.
 */
function buildMissingAreasSection(month: Month, missing: readonly AreaWithUnpublishedMonth[]): DocumentSection[] {
  if (missing.length === 0) return [];
  return createSectionUnlessEmpty(
    "missing",
    "《未公表の区域》",
    createParagraph(`次の区域の${formatMeterMonth(month)}の料金は、未公表です。`),
    ...missing.map(({ area, name }) => createParagraph(`・${name}（区域コード：${area}）`)),
  );
}
