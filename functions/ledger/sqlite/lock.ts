import { accessSync, appendFileSync, constants, existsSync, mkdirSync, statSync, truncateSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildMessageNamingFile } from "../../core/localization.ts";
import { getErrorCode } from "../../core/refusal.ts";
import { openSqliteConnection, type SqliteConnection } from "./driver.ts";
import {
  type BusyRetryPolicy,
  type BusyTimeoutOptions,
  createUnwritableFolderRefusal,
  retryWhileBusy,
} from "./errors.ts";

/**
 * Runs `work` while holding the data folder's lock, which allows one writer at a time. It is the operating system's
 * lock on an empty file, so a killed command leaves no stale lock.
 */
export async function withLedgerWriteLock<T>(
  dataFolder: string,
  busyOptions: BusyTimeoutOptions,
  work: () => Promise<T>,
): Promise<T> {
  const path = prepareLockFile(dataFolder);
  const lock = await retryWhileBusy(busyOptions, createLockRetryPolicy(dataFolder), () => acquireExclusiveLock(path));
  try {
    return await work();
  } finally {
    lock.close();
  }
}

function prepareLockFile(dataFolder: string): string {
  const path = resolve(join(dataFolder, "ledger.lock"));
  try {
    mkdirSync(dataFolder, { recursive: true });
    accessSync(dataFolder, constants.W_OK);
    // The file is opened only when necessary, because closing any handle to it would release a lock that this process
    // holds on it.
    if (!existsSync(path)) appendFileSync(path, "");
    if (statSync(path).size > 0) truncateSync(path);
    accessSync(path, constants.W_OK);
    return path;
  } catch (error) {
    throw createUnwritableFolderRefusal(dataFolder, error);
  }
}

function acquireExclusiveLock(path: string): SqliteConnection {
  const lock = openSqliteConnection(path);
  try {
    lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return lock;
  } catch (error) {
    lock.close();
    throw error;
  }
}

/** Builds the policy for waiting while another gencho command holds the lock. */
export function createLockRetryPolicy(dataFolder: string): BusyRetryPolicy {
  return {
    // The empty alternative is there because libsql gives an empty error code for a file that it cannot
    // open.
    isBusy: (error) => /^(SQLITE_(BUSY|IOERR|CANTOPEN).*|LEVEL_LOCKED|)$/.test(getErrorCode(error) ?? "none"),
    waitingMessage: buildMessageNamingFile(dataFolder, ({ en, ja }) => ({
      en: `Waiting for another gencho command to finish with ${en}…`,
      ja: `ほかのgenchoの処理が ${ja} を使い終わるのを待っています…`,
    })),
    timeoutMessage: buildMessageNamingFile(dataFolder, ({ en, ja }) => ({
      en: `Another gencho command is still using ${en}. Try again when it has ended.`,
      ja: `ほかのgenchoの処理が ${ja} を使用中です。終わってから、もう一度実行してください。`,
    })),
  };
}
