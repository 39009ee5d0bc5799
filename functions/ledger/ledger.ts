import { type Month } from "../core/calendar.ts";
import { present } from "../core/lists.ts";
import { NO_MEMORY, type Recall } from "../core/memory.ts";
import { Refusal } from "../core/refusal.ts";
import { type Entry, entrySchema } from "../statistics/entries.ts";
import { type Company } from "../tariff/company.ts";
import {
  type AreaIndex,
  areaIndexSchema,
  type End,
  emptyIndex,
  newestMonthIn,
  revisionOf,
  type Withdrawal,
  withHolds,
  withPending,
  withRecords,
  withWithdrawal,
} from "./area-index.ts";
import { decode, decodeAll, encode, INDEXES, type Item, type Key, recordsOf, STATISTICS } from "./item.ts";
import { KeptFiles } from "./kept-files.ts";
import { KeptTariffs } from "./kept-tariffs.ts";
import { keyOfRecord, type MonthRecord, monthRecordSchema, newestRevisions, type RecordKey } from "./record.ts";
import { COMPANY_KEY, storedCompanySchema } from "./stored-company.ts";
import { type Table } from "./table.ts";

const MAX_INDEX_ATTEMPTS = 30;

export interface Appended {
  index: AreaIndex;
  /** Without any record that another run wrote first. */
  written: MonthRecord[];
}

/** Every priced month and every release of the statistics. Any number of runs may use it at once. */
export class Ledger {
  readonly table: Table;
  readonly files: KeptFiles;
  readonly tariffs: KeptTariffs;
  readonly memory: Recall;
  /** The item that each index was read from, which a change to it is conditional on. */
  private readonly storedAs = new WeakMap<AreaIndex, Item>();

  constructor(table: Table, memory: Recall = NO_MEMORY) {
    this.table = table;
    this.files = new KeptFiles(table);
    this.tariffs = new KeptTariffs(table, memory);
    this.memory = memory;
  }

  async statistics(): Promise<Entry[]> {
    return decodeAll(await this.table.query(STATISTICS), entrySchema, this.memory);
  }

  /** False when the entry was there already. */
  addStatistics(entry: Entry): Promise<boolean> {
    return this.table.create(encode({ pk: STATISTICS, sk: `${entry.kind}#${entry.id}` }, entry));
  }

  /** What the site shows of the company. */
  async company(): Promise<Company> {
    const item = await this.table.get(COMPANY_KEY);
    return item ? decode(item, storedCompanySchema) : {};
  }

  /** Where another run changes it at the same moment, the next run settles which stands. */
  async noteCompany(company: Company): Promise<void> {
    const stored = await this.table.get(COMPANY_KEY);
    const item = encode(COMPANY_KEY, storedCompanySchema.parse(company));
    if (item.body !== (stored?.body ?? "{}"))
      await (stored ? this.table.replace(item, stored) : this.table.create(item));
  }

  async index(area: string): Promise<AreaIndex> {
    const item = await this.table.get({ pk: INDEXES, sk: area });
    return item ? this.readIndex(item) : emptyIndex(area);
  }

  /** One month of many areas, at the revisions given. */
  recordsAcross(
    month: Month,
    revisions: readonly (readonly [area: string, revision: number])[],
  ): Promise<MonthRecord[]> {
    return this.recordsUnder(revisions.map(([area, revision]) => recordKey(area, { month, revision })));
  }

  noteEnd(index: AreaIndex, end: End | undefined): Promise<AreaIndex> {
    return this.change(index, (current) => ({ ...current, end }));
  }

  /** Changes nothing where the area already stands so, unless the site has seen a later turn. */
  noteWithdrawal(index: AreaIndex, withdrawal: Withdrawal, turnOnSite = 0): Promise<AreaIndex> {
    return this.change(index, (current) => withWithdrawal(current, withdrawal, turnOnSite));
  }

  /** By area. */
  async indexes(): Promise<Map<string, AreaIndex>> {
    return new Map((await this.table.query(INDEXES)).map((item) => [item.sk, this.readIndex(item)]));
  }

  /** Every revision of every month, oldest first. */
  async records(area: string): Promise<MonthRecord[]> {
    return (await this.table.query(recordsOf(area))).map((item) => decode(item, monthRecordSchema));
  }

  recordsAt(area: string, keys: readonly RecordKey[]): Promise<MonthRecord[]> {
    return this.recordsUnder(keys.map((key) => recordKey(area, key)));
  }

  /** The newest revision of those of the months that are on record. */
  async recordsFor(index: AreaIndex, months: readonly Month[]): Promise<Map<Month, MonthRecord>> {
    const keys = [...new Set(months)].map((month) => ({ month, revision: revisionOf(index, month) }));
    const recorded = keys.filter(({ revision }) => revision > 0);
    return newestRevisions(await this.recordsAt(index.area, recorded));
  }

  async newestRecord(index: AreaIndex): Promise<MonthRecord | undefined> {
    const [record] = (await this.recordsFor(index, present(newestMonthIn(index)))).values();
    return record;
  }

  /** Writes records in the order given, each once. */
  async append(index: AreaIndex, records: readonly MonthRecord[]): Promise<Appended> {
    if (records.length === 0) return { index, written: [] };
    const keys = records.map(keyOfRecord);
    const items = new Map(records.map((each) => [each, encode(recordKey(index.area, keyOfRecord(each)), each)]));
    const announced = await this.change(index, (current) => withPending(current, keys));
    const created = await this.table.createAll([...items.values()]);
    const written = [...items].filter(([, item]) => created.includes(item)).map(([record]) => record);
    return { index: await this.change(announced, (current) => withRecords(current, keys, keys)), written };
  }

  /** Lists the records that an interrupted run wrote, and forgets those that it did not get to. */
  async settle(index: AreaIndex): Promise<AreaIndex> {
    if (index.pending.length === 0) return index;
    const written = (await this.recordsAt(index.area, index.pending)).map(keyOfRecord);
    return this.change(index, (current) => withRecords(current, index.pending, written));
  }

  /** Replaces an area's notes of holds, so that each hold is told of once. */
  async noteHolds(index: AreaIndex, held: AreaIndex["held"]): Promise<void> {
    await this.change(index, (current) => withHolds(current, held));
  }

  private async recordsUnder(keys: readonly Key[]): Promise<MonthRecord[]> {
    return (await this.table.getMany(keys)).map((item) => decode(item, monthRecordSchema));
  }

  private readIndex(item: Item): AreaIndex {
    const index = this.memory.recall(`index of ${item.sk}`, [item.body], () => decode(item, areaIndexSchema));
    this.storedAs.set(index, item);
    return index;
  }

  /** Compare and swap: when another run got there first, the edit is made again on its result. */
  private async change(start: AreaIndex, edit: (index: AreaIndex) => AreaIndex): Promise<AreaIndex> {
    const key = { pk: INDEXES, sk: start.area };
    let before = start;
    for (let attempt = 0; attempt < MAX_INDEX_ATTEMPTS; attempt++) {
      const item = encode(key, areaIndexSchema.parse(edit(before)));
      if (item.body === JSON.stringify(before)) return before;
      const stored = this.storedAs.get(before);
      if (await (stored ? this.table.replace(item, stored) : this.table.create(item))) return this.readIndex(item);
      before = await this.index(start.area);
    }
    throw new Refusal({
      en: `Other runs keep changing ${start.area}. Run the command again when they have ended.`,
      ja: `ほかの処理が ${start.area} を更新し続けています。終わってから、もう一度実行してください。`,
    });
  }
}

function recordKey(area: string, { month, revision }: RecordKey): Key {
  return { pk: recordsOf(area), sk: `${month}#${String(revision).padStart(4, "0")}` };
}
