import { existsSync } from "node:fs";
import { cp, open, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import pRetry from "p-retry";
import { z } from "zod";
import { errorCode } from "../../core/refusal.ts";
import { moveDurably } from "../../input/atomic-file.ts";
import { type Item } from "../item.ts";
import { DamagedLedger, forAFileInUse, type Patience, patiently } from "./faults.ts";
import { forAnotherCommand } from "./lock.ts";

// Versions 1.0.0 and 1.1.0 kept the ledger in a folder, as dynalite's LevelDB.

const text = z.object({ S: z.string() }).transform(({ S }) => S);
const storedSchema = z.object({
  pk: text,
  sk: text,
  format: z.object({ N: z.string() }).transform(({ N }) => Number(N)),
  body: text,
});

function causeOf(error: unknown): unknown {
  return error instanceof Error && error.cause !== undefined ? error.cause : error;
}

/** Those versions hold this lock while they work. One that is damaged is held by no one. */
export async function withFormerLock(data: string, patience: Patience, work: () => Promise<void>): Promise<void> {
  const lock = await patiently(patience, forAnotherCommand(data), async () => {
    const level = new ClassicLevel(join(data, "lock"));
    await level.open().catch((error: unknown) => {
      if (errorCode(causeOf(error)) === "LEVEL_LOCKED") throw causeOf(error);
    });
    return level;
  });
  await work().finally(() => lock.close());
}

/** From a copy, since LevelDB writes to whatever it opens. */
export function formerItems(folder: string, patience: Patience): Promise<Item[]> {
  const copy = `${folder}.reading`;
  const remove = (): Promise<void> => rm(copy, { recursive: true, force: true });
  const read = async (): Promise<Item[]> => {
    await remove();
    await cp(folder, copy, { recursive: true, dereference: true });
    try {
      return await itemsIn(copy);
    } catch (error) {
      // LevelDB has one error for a file that is cut and for one that is held. The system tells them apart.
      for (const name of await readdir(copy)) await (await open(join(copy, name), "r+")).close();
      throw new DamagedLedger(folder, causeOf(error));
    } finally {
      await remove();
    }
  };
  const again = { retries: 2, minTimeout: 100 };
  return patiently(patience, forAFileInUse(folder), () => pRetry(read, again));
}

async function itemsIn(path: string): Promise<Item[]> {
  const level = new ClassicLevel<string, unknown>(path, { createIfMissing: false, valueEncoding: "json" });
  try {
    await level.open();
    const entries = await level.iterator().all();
    if (!entries.some(([key]) => key === "table~gencho")) throw new Error("its table is missing");
    return entries.filter(([key]) => key.startsWith("item-gencho~")).map(([, value]) => storedSchema.parse(value));
  } finally {
    await level.close();
  }
}

/** Under another name, so that no earlier version goes on writing to it. Returns that. */
export async function putFormerAside(folder: string, patience: Patience): Promise<string> {
  let aside = `${folder}-before-1.2.0`;
  for (let number = 2; existsSync(aside); number++) aside = `${folder}-before-1.2.0-${number}`;
  await patiently(patience, forAFileInUse(folder), () => moveDurably(folder, aside));
  return aside;
}
