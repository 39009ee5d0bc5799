import { open, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { type Day } from "../core/calendar.ts";
import { writeAtomically } from "../input/atomic-file.ts";
import { unlessMissing } from "../input/file.ts";
import { type Table } from "./table.ts";
import { exportLines } from "./transfer.ts";

const BACKUPS_KEPT = 12;
const NAME = /^ledger-(\d+)-([\d-]+)\.jsonl$/;

export interface KeptBackup {
  path: string;
  number: number;
  items: number;
  day: Day;
}

/** The exports that a local ledger leaves under its data folder. */
export class Backups {
  private readonly folder: string;

  constructor(data: string) {
    this.folder = join(data, "backups");
  }

  async add(table: Table, today: Day): Promise<string> {
    const number = ((await this.list()).at(-1)?.number ?? 0) + 1;
    const path = join(this.folder, `ledger-${String(number).padStart(5, "0")}-${today}.jsonl`);
    await writeAtomically(path, exportLines(table, today));
    const backups = await this.list();
    const fullest = await this.fullest();
    const others = backups.filter((backup) => backup.path !== fullest);
    for (const old of others.slice(0, -(BACKUPS_KEPT - 1))) await rm(old.path);
    return path;
  }

  /** A ledger only grows. So this is the newest backup, unless those after it are of a ledger that had lost some. */
  async fullest(): Promise<string | undefined> {
    return (await this.list()).sort((a, b) => a.items - b.items).at(-1)?.path;
  }

  /** Oldest first. */
  async list(): Promise<KeptBackup[]> {
    const names = ((await unlessMissing(readdir(this.folder))) ?? []).filter((name) => NAME.test(name));
    const backups = names.map(async (name) => {
      const path = join(this.folder, name);
      const [, number, day = ""] = NAME.exec(name) ?? [];
      return { path, number: Number(number), day, items: await itemCountOf(path) };
    });
    return (await Promise.all(backups)).sort((a, b) => a.number - b.number);
  }
}

/** From the closing line. 0 for a file that is cut off. */
async function itemCountOf(path: string): Promise<number> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read({ position: Math.max(0, (await handle.stat()).size - 200) });
    return Number(/\{"items":(\d+),/.exec(buffer.toString("utf8", 0, bytesRead))?.[1] ?? 0);
  } finally {
    await handle.close();
  }
}
