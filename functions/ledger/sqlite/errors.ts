import { setTimeout as sleep } from "node:timers/promises";
import {
  buildMessageNamingFile,
  describeTaskForEngineer,
  joinSentences,
  type Message,
} from "../../core/localization.ts";
import { getErrorCode, getErrorMessage, Refusal } from "../../core/refusal.ts";

// Handles the errors of a local ledger. If another program has the file open, gencho waits and tries again. The ledger
// is reported as damaged only if it could be read and its content is wrong.

const BUSY_RETRY_INTERVAL_MS = 50;

export interface BusyTimeoutOptions {
  /** How long to wait for a file that is in use before giving up. */
  timeoutMs: number;
  /** Is called once, to tell the user, if the wait lasts more than a moment. */
  onWait?(message: Message): void;
}

export class DamagedLedgerError extends Refusal {
  constructor(path: string, cause: unknown) {
    super(
      buildMessageNamingFile(path, ({ en, ja }) => ({
        en: `The ledger in ${en} is damaged (${getErrorMessage(cause)}).`,
        ja: `${ja} が壊れています。`,
      })),
    );
  }
}

/** Which errors mean that a file is busy, and what to tell the user while waiting and on giving up. */
export interface BusyRetryPolicy {
  isBusy(error: unknown): boolean;
  waitingMessage: Message;
  timeoutMessage: Message;
}

/**
 * Matches the error codes of a file that is in use. On Windows, a file that a virus scanner has open can give any of
 * them.
 */
const LEDGER_FILE_IN_USE_ERROR_CODES = /^(SQLITE_(BUSY|LOCKED|CANTOPEN|IOERR|PROTOCOL)|EBUSY|EPERM|LEVEL_LOCKED)/;

export function createFileInUseRetryPolicy(path: string): BusyRetryPolicy {
  return {
    isBusy: (error) => LEDGER_FILE_IN_USE_ERROR_CODES.test(getErrorCode(error) ?? ""),
    waitingMessage: buildMessageNamingFile(path, ({ en }) => ({
      en: `Waiting for another program to finish with ${en}…`,
      ja: "ほかのソフトが台帳を使い終わるのを待っています…",
    })),
    timeoutMessage: buildMessageNamingFile(path, ({ en, ja }) => ({
      en: `${en} is in use by another program, such as a virus scanner, or its disk does not answer. Try again in a while.`,
      ja: `${ja} を開けません。ウイルス対策ソフトなどが使用中のようです。しばらく待ってから、もう一度お試しください。`,
    })),
  };
}

/**
 * Runs `work`, and repeats it for as long as it fails with a busy error. Throws a `Refusal` once the timeout has
 * passed.
 */
export async function retryWhileBusy<T>(
  { timeoutMs, onWait }: BusyTimeoutOptions,
  policy: BusyRetryPolicy,
  work: () => T | Promise<T>,
): Promise<T> {
  const start = performance.now();
  for (let tries = 0; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!policy.isBusy(error)) throw error;
      if (performance.now() - start >= timeoutMs) throw new Refusal(policy.timeoutMessage, { cause: error });
    }
    // The user is told only after a few tries, because a single write by another command is over too soon to mention.
    if (tries === 4) onWait?.(policy.waitingMessage);
    await sleep(BUSY_RETRY_INTERVAL_MS);
  }
}

export function createUnwritableFolderRefusal(dataFolder: string, cause: unknown): Refusal {
  const instructions = {
    en: `${dataFolder} cannot be used (${getErrorMessage(cause)}). Give --data a folder that you may write to.`,
    ja: `フォルダー ${dataFolder} に書き込めません。書き込めるフォルダーを --data で指定してください。`,
  };
  return new Refusal(joinSentences({ en: "", ja: "台帳を開けません。" }, describeTaskForEngineer(instructions)));
}

/**
 * Turns an SQLite error into a refusal that says the ledger at `path` is damaged or cannot be written. Any other error
 * is returned unchanged.
 */
export function translateSqliteError(error: unknown, path: string): unknown {
  const code = getErrorCode(error) ?? "";
  const isSchemaDamaged = /no such (table|column)|unsupported file format/.test(getErrorMessage(error));
  // gencho stores no number that is too large for JavaScript, so a number that is out of range is damage too.
  if (/^(SQLITE_CORRUPT|SQLITE_NOTADB|ERR_OUT_OF_RANGE)/.test(code) || isSchemaDamaged)
    return new DamagedLedgerError(path, error);
  if (/^SQLITE_(READONLY|PERM)/.test(code)) return createUnwritableFolderRefusal(path, error);
  return error;
}
