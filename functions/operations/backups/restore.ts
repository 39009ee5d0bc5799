import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { labelled, type Message, remedy, sentences, type Words } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { copyDurably, writeAll, writeAtomically } from "../../input/atomic-file.ts";
import { sha256 } from "../../input/file.ts";
import { describeFiles, restoreMarkIn } from "../../intake/vanished.ts";
import { Backups, type KeptBackup, type Purpose } from "../../ledger/backups.ts";
import { changedFiles, hashesAfter } from "../../ledger/kept-tariffs.ts";
import { type Backup } from "../../ledger/transfer.ts";
import { type FolderFiles, isPackaged, type TariffSource } from "../../tariff/folder.ts";
import { readFolder } from "../../tariff/folder-files.ts";
import { loadTariffs } from "../../tariff/tariffs.ts";
import { hasOwnAreas, putStarterAside } from "../project/start.ts";
import { publishSite } from "../site/publishing.ts";
import { withStores } from "../stores/stores.ts";
import { ownFolder, type Storehouse, type Workspace } from "../workspace.ts";
import { describeDropped } from "./dropped.ts";

export interface RestoreRequest {
  /** Set a local ledger aside, whatever it holds. */
  replace: boolean;
  /** Write the tariff folder back even where it has areas. */
  withTariffs: boolean;
}

/** How a backup stands to the tariff folder. */
export interface FolderPlan {
  /** Empty for a backup of 1.0.0 or 1.1.0. */
  files: FolderFiles;
  /** The names that either has otherwise, or not at all. */
  differing: string[];
  /** True where the folder has no area, or a restore was writing it. */
  isVacant: boolean;
  /** True where the backup has had each of those files as the folder has it, and has moved on since. */
  isOutdated: boolean;
}

export interface Restored {
  items: number;
  tariffs: {
    /** "left" where files differ, and "none" where the backup has no tariffs. */
    status: "written" | "same" | "left" | "none";
    differing: string[];
    /** The folder that holds what was there before. */
    keptIn?: string;
  };
}

export async function planFolder(folders: TariffSource, { outline }: Backup): Promise<FolderPlan> {
  const files = await outline.tariffs.current();
  const changes = await outline.tariffs.changes();
  const hashes = hashesAfter(changes);
  const reading = { ...readFolder(folders), isUnknown: () => false };
  const differing = files.size > 0 ? Object.keys(changedFiles(hashes, reading)) : [];
  const isVacant = !isPackaged(folders) && (existsSync(restoreMarkIn(folders.own)) || !(await hasOwnAreas(folders)));
  const known = changes.flatMap((change) => Object.values(change.files));
  const isOutdated = [...reading.files].every(
    ([name, bytes]) => !differing.includes(name) || known.includes(sha256(bytes)),
  );
  return { files, differing, isVacant, isOutdated };
}

const STARTER_ALONE = { mayBeEmpty: true, packagedOnly: true };

/** Safe to kill: a mark in the folder stops every run until the same restore has been given again. */
export async function restoreBackup(workspace: Workspace, backup: Backup, request: RestoreRequest): Promise<Restored> {
  const { folders, storage } = workspace;
  const { files, differing, isVacant, isOutdated } = await planFolder(folders, backup);
  const writes = differing.length > 0 && (isVacant || request.withTariffs);
  const mark = restoreMarkIn(writes ? ownFolder(workspace) : folders.own);
  const resumes = existsSync(mark);
  const dropped = request.replace ? await describeDropped(workspace, backup) : undefined;
  if (writes) await writeAtomically(mark, "");
  await storage.restore(workspace, backup, { replace: request.replace, resumes }).catch(async (error: unknown) => {
    if (error instanceof Refusal && !resumes) await rm(mark, { force: true });
    throw error;
  });
  if (dropped) workspace.host.warn(dropped);
  if (differing.length > 0 && !writes && isOutdated) workspace.host.warn(FOLDER_IS_OLDER);
  const keptIn = writes ? await writeBack(folders.own, files, differing) : undefined;
  if (isVacant && files.size === 0)
    await putStarterAside(await loadTariffs(folders, STARTER_ALONE), await backup.outline.indexes());
  await rm(mark, { force: true });
  return { items: backup.hashes.size, tariffs: { status: statusOf(files, differing, writes), differing, keptIn } };
}

function statusOf(files: FolderFiles, differing: readonly string[], writes: boolean): Restored["tariffs"]["status"] {
  if (files.size === 0) return "none";
  if (differing.length === 0) return "same";
  return writes ? "written" : "left";
}

/** Returns where the files that were in the way have gone, if there were any. */
async function writeBack(
  folder: string,
  files: FolderFiles,
  differing: readonly string[],
): Promise<string | undefined> {
  const inTheWay = differing.filter((name) => existsSync(join(folder, name)));
  const aside = inTheWay.length > 0 ? await mkdtemp(`${resolve(folder)}-replaced-`) : "";
  for (const name of inTheWay) await copyDurably(join(folder, name), join(aside, name));
  for (const name of inTheWay.filter((each) => !files.has(each))) await rm(join(folder, name));
  const wanted = [...files].filter(([name]) => differing.includes(name));
  await writeAll(new Map(wanted.map(([name, bytes]) => [join(folder, name), bytes])));
  return aside || undefined;
}

export const FOLDER_IS_OLDER: Words = {
  en: "The tariff folder is older than the backup's, and may lack a revision.",
  ja: "このパソコンの料金表や会社情報は、控えのものより古い内容です。改定が入っていないおそれがあります。",
};

export const HAS_NO_TARIFFS: Message = sentences(
  {
    en: "This backup has no tariffs, as those of 1.0.0 and 1.1.0 never do.",
    ja: "この控えには、料金表と会社情報が入っていません（バージョン1.1.0までの控えです）。",
  },
  remedy("enter-tariffs"),
);

export function describeDiffering(folders: TariffSource, differing: readonly string[]): Message {
  const heading = { en: "These are not as in the backup", ja: "控えと内容が異なるもの" };
  return labelled(heading, describeFiles(folders, differing));
}

/** Draws the site from what was restored. It prices nothing, so no month goes out as a side effect. */
export function publishRestored(workspace: Workspace): Promise<Message[]> {
  return withStores(workspace, async (stores) => (await publishSite(workspace, stores)).failures);
}

/** Those that each change has left on this computer. The best for the purpose comes first. */
export async function automaticBackups({ folder }: Storehouse, purpose: Purpose): Promise<KeptBackup[]> {
  return folder === undefined ? [] : new Backups(folder).bestFor(purpose);
}
