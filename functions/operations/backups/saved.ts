import { readFile } from "node:fs/promises";
import { z } from "zod";
import { type Day } from "../../core/calendar.ts";
import { writeAtomically } from "../../input/atomic-file.ts";
import { fingerprintOfData, unlessMissing } from "../../input/file.ts";
import { parseJson } from "../../input/text.ts";
import { recordCount, turnOf } from "../../ledger/area-index.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { daySchema } from "../../pricing/priced-month.ts";
import { type Storehouse, type Workspace } from "../workspace.ts";
import { exportLedger } from "./export.ts";

// The backup that the clerk last took off this computer. AWS keeps its own.

const noteSchema = z.object({ day: daySchema, stamp: z.string() });

export interface LastBackup {
  /** Absent where none was ever saved. */
  day?: Day;
  /** True where nothing has been published, imported or changed since. */
  isCurrent: boolean;
}

/** A ledger only grows, so counts tell whether it has changed. */
export async function contentsOfLedger(ledger: Ledger): Promise<{ areas: unknown[]; figures: number }> {
  const recorded = [...(await ledger.indexes()).values()].filter((index) => recordCount(index) > 0);
  const entered = (await ledger.statistics()).filter(({ kind }) => kind === "release" || kind === "retraction");
  const areas = recorded.map((index) => [index.area, recordCount(index), turnOf(index)]);
  return { areas, figures: entered.length };
}

async function stampOf(ledger: Ledger): Promise<string> {
  const { areas, figures } = await contentsOfLedger(ledger);
  return fingerprintOfData([areas, figures, (await ledger.tariffs.changes()).length]);
}

export async function lastBackupOf({ shelf }: Storehouse, ledger: Ledger): Promise<LastBackup | undefined> {
  if (!shelf) return undefined;
  const note = noteSchema.safeParse(parseJson(await unlessMissing(readFile(shelf.saved, "utf8")))).data;
  return { day: note?.day, isCurrent: note?.stamp === (await stampOf(ledger)) };
}

async function noteSaved({ shelf }: Storehouse, ledger: Ledger, day: Day): Promise<void> {
  if (shelf) await writeAtomically(shelf.saved, JSON.stringify({ day, stamp: await stampOf(ledger) }));
}

/** A backup for the clerk to take away. */
export async function takeBackup(workspace: Workspace): Promise<Uint8Array> {
  const parts: Buffer[] = [];
  await exportLedger(workspace, async (lines, ledger) => {
    for await (const line of lines) parts.push(Buffer.from(line));
    await noteSaved(workspace.storage, ledger, workspace.today);
  });
  return Buffer.concat(parts);
}
