import { open } from "node:fs/promises";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { type Day, type Month } from "../../core/calendar.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile, unreadable } from "../../input/file.ts";
import { isWithdrawn, newestMonthIn, recordCount, turnOf } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type Backup, verifyExport } from "../../ledger/transfer.ts";
import { releasesIn } from "../../statistics/entries.ts";
import { areaIdOf, nameGivenIn } from "../../tariff/area.ts";
import { loadCompany } from "../../tariff/company.ts";
import { isAreaFile, type TariffSource } from "../../tariff/folder.ts";

/** From a path, or from what was uploaded. */
export function readBackup(source: string | InputFile): Promise<Backup> {
  const name = typeof source === "string" ? source : source.name;
  const lines = (): AsyncIterable<string> =>
    typeof source === "string" ? linesOf(source) : createInterface(Readable.from([source.bytes]));
  return verifyExport({ name, lines }).catch((error: unknown) => {
    throw error instanceof FileRefusal ? error : unreadable(name, error);
  });
}

async function* linesOf(path: string): AsyncGenerator<string> {
  const handle = await open(path);
  try {
    yield* handle.readLines();
  } finally {
    await handle.close();
  }
}

/** What a ledger holds, in a few words. */
export interface Outline {
  /** The last day on which anything that says so was added. */
  lastDay?: Day;
  company?: string;
  areas: { id: string; name: string; newest?: Month; withdrawn: boolean }[];
  /** Notices, corrections included. */
  records: number;
  /** Withdrawals and returns. */
  turns: number;
  hasTariffs: boolean;
}

export async function outlineOf(ledger: Ledger, folders: TariffSource): Promise<Outline> {
  const kept = await ledger.tariffs.current();
  const areas = new Map<string, Outline["areas"][number]>();
  for (const [name, bytes] of kept) {
    const id = areaIdOf(name);
    if (isAreaFile(name)) areas.set(id, { id, name: nameGivenIn({ name, bytes }) ?? id, withdrawn: false });
  }
  const days = [
    ...releasesIn(await ledger.statistics()).map(({ receivedOn }) => receivedOn),
    ...(await ledger.tariffs.changes()).map(({ notedOn }) => notedOn),
  ];
  const indexes = [...(await ledger.indexes()).values()];
  for (const index of indexes) {
    const id = index.area;
    const newest = newestMonthIn(index);
    const record = await ledger.newestRecord(index);
    if (record) days.push(record.recordedOn);
    const name = areas.get(id)?.name ?? record?.prices.name;
    if (name) areas.set(id, { id, name, newest, withdrawn: isWithdrawn(index) });
  }
  const company = attempt(() => loadCompany({ ...folders, kept }).company);
  return {
    lastDay: days.sort().at(-1),
    company: (company instanceof Refusal ? undefined : company.name) ?? (await ledger.company()).name,
    areas: [...areas.values()],
    records: indexes.reduce((count, index) => count + recordCount(index), 0),
    turns: indexes.reduce((count, index) => count + turnOf(index), 0),
    hasTariffs: kept.size > 0,
  };
}
