import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { buildChangePlan } from "../../adjust/change-plan.ts";
import { type Day, formatJapaneseDay } from "../../core/calendar.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import {
  describeRemedy,
  joinSentences,
  keepUntranslated,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { copyFileDurably, writeFileAtomically, writeFilesAtomically } from "../../input/atomic-file.ts";
import { calculateDataFingerprint, calculateSha256 } from "../../input/file.ts";
import { describeTariffFileNames, getRestoreMarkerPath } from "../../intake/missing-tariff-files.ts";
import {
  type AutomaticBackupFile,
  AutomaticBackupFolder,
  type LedgerRecoveryReason,
} from "../../ledger/automatic-backups.ts";
import { requireEmptyOrResumableLedger, type VerifiedBackup } from "../../ledger/backup-file.ts";
import { calculateCurrentFileHashes, findChangedTariffFiles } from "../../ledger/tariff-folder-history.ts";
import { readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import {
  type TariffFileSource,
  type TariffFilesByName,
  usesPackagedSampleTariffs,
} from "../../tariff/folder/tariff-source.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { hasRetailerAreas, hideStarterFiles } from "../project/init.ts";
import { requireProjectUnchanged, retireOldProject } from "../project/takeover.ts";
import { formatTariffFileTitle } from "../status/tariff-history.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { requireWritableTariffFolder, type StorageBackend, type Workspace } from "../workspace.ts";
import { type LedgerSummary, readAndVerifyBackup, summariseLedger } from "./inspect.ts";
import { isBackupOfUnrelatedLedger, moveLocalSiteAside } from "./trial-site.ts";
import { listDoubtsAboutReplacingLedger } from "./undone-changes.ts";

/** How the tariff files in a backup compare with the present tariff folder. */
interface BackupFolderComparison {
  /** The backup's tariff files. Empty for a backup made by 1.0.0 or 1.1.0. */
  files: TariffFilesByName;
  /** The names of the files that differ between the two, or that only one of them has. */
  differing: string[];
  /**
   * True where the folder can be overwritten without asking: it has none of the retailer's areas, or an interrupted
   * restore was writing it.
   */
  isSafeToOverwrite: boolean;
  /**
   * True where the folder is simply older than the backup: each differing file in it is an earlier state that the
   * backup knows.
   */
  isOutdated: boolean;
}

export interface RestoreDetails {
  fileName: string;
  /** How many ledger items the backup has. */
  items: number;
  backup: LedgerSummary;
  /** The day on which the backup was made, if it says. */
  savedOn?: Day;
  /** Present where the person can choose between the two tariff folders. */
  tariffChoice?: { differingTitles: string[]; isFolderOutdated: boolean };
  tariffs: {
    /**
     * What happens to the tariff folder. "left" means that files differ and are not overwritten, and "none" that the
     * backup has no tariffs.
     */
    status: "written" | "same" | "left" | "none";
    differing: string[];
    /** The folder in which the replaced files were saved. */
    keptIn?: string;
  };
}

async function compareBackupWithTariffFolder(
  workspace: Workspace,
  { outline }: VerifiedBackup,
): Promise<BackupFolderComparison> {
  const { folders, storage } = workspace;
  const files = await outline.tariffs.readCurrentFiles();
  const isFolderInLedger =
    storage.isDeployed &&
    (await withReadOnlyStorage(workspace, async (open) => open.editableTariffs.place === "ledger"));
  // The folder then comes with the ledger, and this computer's folder has no part in the restore.
  if (isFolderInLedger) return { files, differing: [], isSafeToOverwrite: false, isOutdated: false };
  const changes = await outline.tariffs.readChanges();
  const hashes = calculateCurrentFileHashes(changes);
  const localFiles = readTariffFolderSnapshot(folders).files;
  const differing = files.size > 0 ? Object.keys(findChangedTariffFiles(hashes, localFiles)) : [];
  const isSafeToOverwrite =
    !usesPackagedSampleTariffs(folders) &&
    (existsSync(getRestoreMarkerPath(folders.own)) || !(await hasRetailerAreas(folders)));
  const knownHashes = changes.flatMap((change) => Object.values(change.files));
  const isOutdated = [...localFiles].every(
    ([name, bytes]) => !differing.includes(name) || knownHashes.includes(calculateSha256(bytes)),
  );
  return { files, differing, isSafeToOverwrite, isOutdated };
}

const OLD_PROJECT_STILL_USABLE_WARNING: LocalizedText = {
  en: "The old project can still be used. Close it if it is running, and do no more work there.",
  ja: "以前のフォルダーは、まだ使える状態です。以前の黒い画面が開いていれば閉じて、そこでは作業しないでください。",
};

/**
 * Prepares to rebuild the ledger from a backup. The tariff folder is restored too, if it has none of the retailer's
 * areas or the request says so. It works even if the present ledger cannot be opened.
 */
export async function prepareRestore(
  workspace: Workspace,
  request: ChangeRequestOfKind<"restore">,
): Promise<PreparedChange<RestoreDetails>> {
  const { folders, findUpload } = workspace;
  const { replace, project } = request;
  if (project) await requireProjectUnchanged(project);
  const backup = await readAndVerifyBackup((await findUpload?.(request.file)) ?? request.file);
  const summary = await summariseLedger(backup.outline, folders);
  const comparison = await compareBackupWithTariffFolder(workspace, backup);
  const { files, differing, isSafeToOverwrite, isOutdated } = comparison;
  const isTrialSite = Boolean(
    replace && request.replacesTrialSite && (await isBackupOfUnrelatedLedger(workspace, backup)),
  );
  const withTariffs = request.withTariffs ?? (isOutdated || isTrialSite || project !== undefined);
  const writesTariffs = differing.length > 0 && (isSafeToOverwrite || withTariffs);
  if (writesTariffs) requireWritableTariffFolder(workspace);
  if (!replace) await requireRoomForBackup(workspace, backup);

  const localFiles = readTariffFolderSnapshot(folders).files;
  const differingTitles = differing.map((name) => {
    const bytes = files.get(name) ?? localFiles.get(name);
    return formatTariffFileTitle(name, bytes && { name, bytes });
  });
  const status = getTariffRestoreStatus(files, differing, writesTariffs);
  const canChooseTariffs = differing.length > 0 && !isSafeToOverwrite;
  const fileName = basename(backup.file.name);
  const details: RestoreDetails = {
    fileName,
    items: backup.hashes.size,
    backup: summary,
    savedOn: backup.savedOn,
    tariffChoice: canChooseTariffs
      ? { differingTitles: listDistinct(differingTitles), isFolderOutdated: isOutdated }
      : undefined,
    tariffs: { status, differing },
  };
  const replacedFiles = differing.map((name) => [name, calculateSha256(localFiles.get(name) ?? "")]);
  return {
    plan: buildChangePlan("restore", {
      subject: backup.savedOn
        ? {
            en: `${fileName}, saved on ${backup.savedOn}`,
            ja: `${fileName}（${formatJapaneseDay(backup.savedOn)}の控え）`,
          }
        : keepUntranslated(fileName),
      details,
      writes: [calculateDataFingerprint([...backup.hashes]), writesTariffs && replacedFiles, isTrialSite, project],
      doubts: replace ? await listDoubtsAboutReplacingLedger(workspace, backup, summary, isTrialSite) : [],
      warnings: keepTruthy(
        status === "none" && BACKUP_HAS_NO_TARIFFS_MESSAGE,
        status === "left" && isOutdated && TARIFF_FOLDER_OUTDATED_WARNING,
      ),
    }),
    async write() {
      // The old project is retired before the restore, so that an interruption cannot leave two ledgers in use.
      if (project)
        await retireOldProject(project.folder).catch(() => workspace.host.warn(OLD_PROJECT_STILL_USABLE_WARNING));
      if (isTrialSite) await moveLocalSiteAside(workspace.storage);
      const keptIn = await restoreLedgerAndTariffs(workspace, backup, comparison, { replace, writesTariffs });
      return { details: { ...details, tariffs: { ...details.tariffs, keptIn } } };
    },
  };
}

/**
 * Refuses a restore that replaces nothing, unless the ledger is empty or an earlier restore of this backup broke off.
 */
function requireRoomForBackup(workspace: Workspace, backup: VerifiedBackup): Promise<void> {
  const resumes = existsSync(getRestoreMarkerPath(workspace.folders.own));
  const options = { resumes, replacesTariffs: !workspace.storage.isDeployed };
  return withReadOnlyStorage(workspace, ({ ledger }) => requireEmptyOrResumableLedger(ledger.table, backup, options));
}

/**
 * Writes the backup's ledger and tariff files, and returns the folder in which replaced files were kept. It is safe to
 * interrupt: a marker file in the tariff folder stops every run until the same restore has been repeated.
 */
async function restoreLedgerAndTariffs(
  workspace: Workspace,
  backup: VerifiedBackup,
  { files, differing, isSafeToOverwrite }: BackupFolderComparison,
  { replace, writesTariffs }: { replace: boolean; writesTariffs: boolean },
): Promise<string | undefined> {
  const { folders, storage } = workspace;
  const markerFile = getRestoreMarkerPath(folders.own);
  const resumes = existsSync(markerFile);
  if (writesTariffs) await writeFileAtomically(markerFile, "");
  await storage.restore(workspace, backup, { replace, resumes }).catch(async (error: unknown) => {
    if (error instanceof Refusal && !resumes) await rm(markerFile, { force: true });
    throw error;
  });
  const keptIn = writesTariffs ? await restoreTariffFiles(folders.own, files, differing) : undefined;
  if (isSafeToOverwrite && files.size === 0) await hideStarterFiles(folders, await backup.outline.readAreaIndexes());
  await rm(markerFile, { force: true });
  return keptIn;
}

function getTariffRestoreStatus(
  files: TariffFilesByName,
  differing: readonly string[],
  writesTariffs: boolean,
): RestoreDetails["tariffs"]["status"] {
  if (files.size === 0) return "none";
  if (differing.length === 0) return "same";
  return writesTariffs ? "written" : "left";
}

/**
 * Makes the differing files match the backup, after copying the present ones aside. Returns the folder of those copies,
 * if there were any.
 */
async function restoreTariffFiles(
  folder: string,
  files: TariffFilesByName,
  differing: readonly string[],
): Promise<string | undefined> {
  const replacedNames = differing.filter((name) => existsSync(join(folder, name)));
  const asideFolder = replacedNames.length > 0 ? await mkdtemp(`${resolve(folder)}-replaced-`) : "";
  for (const name of replacedNames) await copyFileDurably(join(folder, name), join(asideFolder, name));
  for (const name of replacedNames.filter((each) => !files.has(each))) await rm(join(folder, name));
  const filesToWrite = [...files].filter(([name]) => differing.includes(name));
  await writeFilesAtomically(new Map(filesToWrite.map(([name, bytes]) => [join(folder, name), bytes])));
  return asideFolder || undefined;
}

export const TARIFF_FOLDER_OUTDATED_WARNING: LocalizedText = {
  en: "The tariff folder is older than the backup's, and may lack a tariff change.",
  ja: "このパソコンの料金表や会社情報は、控えのものより古い内容です。改定が入っていないおそれがあります。",
};

const BACKUP_HAS_NO_TARIFFS_MESSAGE: Message = joinSentences(
  {
    en: "This backup has no tariffs, as those of 1.0.0 and 1.1.0 never do.",
    ja: "この控えには、料金表と会社情報が入っていません（バージョン1.1.0までの控えです）。",
  },
  describeRemedy("enter-tariffs"),
);

export function describeFilesDifferingFromBackup(folders: TariffFileSource, differing: readonly string[]): Message {
  const heading = { en: "These differ from the backup", ja: "控えと内容が異なるもの" };
  return prefixWithLabel(heading, describeTariffFileNames(folders, differing));
}

/**
 * Lists the backups that gencho saved on this computer after each change. The one that best suits the reason for the
 * recovery comes first.
 */
export async function listAutomaticBackups(
  { folder }: StorageBackend,
  reason: LedgerRecoveryReason,
): Promise<AutomaticBackupFile[]> {
  return folder === undefined ? [] : new AutomaticBackupFolder(folder).listBestBackupsFirst(reason);
}
