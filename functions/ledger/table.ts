import { type LedgerDatabaseItem, type LedgerDatabaseKey } from "./item.ts";

/**
 * The key-value table that holds the ledger's items, with consistent reads and conditional writes. Nothing can be
 * deleted from it.
 */
export interface LedgerKeyValueTable {
  /**
   * Identifies this ledger in cache keys. It changes when a local ledger is replaced, so a cached copy of an item that
   * is written only once, such as a record, is valid for as long as the identity is the same.
   */
  readonly identity: string;
  get(key: LedgerDatabaseKey): Promise<LedgerDatabaseItem | undefined>;
  /** Reads the items with these keys, in no particular order. Keys that do not exist are skipped. */
  getMany(keys: readonly LedgerDatabaseKey[]): Promise<LedgerDatabaseItem[]>;
  /** Reads a whole partition, in the order of its sort keys. */
  query(pk: string): Promise<LedgerDatabaseItem[]>;
  /** Writes a new item. Returns false, and writes nothing, if the key already exists. */
  create(item: LedgerDatabaseItem): Promise<boolean>;
  /**
   * Writes new items in the given order. Returns the items that were written, which are those whose keys did not exist.
   */
  createAll(items: readonly LedgerDatabaseItem[]): Promise<LedgerDatabaseItem[]>;
  /**
   * Overwrites an item. Returns false, and writes nothing, if someone else has changed the item since `previous` was
   * read.
   */
  replace(item: LedgerDatabaseItem, previous: LedgerDatabaseItem): Promise<boolean>;
}

const rejectWriteToReadOnlyTable = (): Promise<never> =>
  Promise.reject(new Error("A read-only ledger cannot be written to."));

/**
 * Creates a read-only table over items in memory. It is used to look into a backup and, with no items, in place of a
 * ledger that does not exist yet.
 */
export function createReadOnlyInMemoryLedgerTable(items: readonly LedgerDatabaseItem[]): LedgerKeyValueTable {
  const byKey = new Map(items.map((item) => [`${item.pk} ${item.sk}`, item]));
  const findItem = ({ pk, sk }: LedgerDatabaseKey): LedgerDatabaseItem | undefined => byKey.get(`${pk} ${sk}`);
  return {
    identity: "",
    get: async (key) => findItem(key),
    getMany: async (keys) => keys.flatMap((key) => findItem(key) ?? []),
    query: async (pk) => items.filter((item) => item.pk === pk).sort((a, b) => (a.sk < b.sk ? -1 : 1)),
    create: rejectWriteToReadOnlyTable,
    createAll: rejectWriteToReadOnlyTable,
    replace: rejectWriteToReadOnlyTable,
  };
}
