import { open, readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import { type Day } from "../core/calendar.ts";
import { copyDurably, writeAtomically } from "../input/atomic-file.ts";
import { unlessMissing } from "../input/file.ts";
import { ledgerFileIn } from "./places.ts";
import { type Table } from "./table.ts";
import { exportLines } from "./transfer.ts";

const BACKUPS_KEPT = 12;
const NAME = /^ledger-(\d+)-([\d-]+)\.jsonl$/;

export interface KeptBackup {
  path: string;
  number: number;
  items: number;
  bytes: number;
  day: Day;
}

/** A damaged ledger wants the newest backup, and one that has lost records the fullest. */
export type Purpose = "damage" | "loss";

/** The exports that a local ledger leaves under its data folder, or their copies in another. */
export class Backups {
  private readonly folder: string;
  private readonly ledgerFile: string;

  constructor(data: string, folder = join(data, "backups")) {
    this.folder = folder;
    this.ledgerFile = ledgerFileIn(data);
  }

  /** It bears the time of the ledger's last change, so that the two can be compared whatever the clock says. */
  async add(table: Table, today: Day): Promise<string> {
    const path = await this.nextPath(today);
    await writeAtomically(path, exportLines(table, today));
    const { atime, mtime } = await stat(this.ledgerFile);
    await utimes(path, atime, mtime);
    await this.thinOut();
    return path;
  }

  /** It keeps its number, so that copies in several folders can be put in order. */
  async addCopyOf({ path, day, number }: KeptBackup): Promise<void> {
    await copyDurably(path, await this.nextPath(day, number));
    await this.thinOut();
  }

  async newest(): Promise<KeptBackup | undefined> {
    return (await this.bestFor("damage"))[0];
  }

  private async nextPath(day: Day, least = 1): Promise<string> {
    const last = (await this.list()).at(-1)?.number ?? 0;
    const number = Math.max(last + 1, least);
    return join(this.folder, `ledger-${String(number).padStart(5, "0")}-${day}.jsonl`);
  }

  private async thinOut(): Promise<void> {
    const backups = await this.list();
    const [fullest] = await this.bestFor("loss");
    const others = backups.filter((backup) => backup.path !== fullest?.path);
    for (const old of others.slice(0, -(BACKUPS_KEPT - 1))) await rm(old.path);
  }

  /** True where the ledger has changed since the newest, as when a command was killed before it left one. */
  async areBehind(): Promise<boolean> {
    const newest = await this.newest();
    return !newest || (await stat(newest.path)).mtime < (await stat(this.ledgerFile)).mtime;
  }

  /** The whole ones, the best for the purpose first. A ledger only grows, though a withdrawal adds no item, only bytes. */
  async bestFor(purpose: Purpose): Promise<KeptBackup[]> {
    const whole = (await this.list()).filter(({ items }) => items > 0);
    return (purpose === "damage" ? whole : whole.sort((a, b) => a.items - b.items || a.bytes - b.bytes)).reverse();
  }

  /** Oldest first. */
  private async list(): Promise<KeptBackup[]> {
    const names = ((await unlessMissing(readdir(this.folder))) ?? []).filter((name) => NAME.test(name));
    const backups = names.map(async (name) => {
      const path = join(this.folder, name);
      const [, number, day = ""] = NAME.exec(name) ?? [];
      return { path, number: Number(number), day, ...(await sizeOf(path).catch(() => ({ items: 0, bytes: 0 }))) };
    });
    return (await Promise.all(backups)).sort((a, b) => a.number - b.number);
  }
}

/** From the closing line. 0 for a file that is cut off. */
async function sizeOf(path: string): Promise<Pick<KeptBackup, "items" | "bytes">> {
  const handle = await open(path);
  try {
    const { size: bytes } = await handle.stat();
    const { buffer, bytesRead } = await handle.read({ position: Math.max(0, bytes - 200) });
    return { bytes, items: Number(/\{"items":(\d+),/.exec(buffer.toString("utf8", 0, bytesRead))?.[1] ?? 0) };
  } finally {
    await handle.close();
  }
}
