import { z } from "zod";
import { listDistinctByKey } from "../core/lists.ts";
import { monthSchema } from "../pricing/priced-month-schema.ts";
import { decodeLedgerItem, UNSENT_EVENTS_PARTITION } from "./item.ts";
import { formatMonthRecordKey, type MonthRecordKey } from "./record.ts";
import { type LedgerKeyValueTable } from "./table.ts";
import { updateMutableItem } from "./update-item.ts";

const unsentRevisionsSchema = z.array(z.object({ month: monthSchema, revision: z.number().int() }));

/**
 * A stack's queue of the revisions whose event has yet to be sent, with one item for each area. A revision joins it
 * just before it is recorded, so a run that dies cannot lose an event. No backup has the queue, so a restore causes
 * none.
 */
export class UnsentEventQueue {
  private readonly table: LedgerKeyValueTable;

  constructor(table: LedgerKeyValueTable) {
    this.table = table;
  }

  /** Reads the waiting revisions by area id, and leaves out the areas that have none. */
  async readRevisionsByArea(): Promise<Map<string, MonthRecordKey[]>> {
    const items = await this.table.query(UNSENT_EVENTS_PARTITION);
    const entries = items.map((item) => [item.sk, decodeLedgerItem(item, unsentRevisionsSchema)] as const);
    return new Map(entries.filter(([, revisions]) => revisions.length > 0));
  }

  addRevisions(area: string, added: readonly MonthRecordKey[]): Promise<void> {
    return this.updateRevisions(area, (revisions) => listDistinctByKey([...revisions, ...added], formatMonthRecordKey));
  }

  removeRevisions(area: string, sent: readonly MonthRecordKey[]): Promise<void> {
    const sentKeys = new Set(sent.map(formatMonthRecordKey));
    return this.updateRevisions(area, (revisions) =>
      revisions.filter((each) => !sentKeys.has(formatMonthRecordKey(each))),
    );
  }

  private async updateRevisions(
    area: string,
    update: (revisions: MonthRecordKey[]) => MonthRecordKey[],
  ): Promise<void> {
    const key = { pk: UNSENT_EVENTS_PARTITION, sk: area };
    await updateMutableItem(this.table, { key, schema: unsentRevisionsSchema, initialValue: [] }, update);
  }
}
