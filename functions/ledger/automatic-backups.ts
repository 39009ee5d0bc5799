import { open, readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import { type Day } from "../core/calendar.ts";
import { copyFileDurably, writeFileAtomically } from "../input/atomic-file.ts";
import { ignoreMissingFile } from "../input/file.ts";
import { streamBackupLines } from "./backup-file.ts";
import { getLedgerFilePath } from "./ledger-paths.ts";
import { type LedgerKeyValueTable } from "./table.ts";

const MAX_AUTOMATIC_BACKUPS = 12;
const BACKUP_FILE_NAME_PATTERN = /^ledger-(\d+)-([\d-]+)\.jsonl$/;

export interface AutomaticBackupFile {
  path: string;
  /** The backup's serial number, which rises with each backup. */
  number: number;
  /** The number of ledger items in the file, or 0 if the file is cut off or unreadable. */
  items: number;
  bytes: number;
  day: Day;
}

/**
 * Why a ledger has to be restored, which decides the best backup to use. For a damaged ledger (`damage`) that is the
 * newest. For a ledger that has lost records (`loss`) it is the fullest, which has the most items.
 */
export type LedgerRecoveryReason = "damage" | "loss";

/**
 * The folder in which gencho saves backups of a local ledger automatically. It is the data folder's `backups`, or a
 * second folder that holds copies of them.
 */
export class AutomaticBackupFolder {
  private readonly folder: string;
  private readonly ledgerFile: string;

  constructor(dataFolder: string, folder = join(dataFolder, "backups")) {
    this.folder = folder;
    this.ledgerFile = getLedgerFilePath(dataFolder);
  }

  /**
   * Writes a new backup, and returns its path. The file gets the ledger's modification time, so that the two can be
   * compared even if the clock is wrong.
   */
  async createBackup(table: LedgerKeyValueTable, today: Day): Promise<string> {
    const path = await this.buildNextBackupPath(today);
    await writeFileAtomically(path, streamBackupLines(table, today));
    const { atime, mtime } = await stat(this.ledgerFile);
    await utimes(path, atime, mtime);
    await this.deleteOldBackups();
    return path;
  }

  /**
   * Copies a backup from another folder. The copy keeps its number, so that the backups of several folders can be put
   * in order.
   */
  async copyBackup({ path, day, number }: AutomaticBackupFile): Promise<void> {
    await copyFileDurably(path, await this.buildNextBackupPath(day, number));
    await this.deleteOldBackups();
  }

  async findNewestBackup(): Promise<AutomaticBackupFile | undefined> {
    return (await this.listBestBackupsFirst("damage"))[0];
  }

  private async buildNextBackupPath(day: Day, minimumNumber = 1): Promise<string> {
    const last = (await this.listBackups()).at(-1)?.number ?? 0;
    const number = Math.max(last + 1, minimumNumber);
    return join(this.folder, `ledger-${String(number).padStart(5, "0")}-${day}.jsonl`);
  }

  /** Deletes all but the newest backups. The fullest backup is always one of those that stay. */
  private async deleteOldBackups(): Promise<void> {
    const backups = await this.listBackups();
    const [fullest] = await this.listBestBackupsFirst("loss");
    const others = backups.filter((backup) => backup.path !== fullest?.path);
    for (const old of others.slice(0, -(MAX_AUTOMATIC_BACKUPS - 1))) await rm(old.path);
  }

  /** Tells whether the ledger has changed since the newest backup, as when a command was killed before it made one. */
  async isBackupOutdated(): Promise<boolean> {
    const newest = await this.findNewestBackup();
    return !newest || (await stat(newest.path)).mtime < (await stat(this.ledgerFile)).mtime;
  }

  /**
   * Lists the complete backups, the best for this kind of recovery first. A ledger only grows, so the fullest backup
   * has the most items. Bytes break a tie, because a withdrawal adds bytes but no item.
   */
  async listBestBackupsFirst(reason: LedgerRecoveryReason): Promise<AutomaticBackupFile[]> {
    const complete = (await this.listBackups()).filter(({ items }) => items > 0);
    return (reason === "damage" ? complete : complete.sort((a, b) => a.items - b.items || a.bytes - b.bytes)).reverse();
  }

  /** Lists every backup in the folder, oldest first. */
  private async listBackups(): Promise<AutomaticBackupFile[]> {
    const names = ((await ignoreMissingFile(readdir(this.folder))) ?? []).filter((name) =>
      BACKUP_FILE_NAME_PATTERN.test(name),
    );
    const backups = names.map(async (name) => {
      const path = join(this.folder, name);
      const [, number, day = ""] = BACKUP_FILE_NAME_PATTERN.exec(name) ?? [];
      return {
        path,
        number: Number(number),
        day,
        ...(await readBackupSize(path).catch(() => ({ items: 0, bytes: 0 }))),
      };
    });
    return (await Promise.all(backups)).sort((a, b) => a.number - b.number);
  }
}

/** Reads a backup's size in bytes, and the item count from its closing line. A file that is cut off has 0 items. */
async function readBackupSize(path: string): Promise<Pick<AutomaticBackupFile, "items" | "bytes">> {
  const handle = await open(path);
  try {
    const { size: bytes } = await handle.stat();
    const { buffer, bytesRead } = await handle.read({ position: Math.max(0, bytes - 200) });
    return { bytes, items: Number(/\{"items":(\d+),/.exec(buffer.toString("utf8", 0, bytesRead))?.[1] ?? 0) };
  } finally {
    await handle.close();
  }
}
