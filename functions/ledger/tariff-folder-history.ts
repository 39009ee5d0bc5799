import { z } from "zod";
import { type ResultCacheLike } from "../core/cache.ts";
import { calculateSha256 } from "../input/file.ts";
import { daySchema } from "../pricing/priced-month-schema.ts";
import { type TariffFolderSnapshot } from "../tariff/folder/folder-snapshot.ts";
import { type TariffFilesByName } from "../tariff/folder/tariff-source.ts";
import { LedgerFileStore } from "./file-store.ts";
import {
  createDamagedItemRefusal,
  decodePartitionItems,
  encodeLedgerItem,
  STORED_FILES_PARTITION,
  TARIFF_HISTORY_PARTITION,
} from "./item.ts";
import { type LedgerKeyValueTable } from "./table.ts";

/** This many file names and hashes fit in one ledger item. A larger change is split over several items. */
const MAX_FILES_PER_CHANGE_ITEM = 800;

/** A file name within the tariff folder. A backup may come from anywhere, so a name must not lead out of the folder. */
const safeRelativePathSchema = z
  .string()
  .refine((name) => name.split(/[/\\]/).every((part) => part !== "" && part !== ".."));

/** One entry in the history of the tariff folder: which files changed, on which day, and who changed them. */
export const tariffFolderChangeSchema = z.object({
  notedOn: daySchema,
  /** Who made the change, and when. Absent for a change that a Lambda found in its deployed files. */
  signature: z.object({ by: z.string(), at: z.string() }).optional(),
  /** Set if gencho did not write the files itself, and only found them changed. */
  found: z.literal(true).optional(),
  /** Set if the folder is the sample folder that comes with gencho. */
  packaged: z.literal(true).optional(),
  /** The SHA-256 of each changed file, by name, or null for a file that was deleted. */
  files: z.record(safeRelativePathSchema, z.string().nullable()),
});
export type TariffFolderChange = z.infer<typeof tariffFolderChangeSchema>;

/** The SHA-256 of each file of the tariff folder, by the file's name. */
export type FileHashesByName = ReadonlyMap<string, string>;

/** Replays the changes, and returns the hash of each file that exists after them. */
export function calculateCurrentFileHashes(changes: readonly TariffFolderChange[]): FileHashesByName {
  const last = new Map(changes.flatMap(({ files }) => Object.entries(files)));
  return new Map([...last].filter((entry): entry is [string, string] => entry[1] !== null));
}

/** Returns the last hash of every file that the folder has ever had, including files that were deleted since. */
export function calculateLastKnownFileHashes(changes: readonly TariffFolderChange[]): FileHashesByName {
  return new Map(changes.flatMap((change) => [...calculateCurrentFileHashes([change])]));
}

/**
 * Compares the folder's files with the `before` hashes, and returns the new hash of each changed file, or null for a
 * deleted file. A file whose state is unknown does not count as deleted.
 */
export function findChangedTariffFiles(
  before: FileHashesByName,
  { files, isUnknown }: TariffFolderSnapshot,
): TariffFolderChange["files"] {
  const currentHashes = new Map([...files].map(([name, bytes]) => [name, calculateSha256(bytes)]));
  const names = [...new Map([...before, ...currentHashes]).keys()].filter(
    (name) => before.get(name) !== currentHashes.get(name) && (currentHashes.has(name) || !isUnknown(name)),
  );
  return Object.fromEntries(names.sort().map((name) => [name, currentHashes.get(name) ?? null]));
}

/** The ledger's copy of the tariff folder, with the history of its changes. */
export class TariffFolderHistory {
  private readonly table: LedgerKeyValueTable;
  private readonly files: LedgerFileStore;
  private readonly cache: ResultCacheLike;

  constructor(table: LedgerKeyValueTable, cache: ResultCacheLike) {
    this.cache = cache;
    this.table = table;
    this.files = new LedgerFileStore(table);
  }

  /** Reads every change of the tariff folder, oldest first. */
  async readChanges(): Promise<TariffFolderChange[]> {
    return decodePartitionItems(await this.table.query(TARIFF_HISTORY_PARTITION), tariffFolderChangeSchema, this.cache);
  }

  /** Reads the folder's files as they were when the last change was stored. */
  async readCurrentFiles(): Promise<TariffFilesByName> {
    const changes = await this.readChanges();
    return this.cache.getOrCompute("kept folder", [changes], () => this.readFiles(calculateCurrentFileHashes(changes)));
  }

  async readFiles(hashes: FileHashesByName): Promise<TariffFilesByName> {
    const contents = await this.files.readFiles([...hashes.values()]);
    return new Map(
      [...hashes].map(([name, hash]) => {
        const bytes = contents.get(hash);
        if (!bytes) throw createDamagedItemRefusal({ pk: STORED_FILES_PARTITION, sk: hash }, `${name} is missing`);
        return [name, bytes];
      }),
    );
  }

  /**
   * Stores a change and the contents of its files. `history` has the changes so far. If another run stores a change
   * first, this one stops, and the next run stores whatever still differs.
   */
  async appendChange(
    history: readonly TariffFolderChange[],
    { files: hashes, ...metadata }: TariffFolderChange,
    files: TariffFilesByName,
  ): Promise<void> {
    const changed = Object.entries(hashes);
    await this.files.saveFiles(changed.flatMap(([name]) => files.get(name) ?? []));
    for (let number = history.length + 1; changed.length > 0; number++) {
      const change = { ...metadata, files: Object.fromEntries(changed.splice(0, MAX_FILES_PER_CHANGE_ITEM)) };
      const key = { pk: TARIFF_HISTORY_PARTITION, sk: String(number).padStart(8, "0") };
      if (!(await this.table.create(encodeLedgerItem(key, tariffFolderChangeSchema.parse(change))))) return;
    }
  }
}
