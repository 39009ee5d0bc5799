import { crc32 } from "node:zlib";
import { Unzip, UnzipInflate } from "fflate";
import { createFileRefusal } from "../../fault.ts";
import { BYTES_PER_MEGABYTE, type InputFile } from "../../file.ts";
import { MAX_TABLE_FILE_BYTES } from "../sheet.ts";

/** Small enough that one piece cannot unpack to much before the limit is seen. */
const UNZIP_CHUNK_BYTES = 8192;

/** Unpacks the files of a zipped workbook, and refuses it as soon as they pass the size limit. */
export function unzipWithSizeLimit({ name, bytes }: InputFile): Record<string, Uint8Array> {
  const parts = new Map<string, Uint8Array>();
  let size = 0;
  let open = 0;
  const unzip = new Unzip((entry) => {
    const chunks: Uint8Array[] = [];
    open++;
    entry.ondata = (error, chunk, final) => {
      if (error) throw error;
      size += chunk.length;
      if (size > MAX_TABLE_FILE_BYTES) return;
      chunks.push(chunk);
      if (!final) return;
      open--;
      parts.set(entry.name, Buffer.concat(chunks));
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += UNZIP_CHUNK_BYTES) {
    unzip.push(bytes.subarray(start, start + UNZIP_CHUNK_BYTES), start + UNZIP_CHUNK_BYTES >= bytes.length);
    if (size > MAX_TABLE_FILE_BYTES) {
      throw createFileRefusal(name, {
        en: `unpacked, the workbook is over the limit of ${MAX_TABLE_FILE_BYTES / BYTES_PER_MEGABYTE} MB. Save the table alone as CSV.`,
        ja: `ブックの中身が上限の${MAX_TABLE_FILE_BYTES / BYTES_PER_MEGABYTE}MBを超えています。必要な表だけをCSVで保存してください。`,
      });
    }
  }
  if (open > 0) throw new Error("it is cut off");
  const damaged = [...parts].find(([, part]) => !archiveContainsChecksum(bytes, part));
  if (damaged) throw new Error(`${damaged[0]} is damaged`);
  return Object.fromEntries(parts);
}

/** The library neither checks nor shows the CRCs. They stand in the directory at the archive's end. */
function archiveContainsChecksum(archive: Uint8Array, part: Uint8Array): boolean {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(part));
  return Buffer.from(archive.buffer, archive.byteOffset, archive.length).lastIndexOf(checksum) >= 0;
}
