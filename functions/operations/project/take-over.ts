import { existsSync } from "node:fs";
import { chmod, cp, mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { remedy, sentences } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { moveDurably, writeAtomically } from "../../input/atomic-file.ts";
import { fingerprintOfData, sha256 } from "../../input/file.ts";
import { isInside } from "../../input/paths.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { hasLedgerIn } from "../../ledger/places.ts";
import { FolderSite } from "../../publish/folder-site.ts";
import { SILENT_HOST } from "../../runtime/job-host.ts";
import { loadCompany } from "../../tariff/company.ts";
import { readBackup } from "../backups/outline.ts";
import { contentsOfLedger, takeBackup } from "../backups/saved.ts";
import { backupCovering, coversTheSite } from "../stores/catching-up.ts";
import { lookAt, onThisComputer, withStores } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";
import { LAUNCHERS } from "./launchers.ts";
import { describeMended, LAST_RESORT, TAKEOVER_FAULTS } from "./take-over-messages.ts";

// A project that `init` made, of this version or an earlier one, comes over as a backup. So restoring's checks hold for it too.

const DATA = ".gencho";
const RETIRED = ".gencho-引き継ぎ済み";
/** What a ledger of any version consists of. */
const OF_THE_LEDGER = ["ledger", "ledger.db", "ledger.db-journal"];
/** With the tables that 1.0.0 imported. */
const COPIED = [...OF_THE_LEDGER, "raw"];
const USUAL_FOLDERS = ["", "Documents", "ドキュメント", "Desktop", "デスクトップ"];

/** Where a project's ledger lies, or lay until it was taken over. */
function dataOf(folder: string): string {
  return join(folder, existsSync(join(folder, RETIRED)) ? RETIRED : DATA);
}

function isProject(folder: string): boolean {
  const data = dataOf(folder);
  return (hasLedgerIn(data) || existsSync(join(data, "backups"))) && existsSync(join(folder, "tariffs"));
}

function isRetired(folder: string): boolean {
  return basename(dataOf(folder)) === RETIRED;
}

/** Those that lie where the guide of 1.1.0 put them, or near. */
export async function projectsUnder(homes: readonly string[]): Promise<string[]> {
  const parents = homes.flatMap((home) => USUAL_FOLDERS.map((name) => join(home, name)));
  const listings = parents.map(async (parent) =>
    (await readdir(parent).catch(() => [])).map((name) => join(parent, name)),
  );
  return distinct((await Promise.all(listings)).flat()).filter((folder) => isProject(folder) && !isRetired(folder));
}

/** A project, and the state in which it was read. */
export interface SeenProject {
  folder: string;
  stamp: string;
}

async function stampOfProject(folder: string): Promise<string> {
  const filesUnder = async (path: string): Promise<string[]> => {
    const names = await readdir(path).catch(() => undefined);
    if (!names) return [basename(path), sha256(await readFile(path).catch(() => ""))];
    return (await Promise.all(names.sort().map((name) => filesUnder(join(path, name))))).flat();
  };
  const paths = [join(folder, "tariffs"), ...OF_THE_LEDGER.map((name) => join(dataOf(folder), name))];
  return fingerprintOfData(await Promise.all(paths.map(filesUnder)));
}

export async function requireAsSeen({ folder, stamp }: SeenProject): Promise<void> {
  if (stamp !== (await stampOfProject(folder))) throw new Refusal(TAKEOVER_FAULTS.changed);
}

/** From a copy, so that the project itself stays as it is until it is retired. */
export async function backupOfProject(
  workspace: Workspace,
  folder: string,
): Promise<{ project: SeenProject; bytes: Uint8Array }> {
  await requireFit(workspace, folder);
  const data = dataOf(folder);
  const project = { folder, stamp: await stampOfProject(folder) };
  const copy = await mkdtemp(join(tmpdir(), "gencho-"));
  try {
    for (const name of COPIED.filter((each) => existsSync(join(data, each))))
      await cp(join(data, name), join(copy, name), { recursive: true });
    // A copy of what is read-only is so too.
    for (const name of await readdir(copy, { recursive: true })) await chmod(join(copy, name), 0o700);
    const folders = { own: join(folder, "tariffs"), packaged: workspace.folders.packaged };
    const theirs = { ...workspace, folders, storage: onThisComputer(copy) };
    await mendIfBehind(theirs, data);
    const bytes = await takeBackup(theirs);
    await requireSoundCompany(theirs);
    return { project, bytes };
  } finally {
    await rm(copy, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function requireFit(workspace: Workspace, folder: string): Promise<void> {
  if (!isProject(folder)) throw new Refusal(TAKEOVER_FAULTS.none);
  const { folder: own } = workspace.storage;
  if (own !== undefined && isInside(dataOf(folder), own)) throw new Refusal(TAKEOVER_FAULTS.inUse);
  if (!isRetired(folder)) return;
  // It may be all that is left, after a takeover that was interrupted or a PC that died soon after.
  const { areas } = await lookAt(workspace, ({ ledger }) => contentsOfLedger(ledger));
  if (areas.length > 0) throw new Refusal(sentences(TAKEOVER_FAULTS.retired, remedy({ kind: "restore" })));
  workspace.host.warn(sentences(TAKEOVER_FAULTS.retired, LAST_RESORT));
}

/** The desk cannot work without it, and only the project's own folder can show what is wrong. */
async function requireSoundCompany(theirs: Workspace): Promise<void> {
  const kept = await lookAt(theirs, ({ ledger }) => ledger.tariffs.current());
  const company = attempt(() => loadCompany({ ...theirs.folders, kept }));
  if (company instanceof Refusal) throw new Refusal(sentences(TAKEOVER_FAULTS.company, company.reason));
}

/** The site stays behind, so this is the last time that a ledger which lacks a published price can be noticed. */
async function mendIfBehind(theirs: Workspace, original: string): Promise<void> {
  const site = new FolderSite(join(original, "site"));
  // Opening it to write checks every item.
  const readIndexes = (): Promise<Map<string, AreaIndex>> => withStores(theirs, ({ ledger }) => ledger.indexes());
  if (theirs.storage.hasLedger() && (await coversTheSite(site, readIndexes))) return;
  const backup = await backupCovering(original, site);
  if (!backup) throw new Refusal(TAKEOVER_FAULTS.behind);
  const quiet = { ...theirs, host: SILENT_HOST };
  await theirs.storage.restore(quiet, await readBackup(backup.path), { replace: true, resumes: false });
  theirs.host.warn(describeMended(backup.day));
}

const NOTE = `\uFEFFこのフォルダーの内容は、新しいgenchoに引き継ぎました。ここでは作業しないでください。引き継いだ時点の台帳は、「${RETIRED}」に残っています。\r\n`;

/** A desk that is still open there, or a double-click out of habit, would begin a second history of prices. */
export async function retireProject(folder: string): Promise<void> {
  if (!isRetired(folder)) await moveDurably(join(folder, DATA), join(folder, RETIRED));
  // With a file in its place, no version can start a new ledger.
  for (const name of [DATA, "引き継ぎ済み.txt"]) await writeAtomically(join(folder, name), NOTE);
  const launchers = Object.keys(LAUNCHERS).map((name) => join(folder, name));
  for (const launcher of launchers.filter(existsSync)) await moveDurably(launcher, `${launcher}.old`);
}
