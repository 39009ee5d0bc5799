import { existsSync, statSync } from "node:fs";
import { mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import pRetry from "p-retry";
import { distinct } from "../core/lists.ts";
import { errorCode } from "../core/refusal.ts";
import { unlessMissing, unreadable } from "./file.ts";

// All but `writeLightly` are on disk when they return: the bytes first, and then the name.

type Content = Parameters<typeof writeFile>[1];

function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.draft`);
}

/** On Windows a rename fails with these while Excel, OneDrive or a virus scanner has either file open. */
const IN_USE = /^E(PERM|BUSY)$/;
/** About two and a half seconds in all. */
const FOR_A_MOMENT = { retries: 7, minTimeout: 20 };

async function renameWhenFree(from: string, to: string): Promise<void> {
  const isInUse = (error: unknown): boolean => IN_USE.test(errorCode(error) ?? "");
  try {
    await pRetry(() => rename(from, to), { ...FOR_A_MOMENT, shouldRetry: ({ error }) => isInUse(error) });
  } catch (cause) {
    // No one has heard of the draft.
    const path = from === draftOf(to) ? to : from;
    if (!isInUse(cause)) throw cause instanceof Error ? Object.assign(cause, { path }) : cause;
    const message = `${path} is open in another program, or is read-only. Close it, and try again.`;
    throw Object.assign(new Error(message, { cause }), { code: "EBUSY", path });
  }
}

/** Windows and some shared drives cannot sync a folder, and keep its entries by other means. */
async function syncFolder(folder: string): Promise<void> {
  try {
    const handle = await open(folder);
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!/^E(PERM|ISDIR|INVAL|ACCES|NOTSUP|BADF)$/.test(errorCode(error) ?? "")) throw error;
  }
}

async function writeSynced(path: string, content: Content): Promise<void> {
  const folder = resolve(dirname(path));
  const isNew = !existsSync(folder);
  await mkdir(folder, { recursive: true });
  if (isNew) await syncFolder(dirname(folder));
  const handle = await open(path, "w");
  try {
    await writeFile(handle, content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function discardDraft(path: string): Promise<void> {
  await rm(draftOf(path), { force: true }).catch(() => undefined);
}

export async function moveDurably(from: string, to: string): Promise<void> {
  await renameWhenFree(from, to);
  await syncFolder(dirname(to));
}

/** A reader sees the old file or the new one, never a part. A draft that a killed run left is reused by the next. */
export async function writeAtomically(path: string, content: Content): Promise<void> {
  await writeAll(new Map([[path, content]]));
}

/** For what can be made again. A power cut may leave it empty or cut. */
export async function writeLightly(path: string, content: Content): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(draftOf(path), content);
  await renameWhenFree(draftOf(path), path).catch(async (error: unknown) => {
    await discardDraft(path);
    throw error;
  });
}

export async function copyDurably(from: string, to: string): Promise<void> {
  await writeAtomically(to, await readFile(from));
}

/** Writes a file that a person named. One that is there already gets a number, which is returned, and is not lost. */
export async function writeKeeping(path: string, content: Content): Promise<string | undefined> {
  const { dir, name, ext } = parse(path);
  let kept: string | undefined;
  for (let number = 1; existsSync(kept ?? path); number++) kept = join(dir, `${name}.old${number}${ext}`);
  try {
    if (kept && statSync(path).isDirectory()) throw Object.assign(new Error(path), { code: "EISDIR" });
    await writeSynced(draftOf(path), content);
    if (kept) await renameWhenFree(path, kept);
    await moveDurably(draftOf(path), path);
    return kept;
  } catch (error) {
    await discardDraft(path);
    throw unreadable(path, error);
  }
}

/** Every file, or none: all are drafted first, and a failure while they are put in place is undone. */
export async function writeAll(files: ReadonlyMap<string, Content>): Promise<void> {
  const paths = [...files.keys()];
  const replaced = new Map<string, Buffer | undefined>();
  try {
    for (const [path, content] of files) await writeSynced(draftOf(path), content);
    for (const path of paths) {
      const before = path === paths.at(-1) ? undefined : await unlessMissing(readFile(path));
      await renameWhenFree(draftOf(path), path);
      replaced.set(path, before);
    }
  } catch (error) {
    for (const [path, before] of replaced) await (before ? writeAtomically(path, before) : rm(path));
    for (const path of paths) await discardDraft(path);
    throw error;
  }
  for (const folder of distinct(paths.map((path) => dirname(path)))) await syncFolder(folder);
}
