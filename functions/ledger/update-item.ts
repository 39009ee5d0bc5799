import { type z } from "zod";
import { Refusal } from "../core/refusal.ts";
import { decodeLedgerItem, encodeLedgerItem, type LedgerDatabaseKey } from "./item.ts";
import { type LedgerKeyValueTable } from "./table.ts";

const MAX_UPDATE_ATTEMPTS = 30;

/** An item that is overwritten, with the value that it has until it is first written. */
export interface MutableLedgerItem<Value> {
  key: LedgerDatabaseKey;
  schema: z.ZodType<Value>;
  initialValue: Value;
}

export async function readMutableItem<Value>(
  table: LedgerKeyValueTable,
  { key, schema, initialValue }: MutableLedgerItem<Value>,
): Promise<Value> {
  const stored = await table.get(key);
  return stored ? decodeLedgerItem(stored, schema) : initialValue;
}

/**
 * Updates an item by compare and swap, and returns its new value. It writes nothing if the value stays the same. If another run changes the item
 * first, `update` is applied again to that run's result.
 */
export async function updateMutableItem<Value>(
  table: LedgerKeyValueTable,
  { key, schema, initialValue }: MutableLedgerItem<Value>,
  update: (value: Value) => Value,
): Promise<Value> {
  for (let attempt = 0; attempt < MAX_UPDATE_ATTEMPTS; attempt++) {
    const stored = await table.get(key);
    const value = schema.parse(update(stored ? decodeLedgerItem(stored, schema) : initialValue));
    const item = encodeLedgerItem(key, value);
    if (item.body === (stored?.body ?? JSON.stringify(initialValue))) return value;
    if (await (stored ? table.replace(item, stored) : table.create(item))) return value;
  }
  throw new Refusal({
    en: `Other runs keep changing ${key.pk} ${key.sk}. Run the command again when they have ended.`,
    ja: "ほかの処理が台帳を更新し続けています。終わってから、もう一度実行してください。",
  });
}
