import { accessSync, appendFileSync, constants, existsSync, mkdirSync, statSync, truncateSync } from "node:fs";
import { join, resolve } from "node:path";
import Database from "libsql";
import { about } from "../../core/language.ts";
import { errorCode } from "../../core/refusal.ts";
import { type Patience, patiently, unusable, type Wait } from "./faults.ts";

/** One writer at a time. The lock is the system's own, on an empty file, so a killed command leaves nothing stale. */
export async function withLock<T>(data: string, patience: Patience, work: () => Promise<T>): Promise<T> {
  const path = lockFileIn(data);
  const lock = await patiently(patience, forAnotherCommand(data), () => acquire(path));
  try {
    return await work();
  } finally {
    lock.close();
  }
}

function lockFileIn(data: string): string {
  const path = resolve(join(data, "ledger.lock"));
  try {
    mkdirSync(data, { recursive: true });
    accessSync(data, constants.W_OK);
    // Closing any handle of the file would end a lock that this process has on it, so it is opened only if need be.
    if (!existsSync(path)) appendFileSync(path, "");
    if (statSync(path).size > 0) truncateSync(path);
    accessSync(path, constants.W_OK);
    return path;
  } catch (error) {
    throw unusable(data, error);
  }
}

function acquire(path: string): Database.Database {
  const lock = new Database(path);
  try {
    lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return lock;
  } catch (error) {
    lock.close();
    throw error;
  }
}

export function forAnotherCommand(data: string): Wait {
  return {
    // The library gives no code for a file that it cannot open.
    isBusy: (error) => /^(SQLITE_(BUSY|IOERR|CANTOPEN).*|LEVEL_LOCKED|)$/.test(errorCode(error) ?? "none"),
    waiting: about(data, ({ en, ja }) => ({
      en: `Waiting for another gencho command to finish with ${en}…`,
      ja: `ほかのgenchoの処理が ${ja} を使い終わるのを待っています…`,
    })),
    givenUp: about(data, ({ en, ja }) => ({
      en: `Another gencho command is still using ${en}. Try again when it has ended.`,
      ja: `ほかのgenchoの処理が ${ja} を使用中です。終わってから、もう一度実行してください。`,
    })),
  };
}
