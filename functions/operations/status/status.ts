import pMap from "p-map";
import { AreaBook } from "../../adjust/area-book.ts";
import { comingSubsidyMessage, describeOutrankedEdits, monthsLackingSubsidy } from "../../adjust/coming-subsidy.ts";
import { describeDisputes, describeGuesses } from "../../adjust/disputes.ts";
import { describeGaps } from "../../adjust/gap-messages.ts";
import { indexesWithoutTariff } from "../../adjust/gaps.ts";
import { describeHolds } from "../../adjust/holds/hold-messages.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { describeDiffering } from "../../adjust/reprice.ts";
import { type Day, dayText, type Month, monthOf, monthText } from "../../core/calendar.ts";
import { type Message, sentences, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { reasonOf } from "../../core/refusal.ts";
import { type Fault } from "../../input/fault.ts";
import { type AreaIndex, indexIn, recordedMonths } from "../../ledger/area-index.ts";
import { type NoticeView } from "../../notice/view/view.ts";
import { type Imports } from "../../pricing/priced-month.ts";
import { readCatalogue } from "../../publish/catalogue.ts";
import { AREAS_AT_ONCE, type JobHost } from "../../runtime/job-host.ts";
import { type Disagreement } from "../../statistics/entries.ts";
import { faultsIn, type LoadOptions, type Tariffs } from "../../tariff/tariffs.ts";
import { noticesIn } from "../site/print.ts";
import { loadPrintableTariffs } from "../site/publishing.ts";
import { describeNoLedger, priceInputsOf, withStoresIfAny } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { type AreaStatus, statusOf } from "./area-status.ts";

export interface Status {
  today: Day;
  /** The newest month of statistics. */
  newest: Imports | undefined;
  disagreements: readonly Disagreement[];
  areas: AreaStatus[];
  errors: Fault[];
  /** What is disputed, held, missing or differing: a paragraph for each cause. */
  notes: Message[];
  /** Those of the notes that ask for attention, and are about no hold or difference. */
  reminders: Message[];
  inputs: PriceInputs;
  tariffs: Tariffs;
  needsDeployment: boolean;
}

export interface StatusOptions extends Pick<LoadOptions, "mayBeEmpty"> {
  allowRevised?: boolean;
  /** The id of the one area that is wanted. */
  area?: string;
  /** Read only the records that the coming months depend on, and so miss differences in the others. */
  isBrief?: boolean;
}

export function readStatus(workspace: Workspace, options: StatusOptions): Promise<Status> {
  return withStoresIfAny(workspace, (stores) => statusIn(workspace, stores, options));
}

/** One area's status, with its notice or its draft for a month. Default: its newest. */
export function readAreaMonth(workspace: Workspace, id: string, wanted: Month | undefined): Promise<AreaInAMonth> {
  return withStoresIfAny(workspace, async (stores) => {
    const status = await statusIn(workspace, stores, { mayBeEmpty: true, area: id });
    const months = status.areas
      .flatMap((area) => [...area.months, ...area.ready, ...area.held.map(({ month }) => month)])
      .sort();
    const month = wanted ?? months.at(-1) ?? monthOf(workspace.today);
    const { views } = await noticesIn(stores?.ledger, status.inputs, { month, draft: true, area: id });
    return { status, months, month, view: views[0] };
  });
}

interface AreaInAMonth {
  status: Status;
  /** Those that have a notice or a draft, oldest first. */
  months: Month[];
  month: Month;
  view?: NoticeView;
}

async function statusIn(workspace: Workspace, stores: Stores | undefined, options: StatusOptions): Promise<Status> {
  const { folders, storage, today, host } = workspace;
  const unpublished = { en: "Nothing counts as published.", ja: "掲載済みの月はありません。" };
  if (!stores) host.warn(sentences(describeNoLedger(storage), unpublished));
  const tariffs = await loadPrintableTariffs(folders, { mayBeEmpty: options.mayBeEmpty });
  const inputs = await priceInputsOf(workspace, stores, tariffs);
  const { book } = inputs;
  const areas = await areaStatuses(inputs, stores, host, options);

  const gaps = areas.flatMap((area) => area.gaps);
  const doubts = [
    ...describeOutrankedEdits(tariffs, book),
    ...describeDisputes(areas.flatMap(({ disputed }) => disputed)),
    ...describeGuesses(areas.flatMap(({ guessed }) => guessed)),
  ];
  const subsidy = comingSubsidyMessage(monthsLackingSubsidy(inputs, gaps)).entries;
  const stuck = gaps.filter(({ obstacle }) => obstacle.kind !== "held" && obstacle.kind !== "ready");
  const missing = describeGaps(stuck, book).filter(({ isWarning }) => isWarning);
  const notes = [
    ...doubts,
    ...describeHolds(areas.flatMap(({ held }) => held)),
    ...subsidy,
    ...describeGaps(gaps, book).map(({ words }) => words),
    ...describeDiffering(areas.flatMap(({ differing }) => differing)),
  ];
  return {
    today,
    newest: book.newestRelease(),
    disagreements: book.disagreements,
    areas,
    errors: faultsIn(tariffs),
    notes,
    reminders: [...doubts, ...subsidy, ...missing.map(({ words }) => words)],
    inputs,
    tariffs,
    needsDeployment: stores?.needsDeployment ?? false,
  };
}

async function areaStatuses(
  inputs: PriceInputs,
  stores: Stores | undefined,
  host: JobHost,
  { allowRevised = false, area: only, isBrief }: StatusOptions,
): Promise<AreaStatus[]> {
  const indexes = (await stores?.ledger.indexes()) ?? new Map<string, AreaIndex>();
  const listings = new Map(
    (stores && (await readCatalogue(stores.site)))?.areas.map(({ area, month }) => [area, month]),
  );
  const known = [
    ...inputs.tariffs.areas.map((area) => ({ area, index: indexIn(indexes, area.id) })),
    ...indexesWithoutTariff(indexes, inputs.tariffs).map((index) => ({ area: undefined, index })),
  ];
  return pMap(
    known.filter(({ index }) => only === undefined || index.area === only),
    async ({ area, index }) => {
      const brief = isBrief && area && (await AreaBook.open(stores?.ledger, inputs, area, index));
      const records = brief ? [...brief.records.values()] : await stores?.ledger.records(index.area);
      const published = listings.get(index.area) ?? null;
      if (published && published > (recordedMonths(index).at(-1) ?? ""))
        await stores?.admit(index).catch((error: unknown) => host.warn(reasonOf(error)));
      return statusOf(inputs, area, { index, records: records ?? [], published }, allowRevised);
    },
    { concurrency: AREAS_AT_ONCE },
  );
}

export function describeNewest(newest: Imports | undefined): Words {
  if (!newest) return { en: "There are no statistics yet.", ja: "貿易統計は、まだ取り込まれていません。" };
  const { month, stage, released } = newest;
  const dating = released
    ? {
        en: `${present(month, stage).join(" ")}, released ${released}`,
        ja: present(stage, `${dayText(released)}公表`).join("、"),
      }
    : { en: `${month}, undated`, ja: "公表日不明" };
  return { en: `Newest statistics: ${dating.en}`, ja: `最新の貿易統計：${monthText(month)}分（${dating.ja}）` };
}
