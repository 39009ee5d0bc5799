import { PNG } from "pngjs";
import { decodePng } from "../../input/png.ts";

let last: { given: string; plain: string } | undefined;

/**
 * Any PNG as 8-bit RGB on white, in base64. pdfkit garbles several other kinds, and embeds this one as it is. A company
 * has one logo, so the last answer is kept.
 */
export function plainPng(given: string): string {
  if (last?.given !== given) {
    const bytes = PNG.sync.write(decodePng(Buffer.from(given, "base64")), { colorType: 2 });
    last = { given, plain: bytes.toString("base64") };
  }
  return last.plain;
}
