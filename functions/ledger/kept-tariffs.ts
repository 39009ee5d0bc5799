import { z } from "zod";
import { type Recall } from "../core/memory.ts";
import { sha256 } from "../input/file.ts";
import { daySchema } from "../pricing/priced-month.ts";
import { type FolderFiles } from "../tariff/folder.ts";
import { type FolderReading } from "../tariff/folder-files.ts";
import { damaged, decodeAll, encode, FILES, TARIFFS } from "./item.ts";
import { KeptFiles } from "./kept-files.ts";
import { type Table } from "./table.ts";

/** So many names and hashes fit one item. */
const FILES_A_CHANGE = 800;

/** A backup may come from anywhere, so no name in it may lead out of the folder. */
const nameSchema = z.string().refine((name) => name.split(/[/\\]/).every((part) => part !== "" && part !== ".."));

export const tariffChangeSchema = z.object({
  notedOn: daySchema,
  /** Absent for what a function found in its deployment. */
  signature: z.object({ by: z.string(), at: z.string() }).optional(),
  /** Set where gencho did not write the files, and only found them so. */
  found: z.literal(true).optional(),
  /** Set where the folder is the one that comes with gencho. */
  packaged: z.literal(true).optional(),
  /** By name, the SHA-256 of each file that has changed. Null for one that is gone. */
  files: z.record(nameSchema, z.string().nullable()),
});
export type TariffChange = z.infer<typeof tariffChangeSchema>;

/** The SHA-256 of each file, by name. */
export type Hashes = ReadonlyMap<string, string>;

/** The folder as these changes leave it. */
export function hashesAfter(changes: readonly TariffChange[]): Hashes {
  const last = new Map(changes.flatMap(({ files }) => Object.entries(files)));
  return new Map([...last].filter((entry): entry is [string, string] => entry[1] !== null));
}

/** Every file that there has been, as it last was. */
export function lastHashesIn(changes: readonly TariffChange[]): Hashes {
  return new Map(changes.flatMap((change) => [...hashesAfter([change])]));
}

/** What would have to be noted to get from `before` to these files. */
export function changedFiles(before: Hashes, { files, isUnknown }: FolderReading): TariffChange["files"] {
  const now = new Map([...files].map(([name, bytes]) => [name, sha256(bytes)]));
  const names = [...new Map([...before, ...now]).keys()].filter(
    (name) => before.get(name) !== now.get(name) && (now.has(name) || !isUnknown(name)),
  );
  return Object.fromEntries(names.sort().map((name) => [name, now.get(name) ?? null]));
}

/** The tariff folder as the ledger has followed it. */
export class KeptTariffs {
  private readonly table: Table;
  private readonly files: KeptFiles;
  private readonly memory: Recall;

  constructor(table: Table, memory: Recall) {
    this.memory = memory;
    this.table = table;
    this.files = new KeptFiles(table);
  }

  /** Oldest first. */
  async changes(): Promise<TariffChange[]> {
    return decodeAll(await this.table.query(TARIFFS), tariffChangeSchema, this.memory);
  }

  /** The folder as it was last noted. */
  async current(): Promise<FolderFiles> {
    const changes = await this.changes();
    return this.memory.recall("kept folder", [changes], () => this.read(hashesAfter(changes)));
  }

  async read(hashes: Hashes): Promise<FolderFiles> {
    const contents = await this.files.read([...hashes.values()]);
    return new Map(
      [...hashes].map(([name, hash]) => {
        const bytes = contents.get(hash);
        if (!bytes) throw damaged({ pk: FILES, sk: hash }, `${name} is missing`);
        return [name, bytes];
      }),
    );
  }

  /** `known` are the changes so far. Where another run notes one first, the next run settles what is left. */
  async note(
    known: readonly TariffChange[],
    { files: hashes, ...circumstances }: TariffChange,
    files: FolderFiles,
  ): Promise<void> {
    const changed = Object.entries(hashes);
    await this.files.keep(changed.flatMap(([name]) => files.get(name) ?? []));
    for (let number = known.length + 1; changed.length > 0; number++) {
      const change = { ...circumstances, files: Object.fromEntries(changed.splice(0, FILES_A_CHANGE)) };
      const key = { pk: TARIFFS, sk: String(number).padStart(8, "0") };
      if (!(await this.table.create(encode(key, tariffChangeSchema.parse(change))))) return;
    }
  }
}
