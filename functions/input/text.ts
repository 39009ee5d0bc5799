import { refuseFile } from "./fault.ts";
import { type InputFile } from "./file.ts";

/** UTF-8, UTF-16 or CP932, whichever the bytes are, with no byte-order mark and with "\n" for every line end. */
export function decodeText({ name, bytes }: InputFile): string {
  for (const encoding of encodingsToTry(bytes)) {
    const text = tryDecode(bytes, encoding);
    if (text !== undefined && !text.includes("\0")) return text.replace(/^\uFEFF+/, "").replace(/\r+\n?/g, lineEnds);
  }
  throw refuseFile(name, {
    en: "this is not text in UTF-8, UTF-16 or Shift_JIS (CP932). Save it again as UTF-8.",
    ja: "文字コードを判別できません（読めるのは UTF-8、UTF-16、Shift_JIS です）。UTF-8 で保存し直してください。",
  });
}

/** "\r\r\n" is one line end, written twice over by a program on Windows. */
function lineEnds(run: string): string {
  return run.endsWith("\n") ? "\n" : "\n".repeat(run.length);
}

function encodingsToTry(bytes: Uint8Array): string[] {
  const [first, second, third] = bytes;
  if (first === 0xff && second === 0xfe) return ["utf-16le"];
  if (first === 0xfe && second === 0xff) return ["utf-16be"];
  if (first === 0xef && second === 0xbb && third === 0xbf) return ["utf-8"];
  // With no mark, UTF-16 shows itself by the zero half of each digit and separator.
  const start = bytes.subarray(0, 4096);
  const zerosAt = (parity: number): number => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const even = zerosAt(0);
  const odd = zerosAt(1);
  if (even + odd > start.length / 50) return [odd > even ? "utf-16le" : "utf-16be"];
  return ["utf-8", "shift_jis"];
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Undefined for what is not JSON. */
export function parseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}
