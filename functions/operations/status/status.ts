import { AreaPricer } from "../../adjust/area-pricer.ts";
import { type AreaAndMonth } from "../../adjust/grouped-messages.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { type AllAreasPublicationStatus, readAreaStatuses } from "../../adjust/status/company-status.ts";
import { findRewordedMonths } from "../../adjust/status/differing-months.ts";
import { findFailedEstatRoutes, hasLastStatisticsFetchFailed } from "../../adjust/status/fetch-notes.ts";
import { RepricingCheckTracker } from "../../adjust/status/stored-checks.ts";
import { findSavedInactiveEmailSubscriptions } from "../../adjust/status/subscription-notes.ts";
import { describeFiguresOverriddenByImports } from "../../adjust/subsidy-warnings.ts";
import { listTasks } from "../../adjust/tasks/list-tasks.ts";
import { type Task } from "../../adjust/tasks/task.ts";
import { type Day, formatJapaneseDay, formatJapaneseMonth, getMonthOfDay, type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type LocalizedText, type Message } from "../../core/localization.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { BetweenRunsStateStore } from "../../ledger/run-notes.ts";
import { type NoticeView } from "../../notice/view/notice-view.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { PACKAGE_MANIFEST } from "../../runtime/installation.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { type LoadTariffsOptions, type Tariffs } from "../../tariff/tariffs.ts";
import { type LastBackupDownloadInfo, readLastBackupDownloadInfo } from "../backups/downloaded-backup.ts";
import { collectMonthNotices } from "../site/print.ts";
import { loadPriceInputs, loadVerifiedTariffs, withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

/** Everything that `gencho status` and the desk's home page report. */
export interface WorkspaceStatus extends AllAreasPublicationStatus {
  today: Day;
  /** What a person has to do, in order. */
  tasks: Task[];
  /** The newest month of statistics. */
  newest: MonthlyFuelImports | undefined;
  /** Warnings about the tariff folder, such as an edit that has no effect. */
  cautions: Message[];
  tariffs: Tariffs;
  /** A warning that this computer has tariffs which are not deployed to the stack. */
  draft?: Message;
  /** A warning for each check of the deployment that could not be made. */
  failedDeploymentChecks: Message[];
  /** The last backup that the clerk downloaded. Absent for a stack, which needs none. */
  lastBackup?: LastBackupDownloadInfo;
  folders: TariffFileSource;
}

export interface WorkspaceStatusOptions extends Pick<LoadTariffsOptions, "mayBeEmpty"> {
  allowRevised?: boolean;
  /** Report only the area with this id. */
  area?: string;
  /** Also list a stack's unfinished deployment steps as tasks, which takes more calls to AWS. */
  checksDeployment?: boolean;
  /** On a stack, note which recorded months differ, so that the next page or run need not check them all again. */
  savesFullCheck?: boolean;
}

export function readWorkspaceStatus(workspace: Workspace, options: WorkspaceStatusOptions): Promise<WorkspaceStatus> {
  return withReadOnlyStorage(workspace, (storage) => buildWorkspaceStatus(workspace, storage, options));
}

/** Reads one area's status, with its notice or draft for a month. The month defaults to the area's newest. */
export function readAreaStatusAndNotice(
  workspace: Workspace,
  id: string,
  wanted: Month | undefined,
): Promise<AreaStatusAndNotice> {
  return withReadOnlyStorage(workspace, async (storage) => {
    const status = await buildWorkspaceStatus(workspace, storage, { mayBeEmpty: true, area: id });
    const months = status.areas
      .flatMap((area) => [...area.months, ...area.ready, ...area.held.map(({ month }) => month)])
      .sort();
    const month = wanted ?? months.at(-1) ?? getMonthOfDay(workspace.today);
    const { views } = await collectMonthNotices(storage.ledger, status.inputs, { month, draft: true, area: id });
    return {
      status,
      months,
      month,
      view: views[0],
      reworded: await findRewordedNotices(storage.ledger, status.inputs, id, month),
    };
  });
}

interface AreaStatusAndNotice {
  status: WorkspaceStatus;
  /** Those that have a notice or a draft, oldest first. */
  months: Month[];
  month: Month;
  view?: NoticeView;
  /** If this month's notice has words that have been mended since: all the area's notices that do. */
  reworded: AreaAndMonth[];
}

async function findRewordedNotices(
  ledger: Ledger,
  inputs: TariffsAndFuelPrices,
  id: string,
  month: Month,
): Promise<AreaAndMonth[]> {
  const area = inputs.tariffs.areas.find((each) => each.id === id);
  if (!area) return [];
  const pricer = new AreaPricer(inputs, area, await ledger.readAreaIndex(id));
  return (await findRewordedMonths(ledger, pricer, [month])).length > 0 ? findRewordedMonths(ledger, pricer) : [];
}

/** Reads the status while the storage is open. It writes nothing, unless `savesFullCheck` is set. */
export async function buildWorkspaceStatus(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  { mayBeEmpty, allowRevised, area, checksDeployment, savesFullCheck }: WorkspaceStatusOptions,
): Promise<WorkspaceStatus> {
  const { ledger } = storage;
  const tariffs = await loadVerifiedTariffs(storage, { mayBeEmpty });
  const inputs = await loadPriceInputs(workspace, storage, tariffs);
  const site = await storage.compareSite({
    extraAreaIds: workspace.storage.alwaysVerifies ? tariffs.areas.map(({ id }) => id) : [],
  });
  const notes = await BetweenRunsStateStore.read(ledger.table);
  const fullCheck =
    workspace.storage.isDeployed &&
    new RepricingCheckTracker(notes, inputs.fuelPrices, PACKAGE_MANIFEST.version, storage.folders);
  const areas = await readAreaStatuses(ledger, inputs, site.entries, {
    allowsRevised: allowRevised || undefined,
    area,
    listMonthsToCheck: fullCheck ? (index) => fullCheck.listMonthsToCheck(index) : undefined,
  });
  if (fullCheck && savesFullCheck) await fullCheck.saveFindings(areas);
  const schedule = workspace.storage.isDeployed ? { hasFetchFailed: hasLastStatisticsFetchFailed(notes) } : undefined;
  const pricingStatus = {
    inputs,
    areas,
    site,
    schedule,
    failedEstatRoutes: findFailedEstatRoutes(notes),
    inactiveSubscriptions: findSavedInactiveEmailSubscriptions(notes),
  };
  const deployment = checksDeployment ? await storage.checkDeployment?.(pricingStatus) : undefined;
  const status = { ...pricingStatus, unfinishedDeploymentSteps: deployment?.unfinishedSteps };
  return {
    ...status,
    today: workspace.today,
    tasks: listTasks(status),
    newest: inputs.fuelPrices.findImportsOfNewestMonth(),
    cautions: keepTruthy(tariffs.caution, ...describeFiguresOverriddenByImports(tariffs, inputs.fuelPrices)),
    tariffs,
    draft: storage.draft?.caution,
    failedDeploymentChecks: deployment?.failedChecks ?? [],
    lastBackup: await readLastBackupDownloadInfo(workspace.storage, ledger),
    folders: storage.folders,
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
