import pMap from "p-map";
import { AreaBook } from "../../adjust/area-book.ts";
import { type HeldMonth } from "../../adjust/assess.ts";
import { type AreaAndMonth, areaAndMonth } from "../../adjust/grouping.ts";
import { draftRecords } from "../../adjust/new-records.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { type DifferingMonth, differing, isCorrectable } from "../../adjust/reprice.ts";
import { addMonths, type Month, monthText } from "../../core/calendar.ts";
import { remedy, sentences } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { indexIn, isWithdrawn } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { asItStands, monthsComparedWith } from "../../ledger/record.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { approvalSheet } from "../../notice/view/approval-sheet.ts";
import { type Paper } from "../../notice/view/blocks.ts";
import { asDraft, isDraft, type NoticeView, viewOf } from "../../notice/view/view.ts";
import { AREAS_AT_ONCE } from "../../runtime/job-host.ts";
import { versionIn } from "../../tariff/area.ts";
import { faultsIn } from "../../tariff/tariffs.ts";
import { assessForOperator } from "../status/area-status.ts";
import { lookAt, priceInputsOf, tariffsInForce } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { loadPress } from "./publishing.ts";
import { submittalOf } from "./submittal.ts";

export interface PrintRequest {
  month: Month;
  /** Include the months that are held or still to be run, marked 下書き. */
  draft: boolean;
  /** One area's id. Default: all. */
  area?: string;
  /** The 決裁書 alone, which otherwise stands ahead of the drafts of all areas. */
  sheetOnly?: boolean;
}

export interface Printed {
  bytes: Uint8Array;
  areas: { area: string; name: string; draft: boolean }[];
  /** The areas that have a tariff for the month, and no notice to print. */
  leftOut: AreaAndMonth[];
}

/** Each area's notice for a month, in the order of their names. */
export async function noticesIn(
  ledger: Ledger,
  inputs: PriceInputs,
  { month, draft, area: only }: PrintRequest,
): Promise<{ views: NoticeView[]; leftOut: AreaAndMonth[]; held: HeldMonth[]; outdated: DifferingMonth[] }> {
  const { areas, company } = inputs.tariffs;
  const indexes = await ledger.indexes();
  const byId = new Map(areas.map((area) => [area.id, area]));
  const leftOut: AreaAndMonth[] = [];
  const allHeld: HeldMonth[] = [];
  const outdated: DifferingMonth[] = [];

  const viewsOf = async (id: string): Promise<NoticeView[]> => {
    const index = indexIn(indexes, id);
    if (isWithdrawn(index)) return [];
    const records = await ledger.recordsFor(index, [month, ...monthsComparedWith(month)]);
    const record = records.get(month);
    if (record) return [viewOf(asItStands(record, records), company)];

    const area = byId.get(id);
    if (!area || !versionIn(area, month)) return [];
    const book = await AreaBook.open(ledger, inputs, area, index);
    const { ready, held } = assessForOperator(book, false);
    allHeld.push(...held.filter((each) => each.month === month));
    const before = draft ? records.get(addMonths(month, -1)) : undefined;
    if (before) outdated.push(...differing(book, before).filter(isCorrectable));
    const coming = [...ready, ...held.flatMap(({ priced }) => priced ?? [])];
    const wanted = coming.filter(({ prices }) => draft && prices.month === month);
    if (wanted.length === 0) leftOut.push(areaAndMonth(area, month));
    return draftRecords(book, records, wanted, coming).map((each) => asDraft(viewOf(each, company)));
  };
  const ids = only ? [only] : distinct([...byId.keys(), ...indexes.keys()]);
  const views = (await pMap(ids, viewsOf, { concurrency: AREAS_AT_ONCE })).flat();
  return {
    views: views.sort((a, b) => byName(a.record.prices, b.record.prices)),
    leftOut: leftOut.sort(byName),
    held: allHeld,
    outdated,
  };
}

/** One PDF of all those notices. */
export async function printNotices(workspace: Workspace, request: PrintRequest): Promise<Printed> {
  const { month, draft } = request;
  const { tariffs, ...found } = await lookAt(workspace, async (stores) => {
    const tariffs = await tariffsInForce(stores);
    for (const fault of faultsIn(tariffs)) workspace.host.warn(describeFault(fault));
    const notices = await noticesIn(stores.ledger, await priceInputsOf(workspace, stores, tariffs), request);
    return { ...notices, tariffs };
  });
  const { views, leftOut } = found;
  if (views.length === 0) {
    const none = {
      en: `No area has a notice for ${month}.`,
      ja: `${monthText(month)}検針分は、印刷できるお知らせがありません。`,
    };
    throw new Refusal(sentences(none, remedy("status"), !draft && remedy("print-draft")));
  }
  const isForApproval = request.sheetOnly || (request.area === undefined && views.some(isDraft));
  const sheet = isForApproval && approvalSheet(submittalOf({ ...found, tariffs }, month, workspace.today));
  const papers = present<Paper>(sheet, ...(request.sheetOnly ? [] : views));
  const bytes = await (await loadPress()).joinedPdf(papers, `${meterMonthText(month)} ガス料金のお知らせ`);
  const areas = views.map((view) => ({
    area: view.record.prices.area,
    name: view.record.prices.name,
    draft: isDraft(view),
  }));
  return { bytes, areas, leftOut };
}
