import { createFileRefusal } from "./fault.ts";
import { type InputFile } from "./file.ts";

/**
 * Decodes a file as UTF-8, UTF-16 or Shift_JIS (CP932), whichever its bytes are. The result has no byte-order mark, and
 * every line ends in a line feed alone.
 */
export function decodeTextFile({ name, bytes }: InputFile): string {
  for (const encoding of listCandidateEncodings(bytes)) {
    const text = tryDecodeBytes(bytes, encoding);
    if (text !== undefined && !text.includes("\0"))
      return text.replace(/^\uFEFF+/, "").replace(/\r+\n?/g, normaliseLineEndings);
  }
  throw createFileRefusal(name, {
    en: "this is not text in UTF-8, UTF-16 or Shift_JIS (CP932). Save it again as UTF-8.",
    ja: "文字コードを判別できません（読めるのは UTF-8、UTF-16、Shift_JIS です）。UTF-8 で保存し直してください。",
  });
}

/**
 * Converts a run of carriage returns to line feeds. CR CR LF counts as a single line end, which a Windows program
 * converted twice.
 */
function normaliseLineEndings(run: string): string {
  return run.endsWith("\n") ? "\n" : "\n".repeat(run.length);
}

function listCandidateEncodings(bytes: Uint8Array): string[] {
  const [first, second, third] = bytes;
  if (first === 0xff && second === 0xfe) return ["utf-16le"];
  if (first === 0xfe && second === 0xff) return ["utf-16be"];
  if (first === 0xef && second === 0xbb && third === 0xbf) return ["utf-8"];
  // With no byte-order mark, UTF-16 is recognised by its zero bytes, since each digit and separator has one.
  const start = bytes.subarray(0, 4096);
  const countZeroBytes = (parity: number): number =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const even = countZeroBytes(0);
  const odd = countZeroBytes(1);
  if (even + odd > start.length / 50) return [odd > even ? "utf-16le" : "utf-16be"];
  return ["utf-8", "shift_jis"];
}

function tryDecodeBytes(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Parses JSON, or gives undefined if the text is missing or is not JSON. */
export function tryParseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
