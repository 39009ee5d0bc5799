import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { extname } from "node:path";

const FILE_TAIL_BYTES_TO_CHECK = 22;

/** How a complete file of each type ends. An .xlsx file is a zip, whose last record is 22 bytes long. */
const EXPECTED_FILE_ENDINGS: Record<string, RegExp> = {
  ".html": /<\/html>\s*$/,
  ".json": /(\n}|[^\s]})\n?$/,
  ".pdf": /%%EOF\s*$/,
  ".xlsx": /^PK.{20}$/s,
  ".csv": /\r\n$/,
};

/**
 * Tells whether a file of the site ends as its type should. It is false for a file that a power cut has left empty, cut
 * short, or with only zeros at its end.
 */
export function hasExpectedFileEnding(path: string): boolean {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    const tail = Buffer.alloc(Math.min(size, FILE_TAIL_BYTES_TO_CHECK));
    readSync(file, tail, { position: size - tail.length });
    return (EXPECTED_FILE_ENDINGS[extname(path)] ?? /./s).test(tail.toString("latin1"));
  } finally {
    closeSync(file);
  }
}
