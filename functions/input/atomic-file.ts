import { existsSync, statSync } from "node:fs";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, parse } from "node:path";
import { unlessMissing, unreadable } from "./file.ts";

/** A reader sees the old file or the new one, never a part. A draft that a killed run left is reused by the next. */
export async function writeAtomically(path: string, content: Parameters<typeof writeFile>[1]): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.draft`);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(draft, content);
  await rename(draft, path);
}

/** Writes a file that a person named. One that is there already gets a number, which is returned, and is not lost. */
export async function writeKeeping(
  path: string,
  content: Parameters<typeof writeFile>[1],
): Promise<string | undefined> {
  const { dir, name, ext } = parse(path);
  const draft = join(dir, `.${name}${ext}.new`);
  let kept: string | undefined;
  for (let number = 1; existsSync(kept ?? path); number++) kept = join(dir, `${name}.old${number}${ext}`);
  try {
    if (kept && statSync(path).isDirectory()) throw Object.assign(new Error(path), { code: "EISDIR" });
    await writeAtomically(draft, content);
    if (kept) await rename(path, kept);
    await rename(draft, path);
    return kept;
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw unreadable(path, error);
  }
}

/** Every file, or none: all are drafted first, and a failure while they are put in place is undone. */
export async function writeAll(files: ReadonlyMap<string, string | Uint8Array>): Promise<void> {
  const draftOf = (path: string): string => join(dirname(path), `.${basename(path)}.new`);
  const replaced = new Map<string, Buffer | undefined>();
  try {
    for (const [path, content] of files) await writeAtomically(draftOf(path), content);
    for (const path of files.keys()) {
      const before = await unlessMissing(readFile(path));
      await rename(draftOf(path), path);
      replaced.set(path, before);
    }
  } catch (error) {
    for (const [path, before] of replaced) await (before ? writeAtomically(path, before) : rm(path));
    for (const path of files.keys()) await rm(draftOf(path), { force: true }).catch(() => undefined);
    throw error;
  }
}
