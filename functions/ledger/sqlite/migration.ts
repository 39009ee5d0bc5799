import { cp, open, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import pRetry from "p-retry";
import { z } from "zod";
import { getErrorCode } from "../../core/refusal.ts";
import { type LedgerDatabaseItem } from "../item.ts";
import { type BusyTimeoutOptions, createFileInUseRetryPolicy, DamagedLedgerError, retryWhileBusy } from "./errors.ts";
import { createLockRetryPolicy } from "./lock.ts";

// Reads the ledger of gencho 1.0.0 and 1.1.0. Those versions stored it in a LevelDB folder, through dynalite, a local
// imitation of DynamoDB.

const dynamoStringSchema = z.object({ S: z.string() }).transform(({ S }) => S);
const legacyLedgerItemSchema = z.object({
  pk: dynamoStringSchema,
  sk: dynamoStringSchema,
  format: z.object({ N: z.string() }).transform(({ N }) => Number(N)),
  body: dynamoStringSchema,
});

/**
 * Runs `work` while holding the lock that the old versions take, so that none of them writes meanwhile. A damaged lock
 * is ignored, because no one can be holding it.
 */
export async function withLegacyLedgerLock(
  dataFolder: string,
  busyOptions: BusyTimeoutOptions,
  work: () => Promise<void>,
): Promise<void> {
  const lock = await retryWhileBusy(busyOptions, createLockRetryPolicy(dataFolder), async () => {
    const level = new ClassicLevel(join(dataFolder, "lock"));
    await level.open().catch((error: unknown) => {
      if (getErrorCode(unwrapErrorCause(error)) === "LEVEL_LOCKED") throw unwrapErrorCause(error);
    });
    return level;
  });
  await work().finally(() => lock.close());
}

/** Reads every item of the old ledger. It reads a temporary copy, because LevelDB writes to whatever it opens. */
export function readLegacyLedgerItems(folder: string, busyOptions: BusyTimeoutOptions): Promise<LedgerDatabaseItem[]> {
  const copy = `${folder}.reading`;
  const removeCopy = (): Promise<void> => rm(copy, { recursive: true, force: true });
  const readCopy = async (): Promise<LedgerDatabaseItem[]> => {
    await removeCopy();
    await cp(folder, copy, { recursive: true, dereference: true });
    try {
      return await readLevelDbItems(copy);
    } catch (error) {
      // LevelDB gives the same error for a truncated file and for a file that is in use. Opening each file directly
      // throws if it is in use, and otherwise the ledger is damaged.
      for (const name of await readdir(copy)) await (await open(join(copy, name), "r+")).close();
      throw new DamagedLedgerError(folder, unwrapErrorCause(error));
    } finally {
      await removeCopy();
    }
  };
  const retryOptions = { retries: 2, minTimeout: 100 };
  return retryWhileBusy(busyOptions, createFileInUseRetryPolicy(folder), () => pRetry(readCopy, retryOptions));
}

async function readLevelDbItems(path: string): Promise<LedgerDatabaseItem[]> {
  const level = new ClassicLevel<string, unknown>(path, { createIfMissing: false, valueEncoding: "json" });
  try {
    await level.open();
    const entries = await level.iterator().all();
    if (!entries.some(([key]) => key === "table~gencho")) throw new Error("its table is missing");
    return entries
      .filter(([key]) => key.startsWith("item-gencho~"))
      .map(([, value]) => legacyLedgerItemSchema.parse(value));
  } finally {
    await level.close();
  }
}

function unwrapErrorCause(error: unknown): unknown {
  return error instanceof Error && error.cause !== undefined ? error.cause : error;
}
