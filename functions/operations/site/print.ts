import pMap from "p-map";
import { AreaBook } from "../../adjust/area-book.ts";
import { areasInService } from "../../adjust/assess.ts";
import { type AreaAndMonth, areaAndMonth } from "../../adjust/grouping.ts";
import { draftRecords } from "../../adjust/new-records.ts";
import { type Month, monthText } from "../../core/calendar.ts";
import { distinct } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { Refusal } from "../../core/refusal.ts";
import { describeFault } from "../../input/fault.ts";
import { emptyIndex, isWithdrawn } from "../../ledger/area-index.ts";
import { asItStands, monthsComparedWith } from "../../ledger/record.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { asDraft, type NoticeView, viewOf } from "../../notice/view/view.ts";
import { AREAS_AT_ONCE } from "../../runtime/job-host.ts";
import { versionIn } from "../../tariff/area.ts";
import { faultsIn } from "../../tariff/tariffs.ts";
import { assessForOperator } from "../status/area-status.ts";
import { priceInputsOf, withStores, withStoresIfAny } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { loadPress, loadPrintableTariffs } from "./press.ts";

export interface PrintRequest {
  month: Month;
  /** Include the months that are held or still to be run, marked 下書き. */
  draft: boolean;
  /** One area's id. Default: all. */
  area?: string;
}

export interface Printed {
  bytes: Uint8Array;
  areas: { area: string; name: string; draft: boolean }[];
  /** The areas that have a tariff for the month, and no notice to print. */
  leftOut: AreaAndMonth[];
}

/** Each area's notice for a month, in the order of their names. */
export async function noticesOf(
  workspace: Workspace,
  request: PrintRequest,
): Promise<{ views: NoticeView[]; leftOut: AreaAndMonth[] }> {
  const { month, draft, area: only } = request;
  const tariffs = await loadPrintableTariffs(workspace.folders, only);
  for (const fault of faultsIn(tariffs)) workspace.host.warn(describeFault(fault));
  const work = async (stores: Stores | undefined): ReturnType<typeof noticesOf> => {
    if (!stores) return { views: [], leftOut: [] };
    const { ledger } = stores;
    const indexes = await ledger.indexes();
    const inputs = await priceInputsOf(workspace, stores, tariffs);
    const areas = new Map(areasInService(tariffs, indexes).map((area) => [area.id, area]));
    const ids = only ? [...areas.keys()] : distinct([...areas.keys(), ...indexes.keys()]);
    const leftOut: AreaAndMonth[] = [];
    const viewsOf = async (id: string): Promise<NoticeView[]> => {
      const index = indexes.get(id) ?? emptyIndex(id);
      const area = areas.get(id);
      if (isWithdrawn(index)) return [];
      const records = await ledger.recordsFor(index, [month, ...monthsComparedWith(month)]);
      const record = records.get(month);
      if (record) return [viewOf(asItStands(record, records), tariffs.company)];
      if (!area || !versionIn(area, month)) return [];
      const { ready, held } = assessForOperator(await AreaBook.open(ledger, inputs, area, index), false);
      const coming = [...ready, ...held.flatMap(({ priced }) => priced ?? [])];
      const drafts = await draftRecords(
        ledger,
        inputs,
        area,
        index,
        coming.filter((each) => draft && each.prices.month === month),
        coming,
      );
      if (drafts.length === 0) leftOut.push(areaAndMonth(area, month));
      return drafts.map((each) => asDraft(viewOf(each, tariffs.company)));
    };
    const views = (await pMap(ids, viewsOf, { concurrency: AREAS_AT_ONCE })).flat();
    return { views: views.sort((a, b) => byName(a.record.prices, b.record.prices)), leftOut };
  };
  return draft ? withStores(workspace, work, { readsOnly: true }) : withStoresIfAny(workspace, work);
}

/** One PDF of all those notices. */
export async function printNotices(workspace: Workspace, request: PrintRequest): Promise<Printed> {
  const { month, draft } = request;
  const { views, leftOut } = await noticesOf(workspace, request);
  if (views.length === 0)
    throw new Refusal({
      en: `No area has a notice for ${month}. See "gencho status${workspace.flags}"${draft ? "" : ", or add --draft for held months"}.`,
      ja: `${monthText(month)}検針分は、印刷できるお知らせがありません。${draft ? "まだ計算できない月です。" : "まだ計算できないか、掲載前の月です。掲載前であれば、下書き（--draft）として印刷できます。"}`,
    });
  const bytes = await (await loadPress()).joinedPdf(views, `${meterMonthText(month)} ガス料金のお知らせ`);
  const areas = views.map(({ record: { prices }, marks }) => ({
    area: prices.area,
    name: prices.name,
    draft: marks.some(({ kind }) => kind === "draft"),
  }));
  return { bytes, areas, leftOut };
}
