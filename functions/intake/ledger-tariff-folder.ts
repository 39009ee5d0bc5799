import { type Day } from "../core/calendar.ts";
import { countAreaRecords } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { readStackTariffState, type StackTariffState, saveStackTariffState } from "../ledger/stack-state.ts";
import {
  calculateCurrentFileHashes,
  findChangedTariffFiles,
  matchesFileHash,
  type TariffFolderChange,
  wasFileEverStored,
} from "../ledger/tariff-folder-history.ts";
import { readSiteIndex } from "../publish/site-index.ts";
import { type WebsiteFileStorage } from "../publish/site-storage.ts";
import { buildEditedCompanyFileText, loadCompanyFile } from "../tariff/company.ts";
import {
  isAreaFile,
  type TariffFileSource,
  type TariffFilesByName,
  toRelativeFileName,
} from "../tariff/folder/tariff-source.ts";
import { findTariffFolderProblem } from "./missing-tariff-files.ts";
import { copyLegacyCustomTablesToLedger, type StatisticsStorage } from "./statistics-importer.ts";

// The tariff folder of a stack with a desk, which lives in the ledger. The ledger takes over the first deployed folder,
// and after that a deployment changes no tariff.

/** What a process knows of a stack's deployment. */
export interface TariffDeployment {
  hasDesk: boolean;
  /** The hash of the deployed tariff files, as the stack's output gives it. */
  tariffsHash: string;
  hasAreas: boolean;
  /** The deployed files. A command has them only if the ledger or its own folder happens to be the same. */
  files?: TariffFilesByName;
}

/** A tariff folder whose files are held in memory, and not read from a disk. */
type StoredTariffSource = TariffFileSource & { kept: TariffFilesByName };

/** A change that is already in force, and is stored with the next write. */
interface UnsavedLedgerFolderChange {
  change: TariffFolderChange;
  /** The whole folder after the change. */
  files: TariffFilesByName;
}

/** The ledger's tariff folder at one moment. */
export interface LedgerTariffFolder {
  source: StoredTariffSource;
  /** The history of the folder, including the pending changes. */
  changes: readonly TariffFolderChange[];
  /** What the ledger has yet to store of the folder that it takes over. Reading the folder never writes. */
  pending: readonly UnsavedLedgerFolderChange[];
  deployment: TariffDeployment;
  state: StackTariffState;
}

/**
 * Reads the ledger's folder, if that is in force. Returns undefined for a stack that follows its deployed folder.
 * `location` gives the paths by which messages name the files.
 */
export async function readLedgerTariffFolder(
  { ledger, site }: { ledger: Ledger; site: WebsiteFileStorage },
  location: TariffFileSource,
  deployment: TariffDeployment,
  today: Day,
): Promise<LedgerTariffFolder | undefined> {
  // The history is read before the state. An edit sets the state first, so it is never mistaken for an old deployment.
  const stored = await ledger.tariffs.readChanges();
  const state = await readStackTariffState(ledger.table);
  if (!deployment.hasDesk && !state.isLedgerInForce) return undefined;
  const storedFiles = await ledger.tariffs.readFilesAfterChanges(stored);
  const chooseFirstSource = async (): Promise<StoredTariffSource> => {
    const deployed = deployment.files && { ...location, kept: deployment.files };
    const isLaterDeployment = deployment.hasAreas && stored.length === 0 && (await hasRunWithNoArea(site));
    const isFollowed = deployed && !isLaterDeployment && !(await findTariffFolderProblem(deployed, ledger));
    return isFollowed ? deployed : { ...location, kept: storedFiles };
  };
  const pending = state.isLedgerInForce ? [] : listInitialTariffFolderChanges(stored, await chooseFirstSource(), today);
  const files = pending.at(-1)?.files ?? storedFiles;
  const changes = [...stored, ...pending.map(({ change }) => change)];
  const deployedFiles = deployment.files ?? (await readUnpushedDeployedTariffFiles(ledger, state, deployment));
  const unpushed = new Map([...deployedFiles].filter(([name, bytes]) => !wasFileEverStored(changes, name, bytes)));
  return { source: { ...location, kept: files, unpushed }, changes, pending, deployment, state };
}

/** A run with no area leaves nothing in the ledger, so only the empty site shows that the stack has run before. */
async function hasRunWithNoArea(site: WebsiteFileStorage): Promise<boolean> {
  return (await readSiteIndex(site))?.areas.length === 0;
}

/** Lists the changes by which the ledger takes over a folder. One that has no area starts with approval required. */
function listInitialTariffFolderChanges(
  stored: readonly TariffFolderChange[],
  source: StoredTariffSource,
  today: Day,
): UnsavedLedgerFolderChange[] {
  const pending: UnsavedLedgerFolderChange[] = [];
  for (const files of hasAreaFile(source.kept) ? [source.kept] : [source.kept, requireApprovalByDefault(source)]) {
    const hashes = calculateCurrentFileHashes([...stored, ...pending.map(({ change }) => change)]);
    const changed = findChangedTariffFiles(hashes, files);
    if (Object.keys(changed).length > 0) pending.push({ change: { notedOn: today, files: changed }, files });
  }
  return pending;
}

function hasAreaFile(files: TariffFilesByName): boolean {
  return [...files.keys()].some(isAreaFile);
}

/** Gives the folder with `approval: required` in company.yaml, unless that file already decides the matter. */
function requireApprovalByDefault(source: StoredTariffSource): TariffFilesByName {
  if (loadCompanyFile(source).settings.approval) return source.kept;
  const { path, newText } = buildEditedCompanyFileText(source, (settings) => ({ ...settings, approval: "required" }));
  return new Map([...source.kept, [toRelativeFileName(source.own, path), Buffer.from(newText)]]);
}

/** Reads those of the deployed files that a Lambda has stored because the ledger had never had them. */
async function readUnpushedDeployedTariffFiles(
  { tariffs }: Ledger,
  { deployment: noted }: StackTariffState,
  { tariffsHash }: TariffDeployment,
): Promise<TariffFilesByName> {
  if (noted?.tariffsHash !== tariffsHash || !noted.unpushedFileList) return new Map();
  return tariffs.readFiles(calculateCurrentFileHashes([{ files: await tariffs.readFileList(noted.unpushedFileList) }]));
}

/** Tells whether this process knows enough of the deployed files to price as the Lambdas would. */
export function areDeployedTariffFilesKnown({ deployment, state }: LedgerTariffFolder): boolean {
  return (
    deployment.files !== undefined || !deployment.hasAreas || state.deployment?.tariffsHash === deployment.tariffsHash
  );
}

/** A restore puts the ledger's folder in force before it writes anything, and completes that folder's history last. */
export function isRestoreUnfinished({ state, changes }: LedgerTariffFolder): boolean {
  return state.isLedgerInForce && changes.length === 0;
}

/** Tells whether a run has nothing to do, because the company has entered no area, or a restore is still writing. */
export async function isWaitingForFirstArea(ledger: Ledger, folder: LedgerTariffFolder): Promise<boolean> {
  if (hasAreaFile(folder.source.kept)) return false;
  const indexes = [...(await ledger.readAreaIndexes()).values()];
  return isRestoreUnfinished(folder) || indexes.every((index) => countAreaRecords(index) === 0);
}

/**
 * Stores the pending changes, puts the ledger's folder in force, and notes the deployment. Returns false if another
 * process has changed the folder since it was read.
 */
export async function putLedgerFolderInForce(storage: StatisticsStorage, folder: LedgerTariffFolder): Promise<boolean> {
  const { tariffs, table } = storage.ledger;
  const storedCount = folder.changes.length - folder.pending.length;
  if (storedCount === 0) await copyLegacyCustomTablesToLedger(storage);
  for (const [position, { change, files }] of folder.pending.entries())
    if (!(await tariffs.appendChange(storedCount + position, change, files))) return false;
  const { files, tariffsHash } = folder.deployment;
  const isNewDeployment = files && folder.state.deployment?.tariffsHash !== tariffsHash;
  const deployment = isNewDeployment && {
    tariffsHash,
    unpushedFileList: await saveUnpushedFiles(storage.ledger, folder),
  };
  await saveStackTariffState(table, { isLedgerInForce: true, ...(deployment && { deployment }) });
  return true;
}

async function saveUnpushedFiles(
  ledger: Ledger,
  { source: { unpushed } }: LedgerTariffFolder,
): Promise<string | undefined> {
  if (!unpushed?.size) return undefined;
  await ledger.files.saveFiles([...unpushed.values()]);
  return ledger.tariffs.saveFileList(findChangedTariffFiles(new Map(), unpushed));
}

/** Makes a stack that has lost its desk follow its deployments again, once one has brought the ledger's own files. */
export async function switchToDeployedTariffsIfSame(
  { table, tariffs }: Ledger,
  { deployment: { hasDesk, files }, changes }: LedgerTariffFolder,
): Promise<void> {
  const hashes = calculateCurrentFileHashes(changes);
  if (hasDesk || files?.size !== hashes.size) return;
  if (![...files].every(([name, bytes]) => matchesFileHash(bytes, hashes.get(name)))) return;
  await saveStackTariffState(table, { isLedgerInForce: false });
  // A push that came in between must not be undone by the next run.
  if (await tariffs.hasMoreChangesThan(changes.length)) await saveStackTariffState(table, { isLedgerInForce: true });
}
