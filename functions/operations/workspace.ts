import { type AllAreasPublicationStatus } from "../adjust/status/company-status.ts";
import { type Day } from "../core/calendar.ts";
import { describeTaskForEngineer, joinSentences } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type InputFile, readInputFile } from "../input/file.ts";
import { MAX_TABLE_FILE_BYTES } from "../input/tables/sheet.ts";
import { type StatisticsStorage } from "../intake/statistics-importer.ts";
import { type RestoreTargetOptions, type VerifiedBackup } from "../ledger/backup-file.ts";
import { type TariffFolderChange } from "../ledger/tariff-folder-history.ts";
import { type SiteComparisonOptions, type SiteLedgerComparison } from "../publish/site-agreement.ts";
import { type WebsiteFileStorage } from "../publish/site-storage.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type EmailNotifier } from "../runtime/notifier.ts";
import { type Person } from "../runtime/people.ts";
import { type RevisionEventTopic } from "../runtime/revision-events.ts";
import { type TariffFileSource, usesPackagedSampleTariffs } from "../tariff/folder/tariff-source.ts";
import { type DeploymentCheckResults } from "./storage/deployment-checks.ts";
import { type UndeployedTariffDraft } from "./storage/tariff-draft.ts";

/** Everything that an operation works on, whether the command line or the desk calls it. */
export interface Workspace {
  /** The tariff folder on this computer. The tariffs in force may be other ones: see `OpenedLedgerSiteAndTariffs.folders`. */
  folders: TariffFileSource;
  storage: StorageBackend;
  today: Day;
  /** Receives progress and warnings as they happen. Results and failures go in the operation's return value. */
  host: JobRuntimeEnvironment;
  now(): Date;
  /** The name of the person at work, if it is known. */
  person?: string;
  /** The people of the hosted desk. Where this is given, `person` may do only what that person's roles allow. */
  people?: readonly Person[];
  /** True at the hosted desk of a paused stack, where nobody may change anything. */
  isPaused?: boolean;
  /** Gives the uploaded file that a request names. Without it, a request names a file by its path. */
  findUpload?(id: string): Promise<InputFile>;
}

/** Gives the name of the person at work and the time, if the person is known. */
export function getChangeAuthorAndTime({ person, now }: Workspace): ChangeAuthorAndTime | undefined {
  return person ? { by: person, at: now().toISOString() } : undefined;
}

/** Reads a table that a request names. */
export async function readUploadedOrLocalTableFile({ findUpload }: Workspace, file: string): Promise<InputFile> {
  return findUpload?.(file) ?? readInputFile(file, MAX_TABLE_FILE_BYTES);
}

/** Who did something, and when (an ISO timestamp). */
export interface ChangeAuthorAndTime {
  by: string;
  at: string;
}

/** Who applies a plan, when and why. None of it is in the plan's fingerprint. */
export interface ChangeAuthorTimeAndReason extends ChangeAuthorAndTime {
  /** Empty if the person gave no reason. */
  reason: string;
}

/**
 * Where the ledger and the site are stored: a data folder or a stack. It hides every difference between the two from
 * the operations.
 */
export interface StorageBackend {
  /** The Japanese name that the desk shows for this storage. */
  name: string;
  /** The data folder's path. Absent for a stack. */
  folder?: string;
  /**
   * The paths of the local site, its site bundles, and the files that record the last bundle and the last downloaded
   * backup. Absent for a stack, which hosts the site itself.
   */
  localFolders?: { site: string; bundles: string; lastBundleManifest: string; lastBackupMarker: string };
  /** True where every run checks every file and every month, because doing so is cheap. */
  alwaysVerifies: boolean;
  /** True for a stack. */
  isDeployed: boolean;
  /** The tariff files that a stack had when it was last opened. They let a message call an area by its name. */
  lastOpenedTariffs?: TariffFileSource;
  hasLedger(): boolean;
  open<T>(
    workspace: Workspace,
    work: (storage: OpenedLedgerSiteAndTariffs) => Promise<T>,
    access: StorageAccessOptions,
  ): Promise<T>;
  restore(workspace: Workspace, backup: VerifiedBackup, options: LedgerRestoreOptions): Promise<void>;
}

export interface StorageAccessOptions {
  /** True where the work writes nothing. It then takes no lock, and creates no ledger where there is none. */
  readsOnly?: boolean;
  /** True where the ledger is written, but its copy of the tariff folder is not brought up to date. */
  skipsTariffFolder?: boolean;
}

export interface LedgerRestoreOptions extends Pick<RestoreTargetOptions, "resumes"> {
  /** Move the present local ledger aside first, whatever it holds. */
  replace: boolean;
}

/** The ledger, the site and the tariffs of a storage backend, while an operation has it open. */
export interface OpenedLedgerSiteAndTariffs extends StatisticsStorage {
  site: WebsiteFileStorage;
  /** The site's URL for a stack, or its folder on this computer. */
  siteAddress: string;
  notifier?: EmailNotifier;
  eventTopic?: RevisionEventTopic;
  /** The tariff files that are in force: the local folder, the files deployed to a stack, or those in its ledger. */
  folders: TariffFileSource;
  editableTariffs: EditableTariffFolder;
  /** Refuses if those files are not safe to price from, as when company.yaml has gone missing. */
  verifyTariffs(): Promise<void>;
  /** Present where this computer has tariffs that are not deployed to the stack. */
  draft?: UndeployedTariffDraft;
  /** Finds out where the site and the ledger disagree. */
  compareSite(options?: SiteComparisonOptions): Promise<SiteLedgerComparison>;
  /** Asks AWS what the engineer has yet to do after deploying. Absent for a data folder. */
  checkDeployment?(status: AllAreasPublicationStatus): Promise<DeploymentCheckResults>;
}

/** The new contents of some files of the tariff folder, by name. Null removes a file. */
export type TariffFileEdits = ReadonlyMap<string, Uint8Array | null>;

/** The tariff folder that people change. An operation reads it and saves to it without knowing where it is kept. */
export interface EditableTariffFolder {
  /** A "draft" is a folder on this computer for a stack that follows its deployments. It counts once it is deployed. */
  place: "disk" | "draft" | "ledger";
  source: TariffFileSource;
  /** Reads the history of the folder that is in force, oldest first. */
  readChanges(): Promise<readonly TariffFolderChange[]>;
  /** Saves all of the edits, or none. It refuses if somebody else has changed the folder since it was opened. */
  save(edits: TariffFileEdits, signature: ChangeAuthorTimeAndReason): Promise<void>;
}

/** Gives the tariff folder's path for an operation that writes to it. Refuses the samples that come with gencho. */
export function requireWritableTariffFolder({ folders }: Workspace): string {
  if (!usesPackagedSampleTariffs(folders)) return folders.own;
  const problem = {
    en: "These are the samples that come with gencho.",
    ja: "genchoに付属の見本は、書き換えられません。",
  };
  const advice = {
    en: 'Name a folder of your own with --tariffs, or start one with "gencho init DIR".',
    ja: "「gencho init フォルダー名」で自社用のフォルダーを作り、その中で実行してください。",
  };
  throw new Refusal(joinSentences(problem, describeTaskForEngineer(advice)));
}
