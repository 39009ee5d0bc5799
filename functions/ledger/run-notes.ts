import { type z } from "zod";
import { tryParseJson } from "../input/text.ts";
import { encodeLedgerItem, type LedgerDatabaseItem, RUN_NOTES_PARTITION } from "./item.ts";
import { type LedgerKeyValueTable } from "./table.ts";

/**
 * What one run leaves for the next, such as which tasks it has mailed. No price depends on a note, so notes
 * are in no backup and in no fingerprint. Losing one only repeats a check or an e-mail.
 */
export class BetweenRunsStateStore {
  private readonly table: LedgerKeyValueTable;
  private readonly itemsByName: Map<string, LedgerDatabaseItem>;

  static async read(table: LedgerKeyValueTable): Promise<BetweenRunsStateStore> {
    return new BetweenRunsStateStore(table, await table.query(RUN_NOTES_PARTITION));
  }

  private constructor(table: LedgerKeyValueTable, items: readonly LedgerDatabaseItem[]) {
    this.table = table;
    this.itemsByName = new Map(items.map((item) => [item.sk, item]));
  }

  listNames(): string[] {
    return [...this.itemsByName.keys()];
  }

  /** Gives a note's value. A note that does not fit the schema counts as missing. */
  findNote<T>(name: string, schema: z.ZodType<T>): T | undefined {
    return schema.safeParse(tryParseJson(this.itemsByName.get(name)?.body)).data;
  }

  /** Stores a note, if it has changed. If another run has changed the note meanwhile, that run's note stays. */
  async saveNote(name: string, value: object): Promise<void> {
    const stored = this.itemsByName.get(name);
    const item = encodeLedgerItem({ pk: RUN_NOTES_PARTITION, sk: name }, value);
    if (item.body === (stored?.body ?? "{}")) return;
    if (await (stored ? this.table.replace(item, stored) : this.table.create(item))) this.itemsByName.set(name, item);
  }
}
