import { readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { remedy, sentences } from "../../core/language.ts";
import { messageOf } from "../../core/refusal.ts";
import { Backups } from "../../ledger/backups.ts";
import { hasLedgerIn } from "../../ledger/places.ts";
import { type JobHost } from "../../runtime/job-host.ts";
import { readPreferences } from "./preferences.ts";

// The second place for backups, such as OneDrive or a shared drive.

export interface Copies {
  folder: string;
  /** True where it has the ledger as it stands. */
  isCurrent: boolean;
}

export async function copiesOfBackups(data: string | undefined): Promise<Copies | undefined> {
  const { copiesIn: folder } = readPreferences(data);
  if (data === undefined || folder === undefined) return undefined;
  const isCurrent = async (): Promise<boolean> =>
    !hasLedgerIn(data) || (!(await new Backups(data).areBehind()) && (await isCopied(data, folder)));
  return { folder, isCurrent: await isCurrent().catch(() => false) };
}

async function isCopied(data: string, folder: string): Promise<boolean> {
  const own = await new Backups(data).newest();
  const copy = await new Backups(data, folder).newest();
  if (!own || !copy || own.bytes !== copy.bytes) return !own;
  return (await readFile(own.path)).equals(await readFile(copy.path));
}

/** A copy that failed is made up for by the next call. It fails no work, and only warns. */
export async function copyNewestBackup(data: string, host: JobHost): Promise<void> {
  const { copiesIn: folder } = readPreferences(data);
  if (folder === undefined) return;
  try {
    if (await isCopied(data, folder)) return;
    // A drive that is not connected must not be stood in for by new folders on this one.
    await stat(dirname(folder));
    const newest = await new Backups(data).newest();
    if (newest) await new Backups(data, folder).addCopyOf(newest);
  } catch (error) {
    const found = {
      en: `The backup could not be copied to ${folder} (${messageOf(error)}).`,
      ja: "控えを、2つ目の保存先にコピーできませんでした。共有フォルダーやUSBメモリーがつながっていて、空きがあるか、確かめてください。",
    };
    host.warn(sentences(found, remedy("second-place")));
  }
}
