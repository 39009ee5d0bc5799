import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { type Figures, type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { getStatisticsAttribution } from "../../statistics/file-contents.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { type PrintableDocument } from "./document.ts";
import { chooseCorrectedNoticeLabel } from "./issue-wording.ts";
import { type NoticeView } from "./notice-view.ts";
import { formatNoticeExceptionSentences } from "./opening.ts";

// The adjustment sheet (調整額表) is a month's notice cut down to one page, for a letterbox or a notice board.

/** The sections of the notice that the sheet keeps, in the order in which it prints them. */
const ADJUSTMENT_SHEET_SECTION_IDS = ["summary", "working", "prices", "remark", "contact"];

/** At this scale, the prices are still 7.2 pt and the notes 6.4 pt. A sheet that needs less takes another page. */
const SMALLEST_LEGIBLE_SCALE = 0.8;

/** Builds the sheet from the notice's own banners and sections, so that the two cannot disagree. */
export function buildAdjustmentSheet({ record, greeting, source, ...notice }: NoticeView): PrintableDocument {
  const { prices, comparedWith } = record;
  return {
    ...notice,
    title: `${formatMeterMonth(prices.month)} ${chooseAdjustmentSheetTitle(prices)}`,
    lead: formatNoticeExceptionSentences(record, { standsAlone: true }) + formatReferenceToFullNotice(record),
    sections: ADJUSTMENT_SHEET_SECTION_IDS.flatMap((id) => notice.sections.filter((section) => section.id === id)),
    footnotes: keepTruthy(source, getStatisticsAttribution(...keepTruthy<Figures>(prices, comparedWith.previous))),
    smallestScale: SMALLEST_LEGIBLE_SCALE,
  };
}

/** Names the sheet after what it holds, because a tariff may have no adjustment, or no price table. */
function chooseAdjustmentSheetTitle({ adjustment, plans }: PricedMonth): string {
  if (adjustment === null) return "ガス料金表";
  return plans.length > 0 ? "原料費調整額とガス料金表" : "原料費調整額";
}

/** Tells the reader where to find the before-and-after tables of a correction or a tariff change. */
function formatReferenceToFullNotice(record: MonthRecord): string {
  const changes = keepTruthy(chooseCorrectedNoticeLabel(record), record.former && "改定");
  return changes.length > 0 ? `${changes.join("と")}の内容は、この月の「ガス料金のお知らせ」をご覧ください。` : "";
}
