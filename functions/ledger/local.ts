import { existsSync } from "node:fs";
import { about, forTheKeeper, type Message, sentences } from "../core/language.ts";
import { type Item } from "./item.ts";
import { formerLedgerIn, hasLedgerIn, ledgerFileIn } from "./places.ts";
import { DamagedLedger, type Patience } from "./sqlite/faults.ts";
import { type Items, install } from "./sqlite/install.ts";
import { withLock } from "./sqlite/lock.ts";
import { SqliteTable } from "./sqlite/table.ts";

// The ledger of a data folder.

export interface LocalOptions extends Patience {
  warn?(message: Message): void;
}

async function withTable<T>(opening: Promise<SqliteTable>, work: (table: SqliteTable) => Promise<T>): Promise<T> {
  const table = await opening;
  try {
    return await work(table);
  } finally {
    table.close();
  }
}

/** Takes no lock and writes nothing, once the folder is of this version. There has to be a ledger. */
export async function readLocal<T>(
  data: string,
  options: LocalOptions,
  work: (table: SqliteTable) => Promise<T>,
): Promise<T> {
  const path = ledgerFileIn(data);
  if (!existsSync(path)) await withLock(data, options, () => migrate(data, options));
  return withTable(SqliteTable.open(path, "read", options), work);
}

/** Keeps every other writer out for as long as the work lasts. */
export function writeLocal<T>(
  data: string,
  options: LocalOptions,
  work: (table: SqliteTable) => Promise<T>,
): Promise<T> {
  return withLock(data, options, async () => {
    await migrate(data, options);
    if (!hasLedgerIn(data)) await install(data, () => [], options);
    return withTable(SqliteTable.open(ledgerFileIn(data), "write", options), work);
  });
}

/** Puts a ledger of these items in place. Where `consent` is given, it sees the present one first, and may refuse. */
export function replaceLocal(
  data: string,
  options: LocalOptions,
  items: Items,
  consent?: (table: SqliteTable) => Promise<void>,
): Promise<void> {
  return withLock(data, options, async () => {
    if (consent && hasLedgerIn(data)) {
      await migrate(data, options);
      await withTable(SqliteTable.open(ledgerFileIn(data), "read", options), consent);
    }
    await install(data, items, options);
    const former = formerLedgerIn(data);
    if (existsSync(former)) await (await import("./sqlite/migration.ts")).putFormerAside(former, options);
  });
}

/** Each step leaves a folder from which the next call goes on. */
async function migrate(data: string, options: LocalOptions): Promise<void> {
  const former = formerLedgerIn(data);
  const path = ledgerFileIn(data);
  if (!existsSync(former)) return;
  const { formerItems, putFormerAside, withFormerLock } = await import("./sqlite/migration.ts");
  await withFormerLock(data, options, async () => {
    const reading = formerItems(former, options);
    if (!existsSync(path)) {
      const items = await reading;
      await install(data, () => items, options);
    }
    const isCovered = await covers(path, reading, options);
    const aside = await putFormerAside(former, options);
    if (!isCovered) options.warn?.(describeLeftBehind(aside));
  });
}

async function covers(path: string, reading: Promise<Item[]>, options: LocalOptions): Promise<boolean> {
  try {
    const items = await reading;
    const found = await withTable(SqliteTable.open(path, "read", options), (table) => table.getMany(items));
    return found.length === items.length;
  } catch (error) {
    if (error instanceof DamagedLedger) return false;
    throw error;
  }
}

function describeLeftBehind(aside: string): Message {
  const found = about(aside, ({ en }) => ({
    en: `An earlier version of gencho has been used on this folder since its upgrade. What it recorded is in ${en}, and not in the ledger.`,
    ja: "更新の後に、古いバージョンのgenchoが使われています。そのときの操作は、台帳に入っていません。",
  }));
  const how = {
    en: "Repeat that work, and remove the earlier version.",
    ja: `その操作をやり直し、古いバージョンは削除してください（そのときの記録：${aside}）。`,
  };
  return sentences(found, forTheKeeper(how));
}
