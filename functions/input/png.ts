import { PNG } from "pngjs";

const PNG_END_CHUNK = Buffer.from("0000000049454e44ae426082", "hex");

/**
 * Decodes a PNG to 8-bit RGBA. Some programs leave bytes after the picture's end, which the library would refuse, so
 * those are cut off first.
 */
export function decodePng(bytes: Buffer): PNG {
  const end = bytes.indexOf(PNG_END_CHUNK);
  return PNG.sync.read(end < 0 ? bytes : bytes.subarray(0, end + PNG_END_CHUNK.length));
}
