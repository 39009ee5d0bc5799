import { z } from "zod";
import { type ResultCacheLike } from "../core/cache.ts";
import { APPLIED_CHANGES_PARTITION, decodePartitionItems, encodeLedgerItem } from "./item.ts";
import { type LedgerKeyValueTable } from "./table.ts";

const localizedTextSchema = z.object({ en: z.string(), ja: z.string() });

/** The history's entry for one change plan that was applied. */
export const appliedChangeSchema = z.object({
  /** The kind of the request, such as "approve". */
  kind: z.string(),
  /** Empty if a script ran under an account with no login name. */
  by: z.string(),
  at: z.string(),
  reason: z.string(),
  subject: localizedTextSchema,
  fingerprint: z.string(),
  doubts: z.array(localizedTextSchema),
  /** True if the person was asked about each doubt. A script is only warned. */
  wereDoubtsConfirmed: z.boolean(),
});
export type AppliedChange = z.infer<typeof appliedChangeSchema>;

/** The ledger's list of the change plans that people have applied. */
export class AppliedChangeLog {
  private readonly table: LedgerKeyValueTable;
  private readonly cache: ResultCacheLike;

  constructor(table: LedgerKeyValueTable, cache: ResultCacheLike) {
    this.table = table;
    this.cache = cache;
  }

  /** Reads every applied change, oldest first. */
  async readChanges(): Promise<AppliedChange[]> {
    return decodePartitionItems(await this.table.query(APPLIED_CHANGES_PARTITION), appliedChangeSchema, this.cache);
  }

  /** Stores a change under the next number that no other process has taken. */
  async appendChange(change: AppliedChange): Promise<void> {
    for (let number = (await this.readChanges()).length + 1; ; number++) {
      const key = { pk: APPLIED_CHANGES_PARTITION, sk: String(number).padStart(8, "0") };
      if (await this.table.create(encodeLedgerItem(key, appliedChangeSchema.parse(change)))) return;
    }
  }
}
