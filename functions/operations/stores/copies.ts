import { readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { remedy, sentences } from "../../core/language.ts";
import { messageOf } from "../../core/refusal.ts";
import { Backups } from "../../ledger/backups.ts";
import { type JobHost } from "../../runtime/job-host.ts";
import { readPreferences } from "./preferences.ts";

// The second place for backups, such as OneDrive or a shared drive.

export interface Copies {
  folder: string;
  /** True where it has the newest backup. */
  isCurrent: boolean;
}

export async function copiesOfBackups(data: string | undefined): Promise<Copies | undefined> {
  const { copiesIn: folder } = readPreferences(data);
  if (data === undefined || folder === undefined) return undefined;
  return { folder, isCurrent: await isCopied(data, folder).catch(() => false) };
}

async function isCopied(data: string, folder: string): Promise<boolean> {
  const own = await new Backups(data).newest();
  const copy = await new Backups(data, folder).newest();
  if (!own || !copy || own.bytes !== copy.bytes) return !own;
  return (await readFile(own.path)).equals(await readFile(copy.path));
}

/** A copy that failed is made up for by the next call. It fails no work, and only warns. True once the second place is current. */
export async function copyNewestBackup(data: string, host: JobHost): Promise<boolean> {
  const copies = await copiesOfBackups(data);
  if (!copies) return false;
  if (copies.isCurrent) return true;
  try {
    // A drive that is not connected must not be stood in for by new folders on this one.
    await stat(dirname(copies.folder));
    const newest = await new Backups(data).newest();
    if (newest) await new Backups(data, copies.folder).addCopyOf(newest);
    return true;
  } catch (error) {
    const found = {
      en: `The backup could not be copied to ${copies.folder} (${messageOf(error)}).`,
      ja: "控えを、2つ目の保存先にコピーできませんでした。共有フォルダーやUSBメモリーがつながっていて、空きがあるか、確かめてください。",
    };
    host.warn(sentences(found, remedy("second-place")));
    return false;
  }
}
