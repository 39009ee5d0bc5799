import { crc32 } from "node:zlib";
import { Unzip, UnzipInflate } from "fflate";
import { refuseFile } from "../fault.ts";
import { type InputFile, MEGABYTE } from "../file.ts";
import { MAX_TABLE_BYTES } from "./sheet.ts";

/** Small enough that one piece cannot unpack to much before the limit is seen. */
const PIECE_BYTES = 8192;

/** The files in a zip, or a refusal as soon as they pass the limit. */
export function unpack({ name, bytes }: InputFile): Record<string, Uint8Array> {
  const parts = new Map<string, Uint8Array>();
  let size = 0;
  let open = 0;
  const unzip = new Unzip((entry) => {
    const chunks: Uint8Array[] = [];
    open++;
    entry.ondata = (error, chunk, final) => {
      if (error) throw error;
      size += chunk.length;
      if (size > MAX_TABLE_BYTES) return;
      chunks.push(chunk);
      if (!final) return;
      open--;
      parts.set(entry.name, Buffer.concat(chunks));
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    unzip.push(bytes.subarray(start, start + PIECE_BYTES), start + PIECE_BYTES >= bytes.length);
    if (size > MAX_TABLE_BYTES) {
      throw refuseFile(name, {
        en: `unpacked, the workbook is over the limit of ${MAX_TABLE_BYTES / MEGABYTE} MB. Save the table alone as CSV.`,
        ja: `ブックの中身が上限の${MAX_TABLE_BYTES / MEGABYTE}MBを超えています。必要な表だけをCSVで保存してください。`,
      });
    }
  }
  if (open > 0) throw new Error("it is cut off");
  const damaged = [...parts].find(([, part]) => !holdsChecksumOf(bytes, part));
  if (damaged) throw new Error(`${damaged[0]} is damaged`);
  return Object.fromEntries(parts);
}

/** The library neither checks nor shows the CRCs. They stand in the directory at the archive's end. */
function holdsChecksumOf(archive: Uint8Array, part: Uint8Array): boolean {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(part));
  return Buffer.from(archive.buffer, archive.byteOffset, archive.length).lastIndexOf(checksum) >= 0;
}
