import { describePublicationGaps } from "../../adjust/gap-messages.ts";
import { describeHeldMonths } from "../../adjust/holds/hold-messages.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { describeContradictedAverages, describeDisputedStatistics } from "../../adjust/published-doubts.ts";
import { describeMonthsDifferingFromRecords } from "../../adjust/reprice.ts";
import {
  buildSubsidyReminderEmail,
  describeEditsOverriddenByImports,
  findUpcomingMonthsMissingSubsidy,
} from "../../adjust/subsidy-warnings.ts";
import { type Day, formatJapaneseDay, formatJapaneseMonth, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";
import { type Fault } from "../../input/fault.ts";
import { type NoticeView } from "../../notice/view/notice-view.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { mapSiteIndexEntriesByArea, readSiteIndex } from "../../publish/site-index.ts";
import { type SourceDisagreement } from "../../statistics/ledger-entries/entries.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { type LoadTariffsOptions, listBrokenAreaFaults, type Tariffs } from "../../tariff/tariffs.ts";
import { type DownloadedBackupStatus, readDownloadedBackupStatus } from "../backups/downloaded-backup.ts";
import { collectMonthNotices } from "../site/print.ts";
import {
  describeMissingLedger,
  loadPriceInputs,
  loadVerifiedTariffs,
  withReadOnlyStorage,
} from "../storage/storage.ts";
import { type OpenStorage, type Workspace } from "../workspace.ts";
import { findAreasWhereSiteIsAhead, type LedgerBehindSiteProblem, readAreaStatuses } from "./all-areas.ts";
import { type AreaStatus } from "./area-status.ts";

/** Everything that `gencho status` and the desk's home page report. */
export interface WorkspaceStatus {
  today: Day;
  /** The newest month of statistics. */
  newest: MonthlyFuelImports | undefined;
  disagreements: readonly SourceDisagreement[];
  areas: AreaStatus[];
  errors: Fault[];
  /** A paragraph for each cause of a disputed, held, missing or differing month. */
  notes: Message[];
  /** The notes that need attention, other than those about holds and differing months. */
  reminders: Message[];
  inputs: TariffsAndFuelPrices;
  tariffs: Tariffs;
  /** A warning that this computer has tariffs which are not deployed to the stack. */
  draft?: Message;
  /** By area id, the areas that are left alone because the site shows something that the ledger lacks. */
  lost: Map<string, LedgerBehindSiteProblem>;
  /** The last backup that the clerk downloaded. Absent for a stack, which needs none. */
  lastBackup?: DownloadedBackupStatus;
  folders: TariffFileSource;
}

export interface WorkspaceStatusOptions extends Pick<LoadTariffsOptions, "mayBeEmpty"> {
  allowRevised?: boolean;
  /** Report only the area with this id. */
  area?: string;
}

export function readWorkspaceStatus(workspace: Workspace, options: WorkspaceStatusOptions): Promise<WorkspaceStatus> {
  return withReadOnlyStorage(workspace, (stores) => buildWorkspaceStatus(workspace, stores, options));
}

/** Reads one area's status, with its notice or draft for a month. The month defaults to the area's newest. */
export function readAreaStatusAndNotice(
  workspace: Workspace,
  id: string,
  wanted: Month | undefined,
): Promise<AreaStatusAndNotice> {
  return withReadOnlyStorage(workspace, async (stores) => {
    const status = await buildWorkspaceStatus(workspace, stores, { mayBeEmpty: true, area: id });
    const months = status.areas
      .flatMap((area) => [...area.months, ...area.ready, ...area.held.map(({ month }) => month)])
      .sort();
    const month = wanted ?? months.at(-1) ?? getMonthOfDay(workspace.today);
    const { views } = await collectMonthNotices(stores.ledger, status.inputs, { month, draft: true, area: id });
    return { status, months, month, view: views[0] };
  });
}

interface AreaStatusAndNotice {
  status: WorkspaceStatus;
  /** Those that have a notice or a draft, oldest first. */
  months: Month[];
  month: Month;
  view?: NoticeView;
}

async function buildWorkspaceStatus(
  workspace: Workspace,
  stores: OpenStorage,
  options: WorkspaceStatusOptions,
): Promise<WorkspaceStatus> {
  const { storage, today, host } = workspace;
  const unpublished = { en: "Nothing counts as published.", ja: "掲載済みの月はありません。" };
  if (!storage.hasLedger()) host.warn(joinSentences(describeMissingLedger(storage), unpublished));
  const tariffs = await loadVerifiedTariffs(stores, { mayBeEmpty: options.mayBeEmpty });
  const inputs = await loadPriceInputs(workspace, stores, tariffs);
  const { fuelPrices } = inputs;
  // The site is read first, so that it cannot show what another command has only just recorded.
  const listings = mapSiteIndexEntriesByArea(await readSiteIndex(stores.site));
  const indexes = await stores.ledger.readAreaIndexes();
  const areas = await readAreaStatuses(
    inputs,
    stores.ledger,
    { indexes, listings, national: tariffs.national },
    options,
  );
  const lost = await findAreasWhereSiteIsAhead(stores, listings, indexes);
  for (const { why } of lost.values()) host.warn(why);

  const gaps = areas.flatMap(({ area, gaps }) => (lost.has(area) ? [] : gaps));
  const doubts = [
    ...keepTruthy(tariffs.caution),
    ...describeEditsOverriddenByImports(tariffs, fuelPrices),
    ...describeDisputedStatistics(areas.flatMap(({ disputed }) => disputed)),
    ...describeContradictedAverages(areas.flatMap(({ guessed }) => guessed)),
  ];
  const subsidy = buildSubsidyReminderEmail(findUpcomingMonthsMissingSubsidy(inputs, gaps)).entries;
  const stuck = gaps.filter(({ obstacle }) => obstacle.kind !== "held" && obstacle.kind !== "ready");
  const missing = describePublicationGaps(stuck, fuelPrices).filter(({ isWarning }) => isWarning);
  const notes = [
    ...doubts,
    ...describeHeldMonths(areas.flatMap(({ held }) => held)),
    ...subsidy,
    ...describePublicationGaps(gaps, fuelPrices).map(({ message }) => message),
    ...describeMonthsDifferingFromRecords(areas.flatMap(({ differing }) => differing)),
  ];
  return {
    today,
    newest: fuelPrices.findImportsOfNewestMonth(),
    disagreements: fuelPrices.disagreements,
    areas,
    errors: listBrokenAreaFaults(tariffs),
    notes,
    reminders: [...doubts, ...subsidy, ...missing.map(({ message }) => message)],
    inputs,
    tariffs,
    draft: stores.draft?.caution,
    lost,
    lastBackup: await readDownloadedBackupStatus(storage, stores.ledger),
    folders: stores.folders,
  };
}

export function describeNewestStatistics(newest: MonthlyFuelImports | undefined): LocalizedText {
  if (!newest) return { en: "There are no statistics yet.", ja: "貿易統計は、まだ取り込まれていません。" };
  const { month, stage, released } = newest;
  const dating = released
    ? {
        en: `${keepTruthy(month, stage).join(" ")}, released ${released}`,
        ja: keepTruthy(stage, `${formatJapaneseDay(released)}公表`).join("、"),
      }
    : { en: `${month}, undated`, ja: "公表日不明" };
  return {
    en: `Newest statistics: ${dating.en}`,
    ja: `最新の貿易統計：${formatJapaneseMonth(month)}分（${dating.ja}）`,
  };
}
