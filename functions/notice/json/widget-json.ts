import { type Month } from "../../core/calendar.ts";
import { type AreaLastMonth } from "../../ledger/area-index.ts";
import { calculateMonthlyCharge } from "../../pricing/charge.ts";
import { isBilledByUsageAlone, requirePricePlanById } from "../../pricing/plans.ts";
import { type Figures } from "../../pricing/priced-month-schema.ts";
import { formatGasVolume, formatYen } from "../japanese-format.ts";
import { buildAreaEndBanner } from "../view/closed-areas.ts";
import { type DocumentBlock, type DocumentTable, type NoticeBanner, type PrintableDocument } from "../view/document.ts";
import { type NoticeView } from "../view/notice-view.ts";

/** A month's widget.json. It holds the notice's finished text and tables, which the widget only has to lay out. */
export interface MonthWidgetData {
  title: string;
  issuer: string;
  marks: NoticeBanner[];
  lead: string;
  /** The blocks to show by default. */
  full: DocumentBlock[];
  /** The blocks to show when the widget has `view="compact"`. */
  compact: DocumentBlock[];
  /** By plan id: what a widget for that plan alone has to say, because the notice's example bill is for another plan. */
  exampleBillNotes?: Record<string, string>;
}

/** The sections of a notice that the widget and the iframe show on a retailer's own page. */
export const EMBEDDED_SECTION_IDS = ["correction", "remark", "summary", "breakdown", "prices"];

/** An area's widget.json, which the widget reads first to learn what to show. The area's pages carry a copy. */
export interface AreaWidgetData {
  /** The area's newest published month. */
  month?: Month;
  /** For an area that ends: its last meter month, and the banners to show in that month and after it. */
  end?: { month: Month; before: NoticeBanner; after: NoticeBanner };
  /** The message to show instead of prices. It is the only field in the file of a withdrawn area. */
  instead?: string;
}

export function renderAreaWidgetJson(month: Month, end: AreaLastMonth | undefined): string {
  const endBanners = end && {
    before: buildAreaEndBanner({ ...end, isPast: false }),
    after: buildAreaEndBanner({ ...end, isPast: true }),
  };
  const data: AreaWidgetData = { month, end: endBanners && { month: end.month, ...endBanners } };
  return JSON.stringify(data);
}

export function renderWithdrawnWidgetJson({ title, lead }: PrintableDocument): string {
  return JSON.stringify({ instead: `【${title}】${lead}` } satisfies AreaWidgetData);
}

export function renderMonthWidgetJson({ title, issuer, banners, lead, sections, record }: NoticeView): string {
  const listSectionBlocks = (ids: string[]): DocumentBlock[] =>
    sections.filter(({ id }) => ids.includes(id)).flatMap(({ blocks }) => blocks);
  const priceBlocks = listSectionBlocks(["prices"]);
  const compact =
    priceBlocks.length > 0
      ? priceBlocks.map((block) => (block.kind === "table" ? toCompactTable(block) : block))
      : listSectionBlocks(["summary"]);
  const data: MonthWidgetData = {
    title,
    issuer,
    marks: banners,
    lead,
    full: listSectionBlocks(EMBEDDED_SECTION_IDS),
    compact,
    exampleBillNotes: buildExampleBillNotes(record.prices),
  };
  return JSON.stringify(data);
}

/** Says, for each other plan, which plan the standard household's bill is for, and what the same usage costs in this. */
function buildExampleBillNotes(prices: Figures): Record<string, string> {
  const { household, plans } = prices;
  if (!household) return {};
  const householdPlan = requirePricePlanById(plans, household.plan);
  const notes = plans
    .filter((plan) => plan !== householdPlan)
    .map((plan) => {
      const ownBill = isBilledByUsageAlone(plan)
        ? `「${plan.name}」では、同じ${formatGasVolume(household.usage)}のご使用で${formatYen(calculateMonthlyCharge(plan, prices, household.usage).text)}です。`
        : "";
      return [plan.id, `標準家庭のガス料金は、「${householdPlan.name}」の場合の金額です。${ownBill}`];
    });
  return Object.fromEntries(notes);
}

function toCompactTable(table: DocumentTable): DocumentTable {
  const { brief, emphasis } = table;
  if (!brief) return table;
  const keepCompactColumns = <T>(cells: T[]): T[] =>
    cells.filter((_, index) => brief.includes(index) || index === emphasis);
  return {
    ...table,
    layout: "figures",
    columns: keepCompactColumns(table.columns),
    rows: table.rows.map(keepCompactColumns),
    emphasis: brief.length,
  };
}
