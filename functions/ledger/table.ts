import { type Item, type Key } from "./item.ts";

/** Where the ledger's items are kept: consistent reads and conditional writes. There is no way to delete. */
export interface Table {
  /** Stays the same for as long as what was written once does. */
  readonly identity: string;
  get(key: Key): Promise<Item | undefined>;
  /** Those of the items that exist, in no order. */
  getMany(keys: readonly Key[]): Promise<Item[]>;
  /** A whole partition, in the order of its sort keys. */
  query(pk: string): Promise<Item[]>;
  /** False when the key is taken. */
  create(item: Item): Promise<boolean>;
  /** In the order given. Returns those whose keys were free. */
  createAll(items: readonly Item[]): Promise<Item[]>;
  /** False when someone else has changed the item since `previous` was read. */
  replace(item: Item, previous: Item): Promise<boolean>;
}

const refuseToWrite = (): Promise<never> => Promise.reject(new Error("A ledger that was only looked at was written."));

/** Some items to look at: those of a backup, or none where no ledger has been made yet. */
export function tableOfItems(items: readonly Item[]): Table {
  const byKey = new Map(items.map((item) => [`${item.pk} ${item.sk}`, item]));
  const find = ({ pk, sk }: Key): Item | undefined => byKey.get(`${pk} ${sk}`);
  return {
    identity: "",
    get: async (key) => find(key),
    getMany: async (keys) => keys.flatMap((key) => find(key) ?? []),
    query: async (pk) => items.filter((item) => item.pk === pk).sort((a, b) => (a.sk < b.sk ? -1 : 1)),
    create: refuseToWrite,
    createAll: refuseToWrite,
    replace: refuseToWrite,
  };
}
