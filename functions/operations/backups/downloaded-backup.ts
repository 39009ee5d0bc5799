import { readFile } from "node:fs/promises";
import { z } from "zod";
import { type Day } from "../../core/calendar.ts";
import { writeFileAtomically } from "../../input/atomic-file.ts";
import { calculateDataFingerprint, ignoreMissingFile } from "../../input/file.ts";
import { tryParseJson } from "../../input/text.ts";
import { countAreaRecords, countWithdrawalsAndReinstatements } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { daySchema } from "../../pricing/priced-month-schema.ts";
import { type StorageBackend, type Workspace } from "../workspace.ts";
import { streamLedgerBackup } from "./export.ts";

// Makes the backup that the clerk downloads to keep away from this computer, and tracks whether the last one is still
// current. A stack needs none, since AWS keeps its own backups.

/** The file that records the last download: its day, and in `stamp` a hash of the ledger's state at that time. */
const lastBackupMarkerSchema = z.object({ day: daySchema, stamp: z.string() });

export interface LastBackupDownloadInfo {
  /** The day on which the clerk last downloaded a backup. Absent if that has never happened. */
  day?: Day;
  /** True where nothing has been published, imported or changed since that backup. */
  isCurrent: boolean;
}

/**
 * Counts each area's records and withdrawals, and the statistics' releases and retractions. A ledger only grows, so
 * these counts show whether it has changed.
 */
export async function countLedgerContents(ledger: Ledger): Promise<{ areas: unknown[]; figures: number }> {
  const recorded = [...(await ledger.readAreaIndexes()).values()].filter((index) => countAreaRecords(index) > 0);
  const figureEntries = (await ledger.readStatisticsEntries()).filter(
    ({ kind }) => kind === "release" || kind === "retraction",
  );
  const areas = recorded.map((index) => [
    index.area,
    countAreaRecords(index),
    countWithdrawalsAndReinstatements(index),
    ...(index.standing ?? []),
  ]);
  return { areas, figures: figureEntries.length };
}

/** Hashes what a ledger holds, in a way that changes whenever a person's work has been added to it. */
export async function hashLedgerState(ledger: Ledger): Promise<string> {
  const { areas, figures } = await countLedgerContents(ledger);
  return calculateDataFingerprint([areas, figures, (await ledger.tariffs.readChanges()).length]);
}

/** Reads when the clerk last downloaded a backup, and whether it is still current. Undefined for a stack. */
export async function readLastBackupDownloadInfo(
  { localFolders }: StorageBackend,
  ledger: Ledger,
): Promise<LastBackupDownloadInfo | undefined> {
  if (!localFolders) return undefined;
  const marker = lastBackupMarkerSchema.safeParse(
    tryParseJson(await ignoreMissingFile(readFile(localFolders.lastBackupMarker, "utf8"))),
  ).data;
  return { day: marker?.day, isCurrent: marker?.stamp === (await hashLedgerState(ledger)) };
}

/** A backup for the clerk to take away. */
export interface BackupForDownload {
  bytes: Uint8Array;
  /** Says what the backup holds. Pass it to `recordBackupDownload` once the clerk has the file. */
  receipt: string;
}

export async function createBackupForDownload(workspace: Workspace): Promise<BackupForDownload> {
  const parts: Buffer[] = [];
  let receipt = "";
  await streamLedgerBackup(workspace, async (lines, ledger) => {
    for await (const line of lines) parts.push(Buffer.from(line));
    if (workspace.storage.localFolders)
      receipt = JSON.stringify({ day: workspace.today, stamp: await hashLedgerState(ledger) });
  });
  return { bytes: Buffer.concat(parts), receipt };
}

export async function recordBackupDownload({ storage: { localFolders } }: Workspace, receipt: string): Promise<void> {
  if (localFolders) await writeFileAtomically(localFolders.lastBackupMarker, receipt);
}
