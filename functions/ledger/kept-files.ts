import { z } from "zod";
import { distinct, groupBy } from "../core/lists.ts";
import { sha256 } from "../input/file.ts";
import { damaged, decode, encode, FILES, type Item, type Key } from "./item.ts";
import { type Table } from "./table.ts";

/** As base64 this fits one item. */
const BYTES_A_PART = 270_000;

export const filePartSchema = z.object({ parts: z.number().int().min(1), base64: z.base64() });

function keyOf(hash: string, part: number): Key {
  return { pk: FILES, sk: `${hash}#${String(part).padStart(4, "0")}` };
}

/** The first part comes last, so that it vouches for the rest. */
function partsOf(bytes: Uint8Array): Item[] {
  const hash = sha256(bytes);
  const parts = Math.max(1, Math.ceil(bytes.length / BYTES_A_PART));
  return Array.from({ length: parts }, (_, part) => {
    const base64 = Buffer.from(bytes.subarray(part * BYTES_A_PART, (part + 1) * BYTES_A_PART)).toString("base64");
    return encode(keyOf(hash, part), { parts, base64 });
  }).reverse();
}

/** Files that the ledger keeps byte for byte, each once, under its SHA-256. */
export class KeptFiles {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  async keep(files: readonly Uint8Array[]): Promise<void> {
    await this.table.createAll(files.flatMap(partsOf));
  }

  /** Those of the files that are kept, by their hashes. */
  async read(hashes: readonly string[]): Promise<Map<string, Uint8Array>> {
    const hashOf = ({ sk }: Item): string => sk.slice(0, sk.indexOf("#"));
    const firsts = await this.table.getMany(distinct(hashes).map((hash) => keyOf(hash, 0)));
    const further = firsts.flatMap((first) =>
      Array.from({ length: decode(first, filePartSchema).parts - 1 }, (_, index) => keyOf(hashOf(first), index + 1)),
    );
    const items = [...firsts, ...(await this.table.getMany(further))].sort((a, b) => a.sk.localeCompare(b.sk));
    const files = new Map<string, Uint8Array>();
    for (const [hash, parts] of groupBy(items, hashOf)) {
      const bytes = Buffer.concat(parts.map((part) => Buffer.from(decode(part, filePartSchema).base64, "base64")));
      if (sha256(bytes) !== hash) throw damaged(parts[0], "its bytes are not those that were kept");
      files.set(hash, bytes);
    }
    return files;
  }
}
