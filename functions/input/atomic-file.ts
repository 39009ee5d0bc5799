import { existsSync, statSync } from "node:fs";
import { mkdir, open, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import pRetry from "p-retry";
import { listDistinct } from "../core/lists.ts";
import { getErrorCode } from "../core/refusal.ts";
import { ignoreMissingFile, refuseUnreadableFile } from "./file.ts";

// Writes files safely, by writing a temporary file and renaming it into place. Every writer but `writeFileWithoutSync`
// has flushed to disk when it returns: first the file's bytes, and then its folder entry.

type WritableContent = Parameters<typeof writeFile>[1];

/** On Windows, a rename fails with these error codes while Excel, OneDrive or a virus scanner has either file open. */
const FILE_IN_USE_ERROR_CODES = /^E(PERM|BUSY)$/;
/** The retries take about two and a half seconds in all. */
const RENAME_RETRY_OPTIONS = { retries: 7, minTimeout: 20 };

/** Renames a file, and flushes the target folder so that the rename survives a power cut. */
export async function moveFileDurably(from: string, to: string): Promise<void> {
  await renameWithRetries(from, to);
  await syncFolderToDisk(dirname(to));
}

/**
 * Writes a file so that a reader sees the old content or the new, never a part. A temporary file that a killed run left
 * behind is reused by the next run.
 */
export async function writeFileAtomically(path: string, content: WritableContent): Promise<void> {
  await writeFilesAtomically(new Map([[path, content]]));
}

/**
 * Replaces a file without flushing it to disk, which is faster. Use this only for files that can be made again, because
 * a power cut may leave the file empty or truncated.
 */
export async function writeFileWithoutSync(path: string, content: WritableContent): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(toTemporaryPath(path), content);
  await renameWithRetries(toTemporaryPath(path), path).catch(async (error: unknown) => {
    await removeTemporaryFile(path);
    throw error;
  });
}

export async function copyFileDurably(from: string, to: string): Promise<void> {
  await writeFileAtomically(to, await readFile(from));
}

/**
 * Writes a file whose path a person chose. A file that is already there is not lost: it is renamed with a number, such
 * as `prices.old1.xlsx`, and that path is returned.
 */
export async function writeFileKeepingOldCopy(path: string, content: WritableContent): Promise<string | undefined> {
  const { dir, name, ext } = parse(path);
  let oldCopyPath: string | undefined;
  for (let number = 1; existsSync(oldCopyPath ?? path); number++) oldCopyPath = join(dir, `${name}.old${number}${ext}`);
  try {
    if (oldCopyPath && statSync(path).isDirectory()) throw Object.assign(new Error(path), { code: "EISDIR" });
    await writeAndSyncFile(toTemporaryPath(path), content);
    if (oldCopyPath) await renameWithRetries(path, oldCopyPath);
    await moveFileDurably(toTemporaryPath(path), path);
    return oldCopyPath;
  } catch (error) {
    await removeTemporaryFile(path);
    throw refuseUnreadableFile(path, error);
  }
}

/**
 * Writes all of the files, or none. Each is first written to a temporary file. If renaming one into place fails, those
 * that were already replaced are restored.
 */
export async function writeFilesAtomically(files: ReadonlyMap<string, WritableContent>): Promise<void> {
  const paths = [...files.keys()];
  const previousContents = new Map<string, Buffer | undefined>();
  try {
    for (const [path, content] of files) await writeAndSyncFile(toTemporaryPath(path), content);
    for (const path of paths) {
      // The last file never has to be restored, because no rename follows it.
      const previousContent = path === paths.at(-1) ? undefined : await ignoreMissingFile(readFile(path));
      await renameWithRetries(toTemporaryPath(path), path);
      previousContents.set(path, previousContent);
    }
  } catch (error) {
    for (const [path, previousContent] of previousContents)
      await (previousContent ? writeFileAtomically(path, previousContent) : rm(path));
    for (const path of paths) await removeTemporaryFile(path);
    throw error;
  }
  for (const folder of listDistinct(paths.map((path) => dirname(path)))) await syncFolderToDisk(folder);
}

function toTemporaryPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.draft`);
}

async function renameWithRetries(from: string, to: string): Promise<void> {
  const isInUse = (error: unknown): boolean => FILE_IN_USE_ERROR_CODES.test(getErrorCode(error) ?? "");
  try {
    await pRetry(() => rename(from, to), { ...RENAME_RETRY_OPTIONS, shouldRetry: ({ error }) => isInUse(error) });
  } catch (cause) {
    // The error names the real file, because the user has never heard of the temporary one.
    const path = from === toTemporaryPath(to) ? to : from;
    if (!isInUse(cause)) throw cause instanceof Error ? Object.assign(cause, { path }) : cause;
    const message = `${path} is open in another program, or is read-only. Close it, and try again.`;
    throw Object.assign(new Error(message, { cause }), { code: "EBUSY", path });
  }
}

/**
 * Flushes a folder's list of files to disk. Windows and some shared drives cannot sync a folder, and protect its
 * entries by other means, so their errors are ignored.
 */
async function syncFolderToDisk(folder: string): Promise<void> {
  try {
    const handle = await open(folder);
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!/^E(PERM|ISDIR|INVAL|ACCES|NOTSUP|BADF)$/.test(getErrorCode(error) ?? "")) throw error;
  }
}

async function writeAndSyncFile(path: string, content: WritableContent): Promise<void> {
  const folder = resolve(dirname(path));
  const isNewFolder = !existsSync(folder);
  await mkdir(folder, { recursive: true });
  if (isNewFolder) await syncFolderToDisk(dirname(folder));
  const handle = await open(path, "w");
  try {
    await writeFile(handle, content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function removeTemporaryFile(path: string): Promise<void> {
  await rm(toTemporaryPath(path), { force: true }).catch(() => undefined);
}
