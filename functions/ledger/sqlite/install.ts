import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { copyDurably, moveDurably } from "../../input/atomic-file.ts";
import { type Item } from "../item.ts";
import { ledgerFileIn } from "../places.ts";
import { forAFileInUse, type Patience, patiently } from "./faults.ts";
import { SqliteTable } from "./table.ts";

const ITEMS_A_COMMIT = 2000;

/** Can be read more than once, so that it need not fit in memory. */
export type Items = () => AsyncIterable<Item> | Iterable<Item>;

function journalOf(path: string): string {
  return `${path}-journal`;
}

/**
 * Makes a ledger of just these items: beside its place, then compared, then moved in. So a ledger that exists is
 * whole. One that was there is kept, under ledger-replaced-*.
 */
export async function install(data: string, items: Items, patience: Patience): Promise<void> {
  const path = ledgerFileIn(data);
  const draft = `${path}.new`;
  const whenFree = (work: () => Promise<void>): Promise<void> => patiently(patience, forAFileInUse(path), work);
  for (const stale of [draft, journalOf(draft)]) await whenFree(() => rm(stale, { force: true }));
  const table = await SqliteTable.open(draft, "create", patience);
  try {
    await fill(table, items);
    await compare(table, items);
  } finally {
    table.close();
  }
  const present = [path, journalOf(path)].filter(existsSync);
  if (present.length > 0) {
    const aside = await mkdtemp(join(data, "ledger-replaced-"));
    for (const file of present) await whenFree(() => copyDurably(file, join(aside, basename(file))));
  }
  // SQLite would play the old file's journal into the new one.
  await whenFree(() => rm(journalOf(path), { force: true }));
  await whenFree(() => moveDurably(draft, path));
}

async function fill(table: SqliteTable, items: Items): Promise<void> {
  const waiting: Item[] = [];
  for await (const item of items()) {
    waiting.push(item);
    if (waiting.length === ITEMS_A_COMMIT) await table.createAll(waiting.splice(0));
  }
  await table.createAll(waiting);
}

async function compare(table: SqliteTable, items: Items): Promise<void> {
  for await (const { pk, sk, format, body } of items()) {
    const copy = await table.get({ pk, sk });
    if (copy?.body !== body || copy.format !== format) throw new Error(`${pk} ${sk} did not arrive in the new ledger.`);
  }
}
