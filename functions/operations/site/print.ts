import pMap from "p-map";
import { AreaPricer } from "../../adjust/area-pricer.ts";
import {
  assessMonthsKeepingEarlierHolds,
  findOpenCorrection,
  type HeldMonth,
  listPricedMonths,
} from "../../adjust/assess-months.ts";
import { type AreaAndMonth, toAreaAndMonth, truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { buildMonthRecords } from "../../adjust/new-records.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinLines, joinSentences } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { getAreaIndexOrEmpty, isAreaWithdrawn } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { getPreviousAndYearAgoMonths, refreshRecordComparisons } from "../../ledger/record.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { buildAdjustmentSheet } from "../../notice/view/adjustment-sheet.ts";
import { buildApprovalSheetDocument } from "../../notice/view/approval-sheet.ts";
import { type PrintableDocument } from "../../notice/view/document.ts";
import { buildLeftOutAreasDocument } from "../../notice/view/left-out-areas.ts";
import { buildNoticeView, isDraftDocument, markNoticeAsDraft, type NoticeView } from "../../notice/view/notice-view.ts";
import { describeAreaAheadOnSite } from "../../publish/site-agreement.ts";
import { MAX_CONCURRENT_AREAS } from "../../runtime/job-host.ts";
import { isBeforePublishingStarts, versionIn } from "../../tariff/area.ts";
import { listBrokenAreaFaults } from "../../tariff/tariffs.ts";
import { loadPriceInputs, loadVerifiedTariffs, withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { buildApprovalSheetData, type MonthNotices } from "./approval-sheet.ts";
import { loadSiteRenderer } from "./publishing.ts";
import { findStalePrices } from "./stale-prices.ts";

export type PrintoutKind = "notices" | "adjustment-sheets" | "approval-sheet";

export interface PrintNoticesRequest {
  month: Month;
  /** Include the months that are held or not yet run, marked as drafts (下書き). */
  draft: boolean;
  /** One area's id. Default: every area. */
  area?: string;
  /**
   * What to print: each area's full notice, which is the default, each area's one-page adjustment sheet, or only the
   * approval sheet (決裁書), which otherwise comes before the drafts of all areas.
   */
  content?: PrintoutKind;
  /** Begin with a page that names the areas which are left out, for a reader who sees no warning. */
  namesLeftOutAreas?: boolean;
}

export interface PrintedNoticesPdf {
  bytes: Uint8Array;
  areas: { area: string; name: string; draft: boolean }[];
  /** The areas that have a tariff for the month, but no notice to print. */
  leftOut: AreaAndMonth[];
}

/**
 * Collects each area's notice or draft for a month, sorted by area name. Also returns the areas with no notice, and
 * the holds.
 */
export async function collectMonthNotices(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  { month, draft, area: onlyArea }: PrintNoticesRequest,
): Promise<MonthNotices> {
  const { areas, company } = inputs.tariffs;
  const indexes = await ledger.readSettledAreaIndexes();
  const byId = new Map(areas.map((area) => [area.id, area]));
  const leftOut: AreaAndMonth[] = [];
  const allHeld: HeldMonth[] = [];
  const drafts: MonthNotices["drafts"] = [];

  const buildAreaNoticeViews = async (id: string): Promise<NoticeView[]> => {
    const index = getAreaIndexOrEmpty(indexes, id);
    if (isAreaWithdrawn(index)) return [];
    const records = await ledger.readLatestRevisions(index, [month, ...getPreviousAndYearAgoMonths(month)]);
    const record = records.get(month);
    if (record) return [buildNoticeView(refreshRecordComparisons(record, records), company)];

    const area = byId.get(id);
    if (!area || !versionIn(area, month) || isBeforePublishingStarts(area, month)) return [];
    const pricer = await AreaPricer.open(ledger, inputs, area, index);
    const assessment = assessMonthsKeepingEarlierHolds(pricer);
    allHeld.push(...assessment.held.filter((each) => each.month === month));
    const unrecorded = listPricedMonths(assessment);
    const monthsToDraft = unrecorded.filter(({ prices }) => draft && prices.month === month);
    if (monthsToDraft.length === 0) leftOut.push(toAreaAndMonth(area, month));
    else
      drafts.push({ ...toAreaAndMonth(area, month), openCorrection: findOpenCorrection(pricer, addMonths(month, -1)) });
    return buildMonthRecords(pricer, records, monthsToDraft, unrecorded).map((each) =>
      markNoticeAsDraft(buildNoticeView(each, company)),
    );
  };
  const ids = onlyArea ? [onlyArea] : listDistinct([...byId.keys(), ...indexes.keys()]);
  const views = (await pMap(ids, buildAreaNoticeViews, { concurrency: MAX_CONCURRENT_AREAS })).flat();
  return {
    views: views.sort((a, b) => compareByAreaName(a.record.prices, b.record.prices)),
    leftOut: leftOut.sort(compareByAreaName),
    held: allHeld,
    drafts,
  };
}

/**
 * Renders a month's notices or adjustment sheets as one PDF. When it covers all areas and includes a draft, an approval
 * sheet comes first.
 */
export async function renderMonthNoticesPdf(
  workspace: Workspace,
  request: PrintNoticesRequest,
): Promise<PrintedNoticesPdf> {
  const { month, draft, content = "notices" } = request;
  const { tariffs, ...collected } = await withReadOnlyStorage(workspace, async (storage) => {
    const tariffs = await loadVerifiedTariffs(storage);
    const inputs = await loadPriceInputs(workspace, storage, tariffs);
    const notices = await collectMonthNotices(storage.ledger, inputs, request);
    const { stoppedAreas, warnings } = await findStalePrices(workspace, storage, inputs, {
      months: [month],
      area: request.area,
    });
    // A printout outlives any warning, so none is made from a ledger that may lack a correction.
    const isPrintable = ({ area }: AreaAndMonth): boolean => !stoppedAreas.some((each) => each.area === area);
    const views = notices.views.filter(({ record }) => isPrintable(record.prices));
    if (views.length === 0 && notices.views.length > 0)
      throw new Refusal(joinLines(...truncateDetailMessages(stoppedAreas.map(describeAreaAheadOnSite))));
    const stopped = notices.views
      .filter((view) => !views.includes(view))
      .map(({ record: { prices } }) => ({ area: prices.area, name: prices.name, month }));
    for (const warning of [...listBrokenAreaFaults(tariffs).map(describeFault), ...warnings])
      workspace.host.warn(warning);
    const leftOut = [...notices.leftOut, ...stopped];
    return {
      views,
      leftOut,
      held: notices.held.filter(isPrintable),
      drafts: notices.drafts.filter(isPrintable),
      tariffs,
    };
  });
  const { views, leftOut } = collected;
  if (views.length === 0) {
    const problem = {
      en: `No area has a notice for ${month}.`,
      ja: `${formatJapaneseMonth(month)}検針分は、印刷できるお知らせがありません。`,
    };
    throw new Refusal(joinSentences(problem, describeRemedy("status"), !draft && describeRemedy("print-draft")));
  }
  const isForApproval = content === "approval-sheet" || (request.area === undefined && views.some(isDraftDocument));
  const approvalSheet =
    isForApproval &&
    buildApprovalSheetDocument(buildApprovalSheetData({ ...collected, tariffs }, month, workspace.today));
  const printedIds = new Set(views.map(({ record }) => record.prices.area));
  const leftOutNames = [
    ...leftOut.map(({ name }) => name),
    ...[...tariffs.broken.keys()].filter((id) => !printedIds.has(id)),
  ];
  // An approval sheet names those areas itself.
  const needsLeftOutPage = request.namesLeftOutAreas && !isForApproval && !request.area && leftOutNames.length > 0;
  const leftOutPage =
    needsLeftOutPage && buildLeftOutAreasDocument(leftOutNames, month, tariffs.company ?? {}, workspace.today);
  const areaDocuments = content === "adjustment-sheets" ? views.map(buildAdjustmentSheet) : views;
  const bytes = await (await loadSiteRenderer()).renderCombinedPdf(
    keepTruthy<PrintableDocument>(approvalSheet, leftOutPage, ...(content === "approval-sheet" ? [] : areaDocuments)),
    `${formatMeterMonth(month)} ${content === "adjustment-sheets" ? "調整額表" : "ガス料金のお知らせ"}`,
  );
  const areas = views.map((view) => ({
    area: view.record.prices.area,
    name: view.record.prices.name,
    draft: isDraftDocument(view),
  }));
  return { bytes, areas, leftOut };
}
