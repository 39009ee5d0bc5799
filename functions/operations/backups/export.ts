import { existsSync } from "node:fs";
import { describeTaskForEngineer, joinSentences, prefixWithLabel } from "../../core/localization.ts";
import { describeError, Refusal } from "../../core/refusal.ts";
import { writeFileAtomically } from "../../input/atomic-file.ts";
import { readStartOfFile, recogniseFileKind } from "../../input/file-kind.ts";
import { describeTariffFileNames } from "../../intake/missing-tariff-files.ts";
import { findUnsavedTariffChanges } from "../../intake/tariff-folder-sync.ts";
import { streamBackupLines } from "../../ledger/backup-file.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import { describeMissingLedger, withOpenStorage, withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

/**
 * Passes the lines of a backup to `write`. Any change to the tariff folder is first recorded in the ledger, so that the
 * backup includes it.
 */
export async function streamLedgerBackup(
  workspace: Workspace,
  write: (lines: AsyncIterable<string>, ledger: Ledger) => Promise<void>,
): Promise<void> {
  const { storage, today, host } = workspace;
  if (!storage.hasLedger()) {
    const advice = { en: "Name its folder with --data.", ja: "台帳のあるフォルダーを --data で指定してください。" };
    throw new Refusal(joinSentences(describeMissingLedger(storage), describeTaskForEngineer(advice)));
  }
  if (!storage.isDeployed) await recordTariffChangesBeforeBackup(workspace);
  const writeBackup = async (openStorage: OpenedLedgerSiteAndTariffs): Promise<void> => {
    await openStorage
      .verifyTariffs()
      .catch((error: unknown) => host.warn(joinSentences(describeError(error), LAST_RECORDED_TARIFFS_NOTE)));
    if ((await openStorage.ledger.tariffs.readChanges()).length === 0) host.warn(NO_TARIFFS_IN_LEDGER_WARNING);
    await write(streamBackupLines(openStorage.ledger.table, today), openStorage.ledger);
  };
  await withReadOnlyStorage(workspace, writeBackup);
}

/**
 * Records the tariff folder's latest changes in the ledger. A problem in doing so is only a warning, and never stops a
 * backup.
 */
async function recordTariffChangesBeforeBackup(workspace: Workspace): Promise<void> {
  const { folders, host } = workspace;
  const { unreadable } = readTariffFolderSnapshot(folders);
  const heading = { en: "These could not be read", ja: "読み込めなかったもの" };
  if (unreadable.length > 0)
    host.warn(
      joinSentences(prefixWithLabel(heading, describeTariffFileNames(folders, unreadable)), LAST_RECORDED_TARIFFS_NOTE),
    );
  const unsavedChanges = await withReadOnlyStorage(workspace, ({ ledger }) =>
    findUnsavedTariffChanges(folders, ledger),
  );
  if (!unsavedChanges) return;
  // Opening the storage for writing records the folder, so there is nothing more to do inside.
  await withOpenStorage(workspace, async () => {}).catch((error: unknown) =>
    host.warn(joinSentences(describeError(error), LAST_RECORDED_TARIFFS_NOTE)),
  );
}

const NO_TARIFFS_IN_LEDGER_WARNING = joinSentences(
  {
    en: "The backup has no tariffs, since the ledger has never seen them.",
    ja: "この控えには、料金表と会社情報が入っていません。",
  },
  describeTaskForEngineer({
    en: "Name their folder with --tariffs.",
    ja: "そのフォルダーを --tariffs で指定してください。",
  }),
);

const LAST_RECORDED_TARIFFS_NOTE = {
  en: "\nThe backup has the tariffs as the ledger last recorded them.",
  ja: "\n控えには、台帳に最後に記録された料金表と会社情報が入ります。",
};

/** Writes a backup to a file. It overwrites an earlier backup, but refuses to overwrite any other file. */
export async function writeLedgerBackupFile(workspace: Workspace, file: string): Promise<void> {
  if (existsSync(file) && !(await looksLikeBackupFile(file))) {
    throw new Refusal({
      en: `${file} exists, and is not an earlier export. Name another file.`,
      ja: `${file} はすでにあり、台帳の控えではないため、上書きしません。別のファイル名を指定してください。`,
    });
  }
  await streamLedgerBackup(workspace, (lines) => writeFileAtomically(file, lines));
}

/** Tells from its first bytes whether a file is a backup. An empty file counts as one. */
async function looksLikeBackupFile(path: string): Promise<boolean> {
  const start = await readStartOfFile(path);
  return start.bytes.length === 0 || recogniseFileKind(start) === "backup";
}
