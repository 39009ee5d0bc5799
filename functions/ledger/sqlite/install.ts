import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { copyFileDurably, moveFileDurably } from "../../input/atomic-file.ts";
import { type LedgerDatabaseItem } from "../item.ts";
import { getLedgerFilePath } from "../ledger-paths.ts";
import { type BusyTimeoutOptions, createFileInUseRetryPolicy, retryWhileBusy } from "./errors.ts";
import { SqliteLedgerTable } from "./table.ts";

const ITEMS_PER_TRANSACTION = 2000;

/** Supplies the items of a ledger. It can be called more than once, so the items need not all fit in memory. */
export type LedgerItemSource = () => AsyncIterable<LedgerDatabaseItem> | Iterable<LedgerDatabaseItem>;

/**
 * Creates the local ledger from exactly these items. The new file is built under a temporary name, checked against the
 * items, and then moved into place, so a ledger that exists is always complete. Any ledger that was there is saved in a
 * `ledger-replaced-*` folder.
 */
export async function installNewLedger(
  dataFolder: string,
  items: LedgerItemSource,
  busyOptions: BusyTimeoutOptions,
): Promise<void> {
  const path = getLedgerFilePath(dataFolder);
  const temporaryPath = `${path}.new`;
  const retryIfBusy = (work: () => Promise<void>): Promise<void> =>
    retryWhileBusy(busyOptions, createFileInUseRetryPolicy(path), work);
  for (const stale of [temporaryPath, getSqliteJournalPath(temporaryPath)])
    await retryIfBusy(() => rm(stale, { force: true }));
  const table = await SqliteLedgerTable.open(temporaryPath, "create", busyOptions);
  try {
    await insertItemsInBatches(table, items);
    await assertItemsWereCopied(table, items);
  } finally {
    table.close();
  }
  const existingFiles = [path, getSqliteJournalPath(path)].filter(existsSync);
  if (existingFiles.length > 0) {
    const replacedFolder = await mkdtemp(join(dataFolder, "ledger-replaced-"));
    for (const file of existingFiles)
      await retryIfBusy(() => copyFileDurably(file, join(replacedFolder, basename(file))));
  }
  // The old file's journal has to go, or SQLite would apply it to the new file.
  await retryIfBusy(() => rm(getSqliteJournalPath(path), { force: true }));
  await retryIfBusy(() => moveFileDurably(temporaryPath, path));
}

function getSqliteJournalPath(path: string): string {
  return `${path}-journal`;
}

async function insertItemsInBatches(table: SqliteLedgerTable, items: LedgerItemSource): Promise<void> {
  const batch: LedgerDatabaseItem[] = [];
  for await (const item of items()) {
    batch.push(item);
    if (batch.length === ITEMS_PER_TRANSACTION) await table.createAll(batch.splice(0));
  }
  await table.createAll(batch);
}

async function assertItemsWereCopied(table: SqliteLedgerTable, items: LedgerItemSource): Promise<void> {
  for await (const { pk, sk, format, body } of items()) {
    const copy = await table.get({ pk, sk });
    if (copy?.body !== body || copy.format !== format) throw new Error(`${pk} ${sk} did not arrive in the new ledger.`);
  }
}
