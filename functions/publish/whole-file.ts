import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { extname } from "node:path";

const TAIL_BYTES = 22;

/** How each kind of file ends. A zip's last record has a fixed length. */
const ENDINGS: Record<string, RegExp> = {
  ".html": /<\/html>\s*$/,
  ".json": /(\n}|[^\s]})\n?$/,
  ".pdf": /%%EOF\s*$/,
  ".xlsx": /^PK.{20}$/s,
  ".csv": /\r\n$/,
};

/** False for a file that a power cut has left empty, cut short, or with nothing but zeros at its end. */
export function isWholeFile(path: string): boolean {
  const file = openSync(path, "r");
  try {
    const { size } = fstatSync(file);
    const tail = Buffer.alloc(Math.min(size, TAIL_BYTES));
    readSync(file, tail, { position: size - tail.length });
    return (ENDINGS[extname(path)] ?? /./s).test(tail.toString("latin1"));
  } finally {
    closeSync(file);
  }
}
