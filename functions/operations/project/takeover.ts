import { existsSync } from "node:fs";
import { chmod, cp, mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinSentences } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { moveFileDurably, writeFileAtomically } from "../../input/atomic-file.ts";
import { calculateDataFingerprint, calculateSha256 } from "../../input/file.ts";
import { isPathInsideFolder } from "../../input/paths.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { hasLocalLedger } from "../../ledger/ledger-paths.ts";
import { LocalFolderSiteStorage } from "../../publish/folder-site.ts";
import { SILENT_JOB_RUNTIME } from "../../runtime/job-host.ts";
import { loadCompanyFile } from "../../tariff/company.ts";
import { countLedgerContents, createBackupForDownload } from "../backups/downloaded-backup.ts";
import { readAndVerifyBackup } from "../backups/inspect.ts";
import { findBackupCoveringSite, ledgerHasEverythingOnSite } from "../storage/ledger-behind-site.ts";
import { createLocalStorageBackend, withOpenStorage, withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";
import { DESK_LAUNCHER_SCRIPTS } from "./launchers.ts";
import {
  describeFallbackToProjectBackup,
  RETIRED_PROJECT_LAST_RESORT_WARNING,
  TAKEOVER_REFUSAL_MESSAGES,
} from "./takeover-messages.ts";

// Takes over a project that `gencho init` made, in this release or an earlier one, by moving its ledger and tariffs
// into the present installation. The project is first turned into a backup, so all the checks of a restore apply.

const PROJECT_DATA_FOLDER_NAME = ".gencho";
/** What a project's data folder is renamed to once it has been taken over. The Japanese means "handed over". */
const RETIRED_DATA_FOLDER_NAME = ".gencho-引き継ぎ済み";
/** The files and folders that make up a ledger, in any release. */
const LEDGER_FILE_NAMES = ["ledger", "ledger.db", "ledger.db-journal"];
/** What is copied out of the old data folder. `raw` holds the tables that 1.0.0 imported. */
const DATA_ENTRIES_TO_COPY = [...LEDGER_FILE_NAMES, "raw"];
/** Where to look for projects within a home folder. The Japanese names mean Documents and Desktop. */
const PROJECT_SEARCH_FOLDERS = ["", "Documents", "ドキュメント", "Desktop", "デスクトップ"];

/** Gives the folder that holds a project's ledger, under its retired name if the project has been taken over. */
function locateProjectDataFolder(folder: string): string {
  return join(
    folder,
    existsSync(join(folder, RETIRED_DATA_FOLDER_NAME)) ? RETIRED_DATA_FOLDER_NAME : PROJECT_DATA_FOLDER_NAME,
  );
}

function isGenchoProjectFolder(folder: string): boolean {
  const dataFolder = locateProjectDataFolder(folder);
  return (hasLocalLedger(dataFolder) || existsSync(join(dataFolder, "backups"))) && existsSync(join(folder, "tariffs"));
}

function isProjectRetired(folder: string): boolean {
  return basename(locateProjectDataFolder(folder)) === RETIRED_DATA_FOLDER_NAME;
}

/**
 * Finds projects that have not been taken over, directly inside each home folder or its Documents or Desktop. The guide
 * for gencho 1.1.0 suggested such places.
 */
export async function findProjectsInHomeFolders(homes: readonly string[]): Promise<string[]> {
  const parents = homes.flatMap((home) => PROJECT_SEARCH_FOLDERS.map((name) => join(home, name)));
  const childFolders = parents.map(async (parent) =>
    (await readdir(parent).catch(() => [])).map((name) => join(parent, name)),
  );
  return listDistinct((await Promise.all(childFolders)).flat()).filter(
    (folder) => isGenchoProjectFolder(folder) && !isProjectRetired(folder),
  );
}

/** A project as it was when it was read, so that a later use of it can be detected. */
export interface ProjectSnapshot {
  folder: string;
  /** A hash of the project's ledger and tariffs. */
  hash: string;
}

async function hashProjectFiles(folder: string): Promise<string> {
  const listNamesAndHashes = async (path: string): Promise<string[]> => {
    const names = await readdir(path).catch(() => undefined);
    if (!names) return [basename(path), calculateSha256(await readFile(path).catch(() => ""))];
    return (await Promise.all(names.sort().map((name) => listNamesAndHashes(join(path, name))))).flat();
  };
  const paths = [
    join(folder, "tariffs"),
    ...LEDGER_FILE_NAMES.map((name) => join(locateProjectDataFolder(folder), name)),
  ];
  return calculateDataFingerprint(await Promise.all(paths.map(listNamesAndHashes)));
}

export async function requireProjectUnchanged({ folder, hash }: ProjectSnapshot): Promise<void> {
  if (hash !== (await hashProjectFiles(folder))) throw new Refusal(TAKEOVER_REFUSAL_MESSAGES.changedSinceRead);
}

/**
 * Makes a backup of a project. It works on a temporary copy, so that the project itself stays untouched until it is
 * retired.
 */
export async function createBackupOfOldProject(
  workspace: Workspace,
  folder: string,
): Promise<{ project: ProjectSnapshot; bytes: Uint8Array }> {
  await requireProjectEligibleForTakeover(workspace, folder);
  const dataFolder = locateProjectDataFolder(folder);
  const project = { folder, hash: await hashProjectFiles(folder) };
  const tempFolder = await mkdtemp(join(tmpdir(), "gencho-"));
  try {
    for (const name of DATA_ENTRIES_TO_COPY.filter((each) => existsSync(join(dataFolder, each))))
      await cp(join(dataFolder, name), join(tempFolder, name), { recursive: true });
    // Copies of read-only files are read-only too, and the copied ledger has to be writable.
    for (const name of await readdir(tempFolder, { recursive: true })) await chmod(join(tempFolder, name), 0o700);
    const folders = { own: join(folder, "tariffs"), packaged: workspace.folders.packaged };
    const oldWorkspace = { ...workspace, folders, storage: createLocalStorageBackend(tempFolder) };
    await restoreIfLedgerIsBehindSite(oldWorkspace, dataFolder);
    const { bytes } = await createBackupForDownload(oldWorkspace);
    await requireValidCompanyFile(oldWorkspace);
    return { project, bytes };
  } finally {
    await rm(tempFolder, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function requireProjectEligibleForTakeover(workspace: Workspace, folder: string): Promise<void> {
  if (!isGenchoProjectFolder(folder)) throw new Refusal(TAKEOVER_REFUSAL_MESSAGES.notAProject);
  const { folder: currentDataFolder } = workspace.storage;
  if (currentDataFolder !== undefined && isPathInsideFolder(locateProjectDataFolder(folder), currentDataFolder))
    throw new Refusal(TAKEOVER_REFUSAL_MESSAGES.inUse);
  if (!isProjectRetired(folder)) return;
  // A retired project is accepted only into an empty ledger. It may be all that is left, if a takeover was interrupted
  // or the PC died soon after one.
  const { areas } = await withReadOnlyStorage(workspace, ({ ledger }) => countLedgerContents(ledger));
  if (areas.length > 0)
    throw new Refusal(joinSentences(TAKEOVER_REFUSAL_MESSAGES.alreadyRetired, describeRemedy({ kind: "restore" })));
  workspace.host.warn(joinSentences(TAKEOVER_REFUSAL_MESSAGES.alreadyRetired, RETIRED_PROJECT_LAST_RESORT_WARNING));
}

/**
 * Refuses a project whose company.yaml or logo does not load. The desk cannot work without them, and only the project's
 * own folder can show what is wrong.
 */
async function requireValidCompanyFile(oldWorkspace: Workspace): Promise<void> {
  const storedFiles = await withReadOnlyStorage(oldWorkspace, ({ ledger }) => ledger.tariffs.readCurrentFiles());
  const company = catchRefusal(() => loadCompanyFile({ ...oldWorkspace.folders, kept: storedFiles }));
  if (company instanceof Refusal)
    throw new Refusal(joinSentences(TAKEOVER_REFUSAL_MESSAGES.brokenCompanyFile, company.reason));
}

/**
 * If the project's ledger is damaged or lacks something that its site shows, replaces it with one of the project's
 * backups that has everything. The site is not taken over, so this is the last chance to notice a lost published price.
 */
async function restoreIfLedgerIsBehindSite(oldWorkspace: Workspace, originalDataFolder: string): Promise<void> {
  const site = new LocalFolderSiteStorage(join(originalDataFolder, "site"));
  // Opening the ledger for writing verifies every item's checksum.
  const readIndexes = (): Promise<Map<string, AreaIndex>> =>
    withOpenStorage(oldWorkspace, ({ ledger }) => ledger.readAreaIndexes());
  if (oldWorkspace.storage.hasLedger() && (await ledgerHasEverythingOnSite(site, readIndexes))) return;
  const backup = await findBackupCoveringSite(originalDataFolder, site);
  if (!backup) throw new Refusal(TAKEOVER_REFUSAL_MESSAGES.ledgerBehindSite);
  const silentWorkspace = { ...oldWorkspace, host: SILENT_JOB_RUNTIME };
  await oldWorkspace.storage.restore(silentWorkspace, await readAndVerifyBackup(backup.path), {
    replace: true,
    resumes: false,
  });
  oldWorkspace.host.warn(describeFallbackToProjectBackup(backup.day));
}

/**
 * The note left in a retired project. It says that the project was handed over, must not be used, and where its ledger
 * is.
 */
const RETIRED_PROJECT_NOTE = `\uFEFFこのフォルダーの内容は、新しいgenchoに引き継ぎました。ここでは作業しないでください。引き継いだ時点の台帳は、「${RETIRED_DATA_FOLDER_NAME}」に残っています。\r\n`;

/**
 * Makes a project unusable after its takeover. Otherwise a desk that is still open there, or a double-click out of
 * habit, would begin a second history of prices.
 */
export async function retireOldProject(folder: string): Promise<void> {
  if (!isProjectRetired(folder))
    await moveFileDurably(join(folder, PROJECT_DATA_FOLDER_NAME), join(folder, RETIRED_DATA_FOLDER_NAME));
  // A plain file in place of the data folder stops any release of gencho from creating a new ledger there.
  for (const name of [PROJECT_DATA_FOLDER_NAME, "引き継ぎ済み.txt"])
    await writeFileAtomically(join(folder, name), RETIRED_PROJECT_NOTE);
  const launchers = Object.keys(DESK_LAUNCHER_SCRIPTS).map((name) => join(folder, name));
  for (const launcher of launchers.filter(existsSync)) await moveFileDurably(launcher, `${launcher}.old`);
}
