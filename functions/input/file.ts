import { createHash } from "node:crypto";
import { createReadStream, readFileSync, statSync } from "node:fs";
import { type Words } from "../core/language.ts";
import { errorCode, reasonOf } from "../core/refusal.ts";
import { FileRefusal, refuseFile } from "./fault.ts";

export const MEGABYTE = 1024 * 1024;

export interface InputFile {
  /** As messages call it: a path, a key or an address. */
  name: string;
  bytes: Uint8Array;
}

const ADVICE: Record<string, Words> = {
  ENOENT: {
    en: "there is no such file. Check the path.",
    ja: "このファイルは見つかりません。ファイルの名前と場所を確認してください。",
  },
  EISDIR: { en: "this is a folder. Name a file in it.", ja: "これはフォルダーです。中のファイルを指定してください。" },
  EACCES: {
    en: "the file may not be read. Check its permissions.",
    ja: "このファイルを読む権限がありません。アクセス権を確認してください。",
  },
  EBUSY: {
    en: "the file is in use. Close it in the program that has it open.",
    ja: "このファイルは使用中です。Excelなどで開いている場合は、閉じてください。",
  },
};

export async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

export function tooLarge(name: string, maxBytes: number): FileRefusal {
  const limit = maxBytes < MEGABYTE ? `${maxBytes / 1024} KB` : `${maxBytes / MEGABYTE} MB`;
  return refuseFile(name, {
    en: `the file holds more than the limit of ${limit}. Check that it is the right one, or split it.`,
    ja: `ファイルの大きさが上限の${limit.replace(" ", "")}を超えています。正しいファイルか確認するか、分割してください。`,
  });
}

export function unreadable(path: string, error: unknown): FileRefusal {
  return new FileRefusal({ file: path, message: ADVICE[errorCode(error) ?? ""] ?? reasonOf(error) });
}

/** Stops reading as soon as the limit is passed, whatever size the source claimed. */
export async function collect(name: string, chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<InputFile> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(name, maxBytes);
    parts.push(chunk);
  }
  return { name, bytes: Buffer.concat(parts) };
}

export async function readInputFile(path: string, maxBytes: number): Promise<InputFile> {
  try {
    return await collect(path, createReadStream(path), maxBytes);
  } catch (error) {
    throw error instanceof FileRefusal ? error : unreadable(path, error);
  }
}

/** For a caller that cannot wait for a promise, as a CDK construct cannot. */
export function readSmallFile(path: string, maxBytes: number): InputFile {
  try {
    if (statSync(path).size <= maxBytes) return { name: path, bytes: readFileSync(path) };
  } catch (error) {
    throw unreadable(path, error);
  }
  throw tooLarge(path, maxBytes);
}

export function sha256(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Short enough for a person to compare, or to type. */
export function fingerprintOfData(data: unknown): string {
  return sha256(JSON.stringify(data)).slice(0, 12);
}
