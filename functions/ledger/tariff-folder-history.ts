import pMap from "p-map";
import { z } from "zod";
import { type ResultCacheLike } from "../core/cache.ts";
import { calculateSha256 } from "../input/file.ts";
import { tryParseJson } from "../input/text.ts";
import { daySchema } from "../pricing/priced-month-schema.ts";
import { type TariffFilesByName } from "../tariff/folder/tariff-source.ts";
import { LedgerFileStore } from "./file-store.ts";
import {
  createDamagedItemRefusal,
  decodePartitionItems,
  encodeLedgerItem,
  type LedgerDatabaseKey,
  STORED_FILES_PARTITION,
  TARIFF_HISTORY_PARTITION,
} from "./item.ts";
import { type LedgerKeyValueTable } from "./table.ts";

/** This many file names and hashes fit in one ledger item. A larger change stores its list as a file. */
const MAX_FILES_PER_CHANGE_ITEM = 800;

/** A file name within the tariff folder. A backup may come from anywhere, so a name must not lead out of the folder. */
export const safeRelativePathSchema = z
  .string()
  .refine((name) => name.split(/[/\\]/).every((part) => part !== "" && part !== ".."));

/** The SHA-256 of each changed file, by name, or null for a file that was deleted. */
const changedFileHashesSchema = z.record(safeRelativePathSchema, z.string().nullable());
export type ChangedTariffFileHashes = z.infer<typeof changedFileHashesSchema>;

/** One entry in the history of the tariff folder: which files changed, on which day, and who changed them. */
export const tariffFolderChangeSchema = z.object({
  notedOn: daySchema,
  /** Who made the change, when and why. Absent for a change that came with a deployment. */
  signature: z.object({ by: z.string(), at: z.string(), reason: z.string().optional() }).optional(),
  /** Set if gencho did not write the files itself, and only found them changed. */
  found: z.literal(true).optional(),
  /** Set if the folder is the sample folder that comes with gencho. */
  packaged: z.literal(true).optional(),
  files: changedFileHashesSchema,
  /** The hash of the stored file that has the list, where `files` could not hold it. */
  fileList: z.string().optional(),
});
export type TariffFolderChange = Omit<z.infer<typeof tariffFolderChangeSchema>, "fileList">;

/** Gives the key of a change. The first change has the number 1. */
export function buildTariffFolderChangeKey(number: number): LedgerDatabaseKey {
  return { pk: TARIFF_HISTORY_PARTITION, sk: String(number).padStart(8, "0") };
}

/** The SHA-256 of each file of the tariff folder, by the file's name. */
export type FileHashesByName = ReadonlyMap<string, string>;

/** Replays the changes, and returns the hash of each file that exists after them. */
export function calculateCurrentFileHashes(changes: readonly Pick<TariffFolderChange, "files">[]): FileHashesByName {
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
  files: TariffFilesByName,
  isUnknown: (name: string) => boolean = () => false,
): ChangedTariffFileHashes {
  const currentHashes = new Map([...files].map(([name, bytes]) => [name, calculateSha256(bytes)]));
  const names = [...new Map([...before, ...currentHashes]).keys()].filter(
    (name) => before.get(name) !== currentHashes.get(name) && (currentHashes.has(name) || !isUnknown(name)),
  );
  return Object.fromEntries(names.sort().map((name) => [name, currentHashes.get(name) ?? null]));
}

/** Tells whether some bytes are the file with this hash, whichever line endings git has given them. */
export function matchesFileHash(bytes: Uint8Array | undefined, hash: string | null | undefined): boolean {
  if (!bytes || !hash) return !bytes && !hash;
  if (calculateSha256(bytes) === hash) return true;
  const text = Buffer.from(bytes).toString("latin1");
  return ["\n", "\r\n"].some(
    (ending) => calculateSha256(Buffer.from(text.replace(/\r?\n/g, ending), "latin1")) === hash,
  );
}

/** Tells whether a file has had these bytes at any time in the folder's history. */
export function wasFileEverStored(changes: readonly TariffFolderChange[], name: string, bytes: Uint8Array): boolean {
  return changes.some(({ files }) => matchesFileHash(bytes, files[name]));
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
    const items = await this.table.query(TARIFF_HISTORY_PARTITION);
    // A restore writes the first change last, so that nobody sees a part of the history.
    if (items[0]?.sk !== buildTariffFolderChangeKey(1).sk) return [];
    const stored = decodePartitionItems(items, tariffFolderChangeSchema, this.cache);
    return this.cache.getOrCompute("tariff changes", [stored], () =>
      pMap(stored, async ({ fileList, ...change }) =>
        fileList ? { ...change, files: await this.readFileList(fileList) } : change,
      ),
    );
  }

  /** Tells whether the history has grown beyond this many changes. */
  async hasMoreChangesThan(count: number): Promise<boolean> {
    return (await this.table.get(buildTariffFolderChangeKey(count + 1))) !== undefined;
  }

  /** Reads the folder's files as they were when the last change was stored. */
  async readCurrentFiles(): Promise<TariffFilesByName> {
    return this.readFilesAfterChanges(await this.readChanges());
  }

  readFilesAfterChanges(changes: readonly TariffFolderChange[]): Promise<TariffFilesByName> {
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
   * Stores a change after the `changeCount` changes that it was made from. The contents come first, and one item then
   * commits the whole change. Returns false, and leaves the folder as it is, if another change was stored first.
   */
  async appendChange(changeCount: number, change: TariffFolderChange, contents: TariffFilesByName): Promise<boolean> {
    const names = Object.keys(change.files);
    await this.files.saveFiles(names.flatMap((name) => contents.get(name) ?? []));
    const stored =
      names.length > MAX_FILES_PER_CHANGE_ITEM
        ? { ...change, files: {}, fileList: await this.saveFileList(change.files) }
        : change;
    const key = buildTariffFolderChangeKey(changeCount + 1);
    return this.table.create(encodeLedgerItem(key, tariffFolderChangeSchema.parse(stored)));
  }

  /** Stores a list of any length, and returns the hash by which it can be read. */
  async saveFileList(list: ChangedTariffFileHashes): Promise<string> {
    const bytes = Buffer.from(JSON.stringify(changedFileHashesSchema.parse(list)));
    await this.files.saveFiles([bytes]);
    return calculateSha256(bytes);
  }

  async readFileList(hash: string): Promise<ChangedTariffFileHashes> {
    const bytes = (await this.files.readFiles([hash])).get(hash);
    const list = changedFileHashesSchema.safeParse(tryParseJson(Buffer.from(bytes ?? []).toString())).data;
    if (!list) throw createDamagedItemRefusal({ pk: STORED_FILES_PARTITION, sk: hash }, "a list of files is missing");
    return list;
  }
}
