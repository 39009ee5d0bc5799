import { open } from "node:fs/promises";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { type Day, type Month } from "../../core/calendar.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile, refuseUnreadableFile } from "../../input/file.ts";
import { assertFileKind, readStartOfFile } from "../../input/file-kind.ts";
import {
  countAreaRecords,
  countWithdrawalsAndReinstatements,
  getNewestRecordedMonth,
  isAreaWithdrawn,
} from "../../ledger/area-index.ts";
import { type VerifiedBackup, verifyBackupFile } from "../../ledger/backup-file.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { listStatisticsReleases } from "../../statistics/ledger-entries/entries.ts";
import { areaIdFromPath, parseAreaName } from "../../tariff/area.ts";
import { loadCompanyFile } from "../../tariff/company.ts";
import { isAreaFile, type TariffFileSource } from "../../tariff/folder/tariff-source.ts";

// Reads a backup, and summarises a ledger, so that a person can compare the two before restoring.

/** Reads a backup from a path or an uploaded file, and checks that it is complete. */
export async function readAndVerifyBackup(source: string | InputFile): Promise<VerifiedBackup> {
  const name = typeof source === "string" ? source : source.name;
  const openLines = (): AsyncIterable<string> =>
    typeof source === "string" ? streamFileLines(source) : createInterface(Readable.from([source.bytes]));
  try {
    return await verifyBackupFile({ name, lines: openLines });
  } catch (error) {
    if (!(error instanceof FileRefusal)) throw refuseUnreadableFile(name, error);
    assertFileKind(typeof source === "string" ? await readStartOfFile(source) : source, "backup");
    throw error;
  }
}

async function* streamFileLines(path: string): AsyncGenerator<string> {
  const handle = await open(path);
  try {
    yield* handle.readLines();
  } finally {
    await handle.close();
  }
}

/** A short summary of what a ledger or a backup holds. */
export interface LedgerSummary {
  /** The latest day on which statistics, a tariff folder change or an area's newest record was added. */
  lastDay?: Day;
  company?: string;
  areas: { id: string; name: string; newest?: Month; withdrawn: boolean }[];
  /** How many records there are, corrections included. */
  records: number;
  /** How many withdrawals and reinstatements there have been. */
  withdrawalEvents: number;
}

export async function summariseLedger(ledger: Ledger, folders: TariffFileSource): Promise<LedgerSummary> {
  const storedFiles = await ledger.tariffs.readCurrentFiles();
  const areas = new Map<string, LedgerSummary["areas"][number]>();
  for (const [name, bytes] of storedFiles) {
    const id = areaIdFromPath(name);
    if (isAreaFile(name)) areas.set(id, { id, name: parseAreaName({ name, bytes }) ?? id, withdrawn: false });
  }
  const days = [
    ...listStatisticsReleases(await ledger.readStatisticsEntries()).map(({ receivedOn }) => receivedOn),
    ...(await ledger.tariffs.readChanges()).map(({ notedOn }) => notedOn),
  ];
  const indexes = [...(await ledger.readAreaIndexes()).values()];
  for (const index of indexes) {
    const id = index.area;
    const newest = getNewestRecordedMonth(index);
    const record = await ledger.readNewestRecord(index);
    if (record) days.push(record.recordedOn);
    const name = areas.get(id)?.name ?? record?.prices.name;
    if (name) areas.set(id, { id, name, newest, withdrawn: isAreaWithdrawn(index) });
  }
  const company = catchRefusal(() => loadCompanyFile({ ...folders, kept: storedFiles }).company);
  return {
    lastDay: days.sort().at(-1),
    company: (company instanceof Refusal ? undefined : company.name) ?? (await ledger.readCompany()).name,
    areas: [...areas.values()],
    records: indexes.reduce((count, index) => count + countAreaRecords(index), 0),
    withdrawalEvents: indexes.reduce((count, index) => count + countWithdrawalsAndReinstatements(index), 0),
  };
}
