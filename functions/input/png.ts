import { PNG } from "pngjs";

const PNG_END = Buffer.from("0000000049454e44ae426082", "hex");

/** To 8-bit RGBA. Some programs leave bytes after the picture's end, which the library would refuse. */
export function decodePng(bytes: Buffer): PNG {
  const end = bytes.indexOf(PNG_END);
  return PNG.sync.read(end < 0 ? bytes : bytes.subarray(0, end + PNG_END.length));
}
