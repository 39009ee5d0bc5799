import { existsSync } from "node:fs";
import { buildMessageNamingFile, describeTaskForEngineer, joinSentences, type Message } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { moveFileDurably } from "../input/atomic-file.ts";
import { type LedgerDatabaseItem } from "./item.ts";
import { getLedgerFilePath, getLegacyLedgerPath, hasLocalLedger } from "./ledger-paths.ts";
import {
  type BusyTimeoutOptions,
  createFileInUseRetryPolicy,
  DamagedLedgerError,
  retryWhileBusy,
} from "./sqlite/errors.ts";
import { installNewLedger, type LedgerItemSource } from "./sqlite/install.ts";
import { withLedgerWriteLock } from "./sqlite/lock.ts";
import { SqliteLedgerTable } from "./sqlite/table.ts";

// Opens, replaces and migrates the SQLite ledger of a local data folder.

export interface LocalLedgerOptions extends BusyTimeoutOptions {
  warn?(message: Message): void;
}

/**
 * Runs `work` on the local ledger, which must exist. It takes no lock and writes nothing, unless the data folder first
 * has to be migrated from an earlier release of gencho.
 */
export async function withReadOnlyLocalLedger<T>(
  dataFolder: string,
  options: LocalLedgerOptions,
  work: (table: SqliteLedgerTable) => Promise<T>,
): Promise<T> {
  const path = getLedgerFilePath(dataFolder);
  if (!existsSync(path)) await withLedgerWriteLock(dataFolder, options, () => migrateLegacyLedger(dataFolder, options));
  return useAndCloseLedgerTable(SqliteLedgerTable.open(path, "read", options), work);
}

/**
 * Runs `work` on the local ledger, and keeps every other writer out until it ends. The ledger is migrated or created
 * first if necessary.
 */
export function withWritableLocalLedger<T>(
  dataFolder: string,
  options: LocalLedgerOptions,
  work: (table: SqliteLedgerTable) => Promise<T>,
): Promise<T> {
  return withLedgerWriteLock(dataFolder, options, async () => {
    await migrateLegacyLedger(dataFolder, options);
    if (!hasLocalLedger(dataFolder)) await installNewLedger(dataFolder, () => [], options);
    return useAndCloseLedgerTable(SqliteLedgerTable.open(getLedgerFilePath(dataFolder), "write", options), work);
  });
}

/**
 * Replaces the local ledger with one that holds these items. `checkExistingLedger`, if given, sees the present ledger
 * first, and can throw to prevent the replacement.
 */
export function replaceLocalLedger(
  dataFolder: string,
  options: LocalLedgerOptions,
  items: LedgerItemSource,
  checkExistingLedger?: (table: SqliteLedgerTable) => Promise<void>,
): Promise<void> {
  return withLedgerWriteLock(dataFolder, options, async () => {
    if (checkExistingLedger && hasLocalLedger(dataFolder)) {
      await migrateLegacyLedger(dataFolder, options);
      await useAndCloseLedgerTable(
        SqliteLedgerTable.open(getLedgerFilePath(dataFolder), "read", options),
        checkExistingLedger,
      );
    }
    await installNewLedger(dataFolder, items, options);
    const legacyFolder = getLegacyLedgerPath(dataFolder);
    if (existsSync(legacyFolder)) await moveLegacyLedgerAside(legacyFolder, options);
  });
}

async function useAndCloseLedgerTable<T>(
  opening: Promise<SqliteLedgerTable>,
  work: (table: SqliteLedgerTable) => Promise<T>,
): Promise<T> {
  const table = await opening;
  try {
    return await work(table);
  } finally {
    table.close();
  }
}

/**
 * Copies the LevelDB ledger of gencho 1.0.0 or 1.1.0 into SQLite, if the folder has one, and then renames the old
 * ledger. If any step is interrupted, the next call carries on from there.
 */
async function migrateLegacyLedger(dataFolder: string, options: LocalLedgerOptions): Promise<void> {
  const legacyFolder = getLegacyLedgerPath(dataFolder);
  const path = getLedgerFilePath(dataFolder);
  if (!existsSync(legacyFolder)) return;
  const { readLegacyLedgerItems, withLegacyLedgerLock } = await loadLegacyLedgerReader();
  await withLegacyLedgerLock(dataFolder, options, async () => {
    const legacyItems = readLegacyLedgerItems(legacyFolder, options);
    if (!existsSync(path)) {
      const items = await legacyItems;
      await installNewLedger(dataFolder, () => items, options);
    }
    const isFullyMigrated = await containsAllLegacyItems(path, legacyItems, options);
    const renamedFolder = await moveLegacyLedgerAside(legacyFolder, options);
    if (!isFullyMigrated) options.warn?.(describeUnmigratedLegacyWork(renamedFolder));
  });
}

/** Renames the old ledger's folder, so that no earlier version goes on writing to it, and returns the new path. */
async function moveLegacyLedgerAside(folder: string, busyOptions: BusyTimeoutOptions): Promise<string> {
  let newPath = `${folder}-before-1.2.0`;
  for (let number = 2; existsSync(newPath); number++) newPath = `${folder}-before-1.2.0-${number}`;
  await retryWhileBusy(busyOptions, createFileInUseRetryPolicy(folder), () => moveFileDurably(folder, newPath));
  return newPath;
}

/** Loads the code for old ledgers. Its LevelDB library is optional, because Windows on Arm has no build of it. */
function loadLegacyLedgerReader(): Promise<typeof import("./sqlite/migration.ts")> {
  return import("./sqlite/migration.ts").catch((cause: unknown) => {
    const advice = {
      en: "This data folder is from gencho 1.1.0 or earlier, and needs the package classic-level, which does not load here. Open the folder once with the Windows zip or on another computer, or restore a backup into a new folder.",
      ja: "このデータはgencho 1.1.0以前のもので、このパソコンでは変換できません。Windows用のzip版で一度開くか、控えを新しいフォルダーに戻してください。",
    };
    throw new Refusal(describeTaskForEngineer(advice), { cause });
  });
}

async function containsAllLegacyItems(
  path: string,
  legacyItems: Promise<LedgerDatabaseItem[]>,
  options: LocalLedgerOptions,
): Promise<boolean> {
  try {
    const items = await legacyItems;
    const found = await useAndCloseLedgerTable(SqliteLedgerTable.open(path, "read", options), (table) =>
      table.getMany(items),
    );
    return found.length === items.length;
  } catch (error) {
    if (error instanceof DamagedLedgerError) return false;
    throw error;
  }
}

function describeUnmigratedLegacyWork(renamedFolder: string): Message {
  const problem = buildMessageNamingFile(renamedFolder, ({ en }) => ({
    en: `An earlier version of gencho has been used on this folder since its upgrade. What it recorded is in ${en}, and not in the ledger.`,
    ja: "更新の後に、古いバージョンのgenchoが使われています。そのときの操作は、台帳に入っていません。",
  }));
  const instructions = {
    en: "Repeat that work, and remove the earlier version.",
    ja: `その操作をやり直し、古いバージョンは削除してください（そのときの記録：${renamedFolder}）。`,
  };
  return joinSentences(problem, describeTaskForEngineer(instructions));
}
