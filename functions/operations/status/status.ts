import { comingSubsidyMessage, describeOutrankedEdits, monthsLackingSubsidy } from "../../adjust/coming-subsidy.ts";
import { describeDisputes, describeGuesses } from "../../adjust/disputes.ts";
import { describeGaps } from "../../adjust/gap-messages.ts";
import { describeHolds } from "../../adjust/holds/hold-messages.ts";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { describeDiffering } from "../../adjust/reprice.ts";
import { type Day, dayText, type Month, monthOf, monthText } from "../../core/calendar.ts";
import { type Message, sentences, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { type Fault } from "../../input/fault.ts";
import { type NoticeView } from "../../notice/view/view.ts";
import { type Imports } from "../../pricing/priced-month.ts";
import { listingsIn, readCatalogue } from "../../publish/catalogue.ts";
import { type Disagreement } from "../../statistics/entries.ts";
import { type TariffSource } from "../../tariff/folder.ts";
import { faultsIn, type LoadOptions, type Tariffs } from "../../tariff/tariffs.ts";
import { type LastBackup, lastBackupOf } from "../backups/saved.ts";
import { noticesIn } from "../site/print.ts";
import { describeNoLedger, lookAt, priceInputsOf, tariffsInForce } from "../stores/stores.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { areaStatuses, areasAhead, type Loss } from "./all-areas.ts";
import { type AreaStatus } from "./area-status.ts";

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
  /** What to know of tariffs on this computer that the stack does not run. */
  draft?: Message;
  /** By area, why it is left alone: the site has more of it than the ledger. */
  lost: Map<string, Loss>;
  /** Absent where gencho need not ask for one. */
  lastBackup?: LastBackup;
  folders: TariffSource;
}

export interface StatusOptions extends Pick<LoadOptions, "mayBeEmpty"> {
  allowRevised?: boolean;
  /** The id of the one area that is wanted. */
  area?: string;
}

export function readStatus(workspace: Workspace, options: StatusOptions): Promise<Status> {
  return lookAt(workspace, (stores) => statusIn(workspace, stores, options));
}

/** One area's status, with its notice or its draft for a month. Default: its newest. */
export function readAreaMonth(workspace: Workspace, id: string, wanted: Month | undefined): Promise<AreaInAMonth> {
  return lookAt(workspace, async (stores) => {
    const status = await statusIn(workspace, stores, { mayBeEmpty: true, area: id });
    const months = status.areas
      .flatMap((area) => [...area.months, ...area.ready, ...area.held.map(({ month }) => month)])
      .sort();
    const month = wanted ?? months.at(-1) ?? monthOf(workspace.today);
    const { views } = await noticesIn(stores.ledger, status.inputs, { month, draft: true, area: id });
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

async function statusIn(workspace: Workspace, stores: Stores, options: StatusOptions): Promise<Status> {
  const { storage, today, host } = workspace;
  const unpublished = { en: "Nothing counts as published.", ja: "掲載済みの月はありません。" };
  if (!storage.hasLedger()) host.warn(sentences(describeNoLedger(storage), unpublished));
  const tariffs = await tariffsInForce(stores, { mayBeEmpty: options.mayBeEmpty });
  const inputs = await priceInputsOf(workspace, stores, tariffs);
  const { book } = inputs;
  // The site is read first, so that it cannot show what another command has only just recorded.
  const listings = listingsIn(await readCatalogue(stores.site));
  const indexes = await stores.ledger.indexes();
  const areas = await areaStatuses(inputs, stores.ledger, { indexes, listings, national: tariffs.national }, options);
  const lost = await areasAhead(stores, listings, indexes);
  for (const { why } of lost.values()) host.warn(why);

  const gaps = areas.flatMap(({ area, gaps }) => (lost.has(area) ? [] : gaps));
  const doubts = [
    ...present(tariffs.caution),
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
    draft: stores.draft?.caution,
    lost,
    lastBackup: await lastBackupOf(storage, stores.ledger),
    folders: stores.folders,
  };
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
