import { setTimeout as sleep } from "node:timers/promises";
import { about, forTheKeeper, type Message, sentences } from "../../core/language.ts";
import { errorCode, messageOf, Refusal } from "../../core/refusal.ts";

// A file that another program has open is not damaged. Only what was read, and is wrong, is called so.

const POLL_MS = 50;

export interface Patience {
  /** How long to wait for a file that is in use. */
  patienceMs: number;
  onWait?(message: Message): void;
}

export class DamagedLedger extends Refusal {
  constructor(path: string, cause: unknown) {
    super(
      about(path, ({ en, ja }) => ({
        en: `The ledger in ${en} is damaged (${messageOf(cause)}).`,
        ja: `${ja} が壊れています。`,
      })),
    );
  }
}

export interface Wait {
  isBusy(error: unknown): boolean;
  waiting: Message;
  givenUp: Message;
}

/** On Windows, a file that a virus scanner has open gives any of these. */
const IN_USE = /^(SQLITE_(BUSY|LOCKED|CANTOPEN|IOERR|PROTOCOL)|EBUSY|EPERM|LEVEL_LOCKED)/;

export function forAFileInUse(path: string): Wait {
  return {
    isBusy: (error) => IN_USE.test(errorCode(error) ?? ""),
    waiting: about(path, ({ en }) => ({
      en: `Waiting for another program to finish with ${en}…`,
      ja: "ほかのソフトが台帳を使い終わるのを待っています…",
    })),
    givenUp: about(path, ({ en, ja }) => ({
      en: `${en} is in use by another program, such as a virus scanner, or its disk does not answer. Try again in a while.`,
      ja: `${ja} を開けません。ウイルス対策ソフトなどが使用中のようです。しばらく待ってから、もう一度お試しください。`,
    })),
  };
}

export async function patiently<T>(
  { patienceMs, onWait }: Patience,
  wait: Wait,
  work: () => T | Promise<T>,
): Promise<T> {
  const start = performance.now();
  for (let tries = 0; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!wait.isBusy(error)) throw error;
      if (performance.now() - start >= patienceMs) throw new Refusal(wait.givenUp, { cause: error });
    }
    // Another command's single write is over too soon to be worth a word.
    if (tries === 4) onWait?.(wait.waiting);
    await sleep(POLL_MS);
  }
}

export function unusable(data: string, cause: unknown): Refusal {
  const how = {
    en: `${data} cannot be used (${messageOf(cause)}). Give --data a folder that you may write to.`,
    ja: `フォルダー ${data} に書き込めません。書き込めるフォルダーを --data で指定してください。`,
  };
  return new Refusal(sentences({ en: "", ja: "台帳を開けません。" }, forTheKeeper(how)));
}

/** What an error of SQLite means for the ledger at `path`. */
export function explained(error: unknown, path: string): unknown {
  const code = errorCode(error) ?? "";
  const lacksItsTable = /no such (table|column)/.test(messageOf(error));
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code) || lacksItsTable) return new DamagedLedger(path, error);
  if (/^SQLITE_(READONLY|PERM)/.test(code)) return unusable(path, error);
  return error;
}
