import { createHash } from "node:crypto";
import { createReadStream, readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { type LocalizedText } from "../core/localization.ts";
import { describeError, getErrorCode } from "../core/refusal.ts";
import { createFileRefusal, FileRefusal } from "./fault.ts";

export const BYTES_PER_MEGABYTE = 1024 * 1024;

/** The whole content of a file that was read from disk, uploaded or downloaded. */
export interface InputFile {
  /** What messages call the file: a path, an S3 key or a URL. */
  name: string;
  bytes: Uint8Array;
}

const FILE_ERROR_MESSAGES: Record<string, LocalizedText> = {
  ENOENT: {
    en: "there is no such file. Check the path.",
    ja: "このファイルは見つかりません。ファイルの名前と場所を確認してください。",
  },
  EISDIR: { en: "this is a folder. Name a file in it.", ja: "これはフォルダーです。中のファイルを指定してください。" },
  EACCES: {
    en: "permission to read the file was denied. Check its permissions.",
    ja: "このファイルを読む権限がありません。アクセス権を確認してください。",
  },
  EBUSY: {
    en: "the file is in use. Close it in the program that has it open.",
    ja: "このファイルは使用中です。Excelなどで開いている場合は、閉じてください。",
  },
};

/** Waits for a file operation, and gives undefined instead of an error if the file does not exist. */
export async function ignoreMissingFile<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (getErrorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Says what to do about a file that is too large. `extension` is its type, for a name that does not show one. */
export function refuseOversizedFile(name: string, maxBytes: number, extension = extname(name)): FileRefusal {
  const limit = maxBytes < BYTES_PER_MEGABYTE ? `${maxBytes / 1024} KB` : `${maxBytes / BYTES_PER_MEGABYTE} MB`;
  const advice = OVERSIZED_FILE_ADVICE.find(([pattern]) => pattern.test(extension))?.[1] ?? CHECK_FILE_ADVICE;
  return createFileRefusal(name, {
    en: `the file holds more than the limit of ${limit}. ${advice.en}`,
    ja: `ファイルの大きさが上限の${limit.replace(" ", "")}を超えています。${advice.ja}`,
  });
}

const CHECK_FILE_ADVICE = { en: "Check that it is the right one.", ja: "正しいファイルか確認してください。" };

const OVERSIZED_FILE_ADVICE: [extension: RegExp, advice: LocalizedText][] = [
  [
    /png|jpe?g/i,
    {
      en: "Shrink the picture, and save it again.",
      ja: "「ペイント」の「サイズ変更」などで画像を縮小して、保存し直してください。",
    },
  ],
  [
    /xls|ods|csv|txt/i,
    { en: "Check that it is the right one, or split it.", ja: "正しいファイルか確認するか、分割してください。" },
  ],
];

/** Turns a file system error into a refusal that says what to do about it. */
export function refuseUnreadableFile(path: string, error: unknown): FileRefusal {
  return new FileRefusal({
    file: path,
    message: FILE_ERROR_MESSAGES[getErrorCode(error) ?? ""] ?? describeError(error),
  });
}

/**
 * Reads a stream into memory. Stops and refuses the file as soon as it passes `maxBytes`, whatever size the source
 * claimed.
 */
export async function readStreamWithSizeLimit(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  maxBytes: number,
): Promise<InputFile> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw refuseOversizedFile(name, maxBytes);
    parts.push(chunk);
  }
  return { name, bytes: Buffer.concat(parts) };
}

export async function readInputFile(path: string, maxBytes: number): Promise<InputFile> {
  try {
    return await readStreamWithSizeLimit(path, createReadStream(path), maxBytes);
  } catch (error) {
    throw error instanceof FileRefusal ? error : refuseUnreadableFile(path, error);
  }
}

/** Reads a file synchronously, for a caller that cannot wait for a promise, such as a CDK construct. */
export function readInputFileSync(path: string, maxBytes: number): InputFile {
  try {
    if (statSync(path).size <= maxBytes) return { name: path, bytes: readFileSync(path) };
  } catch (error) {
    throw refuseUnreadableFile(path, error);
  }
  throw refuseOversizedFile(path, maxBytes);
}

export function calculateSha256(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Hashes any JSON data to 12 hex digits, which is short enough for a person to compare or to type. */
export function calculateDataFingerprint(data: unknown): string {
  return calculateSha256(JSON.stringify(data)).slice(0, 12);
}
